"""The planner's kernels are compiled on first use, and the user is told."""

from collections.abc import Callable


def ensure_compiled(announce: Callable[[str], None]) -> None:
    """Call this before building a graph. `announce` hears only of a compile, not of a load."""
