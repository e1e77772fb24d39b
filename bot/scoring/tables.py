"""Seating everyone: from a crowd's pair scores to tables, by way of the planner."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np

import planner
from bot.domain.guest_list import NoGroup
from bot.domain.seating import SeatingWish, Table
from bot.scoring.affinity import LATELY, UNMIXED, leaves_one_out
from bot.scoring.arrays import Mask, pattern, sparse
from bot.scoring.community import Community
from bot.scoring.crowd import Crowd, Seating, pairs_within
from bot.scoring.meaning import Meaning
from bot.scoring.pairs import Listed
from bot.scoring.request import Experience
from bot.scoring.shortlist import shortlist

TABLES_TRIED = 4
"""How many awkward tables, and how many others, are tried for a trade of seats."""


def seat_everyone(
    community: Community,
    experience: Experience,
    people: Iterable[str],
    wish: SeatingWish,
    now: datetime,
    *,
    meaning: Meaning | None = None,
    time_limit: float | None = None,
) -> list[tuple[Table, ...]]:
    """For each round, its tables. Foes sit apart, and partners together.

    Earlier rounds are in `experience.tables`. One seed gives one answer, unless `time_limit`
    hurries the planner.

    Raises:
        NoGroup: Too few are in, or no seating keeps the rules. It never says who avoids whom.
    """
    crowd = Crowd(community, experience, people, wish, now, meaning)
    if len(crowd.people) < 2:
        raise NoGroup("too_few_to_seat", count=len(crowd.people))
    constraints = planner.Constraints(
        together=[pair for pair in crowd.partners.items() if pair[0] < pair[1]],
        apart=[(one, foe) for one, foes in crowd.foes.items() for foe in sorted(foes) if one < foe],
    )
    try:
        rounds = planner.partition_rounds(
            _graph(crowd, wish),
            wish.size,
            wish.rounds,
            constraints,
            seed=wish.seed,
            time_limit=time_limit,
        )
    except planner.NoGroup as refusal:
        partners = refusal.conflict is planner.Conflict.TOGETHER
        raise NoGroup("no_seating", size=wish.size, partners=partners) from None
    seatings = [[list(table.group) for table in tables] for tables in rounds]
    if wish.scenario == "meet":
        for seating in seatings:
            _leave_nobody_out(crowd, seating, [each for each in seatings if each is not seating])
    return [crowd.describe(seating) for seating in seatings]


def _graph(crowd: Crowd, wish: SeatingWish) -> planner.Graph[int]:
    affinity, people = crowd.affinity, crowd.people
    sources, targets = shortlist(affinity, people, wish.size, wish.seed)
    scores = affinity.score(Listed(people[sources], people[targets]))
    if affinity.values is not None:
        scores += UNMIXED  # a pair that is not listed may be of one team, and counts as if it were
    kept = scores != 0
    return planner.Graph(
        np.zeros(len(people)), sources[kept], targets[kept], scores[kept], ids=people.tolist()
    )


def _leave_nobody_out(crowd: Crowd, seating: Seating, other_rounds: Sequence[Seating]) -> None:
    """Trade seats, so that no stranger sits with a clique. No sum over pairs can see that."""
    shape = (len(crowd.community),) * 2
    again = sparse(*pairs_within([each for other in other_rounds for each in other])[0], 1, shape)
    again = pattern(again + again.T)
    awkward = _awkward(crowd, seating)
    for at in np.flatnonzero(awkward).tolist():
        if not awkward[at]:
            continue
        # Two such tables mend each other best: their two strangers then sit together.
        order = np.roll(np.arange(len(seating)), -at)[1:]
        others = [*order[awkward[order]][:TABLES_TRIED], *order[~awkward[order]][:TABLES_TRIED]]
        trades = [
            (to, trade) for to in others for trade in _trades(crowd, seating[at], seating[to])
        ]
        tables = [table for _, trade in trades for table in trade]
        pairs, where = pairs_within(tables)
        scores = crowd.affinity.score(pairs) - LATELY * pairs.entries(again)
        gains = np.bincount(where // 2, scores, len(trades)).astype(float)
        before, place = pairs_within([seating[to] for to in others])
        worth = dict(zip(others, np.bincount(place, crowd.affinity.score(before)), strict=True))
        gains -= [worth[to] for to, _ in trades]
        gains[_awkward(crowd, tables).reshape(-1, 2).any(axis=1)] = -np.inf
        if np.isfinite(gains).any():
            to, (seating[at], table) = trades[gains.argmax()]
            seating[to], awkward[[at, to]] = table, False


def _trades(crowd: Crowd, first: list[int], second: list[int]) -> Iterable[Seating]:
    for one in (each for each in first if each not in crowd.partners):
        for other in (each for each in second if each not in crowd.partners):
            swapped = {one: other, other: one}
            trade = [[swapped.get(each, each) for each in table] for table in (first, second)]
            if all(map(crowd.may_sit, trade)):
                yield trade


def _awkward(crowd: Crowd, tables: Seating) -> Mask:
    """For each table, whether one person knows nobody while the others all know each other."""
    awkward, sizes = np.zeros(len(tables), bool), np.array([len(table) for table in tables])
    for size in set(sizes.tolist()):
        alike = np.array([table for table in tables if len(table) == size])
        pairs = Listed(np.repeat(alike, size, axis=1).ravel(), np.tile(alike, size).ravel())
        known = crowd.affinity.ties.acquainted(pairs)
        awkward[sizes == size] = leaves_one_out(known.reshape(-1, size, size))
    return awkward
