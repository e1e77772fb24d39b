"""One table of people who do not know each other yet: the scenario `meet`."""

import numpy as np

from bot.scoring.affinity import Affinity, leaves_one_out
from bot.scoring.arrays import Floats, Indices, Mask, best, mask
from bot.scoring.attributes import dealt
from bot.scoring.pool import POOL
from bot.scoring.problem import Group, Problem

LOOKED_AT = 3000
"""The most people who are scored against those already fixed in the group."""
ANCHORS = 3
"""The most of the fixed people whom they are scored against."""


def candidates(affinity: Affinity, worth: Floats, anchors: list[int], free: Mask) -> Mask:
    """The pool for the planner: those who best suit the fixed people, and some of each value."""
    ties = affinity.ties
    friends_of_friends = ties.spread(ties.neighbours(anchors[:1])) > 0
    people = best(worth + 0.1 * friends_of_friends, free, LOOKED_AT)
    draw, cost = affinity.between(people, np.array(anchors[:ANCHORS], int))
    order = people[np.argsort(-worth[people] - (draw / 4 - cost).sum(axis=1), kind="stable")]
    chosen = [*order[: POOL // 2], *dealt(order, affinity.values)[:POOL]]
    return mask([*anchors, *chosen], len(free))


def with_nobody_left_out(problem: Problem, known: Mask, group: Group) -> Group:
    """If a stranger would sit with a clique, the best change of one guest that mends it."""
    people, (alone, pairs, _), rules = problem.people.tolist(), problem.terms, problem.constraints
    table = [people.index(person) for person in group]
    if not leaves_one_out(known[np.ix_(table, table)]):
        return group
    fixed = {*rules.required, *(person for couple in rules.together for person in couple)}
    loose = [at for at, person in enumerate(people) if person not in fixed]
    changes: list[Indices] = [
        np.array([new if at == old else at for at in table])
        for old in set(table) & set(loose)
        for new in sorted(set(loose) - set(table))
    ]
    changes.sort(key=lambda table: -alone[table].sum() - pairs[np.ix_(table, table)].sum())
    for changed in changes:
        guests = tuple(problem.people[changed].tolist())
        foes = any(set(pair) <= set(guests) for pair in rules.apart)
        if not foes and not leaves_one_out(known[np.ix_(changed, changed)]):
            return guests
    return group
