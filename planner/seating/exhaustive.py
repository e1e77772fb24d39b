"""Trying every seating, within a limit of work."""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from planner.graph import owners
from planner.kernels.arrays import NOBODY, People, column, records
from planner.kernels.seating.backtracking import Progress, Trail, try_seatings
from planner.kernels.seating.room import Crowd
from planner.workers import Workers


class Outcome(NamedTuple):
    best: People | None
    """The most willing of the valid seatings that were met."""
    finished: bool
    """Whether every seating was tried."""
    stuck: People
    """Parties that were never all seated at once, although nobody else was seated yet."""


def try_all(crowd: Crowd, work: float, workers: Workers, *, timed: bool = True) -> Outcome:
    order, count = _hardest_first(crowd), len(crowd.seats)
    places, sources = np.argsort(order), owners(crowd.ties)
    later = np.maximum(places[sources], places[crowd.ties.friends])
    hopes = np.bincount(later, np.maximum(crowd.ties.weights, 0) / 2, count + 1)
    progress = records(Progress, 1)
    column(progress, "work")[:], column(progress, "willingness")[:] = int(work), -np.inf
    column(progress, "larger")[:] = crowd.seats.sum() % crowd.tables
    trail = Trail(
        now=progress[0],
        order=order,
        hopes=hopes[::-1].cumsum(dtype=float)[::-1].copy(),
        sums=np.zeros(count + 1),
        seating=np.full(count, NOBODY, np.int32),
        people=np.zeros(crowd.tables, np.int32),
        best=np.full(count, NOBODY, np.int32),
    )
    workers.share(1, lambda _, queue: try_seatings(crowd, trail, queue), timed=timed)
    return Outcome(
        best=None if trail.best[0] == NOBODY else trail.best,
        finished=bool(column(progress, "finished")[0]),
        stuck=order[: column(progress, "deepest")[0] + 1],
    )


def _hardest_first(crowd: Crowd) -> People:
    """Next comes the party with the most foes among those before it, so conflicts show early."""
    rows, foes, _ = crowd.foes
    hardness = (np.diff(rows) + crowd.seats).tolist()
    before = [0] * len(hardness)
    waiting = sorted((0, -each, party) for party, each in enumerate(hardness))
    order: dict[int, None] = {}
    while waiting:
        party = heappop(waiting)[2]
        if party not in order:
            order[party] = None
            for foe in foes[rows[party] : rows[party + 1]].tolist():
                before[foe] += 1
                heappush(waiting, (-before[foe], -hardness[foe], foe))
    return np.array(list(order), np.int32)
