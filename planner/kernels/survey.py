"""Single passes over the graph, made before a search."""

from collections.abc import Sequence

from planner.kernels.arrays import NOBODY, Flags, Floats, People, Queue, Rule, Ties, next_task
from planner.kernels.jit import kernel

BLOCK = 2048
"""People in one task of a pass that threads share."""


@kernel
def label_circles(ties: Ties, allowed: Flags, labels: People, line: People) -> None:
    """Name each connected circle of allowed people after its first. `labels` come as NOBODY."""
    for first in range(len(labels)):
        if labels[first] != NOBODY or not allowed[first]:
            continue
        labels[first] = line[0] = first
        head, tail = 0, 1
        while head < tail:
            person = line[head]
            head += 1
            for friend in ties.friends[ties.rows[person] : ties.rows[person + 1]]:
                if labels[friend] == NOBODY and allowed[friend]:
                    labels[friend], line[tail] = first, friend
                    tail += 1


@kernel
def count_hops(
    ties: Ties, allowed: Flags, free: Flags, most: int, hops: People, line: People
) -> None:
    """Spread outwards from those whose `hops` are 0, up to `most`. `free` people cost no hop."""
    head = tail = 0
    for person in range(len(hops)):
        if hops[person] == 0:
            line[tail] = person
            tail += 1
    while head < tail:  # a ring, in which free people go to the front
        person = line[head % len(line)]
        head += 1
        for friend in ties.friends[ties.rows[person] : ties.rows[person + 1]]:
            distance = hops[person] + (0 if free[friend] else 1)
            if distance < hops[friend] and distance <= most and allowed[friend]:
                hops[friend] = distance
                if free[friend]:
                    head -= 1
                    line[head % len(line)] = friend
                else:
                    line[tail % len(line)] = friend
                    tail += 1


@kernel
def add_potential(ties: Ties, allowed: Flags, size: int, scores: Floats, queue: Queue) -> None:
    """Add half of each person's `size - 1` heaviest ties: the most they can bring to a group."""
    task = next_task(queue)
    while task * BLOCK < len(scores):
        for person in range(task * BLOCK, min((task + 1) * BLOCK, len(scores))):
            wanted, total = size - 1 if allowed[person] else 0, 0.0
            for tie in range(ties.rows[person], ties.rows[person + 1]):
                if wanted == 0 or ties.weights[tie] <= 0:
                    break
                if allowed[ties.friends[tie]]:
                    total += ties.weights[tie]
                    wanted -= 1
            scores[person] += total / 2
        task = next_task(queue)


@kernel
def measure_bonds(ties: Ties, parties: People, rules: Sequence[Rule]) -> None:
    """`parties` holds a label for each member of a party, and NOBODY for the rest."""
    for person in range(len(parties)):
        if parties[person] != NOBODY:
            for tie in range(ties.rows[person], ties.rows[person + 1]):
                if parties[ties.friends[tie]] == parties[person]:
                    rules[person].bond += ties.weights[tie] / 2
                    rules[person].bonded = True
