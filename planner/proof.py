"""The upper bound, and branch and bound to bring it down to the best group."""

import math

import numpy as np

from planner.kernels.arrays import Floats, Queue, column, records
from planner.kernels.branch_and_bound import TOLERANCE, Lane, Proof, search_lanes
from planner.kernels.tree import Tree, empty_tree
from planner.reduction import Case
from planner.search import Search

LANES = 8
"""The parts into which a proof is split. It is fixed, so the number of threads changes nothing."""
ENDLESS = 2**62
SMALL = 64
"""A case is small if at most this many people may come, beside the required."""
FEW_GROUPS = 10**7
"""A small case with at most this many possible groups is always proved."""
SMALL_EFFORT = 5e7
"""The work for the proof of any other small case."""
LAST_EFFORT = 5e8
"""The work for finding any group at all, when sampling has found none."""


class Prover:
    """Branch and bound, in instalments. Each call goes on from where the last one stopped."""

    def __init__(self, search: Search) -> None:
        self._search = search
        case = search.case
        limits = _limits(case)
        count = min(LANES, len(limits))
        self._proof = Proof(
            lanes=records(Lane, count),
            groups=np.zeros((count, case.problem.size), np.int32),
            potentials=case.potentials[case.problem.ranked],
            limits=limits,
            beacons=case.beacons,
            hops=case.beacon_hops,
        )
        column(self._proof.lanes, "root")[:] = np.arange(count)
        column(self._proof.lanes, "ceiling")[:] = np.inf
        self._trees: dict[int, Tree] = {}
        self._accepted = math.inf

    def accept(self, bound: float) -> None:
        """Take a bound that was proved in another way."""
        self._accepted = min(self._accepted, bound)

    @property
    def upper_bound(self) -> float:
        """No group is more willing than this. Minus infinity once there is proved to be none."""
        lanes, limits = self._proof.lanes, self._proof.limits
        bounds = [self._search.willingness]
        for root, ceiling in zip(column(lanes, "root"), column(lanes, "ceiling"), strict=True):
            if root < len(limits):
                bounds.append(min(ceiling, limits[root]))
            if root + len(lanes) < len(limits):
                bounds.append(limits[root + len(lanes)])
        return min(float(max(bounds)), self._accepted)

    @property
    def finished(self) -> bool:
        best = self._search.willingness
        return self.upper_bound <= best * (1 + TOLERANCE if best > 0 else 1 - TOLERANCE)

    def advance(self, work: float, *, timed: bool = True) -> bool:
        """Spend up to this much work, and say whether the proof is complete."""
        if self.finished:
            return True
        search, lanes = self._search, self._proof.lanes
        column(lanes, "best")[:] = search.willingness
        column(lanes, "allowance")[:] = min(work / len(lanes), ENDLESS)
        search.workers.share(len(lanes), self._work, timed=timed)
        for group, willingness in zip(self._proof.groups, column(lanes, "best"), strict=True):
            search.offer(group, willingness)
        return self.finished

    def complete(self) -> None:
        """Go on until proof or the time limit, in rounds after which lanes share their best."""
        work = ENDLESS if len(self._proof.lanes) == 1 else 1e7
        while not self.advance(work) and not self._search.workers.out_of_time:
            work *= 4

    def settle(self) -> None:
        """Finish a small case. Give more work to one that is nearly small, or has no group yet."""
        case = self._search.case
        people, seats = len(case.problem.ranked), case.free_seats
        if people <= SMALL and math.comb(people, seats) <= FEW_GROUPS:
            self.advance(ENDLESS, timed=self._search.best is not None)
        elif self._search.best is None:
            self.advance(LAST_EFFORT)
        elif people <= SMALL:
            self.advance(SMALL_EFFORT)

    def _work(self, thread: int, queue: Queue) -> None:
        case = self._search.case
        if thread not in self._trees:
            self._trees[thread] = empty_tree(case.problem, case.scores, case.allowed)
        search_lanes(case.problem, self._proof, self._trees[thread], queue)


def _limits(case: Case) -> Floats:
    """For each root, the sum of its potential and of those ranked next. The required are one."""
    required, ranked = case.potentials[case.problem.required], case.potentials[case.problem.ranked]
    if len(required):
        return np.array([required.sum() + ranked[: case.free_seats].sum()])
    # Summed by doubling: differences of one running sum would lose small scores beside large.
    size, roots = case.problem.size, len(ranked) - case.problem.size + 1
    limits, offset = np.zeros(roots), 0
    for bit in range(size.bit_length()):
        width = 1 << bit
        if size & width:
            limits += ranked[offset : offset + roots]
            offset += width
        ranked = ranked[:-width] + ranked[width:]
    return limits
