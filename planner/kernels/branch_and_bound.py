"""Branch and bound: every group is grown from its first-ranked member, or from the required."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import NOBODY, Floats, People, Problem, Queue, next_task, stopped
from planner.kernels.jit import kernel, step
from planner.kernels.references import refer
from planner.kernels.tree import Tree, ascend, close, descend, enlist, owe, rewind

TOLERANCE = 1e-10
"""A group must be better by this share to count as better."""
OUTSIDERS = 64
"""Strangers to the group who are looked at one by one. The rest count with their potential."""


class Lane:
    """Every so-manyth root, searched in order with its own allowance of work."""

    root: int
    """The rank of the first root that is not finished."""
    ceiling: float
    """A bound on what that root still holds."""
    best: float
    allowance: int


class Proof(NamedTuple):
    lanes: Sequence[Lane]
    groups: People
    """A row for each lane: its best group, if it found a better one."""
    potentials: Floats
    """Those of `problem.ranked`."""
    limits: Floats
    """A bound for each root, from potentials alone. They fall with the rank."""
    beacons: People
    """Required people who are no friends of the first."""
    hops: People
    """For each beacon, the free seats that it takes to reach each person."""


@kernel
def search_lanes(problem: Problem, proof: Proof, tree: Tree, queue: Queue) -> None:
    problem, proof, tree = refer(problem), refer(proof), refer(tree)
    task = next_task(queue)
    while task < len(proof.lanes):
        lane, passed = proof.lanes[task], 0
        tree.meter.left = lane.allowance
        while lane.root < len(proof.limits) and proof.limits[lane.root] > _to_beat(lane):
            while passed < lane.root:
                tree.people[problem.ranked[passed]].closed += 1
                passed += 1
            if not _search_root(problem, proof, task, tree, queue):
                break
            lane.root += len(proof.lanes)
            lane.ceiling = np.inf
        for person in problem.ranked[:passed]:
            tree.people[person].closed -= 1
        task = next_task(queue)


@step
def _to_beat(lane: Lane) -> float:
    return lane.best * (1 + TOLERANCE if lane.best > 0 else 1 - TOLERANCE)


@step
def _search_root(problem: Problem, proof: Proof, task: int, tree: Tree, queue: Queue) -> bool:
    """Return whether the root was finished."""
    at, lane = tree.at, proof.lanes[task]
    for person in problem.required:
        owe(tree, person)
    if not len(problem.required):
        owe(tree, problem.ranked[lane.root])
    enlist(tree, tree.owed[0])
    finished = False
    while not finished and tree.meter.left > 0 and not stopped(queue):
        person, free = _owed_next(problem, tree)
        tree.meter.left -= 16 + at.owed
        if free >= 0 and at.depth == problem.size and at.willingness > _to_beat(lane):
            lane.best = at.willingness
            for place in range(problem.size):
                proof.groups[task, place] = tree.members[place]
        if person == NOBODY and free > 0 and _beacons_in_reach(proof, tree, free):
            person = _bound_and_choose(problem, proof, lane, tree, free)
        if person != NOBODY:
            tree.meter.left -= 2 * (problem.ties.rows[person + 1] - problem.ties.rows[person])
            descend(problem, tree, person)
        elif at.guesses:
            ascend(problem, tree)
        else:
            finished = True
    while at.depth:
        ascend(problem, tree)
    rewind(tree, tree.levels[problem.size])  # never written, so all zeros
    return finished


@step
def _owed_next(problem: Problem, tree: Tree) -> tuple[int, int]:
    """Someone owed who can be seated now, and the seats not spoken for: below 0 at a dead end."""
    ready, free = NOBODY, problem.size - tree.at.depth
    for person in tree.owed[: tree.at.owed]:
        state = tree.people[person]
        if not state.seated:
            free -= 1
            if state.closed or free < 0:
                return NOBODY, -1
            if state.listed or not problem.connected:
                ready = person
    return ready, free


@step
def _beacons_in_reach(proof: Proof, tree: Tree, free: int) -> bool:
    for beacon in range(len(proof.beacons)):
        near = tree.people[proof.beacons[beacon]].seated
        place = tree.at.head
        while not near and place < tree.at.tail:
            near = proof.hops[beacon, tree.frontier[place]] <= free
            place += 1
        tree.meter.left -= place - tree.at.head
        if not near:
            return False
    return True


@step
def _bound_and_choose(problem: Problem, proof: Proof, lane: Lane, tree: Tree, free: int) -> int:
    """The most promising person to seat, or NOBODY if no completion beats the best group."""
    at, top = tree.at, tree.top[:free]
    chosen, most = _weigh_frontier(problem, tree, top)
    if free > 1 or not problem.connected:
        stranger, value = _weigh_strangers(problem, proof, lane, tree, top)
        if not problem.connected and value > most:
            chosen, most = stranger, value
    others = at.willingness
    for person in tree.owed[: at.owed]:
        others += 0.0 if tree.people[person].seated else _value(problem, tree, person)
    for place in range(free - 1):
        others += top[place]
    # A connected group gives at least one of its free seats to a friend of the members.
    bound = others + (min(top[free - 1], most) if problem.connected else top[free - 1])
    if not at.guesses:
        lane.ceiling = min(lane.ceiling, bound)
    if bound <= _to_beat(lane):
        return NOBODY
    for place in range(at.head, at.tail):
        if others + tree.values[place] <= _to_beat(lane) and tree.frontier[place] != chosen:
            close(tree, place)
    return chosen


@step
def _weigh_frontier(problem: Problem, tree: Tree, top: Floats) -> tuple[int, float]:
    """Fill `top` with the values of the group's best friends. Return the best, and their value."""
    for place in range(len(top)):
        top[place] = -np.inf
    best, most = NOBODY, -np.inf
    for place in range(tree.at.head, tree.at.tail):
        person = tree.frontier[place]
        value = -np.inf if tree.people[person].closed else _value(problem, tree, person)
        tree.values[place] = value
        _keep_top(top, value)
        if value > most:
            best, most = person, value
    return best, most


@step
def _weigh_strangers(
    problem: Problem, proof: Proof, lane: Lane, tree: Tree, top: Floats
) -> tuple[int, float]:
    """Add those with no friend among the members to `top`. Return the best, and their value."""
    best, most, weighed = NOBODY, -np.inf, 0
    for rank in range(lane.root, len(problem.ranked)):
        if proof.potentials[rank] <= top[-1]:
            break
        tree.meter.left -= 1
        person = problem.ranked[rank]
        state = tree.people[person]
        if state.closed or state.listed or state.owed:
            continue
        weighed += 1
        value = proof.potentials[rank]
        if weighed <= OUTSIDERS:
            value = _value(problem, tree, person)
        _keep_top(top, value)
        if value > most:
            best, most = person, value
    return best, most


@step
def _value(problem: Problem, tree: Tree, person: int) -> float:
    """A person's gain, and half of their heaviest ties to others who may yet be seated."""
    rows, friends, weights = problem.ties
    wanted, total, tie = problem.size - tree.at.depth - 1, 0.0, rows[person]
    while wanted and tie < rows[person + 1] and weights[tie] > 0:
        if not tree.people[friends[tie]].closed:
            total += weights[tie]
            wanted -= 1
        tie += 1
    tree.meter.left -= 6 + tie - rows[person]
    return tree.people[person].gain + total / 2


@step
def _keep_top(top: Floats, value: float) -> None:
    place = len(top) - 1
    if value > top[place]:
        while place and top[place - 1] < value:
            top[place] = top[place - 1]
            place -= 1
        top[place] = value
