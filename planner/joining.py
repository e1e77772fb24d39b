"""Joining required people who are far apart, by the cheapest tree of friends.

Shortest paths alone waste seats, because they miss the forks at which two people's ways could
meet. This is the dynamic program of Dreyfus and Wagner for Steiner trees, which finds those forks.
A set of required people is the bits of an integer.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from planner.graph import find_circles
from planner.kernels.arrays import Floats, People, Queue
from planner.reduction import Case, cheapest_ways
from planner.workers import Workers

SEAT = 16
"""What it costs to seat someone of usual interest, just to connect others."""
OUT_OF_REACH = 16_000
"""The cost of someone who cannot be reached. Twice this still fits in 16 bits."""
MOST_AT_ONCE = 8
"""The most pieces that one tree joins. The work grows exponentially with their number."""

Costs = NDArray[np.int16]


def pieces(case: Case) -> list[int]:
    """One of the required from each connected piece of them."""
    required = case.problem.required
    if len(required) < 2 or not case.problem.connected:
        return []
    among = np.zeros(len(case.scores), bool)
    among[required] = True
    return [int(each) for each in np.unique(find_circles(case.problem.ties, among)[required])]


def batch_size(case: Case, count: int, work: float) -> int:
    """How many of `count` pieces this much work can join at once. It may be none."""
    people, ties = len(case.scores), len(case.problem.ties.friends)
    for batches in range(-(-count // MOST_AT_ONCE), count + 1):
        size = -(-count // batches)
        if batches * ((2**size - 1) * (ties + 4 * people) + 3**size * (people / 16 + 1000)) <= work:
            return size
    return 0


def gains(case: Case, group: People) -> Floats:
    """What each member adds to their group."""
    rows, friends, weights = case.problem.ties
    inside = np.zeros(len(case.scores), bool)
    inside[group] = True
    spans = [slice(rows[member], rows[member + 1]) for member in group]
    return np.array([weights[span] @ inside[friends[span]] for span in spans]) + case.scores[group]


class Joiner:
    """Knows, for each person and each set of the required, the cheapest tree that joins them."""

    def __init__(
        self, case: Case, ends: list[int], size: int, best: People, workers: Workers
    ) -> None:
        self.case, self.workers = case, workers
        self.costs = _seat_costs(case, float(np.quantile(gains(case, best), 0.75)))
        alone = np.full((len(ends), len(self.costs)), OUT_OF_REACH, np.int16)
        alone[range(len(ends)), ends] = 0
        self._spread(alone, list(range(len(ends))))
        order = _near_each_other(alone[:, ends])
        self.batches = [
            self._all_sets(alone[batch]) for batch in np.array_split(order, -(-len(ends) // size))
        ]

    def rejoin(self, group: People, share: float) -> People:
        """The heart of a group, with the cheapest trees from there to the required.

        The heart is the member who adds most, with the strong members who are connected to them.
        `share` says how strong, from 0 for the weakest member to 1 for the strongest.
        """
        worth = gains(self.case, group)
        strong = np.zeros(len(self.costs), bool)
        strong[group[worth >= worth.min() + share * np.ptp(worth)]] = True
        circles = find_circles(self.case.problem.ties, strong)
        people = group[circles[group] == circles[group[worth.argmax()]]].tolist()
        self.batches.append(self.batches.pop(0))  # each has its turn to be joined first
        for trees in self.batches:
            for ends, person in self._attachments(trees, people):
                people += self._tree(trees, ends, person)
        return np.array(list(dict.fromkeys(people)), np.int32)

    def _attachments(self, trees: Costs, people: list[int]) -> list[tuple[int, int]]:
        """The cheapest split of the required into sets, each with the person whom it hangs on."""
        own = trees[:, people] - self.costs[people]
        costs = own.min(axis=1).tolist()
        ways = [[(ends, people[place])] for ends, place in enumerate(own.argmin(axis=1))]
        for ends in range(len(trees)):
            for part in _halves(ends):
                if costs[part] + costs[ends - part] < costs[ends]:
                    costs[ends] = costs[part] + costs[ends - part]
                    ways[ends] = ways[part] + ways[ends - part]
        return ways[-1]

    def _all_sets(self, alone: Costs) -> Costs:
        trees = np.full((1 << len(alone), len(self.costs)), OUT_OF_REACH, np.int16)
        bits = [1 << end for end in range(len(alone))]
        trees[bits] = alone
        for count in range(2, len(alone) + 1):
            self._spread(trees, [sum(ends) for ends in combinations(bits, count)], forking=True)
        return trees

    def _spread(self, trees: Costs, rows: list[int], *, forking: bool = False) -> None:
        """Fill these rows: first with trees that fork at each person, then along friendships."""
        waiting, costs = iter(rows), self.costs.astype(np.int32)

        def fill(_thread: int, _queue: Queue) -> None:
            for ends in waiting:
                if self.workers.out_of_time:
                    return
                row = trees[ends]
                for part in _halves(ends) if forking else ():
                    np.minimum(row, trees[part] + trees[ends - part] - self.costs, out=row)
                ways = row.astype(np.int32)
                cheapest_ways(self.case.problem.ties, costs, OUT_OF_REACH - 1, ways)
                row[:] = ways

        self.workers.share(len(rows), fill)

    def _tree(self, trees: Costs, ends: int, person: int) -> Iterator[int]:
        """The others on the cheapest tree from this person to this set of the required."""
        rows, friends, _ = self.case.problem.ties
        line, parents = [person], {person: person}
        for here in line:  # breadth first, because the way through the required is level
            cost, rest = int(trees[ends, here]), trees[ends, here] - self.costs[here]
            fork = self._fork(trees, ends, here)
            if fork or not cost:
                break
            own = friends[rows[here] : rows[here + 1]]
            nearer = [
                each for each in own[trees[ends, own] == rest].tolist() if each not in parents
            ]
            nearer = nearer[:1] if rest < cost else nearer
            parents |= dict.fromkeys(nearer, here)
            line += nearer
        if fork:
            yield from self._tree(trees, fork, here)
            yield from self._tree(trees, ends - fork, here)
        while here != person:
            yield here
            here = parents[here]

    def _fork(self, trees: Costs, ends: int, person: int) -> int:
        """One side of the set, if its cheapest tree forks at this person. Otherwise 0."""
        own = trees[:, person].tolist()
        both = own[ends] + int(self.costs[person])
        return next((part for part in _halves(ends) if own[part] + own[ends - part] == both), 0)


def _seat_costs(case: Case, price: float) -> Costs:
    """What seating each person costs: a seat's `price`, less the part that their interest earns."""
    usual = price - float(np.median(case.scores[case.problem.ranked]))
    shares = (price - case.scores) / usual if usual > 0 else np.ones(len(case.scores))
    costs = np.where(case.allowed, np.clip(SEAT * shares, 1, 2 * SEAT).round(), OUT_OF_REACH)
    costs[case.problem.required] = 0
    return costs.astype(np.int16)


def _near_each_other(distances: Costs) -> list[int]:
    """An order that starts with the most remote, and always goes on to the nearest."""
    order = [int(distances.sum(axis=1).argmax())]
    while others := [each for each in range(len(distances)) if each not in order]:
        order.append(others[distances[order[-1], others].argmin()])
    return order


def _halves(ends: int) -> Iterator[int]:
    """One part of each way to split a set in two."""
    rest = part = ends & (ends - 1)
    while part:
        yield part
        part = (part - 1) & rest
