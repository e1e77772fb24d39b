"""The paper's integer program, corrected, on HiGHS.

x says who comes, and y which ties lie inside the group. The group is connected if one member, the
root, can send a unit of flow to each of the others along those ties.
"""

import math
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from planner.errors import InvalidProblem
from planner.graph import owners
from planner.kernels.arrays import Floats, Ints, column
from planner.reduction import Case
from planner.search import Search

MOST_TIES = 200_000
"""The most ties that HiGHS is given. With more it takes gigabytes, and overruns time limits."""
LARGEST_COST = 1e3
"""Scores are scaled to this, since the tolerances of HiGHS are absolute."""
TRUSTED_RANGE = 1e4
"""With a score this many times the answer, those tolerances could hide a better group."""


class Program:
    """A mixed integer program, built a block of columns or rows at a time."""

    def __init__(self) -> None:
        self.columns = self.rows = 0
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[Floats] = []

    def variables(
        self, cost: Floats, low: ArrayLike = 0, high: ArrayLike = 1, *, whole: bool = False
    ) -> Ints:
        self._columns.append(np.array(np.broadcast_arrays(cost, low, high, whole), float))
        self.columns += len(cost)
        return np.arange(self.columns - len(cost), self.columns)

    def require(
        self, count: int, low: float, high: float, *terms: tuple[ArrayLike, Ints, float]
    ) -> None:
        """Add `count` rows. A term gives some of these rows, a variable for each, and a factor."""
        for rows, variables, factor in terms:
            entries = np.broadcast_arrays(np.add(rows, self.rows), variables, factor)
            self._entries.append(np.array(entries, float))
        self._rows.append(np.full((2, count), [[low], [high]], float))
        self.rows += count

    def require_each(self, low: float, high: float, *terms: tuple[Ints, float]) -> None:
        """Add a row for each place in the terms' equally long lists of variables."""
        rows = np.arange(len(terms[0][0]))
        self.require(len(rows), low, high, *((rows, *term) for term in terms))

    def tables(self) -> tuple[Floats, Floats, Floats]:
        """Columns (cost, low, high, whole), rows (low, high), and entries (row, column, factor)."""
        entries = np.hstack(self._entries)
        by_row = np.argsort(entries[0], kind="stable")
        return np.hstack(self._columns), np.hstack(self._rows), entries[:, by_row]

    def load(self, solver: Any, unit: float) -> None:
        (cost, low, high, whole), limits, (rows, variables, factors) = self.tables()
        every = np.arange(self.columns, dtype=np.int32)
        solver.addVars(self.columns, low, high)
        solver.changeColsCost(self.columns, every, -cost / unit)  # HiGHS minimises
        solver.changeColsIntegrality(self.columns, every, whole.astype(np.uint8))
        firsts = np.searchsorted(rows, np.arange(self.rows)).astype(np.int32)
        solver.addRows(self.rows, *limits, len(rows), firsts, variables.astype(np.int32), factors)


class Model:
    """The people who can come, numbered from 0, and each tie among them once."""

    def __init__(self, case: Case) -> None:
        self.problem = problem = case.problem
        self.people = np.flatnonzero(case.allowed)
        self._allowed, self._place = case.allowed, case.allowed.cumsum() - 1
        sources, (_, friends, weights) = owners(problem.ties), problem.ties
        kept = (sources < friends) & case.allowed[sources] & case.allowed[friends]
        if kept.sum() > MOST_TIES:
            raise InvalidProblem(
                f"exact takes up to {MOST_TIES:,} ties, and there are {kept.sum():,}."
                " The default algorithm can prove its answer on a graph of any size."
            )
        self.ends = self._place[sources[kept]], self._place[friends[kept]]
        self.scores, self.weights = case.scores[self.people], weights[kept]
        self.largest = float(np.abs(np.append(self.scores, self.weights)).max())
        self.required = column(problem.rules, "required")[self.people]
        self.program = Program()
        self.x = self.program.variables(self.scores, self.required, whole=True)
        self.y = self.program.variables(self.weights)
        self._seats_and_ties()
        self._parties_and_foes()
        if problem.connected:
            self._flow()

    def willingness(self, chosen: Ints) -> float:
        inside = np.isin(self.ends, chosen).all(axis=0)
        return float(self.scores[chosen].sum() + self.weights[inside].sum())

    def _seats_and_ties(self) -> None:
        program, x, y, size = self.program, self.x, self.y, self.problem.size
        first, second = self.ends
        program.require(1, size, size, (0, x, 1))
        program.require_each(-math.inf, 0, (y, 1), (x[first], -1))
        program.require_each(-math.inf, 0, (y, 1), (x[second], -1))
        # The paper lacks this, so a negative tie between two members would count as 0.
        bad = self.weights < 0
        program.require_each(-1, math.inf, (y[bad], 1), (x[first[bad]], -1), (x[second[bad]], -1))
        # Implied for whole x, but it keeps the relaxation from spreading thinly over everyone.
        each = np.arange(len(x))
        program.require(len(x), -math.inf, 0, (first, y, 1), (second, y, 1), (each, x, 1 - size))

    def _parties_and_foes(self) -> None:
        problem, x = self.problem, self.x
        partners = x[self._place[column(problem.rules, "partner")[self.people]]]
        coupled = partners != x
        self.program.require_each(0, 0, (x[coupled], 1), (partners[coupled], -1))
        sources = np.repeat(np.arange(len(self._allowed)), np.diff(problem.foe_rows))
        kept = (sources < problem.foes) & self._allowed[sources] & self._allowed[problem.foes]
        first, second = self._place[sources[kept]], self._place[problem.foes[kept]]
        self.program.require_each(-math.inf, 1, (x[first], 1), (x[second], 1))

    def _flow(self) -> None:
        program, x, y, size = self.program, self.x, self.y, self.problem.size
        first, second = self.ends
        each = np.arange(len(x))
        may_be_root = each == self.required.argmax() if self.required.any() else 1
        root = program.variables(np.zeros(len(x)), 0, may_be_root, whole=True)
        forth, back = (program.variables(np.zeros(len(y)), 0, size - 1) for _ in range(2))
        program.require(1, 1, 1, (0, root, 1))
        program.require_each(-math.inf, 0, (root, 1), (x, -1))
        program.require_each(-math.inf, 0, (forth, 1), (back, 1), (y, 1 - size))
        inflow = (second, forth, 1), (first, back, 1), (each, root, size)
        outflow = (first, forth, -1), (second, back, -1), (each, x, -1)
        program.require(len(x), 0, 0, *inflow, *outflow)


def import_highs() -> ModuleType:
    try:
        import highspy
    except ImportError as error:
        raise ModuleNotFoundError(
            "The algorithm exact needs HiGHS. "
            'In the Foregather folder, run: pip install ".[exact]"',
            name="highspy",
        ) from error
    module: ModuleType = highspy
    return module


def solve_program(search: Search, seed: int) -> float | None:
    """Offer the search the best group, and return an upper bound: minus infinity if there is none.

    None says that the scores differ too much in size for HiGHS to be believed.
    """
    highspy, model = import_highs(), Model(search.case)
    unit = model.largest / LARGEST_COST or 1.0
    solver = highspy.Highs()
    for option, value in (
        ("output_flag", False),
        ("random_seed", seed % 2**31),
        ("mip_rel_gap", 0.0),
        ("mip_abs_gap", 0.0),
        ("mip_feasibility_tolerance", 1e-8),
        ("time_limit", search.workers.seconds_left),
    ):
        solver.setOptionValue(option, value)
    model.program.load(solver, unit)
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(search.over))
    search.workers.share(1, lambda _thread, _queue: solver.run())

    status, solution = solver.getModelStatus(), solver.getSolution()
    if status == highspy.HighsModelStatus.kInfeasible:
        return -math.inf
    info = solver.getInfo()
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return math.inf
    chosen = np.flatnonzero(np.array(solution.col_value)[model.x] > 0.5)
    search.offer(model.people[chosen].astype(np.int32), model.willingness(chosen))
    if model.largest > TRUSTED_RANGE * abs(search.willingness):
        return None
    if status == highspy.HighsModelStatus.kOptimal:
        return search.willingness
    return float(-info.mip_dual_bound * unit)
