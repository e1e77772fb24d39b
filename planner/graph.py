"""People, their interest, and the ties between them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from planner.errors import InvalidProblem
from planner.kernels.adjacency import Arcs, Buckets, bucket_arcs, count_friends, fill_rows
from planner.kernels.arrays import NOBODY, Flags, Floats, People, Ties
from planner.kernels.survey import label_circles
from planner.result import Id

Node = TypeVar("Node", covariant=True)
LARGEST_SCORE = 1e100
"""Far enough below the largest float that no sum of scores overflows."""


class Networkx(Protocol[Node]):
    """A networkx graph of any kind. Describing it here spares the import."""

    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...
    def __iter__(self) -> Iterator[Node]: ...


class Graph(Generic[Id]):
    """A scored social network. It never changes, so threads may share it.

    People are numbered from 0, in the order of `interest`. An arc is what one person feels towards
    another, and `sources`, `targets` and `tightness` have one entry for each arc. An arc in either
    direction connects two people, whatever its tightness. Repeated arcs add up, and an arc to
    oneself is ignored. The arrays are not copied, so leave them as they are.

    Args:
        interest: For each person, how much they want to come (η). It may be negative.
        sources: For each arc, the number of the person who feels it.
        targets: For each arc, the number of the person towards whom it is felt.
        tightness: For each arc, how much the other's company is enjoyed (τ). It may be negative.
        ids: What constraints and results call each person. By default, their number.
        balance: λ from 0 to 1, as one number or one for each person. Their interest then counts λ
            times, and their tightness 1 − λ times. By default, willingness is the plain sum.

    Raises:
        InvalidProblem: A score is not a finite number, or the arrays do not fit each other.
    """

    def __init__(
        self,
        interest: ArrayLike,
        sources: ArrayLike,
        targets: ArrayLike,
        tightness: ArrayLike,
        *,
        ids: Sequence[Id] | None = None,
        balance: ArrayLike | None = None,
    ) -> None:
        self._interest = _scores("interest", interest)
        count = len(self._interest)
        self._arcs = arcs = Arcs(
            _positions("sources", sources, count),
            _positions("targets", targets, count),
            _scores("tightness", tightness),
        )
        if len({len(array) for array in arcs}) > 1:
            raise InvalidProblem("sources, targets and tightness must have the same length.")
        self.ids = cast("Sequence[Id]", range(count)) if ids is None else _ids(ids, count)
        self._scores, self._balance = self._interest, balance
        if balance is not None:
            shares = _balance(balance, count)
            self._scores = self._interest * shares
            arcs = arcs._replace(tightness=arcs.tightness * (1 - shares)[arcs.sources])
        self._ties = two_way_ties(arcs, count)
        self._all_circles = find_circles(self._ties, np.ones(count, bool))

    @staticmethod
    def from_networkx(graph: Networkx[Id]) -> "Graph[Id]":
        """Convert a networkx graph of any kind. Its nodes become the ids.

        Every node of `graph` needs the attribute `interest`, and every edge `tightness`. All nodes
        or none have `balance`. An undirected edge is felt by both its ends, so it counts twice.
        """
        position = {person: place for place, person in enumerate(graph)}
        arcs = [*graph.edges(data="tightness")]
        if not graph.is_directed():
            arcs += [(target, source, tightness) for source, target, tightness in arcs]
        balanced = any(share is not None for _, share in graph.nodes(data="balance"))
        return Graph(
            _attribute("interest", graph.nodes(data="interest")),
            [position[source] for source, _, _ in arcs],
            [position[target] for _, target, _ in arcs],
            _attribute("tightness", ((arc[:2], arc[2]) for arc in arcs)),
            ids=list(position),
            balance=_attribute("balance", graph.nodes(data="balance")) if balanced else None,
        )

    def __len__(self) -> int:
        return len(self.ids)

    def __contains__(self, person: object) -> bool:
        if isinstance(self.ids, range):
            return isinstance(person, int | np.integer) and int(person) in self.ids
        return person in self._position

    def __repr__(self) -> str:
        return f"<Graph of {len(self):,} people and {len(self._ties.friends) // 2:,} ties>"

    def friends(self, person: Id) -> list[Id]:
        """Everyone who has a tie with `person`, in either direction, the heaviest tie first."""
        [place] = self._find([person])
        rows, friends, _ = self._ties
        return self._name(friends[rows[place] : rows[place + 1]])

    def willingness(self, group: Iterable[Id]) -> float:
        """The interest of the people in `group`, plus the tightness of every arc between them."""
        return self._willingness(np.array(self._find(group), np.int32))

    def _willingness(self, members: People) -> float:
        rows, friends, weights = self._ties
        seated = np.zeros(len(self), bool)
        seated[members] = True
        spans = [slice(rows[member], rows[member + 1]) for member in members]
        ties = sum(weights[span][seated[friends[span]]].sum() for span in spans)
        return float(self._scores[members].sum() + ties / 2)

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        return dict(zip(self.ids, range(len(self)), strict=True))

    def _find(self, people: Iterable[Hashable]) -> list[int]:
        """Positions, in order and each once, so that the order of a set changes no answer."""
        if isinstance(people, str):
            raise InvalidProblem(f"Expected a collection of people, not the text {people!r}.")
        places = set()
        for person in people:
            if person not in self:
                raise InvalidProblem(f"{person!r} is not in the graph.")
            places.add(self._place(person))
        return sorted(places)

    def _place(self, person: Hashable) -> int:
        if isinstance(self.ids, range):
            return self.ids.index(int(cast("int", person)))
        return self._position[person]

    def _connects(self, places: People) -> bool:
        inside = np.zeros(len(self), bool)
        inside[places] = True
        circles = self._circles(inside)[places]
        return bool((circles == circles[0]).all())

    def _circles(self, among: Flags) -> People:
        return self._all_circles if among.all() else find_circles(self._ties, among)

    def _name(self, places: Iterable[int]) -> list[Id]:
        return [self.ids[place] for place in places]


def _scores(name: str, values: ArrayLike) -> Floats:
    try:
        scores = np.require(values, np.float64, ("C", "A", "W", "E"))
    except (TypeError, ValueError, OverflowError):
        raise InvalidProblem(f"{name} must hold numbers.") from None
    if scores.ndim != 1:
        raise InvalidProblem(f"{name} must be a flat sequence of numbers.")
    for extreme in (scores.min(initial=0), scores.max(initial=0)):
        if not abs(extreme) <= LARGEST_SCORE:
            raise InvalidProblem(f"{name} holds {extreme}, but must be within ±{LARGEST_SCORE}.")
    return scores


def _positions(name: str, values: ArrayLike, count: int) -> People:
    places = np.asarray(values)
    whole = places.dtype.kind in "iu"
    if places.ndim != 1 or (
        len(places) and not (whole and 0 <= places.min() <= places.max() < count)
    ):
        raise InvalidProblem(f"{name} must hold people's positions, from 0 to {count - 1}.")
    return np.require(places, np.int32, ("C", "A", "W", "E"))


def _ids(ids: Sequence[Id], count: int) -> Sequence[Id]:
    if len(ids) != count:
        raise InvalidProblem(f"There are {len(ids)} ids for {count} people.")
    if isinstance(ids, range):
        return cast("Sequence[Id]", ids)
    if len(set(ids)) != count:
        raise InvalidProblem(f"The id {Counter(ids).most_common(1)[0][0]!r} is used twice.")
    return tuple(ids.tolist() if isinstance(ids, np.ndarray) else ids)


def _balance(balance: ArrayLike, count: int) -> Floats:
    shares = _scores("balance", np.full(count, balance) if np.ndim(balance) == 0 else balance)
    if len(shares) != count or not ((shares >= 0) & (shares <= 1)).all():
        raise InvalidProblem("balance must be from 0 to 1: one number, or one for each person.")
    return shares


def _attribute(name: str, pairs: Iterable[tuple[object, float | None]]) -> list[float]:
    values = []
    for owner, value in pairs:
        if value is None:
            raise InvalidProblem(f"{owner!r} has no {name}.")
        values.append(value)
    return values


def owners(ties: Ties) -> People:
    """For each tie, whose row it is in."""
    return np.repeat(np.arange(len(ties.rows) - 1, dtype=np.int32), np.diff(ties.rows))


def find_circles(ties: Ties, among: Flags) -> People:
    """A label for each connected circle of these people, and NOBODY for everyone else."""
    circles = np.full(len(among), NOBODY, np.int32)
    label_circles(ties, among, circles, np.empty(len(among), np.int32))
    return circles


def two_way_ties(arcs: Arcs, count: int) -> Ties:
    """Each person's row of friends. All arcs between two people, either way, add up to one tie."""
    buckets = Buckets(np.zeros(count + 1, np.int64), np.empty(len(arcs.sources), np.int32))
    bucket_arcs(arcs, buckets)
    rows = np.zeros(count + 1, np.int64)
    count_friends(arcs, buckets, np.full(count, -1, np.int64), rows[1:])
    np.cumsum(rows, out=rows)
    ties = Ties(rows, np.empty(rows[-1], np.int32), np.empty(rows[-1]))
    fill_rows(arcs, buckets, rows.copy(), ties)
    return ties
