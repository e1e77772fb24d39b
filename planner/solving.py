"""The way in."""

from collections.abc import Collection
from dataclasses import replace
from time import perf_counter

import numpy as np

from planner.constraints import Constraints
from planner.errors import Conflict, NoGroup
from planner.graph import Graph
from planner.result import Id, Result


def solve(
    graph: Graph[Id],
    size: int,
    constraints: Constraints | None = None,
    *,
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    warm_start: Collection[Id] = (),
) -> Result[Id]:
    """Greedy growth from the best start nodes."""
    began, rules = perf_counter(), constraints or Constraints()
    required = graph._find(rules.required)
    if both := set(required) & set(graph._find(rules.excluded)):
        raise NoGroup(Conflict.REQUIRED_EXCLUDED, size, [graph.ids[v] for v in both])
    if len(required) > size:
        raise NoGroup(Conflict.TOO_MANY_REQUIRED, size, rules.required, len(required))
    starts = [required] if required else [[v] for v in np.argsort(-graph._score)[:20]]
    grown = [_grow(graph, size, rules, start) for start in starts]
    groups = [[graph.ids[v] for v in sorted(group)] for group in grown if len(group) == size]
    if not groups:
        raise NoGroup(Conflict.NONE_FOUND, size)
    best = max(groups, key=graph.willingness)
    return Result(
        group=tuple(best),
        willingness=graph.willingness(best),
        upper_bound=float(abs(graph._score).sum() + abs(graph._ties.data).sum()),
        optimal=False,
        connected=rules.connected,
        algorithm="dgreedy",
        seconds=perf_counter() - began,
    )


def _grow(graph: Graph[Id], size: int, rules: Constraints, start: list[int]) -> list[int]:
    group, barred = list(start), graph._find(rules.excluded)
    parties = [graph._find(party) for party in rules.together]
    foes = [graph._find(pair) for pair in rules.apart]
    while True:
        group += [v for p in parties if set(p) & set(group) for v in p if v not in group]
        ties = graph._ties[group]
        gain = graph._score + ties.sum(axis=0)
        free = np.full(len(graph), not rules.connected)
        free[ties.indices] = True
        free[group + barred + [v for p in foes if set(p) & set(group) for v in p]] = False
        if len(group) >= size or not free.any():
            return group
        group.append(int(np.where(free, gain, -np.inf).argmax()))


def replan(
    graph: Graph[Id],
    size: int,
    constraints: Constraints | None = None,
    *,
    staying: Collection[Id],
    declined: Collection[Id] = (),
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Result[Id]:
    """Fill the free seats around those who stay."""
    rules = constraints or Constraints()
    rules = replace(
        rules, required={*rules.required, *staying}, excluded={*rules.excluded, *declined}
    )
    try:
        return solve(graph, size, rules, seed=seed)
    except NoGroup:
        return solve(graph, size, replace(rules, connected=False), seed=seed)
