"""The ways in which local search shakes a group. A repair follows each."""

import numpy as np

from planner.kernels.arrays import NOBODY, People, Problem
from planner.kernels.chance import below, uniform
from planner.kernels.group import Group, admit, dismiss, welcome
from planner.kernels.jit import step

TOURNAMENT = 6
"""Friends of the group that are compared as the stem of a new branch."""


@step
def _few(problem: Problem, group: Group) -> int:
    """Mostly one to three, and now and then up to half of the free seats."""
    most = max((problem.size - len(problem.required)) / 2, 3.0) + 1
    return int(most ** (uniform(group.now) ** 2))


@step
def _weak_member(problem: Problem, group: Group) -> int:
    """The weakest of a few members who need not come, or NOBODY. They sit after the required."""
    now, fixed = group.now, len(problem.required)
    weakest = NOBODY
    for _ in range(1 + below(now, 4) if now.count > max(fixed, 1) else 0):
        person = group.members[fixed + below(now, now.count - fixed)]
        if weakest == NOBODY or group.people[person].gain < group.people[weakest].gain:
            weakest = person
    return weakest


@step
def reroute(problem: Problem, group: Group) -> None:
    """Dismiss a member or two. Whoever hung on them is to be joined by another way."""
    for _ in range(1 + below(group.now, 2)):
        person = _weak_member(problem, group)
        if person != NOBODY:
            dismiss(problem, group, person)
    group.now.loose = True


@step
def sprout(problem: Problem, group: Group) -> None:
    """Grow a branch from a friend of the group who may be worth little, but leads to more."""
    now, first = group.now, group.now.count
    price = np.inf
    for _ in range(3):
        price = min(price, group.people[group.members[below(now, now.count)]].gain)
    person, most = NOBODY, -np.inf
    for _ in range(1 + below(now, 2 * TOURNAMENT)):
        stem = _random_friend(problem, group)
        promise = -np.inf if stem == NOBODY else _promise(problem, group, stem, price)
        if promise > most:
            person, most = stem, promise
    for _ in range(1 + _few(problem, group)):
        if person == NOBODY or now.count - first >= problem.size - len(problem.required):
            return
        admit(problem, group, person)
        group.touched[person] = now.move
        person = _best_friend(problem, group, first)


@step
def _random_friend(problem: Problem, group: Group) -> int:
    rows, friends, _ = problem.ties
    member = group.members[below(group.now, group.now.count)]
    if rows[member] == rows[member + 1]:
        return NOBODY
    friend = friends[rows[member] + below(group.now, rows[member + 1] - rows[member])]
    return friend if welcome(problem, group, friend) else NOBODY


@step
def _promise(problem: Problem, group: Group, stem: int, price: float) -> float:
    """A person's gain, and what the friends whom only they reach bring beyond a seat's price."""
    rows, friends, weights = problem.ties
    promise = group.people[stem].gain
    group.now.work += rows[stem + 1] - rows[stem] + 16
    for tie in range(rows[stem], rows[stem + 1]):
        friend = group.people[friends[tie]]
        surplus = friend.gain + weights[tie] - price
        if surplus > 0 and friend.links == 0 and not friend.barred:
            promise += surplus
    return promise


@step
def _best_friend(problem: Problem, group: Group, first: int) -> int:
    """The best outsider next to the branch's stem, in seat `first`, or to its newest member."""
    rows, friends, _ = problem.ties
    best, most = NOBODY, -np.inf
    for place in range(first, group.now.count, max(group.now.count - 1 - first, 1)):
        member = group.members[place]
        group.now.work += rows[member + 1] - rows[member]
        for friend in friends[rows[member] : rows[member + 1]]:
            if group.people[friend].gain > most and welcome(problem, group, friend):
                best, most = friend, group.people[friend].gain
    return best


@step
def graft(problem: Problem, group: Group, donor: People) -> None:
    """Seat a cluster out of another good group: a member, and those most tied to it."""
    now, wanted = group.now, 1 + below(group.now, problem.size - len(problem.required))
    now.search += 1
    for person in donor:
        group.visits[person].search = now.search
    first = head = now.count
    person = donor[below(now, len(donor))]
    if welcome(problem, group, person):
        admit(problem, group, person)
    rows, friends, _ = problem.ties
    while head < now.count:
        member = group.members[head]
        now.work += rows[member + 1] - rows[member]
        for friend in friends[rows[member] : rows[member + 1]]:
            chosen = group.visits[friend].search == now.search and now.count - first < wanted
            if chosen and welcome(problem, group, friend):
                admit(problem, group, friend)
        head += 1
