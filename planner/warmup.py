"""Loading or compiling the kernels ahead of the first real search."""

from collections.abc import Callable

from numba.core import event

from planner.constraints import Constraints
from planner.graph import Graph
from planner.parameters import Parameters
from planner.partitioning import load_kernels
from planner.solving import DEFAULT, PUBLISHED, solve


class _FirstCompile(event.Listener):
    def __init__(self, on_compile: Callable[[bool], None]) -> None:
        self._on_compile: Callable[[bool], None] | None = on_compile

    def on_start(self, event: event.Event) -> None:
        on_compile, self._on_compile = self._on_compile, None
        if on_compile:
            on_compile(event.data["dispatcher"].stats.cache_path is not None)

    def on_end(self, event: event.Event) -> None:
        pass


def warm_up(on_compile: Callable[[bool], None], algorithm: str | None = None) -> None:
    """Solve a tiny case that runs every kernel that `algorithm` needs, by default `cbas-nd+`.

    `on_compile` is called before the first kernel that is not in the cache, with whether there is a
    cache to keep it in.
    """
    with event.install_listener("numba:compile", _FirstCompile(on_compile)):
        # A path, whose first bound is loose: otherwise branch and bound would have nothing to do.
        graph: Graph[int] = Graph([1, 1, 1, 1, 9], [0, 0, 1, 2], [1, 2, 3, 4], [1, 9, 9, 1])
        solve(
            graph,
            3,
            Constraints(required=[0]),
            algorithm=algorithm if algorithm in PUBLISHED else DEFAULT,
            threads=1,
            prove=True,
            parameters=Parameters(budget=1),
        )


def warm_up_seating(on_compile: Callable[[bool], None], rounds: int = 1) -> None:
    """Like `warm_up`, for the kernels that seat everyone for this many `rounds` at once."""
    with event.install_listener("numba:compile", _FirstCompile(on_compile)):
        load_kernels(rounds > 1)
