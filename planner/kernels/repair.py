"""From any set of people to a valid group."""

from planner.kernels.arrays import NOBODY, Problem
from planner.kernels.branches import trim
from planner.kernels.candidates import best_candidate
from planner.kernels.group import Group, admit
from planner.kernels.jit import step
from planner.kernels.paths import connect


@step
def repair(problem: Problem, group: Group, patience: float) -> bool:
    """Connect the group, then fill or trim it greedily to its size. Say whether that worked."""
    now = group.now
    for _ in range(2 * len(group.members)):
        if now.loose and not connect(problem, group, patience):
            return False
        if now.count == problem.size:
            return True
        if now.count > problem.size:
            if not trim(problem, group):
                return False
            continue
        person = best_candidate(problem, group, problem.size - now.count)
        if person == NOBODY:  # a party may still fit, once somebody else has gone
            person = best_candidate(problem, group, problem.size)
        if person == NOBODY:
            return False
        admit(problem, group, person)
    return False
