"""CBAS-ND+: the paper's stages, with better start nodes, sampling by gain, and local search."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planner.allocation import allocate, uniform_odds
from planner.cross_entropy import Probabilities, elite_threshold
from planner.kernels.arrays import Floats, Ints, People
from planner.kernels.local_search import Effort, search_samples
from planner.kernels.survey import spread_starts
from planner.parameters import Parameters, schedule
from planner.proof import Prover
from planner.reduction import Case, rank
from planner.search import Draws, Search

PILOTS = 16
"""Start nodes that are tried first, to learn what a sample costs."""
MOST_STARTS = 8192
FEWEST_SAMPLES = 8


@dataclass(frozen=True)
class Design:
    """One setting for all graphs. `benchmarks.planner.ablation` varies it."""

    stages: int = 6
    scouting: float = 0.3
    """The share of the work that goes to the first stage."""
    proving: float = 0.05
    """The share that goes to branch and bound, which ends the search if it finishes."""
    polish: int = 1000
    """The least work of local search on a sample, for each free seat."""
    width: int = 96
    """The samples of the second stage."""
    narrowing: float = 0.6
    """Each later stage has this share of the samples of the one before, so each gets more work."""
    greed: float = 2.0
    """Stands for N_b in Eq. 3."""
    overlap: float = 0.8
    """Start nodes whose best groups share this much have found the same thing."""
    donors: int = 24
    heat: float = 0.5
    blink: float = 0.05
    moves: tuple[float, float, float, float] = (3, 2, 4, 1)
    """The odds of a cut, a reroute, a sprout and a graft."""
    spread: float = 0.5


DESIGN = Design()


@dataclass
class Start:
    """A start node, its best sample, and what it has learnt."""

    person: int
    group: People
    best: float
    probabilities: Probabilities

    def learn(self, groups: People, values: Floats, parameters: Parameters, people: int) -> None:
        """The best sample so far is always among the elites, so that nothing good is forgotten."""
        groups, values = np.vstack([self.group, groups]), np.append(self.best, values)
        self.group, self.best = groups[values.argmax()], values.max()
        threshold = elite_threshold(values[values > -np.inf], parameters.elite_share)
        self.probabilities = self.probabilities.learnt(
            groups[values >= threshold], parameters, people
        )


def total_work(case: Case) -> float:
    """Fewer seats and fewer people need less. A unit takes a few nanoseconds."""
    seats, people = case.free_seats, len(case.problem.ranked)
    return 4e6 * min(seats, 10 * math.sqrt(seats)) * min(people / 2000, 1)


class ImprovedSearch:
    def __init__(self, search: Search, parameters: Parameters, design: Design = DESIGN) -> None:
        self.search, self.parameters, self.design = search, parameters, design
        self.work = total_work(search.case) * parameters.effort
        self.polish = design.polish * search.case.free_seats
        self.donors = np.zeros((0, search.problem.size), np.int32)

    def run(self, prover: Prover) -> None:
        search, design = self.search, self.design
        people = self.start_nodes(self.parameters.starts or MOST_STARTS)
        pilots = self.scout(people[:PILOTS])
        if search.over or prover.advance(self.work * design.proving / 5):
            return
        cost = float(pilots.work.mean())
        count = self.parameters.starts or int(self.work * design.scouting / cost)
        draws = pilots.joined(self.scout(people[PILOTS:count]))
        if search.over or prover.advance(self.work * design.proving):
            return
        starts = self.distinct(_starts(people, draws), design.width)
        if not starts:
            return
        self.donors = np.array(
            [start.group for start in starts[: design.donors]], np.int32
        ).reshape(-1, search.problem.size)
        budgets = self.stage_budgets(len(draws.work))
        for samples in budgets:
            each = self.work * (1 - design.scouting) / len(budgets) / samples
            starts = self.stage(starts, samples, self.polish + max(each - cost, 0))
            if search.over:
                return

    def start_nodes(self, count: int) -> People:
        """By potential, which finds tight groups where the paper's sum finds hubs."""
        case, problem = self.search.case, self.search.problem
        ranked = problem.ranked
        if len(problem.required) and problem.connected:  # the way there takes seats
            surplus = case.potentials - case.potentials[ranked[-1]]
            ranked = rank(ranked, surplus * (1 - (problem.hops - 1) / case.free_seats) ** 2)
        starts = np.empty(min(count, len(ranked)), np.int32)
        taken = np.zeros(len(case.scores), bool)
        return starts[
            : spread_starts(
                problem.ties, ranked, int(problem.size * self.design.spread), taken, starts
            )
        ]

    def scout(self, people: People) -> Draws:
        """The first stage: one greedy sample from each start node, briefly improved."""
        blank = [Probabilities(0.0)] * len(people)
        return self.sample(people, blank, np.ones(len(people), np.int64), self.polish, cold=True)

    def stage_budgets(self, starts: int) -> list[int]:
        """The samples of each stage after the first."""
        design = self.design
        usual = (
            design.width * (1 - design.narrowing ** (design.stages - 1)) / (1 - design.narrowing)
        )
        budget, stages = schedule(self.parameters, starts, starts + int(usual), design.stages)
        left = budget - starts
        if left <= 0 or stages == 1:
            return []
        shares = np.geomspace(1, design.narrowing ** (design.stages - 2), min(stages - 1, left))
        return [max(count // 2 * 2, 2) for count in allocate(shares, left).tolist()]

    def stage(self, starts: list[Start], samples: int, work: float) -> list[Start]:
        """Share out the samples, draw them, and return the start nodes that go on."""
        starts = self.distinct(iter(sorted(starts, key=lambda start: -start.best)), samples)
        counts = allocate(self.odds(np.array([start.best for start in starts])), samples)
        starts = [start for start, count in zip(starts, counts, strict=True) if count]
        counts = counts[counts > 0]
        people = np.array([start.person for start in starts])
        draws = self.sample(people, [start.probabilities for start in starts], counts, work)
        for start, end, count in zip(starts, counts.cumsum(), counts, strict=True):
            own = slice(end - count, end)
            start.learn(
                draws.groups[own], draws.willingness[own], self.parameters, self.search.case.people
            )
        return starts

    def odds(self, bests: Floats) -> Floats:
        """Eq. 3. Improved samples lie so close together that its own c_b would leave one node."""
        return uniform_odds(bests, bests.min(), self.design.greed)

    def distinct(self, starts: Iterator[Start], count: int) -> list[Start]:
        """The first `count` and one more, less those whose group is much like an earlier one's."""
        case = self.search.case
        alike = len(case.problem.required) + self.design.overlap * case.free_seats
        kept: list[Start] = []
        groups = np.empty((min(count, MOST_STARTS) + 1, case.problem.size), np.int32)
        inside = np.zeros(len(case.scores), bool)
        for start in starts:
            inside[start.group] = True
            if inside[groups[: len(kept)]].sum(axis=1).max(initial=0) < alike:
                groups[len(kept)] = start.group
                kept.append(start)
            inside[start.group] = False
            if len(kept) == len(groups):
                break
        return kept

    def sample(
        self,
        people: People,
        vectors: Sequence[Probabilities],
        counts: Ints,
        work: float,
        *,
        cold: bool = False,
    ) -> Draws:
        design, problem = self.design, self.search.problem
        heat, blink = (0.0, 0.0) if cold else (design.heat, design.blink)
        effort = Effort(int(work), heat, blink, np.cumsum(design.moves, dtype=float), self.donors)
        return self.search.sample(
            lambda batch, group, queue: search_samples(problem, batch, effort, group, queue),
            people,
            vectors,
            counts,
        )

    def complete(self, people: People) -> None:
        """Make a valid group of a warm start, with as little change as will do."""
        first = self.search.problem.ranked[:1]
        self.sample(first, [_certain(people)], np.ones(1, np.int64), 0, cold=True)


def _certain(people: People) -> Probabilities:
    return Probabilities(0.0, people, np.ones(len(people)))


def _starts(people: People, draws: Draws) -> Iterator[Start]:
    """The best first. Of those that found the same willingness and group, only one."""
    seen = set()
    for place in np.argsort(-draws.willingness, kind="stable"):
        group, best = draws.groups[place], draws.willingness[place]
        key = np.sort(group).tobytes()
        if best > -np.inf and key not in seen:
            seen.add(key)
            yield Start(int(people[place]), group, best, _certain(group))
