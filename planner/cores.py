"""Tight circles that hubs hide.

A hub has a high potential through friends who are worth little themselves. Dropping the weaker
people again and again, and taking the potentials afresh, leaves those who hold each other up.
"""

from itertools import chain

import numpy as np

from planner.kernels.arrays import Flags, Floats, People
from planner.reduction import Case, measure_potentials
from planner.workers import Workers

SURVIVING = 0.6
"""The share of people that each round keeps."""


def tight_circles(case: Case, workers: Workers, count: int) -> list[People]:
    """Those who last longest, each with their closest friends who lasted about as long."""
    rows, friends, _ = case.problem.ties
    rounds = _peel(case, workers)
    lasted = np.zeros(len(case.scores), np.int8)
    for people in rounds:
        lasted[people] += 1
    circles: list[People] = []
    taken = np.zeros(len(case.scores), bool)
    for person in chain.from_iterable(reversed(rounds)):
        if len(circles) == count:
            break
        if not taken[person]:
            own = friends[rows[person] : rows[person + 1]]
            seats = case.free_seats - max(case.problem.hops[person], 1)
            circles.append(np.append(person, own[lasted[own] >= lasted[person] - 1][:seats]))
            taken[circles[-1]] = True
    return circles


def _peel(case: Case, workers: Workers) -> list[People]:
    """Who is left after each round, in the order of their first potentials."""
    problem, potentials = case.problem, case.potentials.copy()
    rounds, left = [problem.ranked], case.allowed.copy()
    while len(people := rounds[-1]) > problem.size and not workers.out_of_time:
        if len(rounds) > 1:
            potentials[people] = case.scores[people]
            measure_potentials(problem.ties, left, problem.size, potentials, workers)
        kept = _highest(potentials[people], int(len(people) * SURVIVING))
        left[people[~kept]] = False
        rounds.append(people[kept])
    return rounds


def _highest(values: Floats, count: int) -> Flags:
    """Mark the `count` highest values. Ties go by position, so all processors give one answer."""
    cut = np.partition(values, -count - 1)[-count - 1]
    chosen: Flags = values > cut
    chosen[np.flatnonzero(values == cut)[: count - chosen.sum()]] = True
    return chosen
