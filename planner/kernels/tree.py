"""The state of branch and bound: a partial group, and the trail by which it is undone."""

from collections.abc import MutableSequence, Sequence
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Flags, Floats, Int32, People, Problem, column, record, records
from planner.kernels.jit import step


class Candidate:
    gain: float
    closed: Int32
    """Not 0 once the person is seated, ruled out, or a member's foe."""
    seated: bool
    listed: bool
    owed: bool
    """They must come: they are required, or their party has a seat."""


class Level:
    """How far each stack is filled. A copy is kept for every seat taken."""

    depth: int
    guesses: int
    """Members who were chosen, not owed."""
    head: int
    tail: int
    """The open friends of the group are `frontier[head:tail]`. Those before are decided."""
    owed: int
    gains: int
    willingness: float


class Meter:
    left: int
    """The work that the lane may still do."""


class Tree(NamedTuple):
    """One thread's working state. Between tasks it is empty."""

    at: Level
    meter: Meter
    levels: MutableSequence[Level]
    people: Sequence[Candidate]
    members: People
    frontier: People
    came_from: People
    """The place in `frontier` that each decided person was swapped out of."""
    owed: People
    old_gains: Floats
    """Gains are put back, not subtracted, so rounding cannot build up and spoil a proof."""
    values: Floats
    """The most that each person in `frontier` can add."""
    top: Floats


def empty_tree(problem: Problem, scores: Floats, allowed: Flags) -> Tree:
    count, size = len(scores), problem.size
    people = records(Candidate, count)
    column(people, "gain")[:] = scores
    column(people, "closed")[:] = ~allowed
    most_friends = int(np.diff(problem.ties.rows).max())
    return Tree(
        at=record(Level),
        meter=record(Meter),
        levels=records(Level, size + 1),
        people=people,
        members=np.zeros(size, np.int32),
        frontier=np.empty(count, np.int32),
        came_from=np.empty(count, np.int32),
        owed=np.empty(count, np.int32),
        old_gains=np.empty(min(size * most_friends, len(problem.ties.friends))),
        values=np.empty(count),
        top=np.empty(size + 16),
    )


@step
def enlist(tree: Tree, person: int) -> None:
    tree.people[person].listed = True
    tree.frontier[tree.at.tail] = person
    tree.at.tail += 1


@step
def owe(tree: Tree, person: int) -> None:
    if not tree.people[person].owed:
        tree.people[person].owed = True
        tree.owed[tree.at.owed] = person
        tree.at.owed += 1


@step
def close(tree: Tree, place: int) -> None:
    """Take the person at this place off the frontier."""
    head, person = tree.at.head, tree.frontier[place]
    tree.frontier[place], tree.frontier[head] = tree.frontier[head], person
    tree.came_from[head] = place
    tree.people[person].closed += 1
    tree.at.head += 1


@step
def descend(problem: Problem, tree: Tree, person: int) -> None:
    """Seat a person. When this is undone they stay closed, which is the other branch."""
    at, (rows, friends, weights) = tree.at, problem.ties
    if not tree.people[person].listed:
        enlist(tree, person)
    place = at.tail - 1
    while tree.frontier[place] != person:
        place -= 1
    close(tree, place)
    tree.levels[at.depth] = at
    tree.members[at.depth] = person
    tree.people[person].seated = True
    at.depth += 1
    at.guesses += not tree.people[person].owed
    at.willingness += tree.people[person].gain
    for tie in range(rows[person], rows[person + 1]):
        friend = tree.people[friends[tie]]
        tree.old_gains[at.gains + tie - rows[person]] = friend.gain
        friend.gain += weights[tie]
        if not friend.listed and not friend.closed:
            enlist(tree, friends[tie])
    at.gains += rows[person + 1] - rows[person]
    for foe in range(problem.foe_rows[person], problem.foe_rows[person + 1]):
        tree.people[problem.foes[foe]].closed += 1
    for _ in range(problem.rules[person].party - 1):
        person = problem.rules[person].partner
        owe(tree, person)


@step
def ascend(problem: Problem, tree: Tree) -> None:
    """Unseat the newest member."""
    rows, friends, _ = problem.ties
    level, person = tree.levels[tree.at.depth - 1], tree.members[tree.at.depth - 1]
    tree.people[person].seated = False
    for tie in range(rows[person], rows[person + 1]):
        tree.people[friends[tie]].gain = tree.old_gains[level.gains + tie - rows[person]]
    for foe in range(problem.foe_rows[person], problem.foe_rows[person + 1]):
        tree.people[problem.foes[foe]].closed -= 1
    rewind(tree, level)


@step
def rewind(tree: Tree, level: Level) -> None:
    at = tree.at
    for head in range(at.head - 1, level.head - 1, -1):
        place, person = tree.came_from[head], tree.frontier[head]
        tree.frontier[head], tree.frontier[place] = tree.frontier[place], person
        tree.people[person].closed -= 1
    for place in range(level.tail, at.tail):
        tree.people[tree.frontier[place]].listed = False
    for place in range(level.owed, at.owed):
        tree.people[tree.owed[place]].owed = False
    at.depth, at.guesses, at.head, at.tail = level.depth, level.guesses, level.head, level.tail
    at.owed, at.gains, at.willingness = level.owed, level.gains, level.willingness
