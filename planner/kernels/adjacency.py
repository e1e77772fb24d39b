"""From a list of arcs to each person's row of two-way ties."""

from typing import NamedTuple

from planner.kernels.arrays import Floats, Ints, People, Ties
from planner.kernels.jit import kernel, step


class Arcs(NamedTuple):
    sources: People
    targets: People
    tightness: Floats


class Buckets(NamedTuple):
    """The numbers of the arcs, by their lower end: v's are `arcs[rows[v]:rows[v + 1]]`."""

    rows: Ints
    arcs: People


@kernel
def bucket_arcs(arcs: Arcs, buckets: Buckets) -> None:
    """A counting sort. `buckets.rows` comes zeroed."""
    rows = buckets.rows
    for arc in range(len(arcs.sources)):
        rows[min(arcs.sources[arc], arcs.targets[arc])] += 1
    for person in range(1, len(rows)):
        rows[person] += rows[person - 1]
    for arc in range(len(arcs.sources) - 1, -1, -1):
        low = min(arcs.sources[arc], arcs.targets[arc])
        rows[low] -= 1
        buckets.arcs[rows[low]] = arc


@kernel
def count_friends(arcs: Arcs, buckets: Buckets, last_met: Ints, counts: Ints) -> None:
    """`last_met` comes filled with -1."""
    for low in range(len(counts)):
        for arc in buckets.arcs[buckets.rows[low] : buckets.rows[low + 1]]:
            high = max(arcs.sources[arc], arcs.targets[arc])
            if high != low and last_met[high] != low:
                last_met[high] = low
                counts[low] += 1
                counts[high] += 1


@kernel
def fill_rows(arcs: Arcs, buckets: Buckets, ends: Ints, ties: Ties) -> None:
    """`ends` comes as a copy of `ties.rows`, and follows each row as it fills."""
    rows, friends, weights = ties
    for low in range(len(rows) - 1):
        first = ends[low]
        for arc in buckets.arcs[buckets.rows[low] : buckets.rows[low + 1]]:
            high = max(arcs.sources[arc], arcs.targets[arc])
            if high == low:
                continue
            if ends[high] == rows[high] or friends[ends[high] - 1] != low:
                friends[ends[low]], friends[ends[high]] = high, low
                weights[ends[high]] = 0.0
                ends[low] += 1
                ends[high] += 1
            weights[ends[high] - 1] += arcs.tightness[arc]
        for tie in range(first, ends[low]):
            weights[tie] = weights[ends[friends[tie]] - 1]
        _sort_heaviest_first(friends[rows[low] : ends[low]], weights[rows[low] : ends[low]])


@step
def _sort_heaviest_first(friends: People, weights: Floats) -> None:
    """Shell's sort, which needs no memory and is quick on short rows."""
    gap = len(friends)
    while gap > 1:
        gap = 1 if gap < 24 else (gap // 3) | 1
        for end in range(gap, len(friends)):
            friend, weight, place = friends[end], weights[end], end
            while place >= gap and weights[place - gap] < weight:
                friends[place], weights[place] = friends[place - gap], weights[place - gap]
                place -= gap
            friends[place], weights[place] = friend, weight
