"""What each person likes, whatever the topic: by public signs, and by what they told the bot."""

from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import diags_array

from bot.domain.people import Preferences
from bot.scoring.arrays import Sparse, pattern, sparse
from bot.scoring.community import Community
from bot.scoring.words import content_words, stem

KINDS = ("declared", "hashtag", "channel", "profile")
"""The kinds of public sign that name a taste. Of two spellings, the earlier kind's is shown."""
LONGEST_NAME = 40
EVERYONES_CHANNEL = 0.8
"""A channel that holds a larger share of the members is not about anything."""


class Tastes:
    """Matrices of people by tastes. Spellings are merged: `#boardgames` is "Board games"."""

    def __init__(self, community: Community, preferences: Mapping[str, Preferences]) -> None:
        self.names: list[str] = []
        self._numbers: dict[str, int] = {}
        self._present = present = community.present.astype(float)
        entries = [np.zeros((2, 0), int)]
        for kind in (kind for kind in KINDS if kind in community.likes):
            matrix, texts = pattern(community.likes[kind]), community.phrases.texts
            fans, taste = present @ matrix, np.full(len(texts), -1)
            if kind == "channel":
                fans[fans > EVERYONES_CHANNEL * present.sum()] = 0
            for phrase in np.argsort(-fans, kind="stable")[: np.count_nonzero(fans)]:
                taste[phrase] = self._number(name_of(kind, texts[phrase]))
            people, phrases = matrix.nonzero()
            entries.append(np.stack([people, taste[phrases]]))
        liked, disliked = (
            np.array(
                [
                    (person, self._number(text))
                    for who, theirs in preferences.items()
                    for text in getattr(theirs, field)
                    for person in community.find([who])
                ],
                int,
            )
            .reshape(-1, 2)
            .T
            for field in ("likes", "dislikes")
        )
        self.public = self._matrix(np.hstack(entries))
        """People by tastes, from public signs alone."""
        self.disliked = self._matrix(disliked)
        held = pattern(self.public + self._matrix(liked))
        self.held: Sparse = held - held.multiply(self.disliked)
        """The same with what each typed: `like` adds a taste, and `dislike` takes one away."""
        self.held.eliminate_zeros()

    @cached_property
    def vectors(self) -> Sparse:
        """Rows of length 1, in which a rare taste weighs more. A product of two is a likeness."""
        rarity = np.log(1 + self._present.sum() / self.held.sum(axis=0).clip(min=1))
        weighed = self.held @ diags_array(rarity, shape=(len(rarity),) * 2)
        return diags_array(1 / np.sqrt(weighed.power(2).sum(axis=1)).clip(min=1e-9)) @ weighed

    def number(self, text: str) -> int:
        """The column of this taste, or -1 if nobody has it."""
        return self._numbers.get(_key(text), -1)

    def _number(self, text: str) -> int:
        """The column of this taste, which is added if it is new. A long sentence gets -1."""
        if len(text) > LONGEST_NAME or not (key := _key(text)):
            return -1
        if key not in self._numbers:
            self._numbers[key] = len(self.names)
            self.names.append(text)
        return self._numbers[key]

    def _matrix(self, entries: np.ndarray) -> Sparse:
        people, tastes = entries[:, (entries[1] >= 0) & (self._present[entries[0]] > 0)]
        return pattern(sparse(people, tastes, 1, (len(self._present), len(self.names))))


def without_description(kind: str, text: str) -> str:
    """The text of an interest, less the description that may follow a channel's name."""
    return text.split()[0] if kind == "channel" and text[0] == "#" else text


def name_of(kind: str, text: str) -> str:
    return without_description(kind, text).lstrip("#")


@lru_cache(maxsize=2**14)
def _key(text: str) -> str:
    return stem("".join(content_words(text)))
