"""The way in: one entry for every algorithm."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from numbers import Real
from time import perf_counter
from typing import TYPE_CHECKING, TypeAlias, overload

import numpy as np

from planner import improved, published
from planner.constraints import Constraints
from planner.errors import Conflict, InvalidProblem, NoGroup
from planner.graph import Graph
from planner.parameters import Parameters, check_whole
from planner.proof import ENDLESS, Prover
from planner.reduction import reduce
from planner.result import Id, Result
from planner.search import Search
from planner.workers import Workers

if TYPE_CHECKING:
    import networkx

AnyGraph: TypeAlias = "Graph[Id] | networkx.Graph[Id]"

PUBLISHED: dict[str, Callable[[Search, Parameters], None]] = {
    "cbas-nd": partial(published.cbas, learning=True),
    "cbas-nd-g": partial(published.cbas, learning=True, gaussian=True),
    "cbas": published.cbas,
    "rgreedy": published.rgreedy,
    "dgreedy": published.dgreedy,
}
DEFAULT = "cbas-nd+"
ALGORITHMS = (DEFAULT, *PUBLISHED, "exact")


@overload
def solve(
    graph: "AnyGraph[Id]",
    size: int,
    constraints: Constraints | None = None,
    *,
    algorithm: str = DEFAULT,
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    prove: bool = False,
    warm_start: Collection[Id] = (),
    parameters: Parameters | None = None,
) -> Result[Id]: ...


@overload
def solve(
    graph: "AnyGraph[Id]",
    size: range,
    constraints: Constraints | None = None,
    *,
    algorithm: str = DEFAULT,
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    prove: bool = False,
    warm_start: Collection[Id] = (),
    parameters: Parameters | None = None,
) -> list[Result[Id]]: ...


def solve(
    graph: "AnyGraph[Id]",
    size: int | range,
    constraints: Constraints | None = None,
    *,
    algorithm: str = DEFAULT,
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    prove: bool = False,
    warm_start: Collection[Id] = (),
    parameters: Parameters | None = None,
) -> Result[Id] | list[Result[Id]]:
    """The most willing group of a size, or one for each size in a range. Raises `NoGroup`.

    A seed gives the same group on any number of threads, unless `time_limit`, in seconds for each
    size, cuts in. `prove` goes on with branch and bound until proof or that limit. `warm_start`
    is a group to begin from, valid or not: the answer is never worse than a valid one.
    """
    request = Request(
        algorithm, seed, threads, time_limit, prove, warm_start, parameters or Parameters()
    )
    scored, rules = as_graph(graph), constraints or Constraints()
    if isinstance(size, range):
        return [_solve(scored, each, rules, request) for each in size]
    return _solve(scored, size, rules, request)


def as_graph(graph: "AnyGraph[Id]") -> Graph[Id]:
    return graph if isinstance(graph, Graph) else Graph.from_networkx(graph)


@dataclass(frozen=True)
class Request:
    algorithm: str
    seed: int
    threads: int | None
    time_limit: float | None
    prove: bool
    warm_start: Collection[object]
    parameters: Parameters

    def __post_init__(self) -> None:
        if self.algorithm not in ALGORITHMS:
            known = ", ".join(ALGORITHMS)
            raise InvalidProblem(f"There is no algorithm {self.algorithm!r}. There are {known}.")
        check_whole("seed", self.seed, 0)
        if self.threads is not None:
            check_whole("threads", self.threads, 1)
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, Real) and float(limit) >= 0):
            raise InvalidProblem(f"time_limit must be a number of seconds, not {limit!r}.")


def _solve(graph: Graph[Id], size: int, constraints: Constraints, request: Request) -> Result[Id]:
    check_whole("size", size, 1)
    began = perf_counter()
    with Workers(request.threads, request.time_limit) as workers:
        try:
            search, bound = _search(graph, int(size), constraints, request, workers)
        except NoGroup as refusal:
            raise _blame(graph, constraints, refusal, workers) from None
    assert search.best is not None
    group = graph._name(search.best)
    willingness = graph.willingness(group)
    optimal = bound <= search.willingness
    return Result(
        group=tuple(group),
        willingness=willingness,
        upper_bound=willingness if optimal else max(bound, willingness),
        optimal=optimal,
        connected=constraints.connected or graph._connects(search.best),
        algorithm=request.algorithm,
        seconds=perf_counter() - began,
    )


def _search(
    graph: Graph[Id], size: int, constraints: Constraints, request: Request, workers: Workers
) -> tuple[Search, float]:
    """The search, which holds a group, and the upper bound."""
    warm_start = np.array(graph._find(request.warm_start), np.int32)
    search = Search(reduce(graph, size, constraints, workers), workers, request.seed)
    prover = Prover(search)
    if not search.case.free_seats:
        prover.advance(ENDLESS, timed=False)
    else:
        if len(warm_start):
            improved.start_from(search, warm_start)
        if request.algorithm == DEFAULT:
            improved.run(search, prover, request.parameters)
        elif request.algorithm in PUBLISHED:
            PUBLISHED[request.algorithm](search, request.parameters)
    if request.prove:
        prover.complete()
    if search.best is None or request.algorithm == DEFAULT:
        prover.settle()
    if search.best is None:
        raise NoGroup(Conflict.TOO_FAR if prover.finished else Conflict.NONE_FOUND, size)
    return search, search.willingness if prover.finished else prover.upper_bound


def _blame(graph, constraints, refusal, workers):
    return refusal
