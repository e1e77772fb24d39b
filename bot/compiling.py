"""The planner's kernels are compiled on first use, and the user is told."""

from collections.abc import Callable

COMPILING = "Compiling the planner. This can take a minute, and happens only once."
UNCACHED = (
    "Compiling the planner. This can take a minute, and happens at every start, because"
    " no folder can hold the result. Set NUMBA_CACHE_DIR to a folder that can be written to."
)


def ensure_compiled(announce: Callable[[str], None], algorithm: str | None = None) -> None:
    """Call this before building a graph. `announce` hears only of a compile, not of a load."""
    from planner.warmup import warm_up

    warm_up(lambda cached: announce(COMPILING if cached else UNCACHED), algorithm)


def ensure_seating_compiled(announce: Callable[[str], None], rounds: int = 1) -> None:
    """The same before seating everyone, which has kernels of its own."""
    from planner.warmup import warm_up_seating

    warm_up_seating(lambda cached: announce(COMPILING if cached else UNCACHED), rounds)
