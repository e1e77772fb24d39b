"""A sample as the paper draws it: a start node, expanded by one neighbour at a time."""

import numpy as np

from planner.kernels.arrays import NOBODY, Problem, Queue, next_task, stopped
from planner.kernels.batch import Batch, Sample, begin
from planner.kernels.candidates import party_gain
from planner.kernels.chance import below, uniform
from planner.kernels.group import Group, admit, clear, exact_willingness, welcome
from planner.kernels.jit import kernel, step
from planner.kernels.paths import connect, walk_home
from planner.kernels.references import refer

# How a neighbour is chosen.
BY_GAIN = 0
BY_WILLINGNESS = 1
BY_PROBABILITY = 2


@kernel
def expand_samples(problem: Problem, batch: Batch, rule: int, group: Group, queue: Queue) -> None:
    """The first sample is drawn even when time is up, so that there is an answer."""
    problem, batch, group = refer(problem), refer(batch), refer(group)
    now, task = group.now, next_task(queue)
    while task < len(batch.samples) and not (task and stopped(queue)):
        sample = batch.samples[task]
        now.random = sample.seed
        if _expand(problem, batch, sample, rule, group):
            sample.willingness = exact_willingness(problem, group)
            for place in range(problem.size):
                batch.groups[task, place] = group.members[place]
        clear(problem, group)
        task = next_task(queue)


@step
def _expand(problem: Problem, batch: Batch, sample: Sample, rule: int, group: Group) -> bool:
    """The cutoff stays down here, so the shortlist holds every neighbour: the paper's V_A."""
    now = group.now
    begin(problem, group)
    walk_home(problem, group, sample.start)
    while connect(problem, group, np.inf):
        if now.count >= problem.size:
            return now.count == problem.size
        if rule == BY_PROBABILITY:
            person = _by_probability(problem, batch, sample, group)
        else:
            person = _by_score(problem, group, rule)
        if person == NOBODY:
            return False
        admit(problem, group, person)
    return False


@step
def _fits(problem: Problem, group: Group, person: int) -> bool:
    room = problem.size - group.now.count
    return problem.rules[person].party <= room and welcome(problem, group, person)


@step
def _by_score(problem: Problem, group: Group, rule: int) -> int:
    """DGreedy takes the largest gain. RGreedy draws in proportion to the willingness with it."""
    now = group.now
    best, most, drawn, total = NOBODY, -np.inf, NOBODY, 0.0
    for person in group.shortlist[: now.listed] if problem.connected else problem.ranked:
        if _fits(problem, group, person):
            gain = party_gain(problem, group, person)
            if gain > most:
                best, most = person, gain
            if rule == BY_WILLINGNESS and now.willingness + gain > 0:
                total += now.willingness + gain
                if uniform(now) * total < now.willingness + gain:
                    drawn = person
    return best if drawn == NOBODY else drawn


@step
def _by_probability(problem: Problem, batch: Batch, sample: Sample, group: Group) -> int:
    """Every neighbour has the default probability, and the vector's few have some more."""
    now = group.now
    neighbours = group.shortlist[: now.listed] if problem.connected else problem.ranked
    favoured, excess = NOBODY, 0.0
    for entry in range(sample.first, sample.last):
        person = batch.people[entry]
        if (group.people[person].links or not problem.connected) and _fits(problem, group, person):
            excess += batch.excess[entry]
            if uniform(now) * excess < batch.excess[entry]:
                favoured = person
    for _ in range(min(len(neighbours), 32)):
        if uniform(now) * (excess + sample.default * len(neighbours)) < excess:
            return favoured
        pick: int = neighbours[below(now, len(neighbours))]
        if _fits(problem, group, pick):
            return pick
    count, drawn = 0, NOBODY  # few fit, so count them
    for person in neighbours:
        if _fits(problem, group, person):
            count += 1
            drawn = drawn if below(now, count) else person
    return favoured if uniform(now) * (excess + sample.default * count) < excess else drawn
