"""Who steps back, so that the same few are not asked to everything."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple, Self

import numpy as np

from bot.scoring.arrays import Floats, Indices, Mask, ages, fade
from bot.scoring.community import Community
from bot.scoring.privacy import Asked, Known
from bot.scoring.request import PastInvitation
from bot.scoring.words import terms

REST = 0.85
"""The part of their worth that someone gives up on the day of an invitation."""
REST_HALF_LIFE = 35.0
SILENCE = 0.35
"""The part that they give up for each unanswered invitation since their last answer."""
SILENCE_HALF_LIFE = 120.0
OFTEN, LATELY = 3, 60.0
"""Someone is often asked if they got `OFTEN` invitations within `LATELY` days."""


class Rotation(NamedTuple):
    freshness: Floats
    """1 for someone who has no reason to step back."""
    load: Floats
    """This host's invitations to this topic, each weighed by its age."""
    often_asked: Mask

    @classmethod
    def off(cls, count: int) -> Self:
        return cls(np.ones(count), np.zeros(count), np.zeros(count, bool))

    @classmethod
    def of(cls, community: Community, known: Known, topic: str, now: datetime) -> Self:
        def located(invitations: Iterable[Asked | PastInvitation]) -> tuple[Indices, Floats]:
            kept = [each for each in invitations if each.person in community.indices]
            times = np.array([each.invited.timestamp() for each in kept])
            people = np.array([community.indices[each.person] for each in kept], int)
            return people, ages(times, now.timestamp())

        count, freshness = len(community), np.ones(len(community))
        silent, age = located(_unanswered(known.hosted))
        np.multiply.at(freshness, silent, 1 - SILENCE * fade(age, SILENCE_HALF_LIFE))
        own = [each for each in known.hosted if not each.cancelled and each.outcome != "unneeded"]
        asked, age = located([*known.asked, *own])
        np.multiply.at(freshness, asked, 1 - REST * fade(age, REST_HALF_LIFE))
        asked, age = located(each for each in own if terms(each.topic) == terms(topic))
        load = np.bincount(asked, fade(age, REST_HALF_LIFE), count).astype(float)
        often = np.bincount(asked[age < LATELY], minlength=count) >= OFTEN
        return cls(freshness, load, often)


def _unanswered(invitations: list[PastInvitation]) -> list[PastInvitation]:
    """The invitations that each person has left unanswered since their last answer."""
    silences = defaultdict[str, list[PastInvitation]](list)
    for each in sorted(invitations, key=lambda each: each.invited):
        if each.outcome in ("yes", "no", "busy"):
            silences.pop(each.person, None)
        elif each.outcome == "silent":
            silences[each.person].append(each)
    return [each for theirs in silences.values() for each in theirs]
