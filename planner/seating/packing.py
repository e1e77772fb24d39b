"""Seatings that keep each party whole and each table at its size. Foes are not yet looked at."""

from heapq import heapify, heapreplace

import numpy as np

from planner.kernels.arrays import Ints, People
from planner.kernels.seating.room import Crowd


class Packer:
    def __init__(self, crowd: Crowd, random: np.random.Generator) -> None:
        self.crowd, self.random = crowd, random
        larger = int(crowd.seats.sum()) % crowd.tables
        self.sizes = crowd.smallest + (np.arange(crowd.tables) < larger)

    def pack(self, count: int) -> People | None:
        """This many seatings, each shuffled in its own way. None if the parties cannot fit."""
        places = self._spread()
        if places is None:
            places = self._solve_flow()
        if places is None:
            return None
        seatings = np.empty((count, len(places)), np.int32)
        for seating in seatings:
            seating[np.lexsort((self.random.random(len(places)), -self.crowd.seats))] = places
        return seatings

    def _spread(self) -> Ints | None:
        """The tables of the parties, from the largest down. Each takes the emptiest table."""
        seats, tables = self.crowd.seats, self.crowd.tables
        heap = [(-int(size), table) for table, size in enumerate(self.sizes)]
        heapify(heap)
        places, free = [], self.sizes.copy()
        for party in np.sort(seats[seats > 1])[::-1].tolist():
            table = heap[0][1]
            if free[table] < party:
                return None
            free[table] -= party
            heapreplace(heap, (-int(free[table]), table))
            places.append(table)
        return np.append(np.array(places, np.int64), np.repeat(np.arange(tables), free))

    def _solve_flow(self) -> Ints | None:
        """Like `_spread`, but exact: an integer flow, whose size does not grow with the crowd.

        A node is a number of seats taken, and an arc seats one party. Each table is then a path
        from 0 to its size.
        """
        from scipy.optimize import LinearConstraint, milp

        kinds, counts = np.unique(self.crowd.seats, return_counts=True)
        nodes = int(self.sizes[0]) + 1
        starts, kind = np.nonzero(np.arange(nodes)[:, None] + kinds < nodes)
        arcs, ends = np.arange(len(starts)), starts + kinds[kind]
        terms = np.zeros((nodes + len(kinds), len(arcs)))
        terms[starts, arcs], terms[ends, arcs], terms[nodes + kind, arcs] = -1, 1, 1
        totals = np.append(np.bincount(self.sizes), counts)
        totals[0] = -self.crowd.tables
        # Any solution will do. Random costs make a second try give another.
        solution = milp(
            self.random.random(len(arcs)),
            constraints=LinearConstraint(terms, totals, totals),
            integrality=np.ones(len(arcs)),
            options={"mip_rel_gap": 1.0},
        )
        if solution.x is None:
            return None
        leaving: list[list[int]] = [[] for _ in range(nodes)]
        for arc in self.random.permutation(np.repeat(arcs, solution.x.round().astype(int))):
            leaving[starts[arc]].append(int(kinds[kind[arc]]))
        parties = []
        for table in range(self.crowd.tables):
            taken = 0
            while leaving[taken]:
                parties.append((-leaving[taken][-1], table))
                taken += leaving[taken].pop()
        return np.array([table for _, table in sorted(parties)])
