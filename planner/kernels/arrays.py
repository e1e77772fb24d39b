"""The arrays that all kernels share. A person is a position in them."""

from collections.abc import MutableSequence, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from planner.kernels.jit import fetch_add, peek, step

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
People = NDArray[np.int32]
Words = NDArray[np.uint64]
Record = TypeVar("Record")

if TYPE_CHECKING:
    Int32 = int
else:
    Int32 = np.int32

NOBODY = -1
FAR = 2**30
"""The hops to someone who is out of reach."""


@cache
def _layout(kind: type) -> np.dtype[np.void]:
    return np.dtype([*kind.__annotations__.items()], align=True)


def records(kind: type[Record], count: int) -> MutableSequence[Record]:
    """Zeroed records with the fields that `kind` declares, for kernels to change in place."""
    return cast("MutableSequence[Record]", np.zeros(count, _layout(cast("type", kind))))


def record(kind: type[Record]) -> Record:
    # Padded, so that no other thread's record shares its cache line.
    return records(kind, 33)[16]


def column(table: Sequence[object], field: str) -> NDArray[Any]:
    return cast("NDArray[np.void]", table)[field]


class Ties(NamedTuple):
    """Person v's friends are `friends[rows[v]:rows[v + 1]]`, the heaviest tie first."""

    rows: Ints
    friends: People
    weights: Floats
    """The tightness of both directions together, after balance."""


class Rule:
    """What the constraints say of one person."""

    bond: float
    """Half the weight of their ties inside their party."""
    partner: Int32
    """The next member of their party, in a ring."""
    party: Int32
    """The size of their party: 1 for most."""
    bonded: bool
    """Whether they have a friend in their party."""
    required: bool


class Problem(NamedTuple):
    """One request, ready to search."""

    ties: Ties
    size: int
    connected: bool
    rules: Sequence[Rule]
    foe_rows: Ints
    foes: People
    required: People
    ranked: People
    """Everyone who can come and need not, by falling potential."""
    keenest: People
    """Those who are worth a seat even with no friend there. Empty if groups must be connected."""
    hops: People
    """The seats it takes to reach each person from the required, their own included."""


class Queue(NamedTuple):
    """Hands numbered tasks to the threads, and tells them when to stop."""

    tickets: Ints
    alarm: Ints


@step
def next_task(queue: Queue) -> int:
    return fetch_add(queue.tickets, 1)


@step
def stopped(queue: Queue) -> bool:
    return peek(queue.alarm) > 0
