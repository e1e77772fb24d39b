"""The samples of one stage: what each is drawn from, and what came of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, People, Problem
from planner.kernels.candidates import relist
from planner.kernels.group import Group, clear, seat
from planner.kernels.jit import step


class Sample:
    start: int
    seed: np.uint64
    first: int
    last: int
    """The start node's probability vector is `first:last` of the batch's."""
    default: float
    """The probability of everyone whom the vector does not list."""
    willingness: float
    """Stays at minus infinity if the sample fails."""
    work: int


class Batch(NamedTuple):
    samples: Sequence[Sample]
    people: People
    excess: Floats
    """By how much each of `people` is more probable than the default."""
    groups: People
    """A row for each sample."""


@step
def begin(problem: Problem, group: Group) -> None:
    """Leave only the required in their seats."""
    clear(problem, group)
    group.now.blink = 0.0
    relist(problem, group)
    for person in problem.required:
        seat(problem, group, person)
