"""What the bot's own events teach: who said yes to what, who said no, and who sat with whom."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

import numpy as np

from bot.scoring.arrays import Sparse, ages, codes, fade, sparse
from bot.scoring.community import Community, Gatherings
from bot.scoring.privacy import Known
from bot.scoring.request import PastInvitation, PastTable

ENJOYMENT = {1: 1.5, None: 1.0, 0: 0.6, -1: 0.01}
"""What an event counts for, by its rating."""
REFUSAL_HALF_LIFE = 90.0


class Lessons(NamedTuple):
    topics: list[str]
    """The titles of all the gatherings below are among these."""
    accepted: Gatherings
    """Who said yes, weighed by enjoyment."""
    attended: Gatherings
    """Those of whom the host said that they came."""
    met: Gatherings
    """Who sat together at an event that has been held, or at a table that said it met."""
    seated: Gatherings
    """Those in `met`, and also the tables that have not said whether they met."""
    refusals: Sparse
    """People by topics: each no, and twice each bad evening, weighed by age."""


class _Gathering(NamedTuple):
    title: int
    time: datetime
    people: dict[str, float]


def learn(community: Community, known: Known, now: datetime) -> Lessons:
    indices = community.indices
    seen = [each for each in (*known.hosted, *known.witnessed) if each.person in indices]
    topics: dict[str, int] = {}
    codes([each.topic for each in seen], topics)

    def events(guests: Iterable[PastInvitation]) -> list[_Gathering]:
        found: dict[int, _Gathering] = {}
        for each in guests:
            if each.event not in found:
                host = {each.host: 1.0} if each.host else {}
                found[each.event] = _Gathering(topics[each.topic], each.starts, host)
            found[each.event].people[each.person] = ENJOYMENT[each.rating]
        return list(found.values())

    def tables(chosen: Iterable[PastTable]) -> list[_Gathering]:
        return [_Gathering(-1, each.time, dict.fromkeys(each.people, 1.0)) for each in chosen]

    held = events(each for each in seen if each.sat(now))
    parts = (
        events(each for each in seen if each.outcome == "yes" and not each.cancelled),
        events(each for each in seen if each.attended),
        held + tables(each for each in known.tables if each.met),
        held + tables(each for each in known.tables if each.met is not False),
    )
    accepted, attended, met, seated = (_gatherings(community, part, now) for part in parts)

    refused = [each for each in seen if each.outcome == "no" or each.rating == -1]
    age = ages(np.array([each.invited.timestamp() for each in refused]), now.timestamp())
    refusals = sparse(
        [indices[each.person] for each in refused],
        [topics[each.topic] for each in refused],
        [2 if each.rating == -1 else 1 for each in refused] * fade(age, REFUSAL_HALF_LIFE),
        (len(community), len(topics)),
    )
    return Lessons(list(topics), accepted, attended, met, seated, refusals)


def _gatherings(community: Community, events: list[_Gathering], now: datetime) -> Gatherings:
    seats = [
        (community.indices[person], column, weight)
        for column, event in enumerate(events)
        for person, weight in event.people.items()
        if person in community.indices
    ]
    people, columns, weights = np.array(seats).reshape(-1, 3).T
    time = np.array([event.time.timestamp() for event in events])
    return Gatherings(
        attendance=sparse(people, columns, weights, (len(community), len(events))),
        title=np.array([event.title for event in events], int),
        time=time,
        age=ages(time, now.timestamp()),
    )
