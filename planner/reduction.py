"""From a request to a problem: who must come, who cannot, and the conflicts seen on the way."""

from collections.abc import Hashable, Iterable
from itertools import chain, permutations
from typing import NamedTuple

import numpy as np

from planner.constraints import Constraints
from planner.errors import Conflict, NoGroup
from planner.graph import Graph
from planner.kernels.arrays import (
    FAR,
    NOBODY,
    Flags,
    Floats,
    People,
    Problem,
    Rule,
    Ties,
    column,
    records,
)
from planner.kernels.survey import BLOCK, add_potential, measure_bonds, spread_costs
from planner.result import Id
from planner.workers import Workers

MOST_BEACONS = 8
"""The most required people from whom distances are measured. Each costs a pass over the graph."""


class Case(NamedTuple):
    """A problem, and what only the Python side needs to know of it."""

    problem: Problem
    scores: Floats
    allowed: Flags
    potentials: Floats
    """The most that each person can bring to a group, with each tie shared by its two ends."""
    beacons: People
    beacon_hops: People
    required_ids: list[Hashable]

    @property
    def people(self) -> int:
        """How many can come."""
        return len(self.problem.required) + len(self.problem.ranked)

    @property
    def free_seats(self) -> int:
        return self.problem.size - len(self.problem.required)


def reduce(graph: Graph[Id], size: int, constraints: Constraints, workers: Workers) -> Case:
    """Turn a request into a case to search. Raises `NoGroup` if it is plainly impossible."""
    reduction = _Reduction(graph, size, constraints)
    reduction.settle_required()
    reduction.bar_parties()
    reduction.count_heads()
    if constraints.connected:
        reduction.bar_small_circles()
        reduction.bar_distant()
        reduction.bar_parties()
    reduction.check_party_sizes()
    return reduction.case(workers)


class _Reduction:
    def __init__(self, graph: Graph[Id], size: int, constraints: Constraints) -> None:
        self.graph = graph
        self.ids, self.ties, self.scores = graph.ids, graph._ties, graph._scores
        self.size, self.connected = size, bool(constraints.connected)
        count = len(graph)
        self.required, self.allowed = np.zeros(count, bool), np.ones(count, bool)
        self.required[graph._find(constraints.required)] = True
        self.allowed[graph._find(constraints.excluded)] = False
        self.parties = merge_parties(map(graph._find, constraints.together))
        pairs = {pair for foes in constraints.apart for pair in permutations(graph._find(foes), 2)}
        self.foes = np.array(sorted(pairs), np.int32).reshape(-1, 2)
        self.labels = np.full(count, NOBODY, np.int32)
        for party in self.parties:
            self.labels[party] = party[0]
        self.hops = np.zeros(count, np.int32)
        self.beacons: dict[int, People] = {}

    def conflict(self, kind: Conflict, people: Iterable[int] = (), limit: int = 0) -> NoGroup:
        named: list[Hashable] = [self.ids[person] for person in people]
        return NoGroup(kind, self.size, named, int(limit))

    def with_parties(self, people: Flags) -> Flags:
        if not self.parties:
            return people
        return people | np.isin(self.labels, self.labels[people & (self.labels != NOBODY)])

    def settle_required(self) -> None:
        self.required = required = self.with_parties(self.required)
        if (torn := required & ~self.allowed).any():
            raise self.conflict(Conflict.REQUIRED_EXCLUDED, np.flatnonzero(torn))
        for pair in self.foes[required[self.foes].all(axis=1)]:
            raise self.conflict(Conflict.REQUIRED_APART, pair)
        if required.sum() > self.size:
            raise self.conflict(
                Conflict.TOO_MANY_REQUIRED, np.flatnonzero(required), required.sum()
            )
        self.fixed = np.flatnonzero(required).astype(np.int32)
        self.free_seats = self.size - len(self.fixed)
        self.allowed[self.foes[required[self.foes[:, 0]], 1]] = False

    def bar_parties(self) -> None:
        """Rule out parties with a member who cannot come, with foes inside, or too large."""
        first, second = self.labels[self.foes.T]
        self.allowed[first[(first == second) & (first != NOBODY)]] = False
        for party in self.parties:
            if len(party) > self.free_seats and not self.required[party[0]]:
                self.allowed[party] = False
        self.allowed = ~self.with_parties(~self.allowed)

    def count_heads(self) -> None:
        if self.allowed.sum() < self.size:
            raise self.conflict(Conflict.TOO_FEW_PEOPLE, limit=self.allowed.sum())

    def bar_small_circles(self) -> None:
        circles = self.graph._circles(self.allowed)
        for person in self.fixed[circles[self.fixed] != circles[self.fixed[:1]]]:
            raise self.conflict(Conflict.UNREACHABLE, [self.fixed[0], person])
        if len(self.fixed):
            self.allowed &= circles == circles[self.fixed[0]]
        heads = np.bincount(circles[self.allowed], minlength=len(circles))
        if heads.max() < self.size:
            raise self.conflict(Conflict.TOO_FEW_CONNECTED, self.fixed, heads.max())
        self.allowed &= heads[circles] >= self.size

    def bar_distant(self) -> None:
        """Rule out those whom the free seats cannot join to every one of the required."""
        waiting = self.fixed
        while len(waiting) and len(self.beacons) < MOST_BEACONS:
            hops = self.beacons[int(waiting[0])] = self.hops_from(waiting[:1])
            if (hops[self.fixed] == FAR).any():
                raise self.conflict(Conflict.TOO_FAR, self.fixed)
            self.allowed &= hops != FAR
            waiting = waiting[hops[waiting] > 0]
        if self.beacons:
            self.hops = hops if len(self.beacons) == 1 else self.hops_from(self.fixed)

    def hops_from(self, people: People) -> People:
        hops = np.full(len(self.allowed), FAR, np.int32)
        hops[people] = 0
        seats = np.where(self.allowed, ~self.required, np.int32(FAR))
        cheapest_ways(self.ties, seats, self.free_seats, hops)
        return hops

    def check_party_sizes(self) -> None:
        """A subset sum, in the bits of one integer: couples alone cannot fill an odd table."""
        open_to = self.allowed & ~self.required
        singles = min(int((open_to & (self.labels == NOBODY)).sum()), self.free_seats)
        totals, seats = (2 << singles) - 1, (2 << self.free_seats) - 1
        for party in self.parties:
            if open_to[party[0]]:
                totals |= (totals << len(party)) & seats
        if not totals >> self.free_seats:
            raise self.conflict(Conflict.TOGETHER, chain(*self.parties))

    def case(self, workers: Workers) -> Case:
        count, potentials = len(self.allowed), self.scores.copy()
        measure_potentials(self.ties, self.allowed, self.size, potentials, workers)
        rules = records(Rule, count)
        column(rules, "partner")[:] = np.arange(count)
        column(rules, "party")[:] = 1
        column(rules, "required")[:] = self.required
        for party in self.parties:
            column(rules, "partner")[party] = party[1:] + party[:1]
            column(rules, "party")[party] = len(party)
        measure_bonds(self.ties, self.labels, rules)
        others = np.flatnonzero(self.allowed & ~self.required).astype(np.int32)
        keenest = others[:0] if self.connected else rank(others, self.scores)
        problem = Problem(
            ties=self.ties,
            size=self.size,
            connected=self.connected,
            rules=rules,
            foe_rows=np.bincount(self.foes[:, 0] + 1, minlength=count + 1).cumsum(),
            foes=self.foes[:, 1].copy(),
            required=self.fixed,
            ranked=rank(others, potentials),
            keenest=keenest[: 4 * self.size + 256].astype(np.int32),
            hops=self.hops,
        )
        beacons = list(self.beacons)[1:]
        hops = np.array([self.beacons[person] for person in beacons], np.int32).reshape(-1, count)
        return Case(
            problem,
            self.scores,
            self.allowed,
            potentials,
            np.array(beacons, np.int32),
            hops,
            list(self.graph._name(self.fixed)),
        )


def cheapest_ways(ties: Ties, costs: People, most: int, ways: People) -> None:
    """Lower `ways` along chains of friends, on which each person adds their cost, up to `most`."""
    heads, after = np.full(most + 1, NOBODY, np.int32), np.empty(2 * len(ways), np.int32)
    spread_costs(ties, costs, ways, heads, after)


def measure_potentials(
    ties: Ties, among: Flags, size: int, scores: Floats, workers: Workers
) -> None:
    """Turn these people's scores into their potentials."""
    blocks = 1 + len(among) // BLOCK
    workers.share(blocks, lambda _, queue: add_potential(ties, among, size, scores, queue))


def rank(people: People, scores: Floats) -> People:
    """By falling score, then by position. Two quick sorts beat numpy's stable one."""
    order = people[np.argsort(-scores[people])]
    falls = np.diff(scores[order], prepend=np.inf) != 0
    return np.asarray(np.sort(falls.cumsum() << 32 | order) & 0xFFFFFFFF, np.int32)


def merge_parties(parties: Iterable[list[int]]) -> list[list[int]]:
    """Parties that share a member are one party."""
    party_of: dict[int, list[int]] = {}
    for party in parties:
        whole = max((party_of.get(person, []) for person in party), key=len, default=[])
        for person in party:
            if party_of.get(person) is not whole:
                joining = party_of.get(person, [person])
                whole += joining
                party_of.update(dict.fromkeys(joining, whole))
    distinct = {id(party): party for party in party_of.values()}
    return sorted(sorted(party) for party in distinct.values() if len(party) > 1)
