"""Whom to add: the outsider who brings the most for each seat that they take."""

import numpy as np

from planner.kernels.arrays import NOBODY, Problem
from planner.kernels.chance import overlooked, uniform
from planner.kernels.group import Group, offer, welcome
from planner.kernels.jit import step

SHORTLIST = 96
"""A longer shortlist raises the cutoff. A group has thousands of friends, and few matter."""


@step
def best_candidate(problem: Problem, group: Group, room: int) -> int:
    """The best friend of the group whose party fits in `room` seats, or NOBODY."""
    now = group.now
    uniform(now)
    complete = now.cutoff == -np.inf
    best = _scan(problem, group, room)
    if best == NOBODY and not complete:
        relist(problem, group)
        best = _scan(problem, group, room)
    return best


@step
def party_gain(problem: Problem, group: Group, person: int) -> float:
    """An outsider's gain, or their party's for each seat."""
    total, seats = 0.0, 0
    for _ in range(problem.rules[person].party):
        rule, state = problem.rules[person], group.people[person]
        total += state.gain + rule.bond
        stranded = problem.connected and state.links == 0 and not rule.bonded
        seats += 2 if stranded else 1  # somebody else will have to connect them
        person = rule.partner
    return total / (seats if total > 0 else problem.rules[person].party)


@step
def _scan(problem: Problem, group: Group, room: int) -> int:
    """Choose from the shortlist, and strike off those who no longer belong on it."""
    now = group.now
    best, most, kept, total, least = NOBODY, -np.inf, 0, 0.0, np.inf
    for person in group.shortlist[: now.listed]:
        state = group.people[person]
        adrift = problem.connected and state.links == 0
        if adrift or state.seat != NOBODY or state.gain < now.cutoff:
            state.listed = False
            continue
        group.shortlist[kept] = person
        kept, total, least = kept + 1, total + state.gain, min(least, state.gain)
        party = problem.rules[person].party
        gain = state.gain if party == 1 else party_gain(problem, group, person)
        better = gain > most and party <= room and welcome(problem, group, person)
        if better and (best == NOBODY or not overlooked(now, person)):
            best, most = person, gain
    now.work += 2 * now.listed + 16
    now.listed = kept
    if kept > SHORTLIST:
        now.cutoff = (total / kept + least) / 2
    return best


@step
def relist(problem: Problem, group: Group) -> None:
    """Drop the cutoff, and list every candidate."""
    rows, friends, _ = problem.ties
    group.now.cutoff = -np.inf
    for person in problem.keenest:
        offer(group, person)
    for member in group.members[: group.now.count]:
        group.now.work += rows[member + 1] - rows[member]
        for friend in friends[rows[member] : rows[member + 1]]:
            offer(group, friend)
