"""Rounds with as few repeats as can be found. Willingness plays no part here."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from planner.graph import owners
from planner.kernels.arrays import People, Queue, column, records
from planner.kernels.seating.room import Crowd
from planner.kernels.seating.tabu import Kind, Schedule, Walk, untangle
from planner.seating.annealing import Annealer, persistence
from planner.seating.crowd import no_ties
from planner.seating.designs import Carousel, carousels, field_rounds, most_rounds
from planner.seating.plans import count_repeats, fewest_repeats
from planner.workers import Workers

HOT, COLD = 0.3, 0.08
"""Temperatures, where a repeat costs 1."""
LARGEST_TABU = 600
"""The most parties for tabu search, which counts the meetings of every pair."""
FIRST_WORK = 4e6
MOST_CAROUSELS = 16
FOES_COST = 2**20
"""The cost of two foes at one table. No plan that is kept pays it."""


class Untangler:
    """Keeps the plan with the fewest repeats, and stops once counting shows that none has fewer."""

    def __init__(
        self, crowd: Crowd, plan: People, workers: Workers, random: np.random.Generator
    ) -> None:
        self.crowd = crowd._replace(ties=no_ties(len(crowd.seats)))
        self.workers, self.random = workers, random
        self.best, self.repeats = plan.copy(), count_repeats(crowd, plan)
        self.goal = fewest_repeats(crowd, len(plan))

    @property
    def over(self) -> bool:
        return self.repeats <= self.goal or self.workers.out_of_time

    def run(self, work: float) -> People:
        crowd = self.crowd
        alike = crowd.seats.max() == 1 and not len(crowd.foes.friends)
        annealer = Annealer(crowd, self.best[None].copy(), self.workers, self.random)
        annealer.settle(1.0, 4 * annealer.sweep)
        self.offer(annealer.plans[0])
        if alike and not self.over and (seatings := field_rounds(crowd)) is not None:
            self.offer(seatings)
        small = len(crowd.seats) <= LARGEST_TABU
        self.anneal(annealer, min(work / 8, 2000 * annealer.sweep) if small else work)
        for _ in range(persistence(self.workers) if small else 0):
            self.search(work, symmetric=alike and crowd.smallest <= crowd.tables)
        return self.best

    def offer(self, seatings: People) -> None:
        """Keep these seatings if they have fewer repeats. Missing rounds come from the best."""
        plan = self.best.copy()
        plan[: len(seatings)] = seatings[: len(plan)]
        if (repeats := count_repeats(self.crowd, plan)) < self.repeats:
            self.best, self.repeats = plan, repeats

    def anneal(self, annealer: Annealer, work: float) -> None:
        steps = annealer.step_count(work)
        for number, done in enumerate(annealer.progress(steps)):
            if self.over:
                break
            annealer.step(HOT * (COLD / HOT) ** done, 1.0, work / steps)
            if number % (4 * annealer.rounds) == 0:
                self.offer(annealer.plans[0])
        if self.repeats > self.goal:
            annealer.settle(1.0, work / steps)
            self.offer(annealer.plans[0])

    def search(self, work: float, *, symmetric: bool) -> None:
        """Tabu searches in heats. Each gives twice the work to the symmetries that did best."""
        crowd, each = self.crowd, min(FIRST_WORK, work / 8)
        rounds = min(len(self.best), most_rounds(crowd))
        plain = Carousel(len(crowd.seats), 1, 0)
        rivals = [*carousels(crowd, rounds)] if symmetric else []
        rivals.sort(key=lambda own: (-rounds % own.length, -own.length))  # fewest spare rounds
        del rivals[MOST_CAROUSELS:]
        while work > 0 and not self.over:
            entries = [(plain, self.best), (plain, self.best)]
            entries += [(own, self._shuffled(-(-rounds // own.length))) for own in rivals]
            costs = self._heat(entries, each)[2:]
            work -= each * len(entries)
            ranked = [rivals[place] for place in np.argsort(costs, kind="stable")]
            rivals = ranked[: max(len(rivals) * 3 // 4, 4)]
            each = min(2 * each, 64 * FIRST_WORK, max(work, 0) / (len(rivals) + 2) + FIRST_WORK)

    def _shuffled(self, count: int) -> People:
        return self.random.permuted(np.tile(self.best[0], (count, 1)), axis=1)

    def _heat(self, entries: list[tuple[Carousel, People]], work: float) -> list[int]:
        """Search from each entry's seatings, and return the least cost that each reached."""
        schedules = [self._schedule(*entry, work) for entry in entries]
        waiting: Iterator[Schedule] = iter(schedules)

        def search(_thread: int, queue: Queue) -> None:
            for schedule in waiting:
                untangle(schedule, queue)

        self.workers.share(len(schedules), search)
        for (carousel, _), schedule in zip(entries, schedules, strict=True):
            seatings = np.take_along_axis(schedule.tables, np.argsort(schedule.best), 1)
            self.offer(carousel.unfold(seatings))
        return [int(cast("np.void", each.now)["least"]) for each in schedules]

    def _schedule(self, carousel: Carousel, seatings: People, work: float) -> Schedule:
        crowd = self.crowd
        kind_of, pairs = carousel.pair_kinds()
        kinds = records(Kind, len(pairs))
        meetings, costs = column(kinds, "meetings"), column(kinds, "cost")
        costs[kind_of] = np.outer(crowd.seats, crowd.seats)
        costs[kind_of.diagonal()] = 0
        # A kind with fewer pairs than turns repeats itself, so even its first meeting costs.
        meetings[pairs < carousel.length] = 1
        foes = kind_of[owners(crowd.foes), crowd.foes.friends]
        meetings[foes], costs[foes] = 1, FOES_COST
        for seating in seatings:
            np.add.at(meetings, kind_of[np.triu(seating[:, None] == seating, 1)], 1)
        walk = records(Walk, 9)[4:5]  # padded, so that threads share no cache line
        cost = np.maximum(meetings - 1, 0) @ costs.astype(np.int64)
        column(walk, "cost")[:] = column(walk, "least")[:] = cost
        column(walk, "goal")[:] = self.goal if carousel.length == 1 else 0
        column(walk, "work")[:] = work
        column(walk, "random")[:] = self.random.bit_generator.random_raw()
        parties = np.argsort(seatings, kind="stable").astype(np.int32)
        tables = np.sort(seatings)
        firsts = [np.searchsorted(each, np.arange(crowd.tables + 1)) for each in tables]
        return Schedule(
            now=walk[0],
            kind_of=kind_of.astype(np.uint32),
            kinds=kinds,
            seats=crowd.seats,
            parties=parties.astype(np.uint32),
            tables=tables.astype(np.uint32),
            firsts=np.array(firsts, np.uint32),
            barred=np.zeros((*seatings.shape, crowd.tables), np.int64),
            best=parties,
        )
