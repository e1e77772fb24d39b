"""DGreedy, RGreedy, CBAS, CBAS-ND and CBAS-ND-G, as the paper gives them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.allocation import allocate, gaussian_odds, uniform_odds
from planner.cross_entropy import Probabilities, elite_threshold
from planner.kernels.arrays import NOBODY, Floats, People
from planner.kernels.expansion import BY_GAIN, BY_PROBABILITY, BY_WILLINGNESS, expand_samples
from planner.parameters import STARTS, Parameters, schedule
from planner.reduction import Case, rank
from planner.search import Sampler, Search


@dataclass
class Start:
    """A start node, and what its samples have shown."""

    person: int
    probabilities: Probabilities
    best: float = -math.inf
    worst: float = math.inf
    threshold: float = -math.inf
    samples: int = 0
    mean: float = 0.0
    variance: float = 0.0

    def note(self, values: Floats) -> None:
        self.best, self.worst = max(self.best, values.max()), min(self.worst, values.min())
        self.samples += len(values)
        share, shift = len(values) / self.samples, values.mean() - self.mean
        self.variance = (1 - share) * (self.variance + share * shift**2) + share * values.var()
        self.mean += share * shift

    def learn(self, groups: People, values: Floats, parameters: Parameters, people: int) -> None:
        self.threshold = max(self.threshold, elite_threshold(values, parameters.elite_share))
        if len(elites := groups[values >= self.threshold]):
            self.probabilities = self.probabilities.learnt(elites, parameters, people)


def dgreedy(search: Search, _parameters: Parameters) -> None:
    required, ranked = search.problem.required, search.problem.ranked
    first = np.array([NOBODY]) if len(required) else rank(ranked, search.case.scores)[:1]
    search.sample(sampler(search, BY_GAIN), first, [Probabilities(1.0)], np.ones(1, np.int64))


def rgreedy(search: Search, parameters: Parameters) -> None:
    people = start_nodes(search.case, parameters)
    draw, vectors = sampler(search, BY_WILLINGNESS), [Probabilities(1.0)] * len(people)
    for part in _stage_budgets(parameters, len(people)):
        search.sample(draw, people, vectors, allocate(np.ones(len(people)), part))
        if search.over:
            return


def cbas(
    search: Search, parameters: Parameters, *, learning: bool = False, gaussian: bool = False
) -> None:
    """With `learning` this is CBAS-ND, and with `gaussian` too, CBAS-ND-G."""
    count, draw = search.case.people, sampler(search, BY_PROBABILITY)
    uniform = Probabilities((search.problem.size - 1) / max(count - 1, 1))
    starts = [Start(person, uniform) for person in start_nodes(search.case, parameters).tolist()]
    odds = np.ones(len(starts))
    for part in _stage_budgets(parameters, len(starts)):
        counts = allocate(odds, part)
        starts = [start for start, share in zip(starts, counts, strict=True) if share]
        counts = counts[counts > 0]
        people = np.array([start.person for start in starts])
        draws = search.sample(draw, people, [start.probabilities for start in starts], counts)
        if search.over:
            return
        for start, end, share in zip(starts, counts.cumsum(), counts, strict=True):
            valid = end - share + np.flatnonzero(draws.willingness[end - share : end] > -np.inf)
            if len(valid):
                start.note(draws.willingness[valid])
            if len(valid) and learning:
                start.learn(draws.groups[valid], draws.willingness[valid], parameters, count)
        starts = [start for start in starts if start.samples] or starts
        odds = _odds(starts, gaussian)


def start_nodes(case: Case, parameters: Parameters) -> People:
    """The largest sums of interest and incident tightness. The required are the only start."""
    problem = case.problem
    if len(problem.required):
        return np.array([NOBODY], np.int32)
    count = parameters.starts or min(math.ceil(len(problem.ranked) / problem.size), STARTS)
    return rank(problem.ranked, tie_sums(case))[:count]


def tie_sums(case: Case) -> Floats:
    rows, friends, weights = case.problem.ties
    if not case.allowed.all():
        weights = weights * case.allowed[friends]
    sums, tied = case.scores.copy(), rows[:-1] < rows[1:]
    sums[tied] += np.add.reduceat(weights, rows[:-1][tied]) / 2
    return sums


def _stage_budgets(parameters: Parameters, starts: int) -> Iterator[int]:
    budget, stages = schedule(parameters, starts)
    each, rest = divmod(budget, stages)
    return (each + (stage < rest) for stage in range(min(stages, budget)))


def _odds(starts: list[Start], gaussian: bool) -> Floats:
    bests = np.array([start.best for start in starts])
    leader = int(bests.argmax())
    if not starts[leader].samples:
        return np.ones(len(starts))
    if not gaussian:
        return uniform_odds(bests, starts[leader].worst, starts[leader].samples)
    return gaussian_odds(
        np.array([start.mean for start in starts]),
        np.sqrt([start.variance for start in starts]),
        np.array([start.samples for start in starts]),
        leader,
    )


def sampler(search: Search, rule: int) -> Sampler:
    return lambda batch, group, queue: expand_samples(search.problem, batch, rule, group, queue)
