"""Matching beyond the words: what a language model sees, and what the community itself shows."""

from collections import defaultdict
from typing import Protocol

import numpy as np

from bot.scoring.arrays import Floats, pattern, sparse
from bot.scoring.community import Community
from bot.scoring.phrases import Phrases
from bot.scoring.words import terms

NEAREST = 0.6
"""The most that a phrase can fit by meaning alone. The topic's own words always come first."""
FEWEST_FANS = 2
"""The fewest fans of the topic who must state another interest for it to count as kindred."""
LEAST_LIFT = 0.3
"""How much likelier than usual its holders must be to state the topic, from 0 to 1."""


class Meaning(Protocol):
    def nearness(self, topic: str, phrases: Phrases) -> Floats:
        """From 0 to `NEAREST` for each phrase, whatever words it uses."""

    def prepare(self, phrases: Phrases) -> None:
        """Do ahead of time the slow part for a community's phrases, and forget all others."""


def kindred(community: Community, label: Floats) -> dict[tuple[str, ...], float]:
    """Interests, by their terms, that are stated mostly by people who also state the topic.

    A small model has never heard of Catan. The board gamers of a community have.
    """
    stated = sparse([], [], 0, (len(community), len(label)))
    for kind, matrix in community.likes.items():
        if kind != "post":
            stated = pattern(stated + matrix)
    present = community.present.astype(float)
    fans = present * (stated @ (label > NEAREST) > 0)
    usual = fans.sum() / max(present @ (np.diff(stated.indptr) > 0), 1)
    counts: defaultdict[tuple[str, ...], Floats] = defaultdict(lambda: np.zeros(2))
    both = np.stack([fans @ stated, present @ stated], axis=1)
    for phrase in np.flatnonzero(both[:, 1]).tolist():
        counts[terms(community.phrases.texts[phrase])] += both[phrase]
    lifts = {
        key: (keen / (everyone + 1) - usual) / (1 - usual)
        for key, (keen, everyone) in counts.items()
        if keen >= FEWEST_FANS and usual < 1
    }
    return {key: min(lift, NEAREST) for key, lift in lifts.items() if lift >= LEAST_LIFT}
