"""What a group must satisfy, beside its size."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Constraints:
    """Hard rules. People are named by the graph's ids."""

    required: Collection[Hashable] = ()
    excluded: Collection[Hashable] = ()
    together: Collection[Collection[Hashable]] = ()
    """Parties: all of one come, or none. A party is no tie, so it connects nobody."""
    apart: Collection[Collection[Hashable]] = ()
    """Foes: at most one of each collection comes."""
    connected: bool = True
    """False gives the paper's separate groups."""
