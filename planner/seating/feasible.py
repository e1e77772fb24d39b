"""The first seatings: any that meet the constraints, or else the reason why none does."""

import numpy as np

from planner.errors import Conflict, NoSeating
from planner.kernels.arrays import People
from planner.result import Id
from planner.seating.annealing import Annealer, persistence
from planner.seating.crowd import Gathering, no_ties
from planner.seating.exhaustive import try_all
from planner.seating.packing import Packer
from planner.seating.plans import weight_inside
from planner.workers import Workers

EFFORTS = (1e6, 1e7, 5e7, 2e8, 5e8, 2e9)
"""The work of each try to part the foes. Given a time limit, the last is made several times."""
HOT, COLD = 0.35, 0.1
"""Temperatures, where two foes at one table cost 1."""


def valid_seatings(
    gathering: Gathering[Id], count: int, workers: Workers, random: np.random.Generator
) -> People:
    """`count` valid seatings, which differ unless the constraints are tight. Raises `NoGroup`."""
    crowd, packer = gathering.crowd, Packer(gathering.crowd, random)
    nobody = no_ties(len(crowd.seats))
    for work in EFFORTS + EFFORTS[-1:] * (persistence(workers) - 1):
        first = work == EFFORTS[0]  # which is made even when time is up
        seatings = packer.pack(count if first else 2)
        if seatings is None:
            raise _parties_do_not_fit(gathering)
        if not len(crowd.foes.friends):
            return seatings
        foes_as_ties = crowd._replace(ties=crowd.foes, foes=nobody)
        if valid := _part_foes(Annealer(foes_as_ties, seatings[:, None], workers, random), work):
            return np.resize(valid, (count, len(crowd.seats)))
        tried = try_all(crowd._replace(ties=nobody), work / 4, workers, timed=not first)
        if tried.best is not None:
            return np.tile(tried.best, (count, 1))
        if tried.finished:
            raise _foes_cannot_be_parted(gathering, tried.stuck)
        if workers.out_of_time:
            break
    raise NoSeating(Conflict.NONE_FOUND, gathering.size).because(
        "the search met none that keeps everyone apart who must be"
    )


def _part_foes(annealer: Annealer, work: float) -> list[People]:
    """Anneal, with foes as negative ties, until some seatings have no two of them at a table."""

    def valid() -> list[People]:
        return [plan[0] for plan in annealer.plans if weight_inside(annealer.crowd.ties, plan) == 0]

    for _ in range(4):
        annealer.step(0.01, 0.0, 2 * annealer.sweep, timed=False)
    steps = annealer.step_count(work)
    for done in annealer.progress(steps):
        if valid():
            break
        annealer.step(HOT * (COLD / HOT) ** done, 0.0, work / steps)
    return valid()


def _parties_do_not_fit(gathering: Gathering[Id]) -> NoSeating:
    crowd = gathering.crowd
    sizes = " or ".join(map(str, sorted({crowd.smallest, gathering.largest})))
    return gathering.refusal(Conflict.TOGETHER, np.flatnonzero(crowd.seats > 1)).because(
        f"keeping parties together ({{people}}) leaves no way to fill {crowd.tables} tables"
        f" of {sizes}"
    )


def _foes_cannot_be_parted(gathering: Gathering[Id], stuck: People) -> NoSeating:
    """Of the parties that cannot be seated, name those whom a constraint binds."""
    crowd = gathering.crowd
    stuck = stuck[(np.diff(crowd.foes.rows) + crowd.seats)[stuck] > 1]
    ending = f"({{people}}) leaves no way to fill {crowd.tables} tables"
    if crowd.seats[stuck].max() == 1:
        return gathering.refusal(Conflict.APART, stuck).because(f"keeping people apart {ending}")
    return gathering.refusal(Conflict.TOGETHER_AND_APART, stuck).because(
        f"keeping some together and others apart {ending}"
    )
