"""The way in: one entry for every algorithm."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import TypeAlias, overload

import numpy as np

from planner import published
from planner.blame import blame
from planner.constraints import Constraints
from planner.errors import Conflict, InvalidProblem, NoGroup
from planner.exact import import_highs, solve_program
from planner.graph import Graph, Networkx
from planner.improved import ImprovedSearch
from planner.kernels.arrays import People
from planner.parameters import Parameters, check_run, check_whole
from planner.proof import ENDLESS, Prover
from planner.reduction import reduce
from planner.result import Id, Result
from planner.search import Search
from planner.workers import Workers

AnyGraph: TypeAlias = Graph[Id] | Networkx[Id]

PUBLISHED: dict[str, Callable[[Search, Parameters], None]] = {
    "cbas-nd": partial(published.cbas, learning=True),
    "cbas-nd-g": partial(published.cbas, learning=True, gaussian=True),
    "cbas": published.cbas,
    "rgreedy": published.rgreedy,
    "dgreedy": published.dgreedy,
}
DEFAULT = "cbas-nd+"
EXACT = "exact"
ALGORITHMS = (DEFAULT, *PUBLISHED, EXACT)
"""The names that `solve` takes: our own, the paper's five, and the integer program."""


@overload
def solve(
    graph: AnyGraph[Id],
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
    graph: AnyGraph[Id],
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
    graph: AnyGraph[Id],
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
    """Find the most willing group of a given size.

    Args:
        graph: A `Graph`, or a networkx graph as `Graph.from_networkx` describes.
        size: How many people the group has. A `range` asks for one group of each size.
        constraints: What the group must satisfy. By default it only has to be connected.
        algorithm: One of `ALGORITHMS`. The default is the best for nearly every case.
        seed: Fixes the random choices. One seed gives one group on any number of threads, unless
            the time limit cuts in.
        threads: How many to use. The default is one for each core, up to 8.
        time_limit: The most seconds to search for, for each size.
        prove: Go on with branch and bound until the group is proved the best, or time is up.
        warm_start: People to begin from. They need not be a valid group, but if they are, the
            answer is at least as willing.
        parameters: The paper's parameters, and the effort of the default algorithm.

    Returns:
        A `Result`, or for a range a list with one for each size.

    Raises:
        NoGroup: No group meets the constraints, or the search found none.
        InvalidProblem: An argument makes no sense, or names someone who is not in the graph.
    """
    request = Request(
        algorithm, seed, threads, time_limit, prove, warm_start, parameters or Parameters()
    )
    scored, rules = as_graph(graph), constraints or Constraints()
    if isinstance(size, range):
        return [_solve(scored, each, rules, request) for each in size]
    return _solve(scored, size, rules, request)


def as_graph(graph: AnyGraph[Id]) -> Graph[Id]:
    return graph if isinstance(graph, Graph) else Graph.from_networkx(graph)


@dataclass(frozen=True)
class Request:
    algorithm: str
    seed: int
    threads: int | None
    time_limit: float | None
    prove: bool
    warm_start: Collection[Hashable]
    parameters: Parameters

    def __post_init__(self) -> None:
        if self.algorithm not in ALGORITHMS:
            known = ", ".join(ALGORITHMS)
            raise InvalidProblem(f"There is no algorithm {self.algorithm!r}. There are {known}.")
        if self.algorithm == EXACT:
            import_highs()
        check_run(self.seed, self.threads, self.time_limit)


def _solve(graph: Graph[Id], size: int, constraints: Constraints, request: Request) -> Result[Id]:
    check_whole("size", size, 1)
    began, size = perf_counter(), int(size)
    warm_start = np.array(graph._find(request.warm_start), np.int32)
    with Workers(request.threads, request.time_limit) as workers:
        try:
            search = Search(reduce(graph, size, constraints, workers), workers, request.seed)
            best, bound = _search(search, request, warm_start)
        except NoGroup as refusal:
            raise blame(refusal, constraints, partial(_refute, graph, size, workers)) from None
    willingness = graph._willingness(best)
    optimal = bound <= search.willingness
    return Result(
        group=tuple(graph._name(best)),
        willingness=willingness,
        upper_bound=willingness if optimal else max(bound, willingness),
        optimal=optimal,
        connected=constraints.connected or graph._connects(best),
        algorithm=request.algorithm,
        seconds=perf_counter() - began,
    )


def _search(search: Search, request: Request, warm_start: People) -> tuple[People, float]:
    """The best group found, and an upper bound."""
    prover, improved = Prover(search), ImprovedSearch(search, request.parameters)
    if len(warm_start) and search.case.free_seats:
        improved.complete(warm_start)
    if not search.case.free_seats:
        prover.advance(ENDLESS, timed=False)
    elif request.algorithm in PUBLISHED:
        PUBLISHED[request.algorithm](search, request.parameters)
    elif request.algorithm == EXACT:
        _solve_exactly(search, request.seed, prover, improved)
    else:
        improved.run(prover)
    if request.prove:
        prover.complete()
    if search.best is None or request.algorithm == DEFAULT:
        prover.settle()
    if search.best is None:
        raise _refusal(search, prover)
    return search.best, search.willingness if prover.finished else prover.upper_bound


def _solve_exactly(search: Search, seed: int, prover: Prover, improved: ImprovedSearch) -> None:
    bound = solve_program(search, seed)
    if bound is None:
        prover.complete()
        return
    prover.accept(bound)
    if search.best is None and not prover.finished:  # out of time, and any group beats none
        improved.complete(np.empty(0, np.int32))


def _refusal(search: Search, prover: Prover) -> NoGroup:
    """Why the search found no group: it gave up, or the required are too far apart.

    After the reduction, only parties and foes are another possible cause, and `blame` checks those.
    """
    case = search.case
    if not prover.finished:
        return NoGroup(Conflict.NONE_FOUND, case.problem.size)
    return NoGroup(Conflict.TOO_FAR, case.problem.size, case.required_ids)


def _refute(graph: Graph[Id], size: int, workers: Workers, rules: Constraints) -> NoGroup | None:
    try:
        search = Search(reduce(graph, size, rules, workers), workers, 0)
    except NoGroup as refusal:
        return refusal
    prover = Prover(search)
    if search.case.free_seats:
        ImprovedSearch(search, Parameters()).complete(np.empty(0, np.int32))
    if search.best is None:
        prover.settle()
    return _refusal(search, prover) if search.best is None and prover.finished else None
