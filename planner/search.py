"""What every algorithm shares: the case, the threads, the random numbers and the best group."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from planner.cross_entropy import Probabilities
from planner.errors import InvalidProblem
from planner.kernels.arrays import Floats, Ints, People, Queue, column, records
from planner.kernels.batch import Batch, Sample
from planner.kernels.group import Group, empty_group
from planner.reduction import Case
from planner.workers import Workers

MOST_BYTES = 2**31
"""The most memory for the samples of one stage."""


class Draws(NamedTuple):
    """The outcome of a batch, sample by sample."""

    groups: People
    willingness: Floats
    work: Ints


Sampler = Callable[[Batch, Group, Queue], None]


class Search:
    def __init__(self, case: Case, workers: Workers, seed: int) -> None:
        self.case, self.problem, self.workers = case, case.problem, workers
        self.best: People | None = None
        self.willingness = -np.inf
        self._random = np.random.PCG64(seed)
        self._groups: dict[int, Group] = {}

    @property
    def over(self) -> bool:
        return self.workers.out_of_time

    def offer(self, group: People, willingness: float) -> None:
        if willingness > self.willingness:
            self.best, self.willingness = np.sort(group), float(willingness)

    def sample(
        self, sampler: Sampler, people: People, vectors: Sequence[Probabilities], counts: Ints
    ) -> Draws:
        """Draw `counts[i]` samples from start node `people[i]`, which has `vectors[i]`."""
        total = int(counts.sum())
        if not total:
            return Draws(np.zeros((0, self.problem.size), np.int32), np.zeros(0), counts[:0])
        if total * (4 * self.problem.size + 64) > MOST_BYTES:
            raise InvalidProblem(
                f"A stage of {total:,} samples is too large: lower the budget, or add stages."
            )
        lengths = np.array([len(vector.people) for vector in vectors])
        samples = records(Sample, total)
        for field, values in (
            ("start", people),
            ("first", lengths.cumsum() - lengths),
            ("last", lengths.cumsum()),
            ("default", [vector.default for vector in vectors]),
        ):
            column(samples, field)[:] = np.repeat(values, counts)
        column(samples, "seed")[:] = self._random.random_raw(total)
        column(samples, "willingness")[:] = -np.inf
        learnt = [vector for vector in vectors if len(vector.people)] or vectors[:1]
        batch = Batch(
            samples,
            np.concatenate([vector.people for vector in learnt]),
            np.concatenate([vector.excess for vector in learnt]),
            np.zeros((total, self.problem.size), np.int32),
        )
        self.workers.share(total, lambda thread, queue: sampler(batch, self._group(thread), queue))
        draws = Draws(batch.groups, column(samples, "willingness"), column(samples, "work"))
        winner = draws.willingness.argmax()
        self.offer(draws.groups[winner], draws.willingness[winner])
        return draws

    def _group(self, thread: int) -> Group:
        if thread not in self._groups:
            self._groups[thread] = empty_group(
                self.case.scores, self.case.allowed, self.problem.size
            )
        return self._groups[thread]
