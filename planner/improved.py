"""CBAS-ND+: the paper's stages, with better start nodes, sampling by gain, and local search."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.allocation import allocate, uniform_odds
from planner.cores import tight_circles
from planner.cross_entropy import Probabilities, elite_threshold
from planner.joining import Joiner, batch_size, pieces
from planner.kernels.arrays import Floats, Ints, People
from planner.kernels.local_search import Effort, search_samples
from planner.parameters import Parameters, schedule
from planner.proof import Prover
from planner.reduction import Case
from planner.search import Draws, Search
from planner.starts import by_potential, for_seats_left, with_closest_friends

PILOTS = 16
"""Start nodes that are tried first, to learn what a sample costs."""
FULL_CROWD = 2000
"""From this many people to choose from, a search gets its full work. Fewer get a share."""
FULL_DENSE_CROWD = 450
"""Where most people are friends, this many are already as hard to choose from."""
LEAST_JOINING = 2e7
"""A search with less work than this is small enough to join the required well by itself."""
BLINK = 0.05
"""The chance that a later stage overlooks a candidate, so that its samples differ."""


class Moves(NamedTuple):
    """The odds of each move of local search."""

    reroute: float
    sprout: float
    graft: float


MOVES = Moves(reroute=2, sprout=4, graft=1)


@dataclass(frozen=True)
class Design:
    """The settings of `cbas-nd+`, for all graphs. `benchmarks.planner.ablation` varies them."""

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
    """How strongly samples go to the best start nodes. It stands for N_b in Eq. 3."""
    overlap: float = 0.8
    """Start nodes whose best groups share this much have found the same thing."""
    circles: int = 48
    """Start nodes that come with a tight circle."""
    donors: int = 24
    """The best groups of the first stage, from which grafts are taken."""
    wandering: float = 0.75
    """Where most people are friends, the share of samples that tabu search improves."""
    joining: float = 1.0
    """The most work, beside all the rest, for the trees that join required people."""
    moves: Moves = MOVES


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


def full_work(case: Case) -> float:
    """The work that a search of a large graph gets. A unit takes a few nanoseconds."""
    return 4e6 * min(case.free_seats, 10 * math.sqrt(case.free_seats))


class ImprovedSearch:
    def __init__(self, search: Search, parameters: Parameters, design: Design = DESIGN) -> None:
        self.search, self.parameters, self.design = search, parameters, design
        full, people = full_work(search.case), len(search.problem.ranked)
        dense = 2 * len(search.problem.ties.friends) > len(search.case.scores) ** 2
        self.wandering = design.wandering if dense else 0.0
        share = max(people / FULL_CROWD, (people / FULL_DENSE_CROWD) ** 3 if dense else 0)
        self.work = full * min(share, 1) * parameters.effort
        self.ceiling = full * max(parameters.effort, 1)
        """Among huge hubs one sample is costly, so there are fewer of them."""
        self.polish = design.polish * search.case.free_seats
        self.donors = np.zeros((0, search.problem.size), np.int32)
        self.scouted: list[Start] = []
        self.cost = 0.0
        """The work of one sample in the first stage."""
        self.joiner: Joiner | None = None

    def run(self, prover: Prover) -> None:
        search, design = self.search, self.design
        people = self.start_nodes()[: self.parameters.starts]
        pilots = self.pilot(people)
        if search.over or prover.advance(self.work * design.proving / 5):
            return
        count = self.parameters.starts or int(self.work * design.scouting / self.cost)
        ends = pieces(search.case) if self.work * design.joining >= LEAST_JOINING else []
        if len(ends) > 1 and search.best is not None and not self.parameters.starts:
            self.scout_in_waves(search.best, count - pilots)
        else:
            self.scout(people[pilots:count])
        if search.over or prover.advance(self.work * design.proving):
            return
        if design.circles and not self.parameters.starts:
            circles = tight_circles(
                search.case, search.workers, min(design.circles, count // 4 + 1)
            )
            self.scout(np.array([circle[0] for circle in circles]), circles)
        batch = len(ends) > 1 and batch_size(search.case, len(ends), self.work * design.joining)
        if batch and search.best is not None and self.scouted:
            self.joiner = Joiner(search.case, ends, batch, search.best, search.workers)
            self.rejoin(self.distinct(self.scouted, min(design.width, count // 4)), [0.4])
        if starts := self.distinct(self.scouted, design.width):
            self.donors = np.array([start.group for start in starts[: design.donors]])
            self.later_stages(starts)

    def start_nodes(self) -> People:
        return by_potential(self.search.case)

    def pilot(self, people: People) -> int:
        """Scout from the first few, note what a sample costs, and return how many they were."""
        work = self.scout(people[:2]).work
        affordable = int(self.ceiling * self.design.scouting / work.mean())
        work = np.append(work, self.scout(people[2 : min(PILOTS, affordable)]).work)
        self.cost = float(work.mean())
        return len(work)

    def scout(self, people: People, circles: Sequence[People] = ()) -> Draws:
        """The first stage: one greedy sample from each start node, briefly improved."""
        vectors = [*map(_certain, circles)] or [Probabilities(0.0)] * len(people)
        draws = self.sample(people, vectors, np.ones(len(people), np.int64), self.polish, 0.0)
        certain = np.ones(self.search.problem.size)
        self.scouted += [
            Start(person, group, best, Probabilities(0.0, group, certain))
            for person, group, best in zip(
                people.tolist(), draws.groups, draws.willingness.tolist(), strict=True
            )
            if best > -math.inf
        ]
        return draws

    def scout_in_waves(self, best: People, count: int) -> None:
        """Scout where the required are apart. Each wave passes over whoever has had a seat.

        Greedy growth may set off from anywhere on the ways between the required, and leave the
        start node behind. So in every second wave, start nodes bring their closest friends.
        """
        search, case = self.search, self.search.case
        people, seats = for_seats_left(case, best, search.workers)
        tried, width = np.zeros(len(case.scores), bool), 2 * max(count // 32, 1)
        for number in range(-(-count // width)):
            people = people[~tried[people]]
            wave, people = people[:width], people[width:]
            if search.over or not len(wave):
                return
            circles = [with_closest_friends(case, each, seats) for each in wave if number % 2 == 0]
            tried[self.scout(wave, circles).groups] = True

    def rejoin(self, starts: list[Start], shares: Sequence[float]) -> list[Start]:
        """Draw new samples from the strongest part of these groups, rejoined to the required."""
        search, known = self.search, len(self.scouted)
        if self.joiner and not search.over:
            circles = [self.joiner.rejoin(each.group, share) for each in starts for share in shares]
            self.scout(np.repeat([each.person for each in starts], len(shares)), circles)
        return self.scouted[known:]

    def later_stages(self, starts: list[Start]) -> None:
        budgets = self.stage_budgets()
        for samples in budgets:
            if self.search.over:
                return
            each = self.work * (1 - self.design.scouting) / len(budgets) / samples
            starts = self.stage(starts, samples, self.polish + max(each - self.cost, 0))
            if self.joiner:
                starts += self.rejoin(self.distinct(starts, 2), [0.2, 0.4, 0.6])

    def stage_budgets(self) -> list[int]:
        """The samples of each stage after the first: even numbers, to keep two threads busy."""
        design, spent = self.design, len(self.scouted)
        usual = design.width * design.narrowing ** np.arange(design.stages - 1)
        affordable = int(min(usual.sum(), self.ceiling * (1 - design.scouting) / self.cost))
        budget, stages = schedule(self.parameters, spent, spent + affordable, design.stages)
        if budget <= spent or stages == 1:
            return []
        shares = np.geomspace(usual[0], usual[-1], min(stages - 1, budget - spent))
        return [2 * pairs for pairs in allocate(shares, (budget - spent) // 2).tolist() if pairs]

    def stage(self, starts: list[Start], samples: int, work: float) -> list[Start]:
        """Share out the samples, draw them, and return the start nodes that go on."""
        starts = self.distinct(starts, samples)
        bests = np.array([start.best for start in starts])
        # Improved samples lie so close together that the paper's c_b would leave one start node.
        counts = allocate(uniform_odds(bests, bests.min(), self.design.greed), samples)
        starts = [start for start, count in zip(starts, counts, strict=True) if count]
        counts = counts[counts > 0]
        people = np.array([start.person for start in starts])
        draws = self.sample(people, [start.probabilities for start in starts], counts, work, BLINK)
        for start, end, count in zip(starts, counts.cumsum(), counts, strict=True):
            own = slice(end - count, end)
            start.learn(
                draws.groups[own], draws.willingness[own], self.parameters, self.search.case.people
            )
        return starts

    def distinct(self, starts: Iterable[Start], count: int) -> list[Start]:
        """The best `count`, and one to serve as c_b, without any that is much like a better one."""
        case = self.search.case
        alike = len(case.problem.required) + self.design.overlap * case.free_seats
        ranked = sorted(starts, key=lambda start: -start.best)
        groups = np.array([start.group for start in ranked], np.int64)
        waiting, inside = np.arange(len(ranked)), np.zeros(len(case.scores), bool)
        kept: list[Start] = []
        while len(waiting) and len(kept) <= count:
            kept.append(ranked[waiting[0]])
            inside[kept[-1].group] = True
            waiting = waiting[1:][inside[groups[waiting[1:]]].sum(axis=1) < alike]
            inside[kept[-1].group] = False
        return kept

    def sample(
        self,
        people: People,
        vectors: Sequence[Probabilities],
        counts: Ints,
        work: float,
        blink: float,
    ) -> Draws:
        problem = self.search.problem
        odds = np.cumsum(self.design.moves, dtype=float)
        effort = Effort(int(work), blink, odds, self.donors, self.wandering)
        return self.search.sample(
            lambda batch, group, queue: search_samples(problem, batch, effort, group, queue),
            people,
            vectors,
            counts,
        )

    def complete(self, people: People) -> None:
        """Make a valid group of these people, with as little change as will do."""
        first = self.search.problem.ranked[:1]
        self.sample(first, [_certain(people)], np.ones(1, np.int64), 0, 0.0)


def _certain(people: People) -> Probabilities:
    return Probabilities(0.0, people, np.ones(len(people)))
