"""Measuring plans. A seating gives each party's table, and a plan has a seating for each round."""

import numpy as np

from planner.graph import owners
from planner.kernels.arrays import People, Ties
from planner.kernels.seating.room import Crowd


def weight_inside(ties: Ties, plan: People) -> float:
    """The weight of the ties that lie inside a table, summed over the rounds."""
    sources = owners(ties)
    return float(sum(ties.weights[each[sources] == each[ties.friends]].sum() for each in plan) / 2)


def neighbours(seatings: People) -> People:
    """In each seating, the next party round each party's table."""
    order = np.argsort(seatings, kind="stable")
    places = np.arange(seatings.shape[-1])
    first = np.diff(np.take_along_axis(seatings, order, -1), prepend=-1) != 0
    heads = np.maximum.accumulate(np.where(first, places, 0), -1)
    following = np.where(np.roll(first, -1, -1), heads, places + 1)
    rings = np.empty(seatings.shape, np.int32)
    np.put_along_axis(rings, order, np.take_along_axis(order, following, -1), -1)
    return rings


def count_repeats(crowd: Crowd, plan: People) -> int:
    """How often two people of different parties share a table, not counting their first time."""
    if len(plan) == 1:
        return 0
    count, meetings = len(crowd.seats), [np.empty(0, np.int64)]
    for ring in neighbours(plan):
        parties, mates = np.arange(count), ring
        while (going := parties != mates).any():
            parties, mates = parties[going], mates[going]
            meetings.append((parties * count + mates)[parties < mates])
            mates = ring[mates]
    pairs = np.sort(np.concatenate(meetings))
    one, other = np.divmod(pairs[1:][pairs[1:] == pairs[:-1]], count)
    return int((crowd.seats[one].astype(np.int64) * crowd.seats[other]).sum())


def fewest_repeats(crowd: Crowd, rounds: int) -> int:
    """A lower bound on the repeats in this many rounds, found by counting pairs."""
    people, tables = int(crowd.seats.sum()), crowd.tables
    in_parties = int((crowd.seats.astype(np.int64) * (crowd.seats - 1)).sum()) // 2
    each_round = _pairs_within(people, tables) - in_parties
    possible = _pairs_within(people, 1) - in_parties - len(crowd.foes.friends) // 2
    # Those who share a table can have come from only so many tables of the first round.
    larger = people % tables
    forced = larger * _pairs_within(crowd.smallest + 1, tables)
    forced += (tables - larger) * _pairs_within(crowd.smallest, tables)
    return max(rounds * each_round - possible, (rounds - 1) * (forced - in_parties), 0)


def _pairs_within(people: int, groups: int) -> int:
    """The pairs that share a group, when these people are spread evenly."""
    size, larger = divmod(people, groups)
    return groups * size * (size - 1) // 2 + larger * size
