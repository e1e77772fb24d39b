"""The order in which `cbas-nd+` tries people as start nodes."""

import numpy as np

from planner.joining import gains
from planner.kernels.arrays import Floats, People
from planner.reduction import Case, measure_potentials, rank
from planner.workers import Workers

SPARE_SEATS = 4
"""By how many members the heart of a better group may outgrow that of the best so far."""


def by_potential(case: Case) -> People:
    """Start nodes by falling potential, which finds tight groups where the paper's finds hubs."""
    if len(case.problem.required) and case.problem.connected:
        return _near_first(case, case.potentials, case.free_seats)
    return case.problem.ranked


def for_seats_left(case: Case, best: People, workers: Workers) -> tuple[People, int]:
    """Start nodes for when joining the required takes many seats, and about how many are left.

    A small circle nearby then beats a large one far away, of which only a part would fit.
    """
    worth, potentials = gains(case, best), case.scores.copy()
    heart = int((worth >= (worth.min() + worth.max()) / 2).sum())
    seats = min(heart + SPARE_SEATS, case.free_seats)
    measure_potentials(case.problem.ties, case.allowed, seats, potentials, workers)
    return _near_first(case, potentials, 2 * seats), seats


def with_closest_friends(case: Case, person: int, count: int) -> People:
    rows, friends, _ = case.problem.ties
    return np.append(np.int32(person), friends[rows[person] : rows[person + 1]][:count])


def _near_first(case: Case, potentials: Floats, seats: int) -> People:
    """Rank people by potential, discounted by the share of seats that reaching them takes."""
    ranked, left = case.problem.ranked, np.maximum(1 - (case.problem.hops - 1) / seats, 0)
    return rank(ranked, (potentials - potentials[ranked].min()) * left**2)
