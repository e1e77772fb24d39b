"""The whole search: valid seatings first, then few repeats, and then willingness."""

import math

import numpy as np

from planner.kernels.arrays import People
from planner.kernels.seating.room import Crowd
from planner.result import Id
from planner.seating.annealing import Annealer, room_count
from planner.seating.crowd import Gathering
from planner.seating.exhaustive import try_all
from planner.seating.feasible import valid_seatings
from planner.seating.plans import count_repeats, weight_inside
from planner.seating.repeats import Untangler
from planner.workers import Workers

SMALL = 12
"""With this many parties or fewer, every seating of a single round is tried."""


def best_plan(gathering: Gathering[Id], rounds: int, workers: Workers, seed: int) -> People:
    """A seating for each round. Raises `NoGroup`."""
    crowd, random = gathering.crowd, np.random.default_rng(seed)
    scored, count = crowd.tables > 1 and len(crowd.ties.friends) > 0, _plan_count(crowd)
    if rounds == 1:
        plans = valid_seatings(gathering, count, workers, random)[:, None]
    else:
        plan = valid_seatings(gathering, rounds, workers, random)
        plans = np.array([_untangled(crowd, plan, workers, random, 0.7 if scored else 1)] * count)
    if not scored:
        return np.array(plans[0])
    if rounds == 1 and len(crowd.seats) <= SMALL:
        return np.array([try_all(crowd, 2**62, workers, timed=False).best])
    Annealer(crowd, plans, workers, random).cool(full_work(crowd) * math.sqrt(rounds))
    ranks = [(count_repeats(crowd, own), -weight_inside(crowd.ties, own)) for own in plans]
    return np.array(plans[ranks.index(min(ranks))])


def full_work(crowd: Crowd) -> float:
    """The work for raising the willingness of one round. A unit takes a few nanoseconds."""
    parties, ties = len(crowd.seats), len(crowd.ties.friends)
    usual = min(max(4.5e5 * parties, 9e8), 2.4e9)
    enough_for_few = min(4e4 * parties**2, 2e5 * ties)
    needed_for_many = 1200 * ties + 2e4 * parties
    return max(min(usual, enough_for_few), needed_for_many)


def _plan_count(crowd: Crowd) -> int:
    """How many plans to anneal. Many short searches suit a small crowd, and one long a large."""
    return 1 if room_count(crowd) > 1 else 2 if len(crowd.seats) > 64 else 8


def _untangled(
    crowd: Crowd, plan: People, workers: Workers, random: np.random.Generator, share: float
) -> People:
    """The plan with fewer repeats, found in at most this share of the time that is left."""
    with Workers(workers.count, workers.seconds_left * share) as own:
        return Untangler(crowd, plan, own, random).run(min(3e4 * plan.size**2, 2e9))
