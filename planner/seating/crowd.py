"""From a request to a crowd of parties and a number of tables, and the plain conflicts in it."""

from collections.abc import Iterable
from itertools import chain, combinations
from typing import Generic

import numpy as np

from planner.constraints import Constraints
from planner.errors import Conflict, NoSeating
from planner.graph import Graph, owners, two_way_ties
from planner.kernels.adjacency import Arcs
from planner.kernels.arrays import NOBODY, Flags, People, Ties
from planner.kernels.seating.room import Crowd
from planner.reduction import merge_parties
from planner.result import Id


class Gathering(Generic[Id]):
    """A request: the crowd that the kernels see, and who is in each of its parties."""

    def __init__(self, graph: Graph[Id], size: int, constraints: Constraints) -> None:
        self.graph, self.size = graph, size
        self.coming = self._who_comes(constraints)
        self.party_of = self._number_parties(constraints)
        """For each person of the graph, or NOBODY for the excluded."""
        seats = np.bincount(self.party_of[self.coming]).astype(np.int32)
        people = int(seats.sum())
        tables = min(-(-people // size), people // 2)
        self.largest = -(-people // tables)
        """The size of the largest table."""
        self.apart = [self._foes(each) for each in constraints.apart]
        """Sets of parties, of which no two may share a table."""
        foes = _foe_ties(self.apart, len(seats))
        self.crowd = Crowd(self._party_ties(len(seats)), seats, foes, tables, people // tables)
        self._check_sizes()

    def refusal(self, conflict: Conflict, parties: Iterable[int], limit: int = 0) -> NoSeating:
        people = np.flatnonzero(np.isin(self.party_of, list(parties)))
        return NoSeating(conflict, self.size, self.graph._name(people.tolist()), limit)

    def _who_comes(self, constraints: Constraints) -> Flags:
        graph, coming = self.graph, np.ones(len(self.graph), bool)
        coming[graph._find(constraints.excluded)] = False
        if torn := [each for each in graph._find(constraints.required) if not coming[each]]:
            refusal = NoSeating(Conflict.REQUIRED_EXCLUDED, self.size, graph._name(torn))
            raise refusal.because("{people} cannot be both included and excluded")
        if coming.sum() < 2:
            refusal = NoSeating(Conflict.TOO_FEW_PEOPLE, self.size, limit=int(coming.sum()))
            raise refusal.because("a table needs two people, and the number who come is {limit}")
        return coming

    def _present(self, people: Iterable[object]) -> list[int]:
        return [each for each in self.graph._find(people) if self.coming[each]]

    def _number_parties(self, constraints: Constraints) -> People:
        leaders = np.arange(len(self.graph))
        for party in merge_parties(map(self._present, constraints.together)):
            leaders[party] = party[0]
        numbers = np.full(len(leaders), NOBODY, np.int32)
        numbers[self.coming] = np.unique(leaders[self.coming], return_inverse=True)[1]
        return numbers

    def _foes(self, people: Iterable[object]) -> list[int]:
        member_of: dict[int, int] = {}
        for person in self._present(people):
            if (other := member_of.setdefault(int(self.party_of[person]), person)) != person:
                pair = self.graph._name([other, person])
                raise NoSeating(Conflict.TOGETHER_AND_APART, self.size, pair).because(
                    "{people} must sit together, but must also be kept apart"
                )
        return list(member_of)

    def _party_ties(self, parties: int) -> Ties:
        ties = self.graph._ties
        if parties == len(self.graph) and ties.weights.all():
            return ties
        sources, targets = self.party_of[owners(ties)], self.party_of[ties.friends]
        kept = (sources != NOBODY) & (sources < targets) & (ties.weights != 0)
        return two_way_ties(Arcs(sources[kept], targets[kept], ties.weights[kept]), parties)

    def _check_sizes(self) -> None:
        seats, tables = self.crowd.seats, self.crowd.tables
        if seats.max() > self.largest:
            raise self.refusal(Conflict.TOGETHER, [int(seats.argmax())], self.largest).because(
                "{people} must sit together, but the largest table seats {limit}"
            )
        foes = self.crowd.foes
        welcome = seats.sum() - np.bincount(owners(foes), seats[foes.friends], len(seats))
        if welcome.min() < self.crowd.smallest:
            raise self.refusal(
                Conflict.APART, [int(welcome.argmin())], self.crowd.smallest
            ).because("too few of the others may sit with {people} to make a table of {limit}")
        for parties in chain(self.apart, [_clique(self.crowd.foes, tables)]):
            if len(parties) > tables:
                alone = seats[parties].max() == 1
                conflict = Conflict.APART if alone else Conflict.TOGETHER_AND_APART
                raise self.refusal(conflict, parties, tables).because(
                    f"keeping {{people}} apart{'' if alone else ', each with their party,'}"
                    f" takes {len(parties)} tables, and the number of tables is {{limit}}"
                )


def no_ties(parties: int) -> Ties:
    return Ties(np.zeros(parties + 1, np.int64), np.empty(0, np.int32), np.empty(0))


def _foe_ties(apart: list[list[int]], parties: int) -> Ties:
    pairs = chain.from_iterable(combinations(each, 2) for each in apart)
    sources, targets = np.fromiter(chain.from_iterable(pairs), np.int32).reshape(-1, 2).T.copy()
    foes = two_way_ties(Arcs(sources, targets, np.zeros(len(sources))), parties)
    foes.weights[:] = -1
    return foes


def _clique(foes: Ties, tables: int) -> list[int]:
    """More mutual foes than there are tables, if a greedy search meets such a set. Else nobody."""
    counts = np.diff(foes.rows)
    for first in np.argsort(-counts, kind="stable")[:64]:
        clique: list[int] = []
        others = np.array([first])
        while len(others) + len(clique) > tables or not clique:
            clique.append(party := others[counts[others].argmax()])
            if len(clique) > tables:
                return clique
            theirs = foes.friends[foes.rows[party] : foes.rows[party + 1]]
            others = np.intersect1d(others, theirs) if len(clique) > 1 else theirs
    return []
