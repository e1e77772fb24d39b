"""From a plan to each round's tables, as results."""

import numpy as np

from planner.graph import find_circles, owners
from planner.kernels.arrays import NOBODY, People, Ties
from planner.kernels.branch_and_bound import TOLERANCE
from planner.reduction import measure_potentials
from planner.result import Id, Result
from planner.seating.crowd import Gathering
from planner.workers import Workers

ALGORITHM = "annealing"


def upper_bounds(gathering: Gathering[Id], workers: Workers) -> dict[int, float]:
    """For each size of table, the sum of that many of the highest potentials."""
    graph, bounds = gathering.graph, {}
    for size in {gathering.crowd.smallest, gathering.largest}:
        potentials = graph._scores.copy()
        measure_potentials(graph._ties, gathering.coming, size, potentials, workers)
        bounds[size] = float(np.sort(potentials[gathering.coming])[-size:].sum())
    return bounds


def list_tables(
    gathering: Gathering[Id], seating: People, bounds: dict[int, float], seconds: float
) -> list[Result[Id]]:
    """A result for each table of the seating, in the order of their first members."""
    graph, coming = gathering.graph, gathering.coming
    table_of = np.where(coming, seating[gathering.party_of], NOBODY)
    inside = _ties_inside(graph._ties, table_of)
    brought = graph._scores + np.bincount(owners(inside), inside.weights / 2, len(graph))
    worth = np.bincount(table_of[coming], brought[coming]).tolist()
    circles = find_circles(inside, coming).tolist()
    members: dict[int, list[int]] = {}
    for person, table in zip(
        np.flatnonzero(coming).tolist(), table_of[coming].tolist(), strict=True
    ):
        members.setdefault(table, []).append(person)
    tables = []
    for table, people in members.items():
        willingness, bound = worth[table], bounds[len(people)]
        optimal = bound <= willingness + TOLERANCE * abs(willingness)
        tables.append(
            Result(
                group=tuple(graph._name(people)),
                willingness=willingness,
                upper_bound=willingness if optimal else bound,
                optimal=optimal,
                connected=len({circles[person] for person in people}) == 1,
                algorithm=ALGORITHM,
                seconds=seconds,
            )
        )
    return tables


def _ties_inside(ties: Ties, table_of: People) -> Ties:
    kept = np.flatnonzero(table_of[owners(ties)] == table_of[ties.friends])
    return Ties(np.searchsorted(kept, ties.rows), ties.friends[kept], ties.weights[kept])
