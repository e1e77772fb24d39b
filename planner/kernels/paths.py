"""Joining the pieces of a group by the shortest chains of friends, and of those the best."""

import numpy as np

from planner.kernels.arrays import NOBODY, Problem
from planner.kernels.bits import has_bit
from planner.kernels.branches import SEEN, flood
from planner.kernels.chance import below, overlooked, uniform
from planner.kernels.group import Group, admit, welcome
from planner.kernels.jit import step


@step
def connect(problem: Problem, group: Group, patience: float) -> bool:
    """Seat people until the group is connected. A search gives up after `patience` work."""
    now = group.now
    while problem.connected and now.loose and now.count:
        reached = flood(group, below(now, now.count), NOBODY)
        if reached == now.count:
            break
        count = 0
        for place in range(now.count):  # search from the smaller side
            if has_bit(group.sets, SEEN, place) == (2 * reached <= now.count):
                group.line[count] = group.members[place]
                count += 1
        _count_links(problem, group, count, -1)
        person = _find_path(problem, group, count, now.work + patience)
        _count_links(problem, group, count, 1)
        if person == NOBODY:
            return False
        while group.visits[person].hops:
            if welcome(problem, group, person):
                admit(problem, group, person)
            elif group.people[person].seat == NOBODY:
                return False
            person = group.visits[person].parent
    now.loose = False
    return True


@step
def _count_links(problem: Problem, group: Group, count: int, change: int) -> None:
    """With the near side's links taken away, whoever has a link is a friend of the far side."""
    rows, friends, _ = problem.ties
    for member in group.line[:count]:
        group.now.work += rows[member + 1] - rows[member]
        for friend in friends[rows[member] : rows[member + 1]]:
            group.people[friend].links += change


@step
def _find_path(problem: Problem, group: Group, count: int, limit: float) -> int:
    """Search breadth first from the `count` people in line. Return the far end of the path."""
    now, visits = group.now, group.visits
    now.search += 1
    uniform(now)
    for member in group.line[:count]:
        visits[member].search, visits[member].hops, visits[member].gain = now.search, 0, 0.0
    head, tail = 0, count
    for _ in range(problem.size - len(problem.required)):
        layer = tail
        while head < layer and now.work < limit:
            tail = _visit_friends(problem, group, group.line[head], tail)
            head += 1
        best, most = NOBODY, -np.inf
        for person in group.line[layer:tail]:
            if group.people[person].links and visits[person].gain > most:
                best, most = person, visits[person].gain
        if best != NOBODY or layer == tail:
            return best
    return NOBODY


@step
def _visit_friends(problem: Problem, group: Group, person: int, tail: int) -> int:
    rows, friends, weights = problem.ties
    now, here = group.now, group.visits[person]
    now.work += 3 * (rows[person + 1] - rows[person])
    for tie in range(rows[person], rows[person + 1]):
        friend = friends[tie]
        there = group.visits[friend]
        if there.search != now.search:
            there.search, there.hops, there.gain = now.search, 0, -np.inf
            if welcome(problem, group, friend) and not overlooked(now, friend):
                there.hops = here.hops + 1
                group.line[tail] = friend
                tail += 1
        if there.hops > here.hops:
            gain = here.gain + group.people[friend].gain + (weights[tie] if here.hops else 0.0)
            if gain > there.gain:
                there.parent, there.gain = person, gain
    return tail


@step
def walk_home(problem: Problem, group: Group, person: int) -> None:
    """Seat a person, and a shortest chain from them to the required, as far as one is open."""
    rows, friends, _ = problem.ties
    while person != NOBODY and welcome(problem, group, person):
        admit(problem, group, person)
        if problem.hops[person] <= 1:
            return
        nearer, most = NOBODY, -np.inf
        for friend in friends[rows[person] : rows[person + 1]]:
            gain = group.people[friend].gain
            better = problem.hops[friend] < problem.hops[person] and gain > most
            if better and (nearer == NOBODY or not overlooked(group.now, friend)):
                nearer, most = friend, gain
        person = nearer
