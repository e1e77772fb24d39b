"""Simulated annealing of several plans side by side. A plan is a seating for each round."""

import math
from collections.abc import Iterator

import numpy as np

from planner.kernels.arrays import People, Queue, column, records
from planner.kernels.seating.room import Crowd, Room, Tally, empty_room
from planner.kernels.seating.swaps import LUCKS, Step, Task, rearrange_rooms
from planner.kernels.seating.trading import SPACING, Trades, trade_places
from planner.seating.plans import neighbours
from planner.workers import Workers

STEPS = 150
RESTLESS = 0.3
"""The share of turns that end in a losing move when cooling begins. It then falls to 0."""
TRADING = 0.25
"""The work for trading places in all rounds at once, as a share of that for swaps in one round."""
LARGEST_DENSE_ROOM = 2048
"""The most parties in a dense room, which takes 8 bytes for each two of them."""


def room_count(crowd: Crowd) -> int:
    """Into how many rooms a plan is dealt, for threads to rearrange side by side.

    Nobody can change rooms during a step, so only a large crowd gains by having several. The
    number is the same on any number of threads.
    """
    parties = len(crowd.seats)
    if parties < 10_000 or crowd.tables < 32:
        return 1
    return 2 if parties < 100_000 else 4


def persistence(workers: Workers) -> int:
    """How often to try for something that may be out of reach. A time limit allows for more."""
    return 8 if workers.seconds_left < math.inf else 1


class Annealer:
    """Changes `plans` in place. No move seats a party with a foe, or unbalances the tables."""

    def __init__(
        self, crowd: Crowd, plans: People, workers: Workers, random: np.random.Generator
    ) -> None:
        self.crowd, self.plans, self.workers, self.random = crowd, plans, workers, random
        self.rounds, self.rooms = plans.shape[1], room_count(crowd)
        parties = len(crowd.seats)
        ties = len(crowd.ties.friends) + parties * min((self.rounds - 1) * crowd.smallest, parties)
        self.sweep = len(plans) * (ties + 32 * parties)
        """About the work of giving each party one turn, in one round of every plan."""
        self._dense = 2 * ties >= parties * crowd.tables and parties <= LARGEST_DENSE_ROOM
        self._neighbours = neighbours(plans)
        self._luck = random.standard_exponential(LUCKS)
        self._scratch: dict[int, Room] = {}
        self._round = 0

    def cool(self, work: float) -> None:
        """Raise the willingness, without adding a repeat.

        The temperature is steered by the share of turns that end in a loss. So it suits any scale
        of scores, and lingers where the seating takes shape.
        """
        weights, steps = np.abs(self.crowd.ties.weights), self.step_count(work)
        most_at_stake = float(np.diff(self.crowd.ties.rows).max() * weights.max())
        forbidding = 4 * (self.crowd.smallest + 16) * most_at_stake
        # Where each party meets only a few of the others, repeats seldom stand in a swap's way.
        trading = self.rounds > 1 and 20 * self.rounds > self.crowd.tables
        ceiling = 4 * float(np.quantile(weights, 0.9))
        temperature = self._find_restless(ceiling / 2, forbidding, work / steps / 4)
        expected = 0.0
        for done in self.progress(steps):
            if done > expected:  # time is short, and steps were skipped
                temperature *= ((1 - done) / (1 - expected)) ** 2
            temperature, expected = min(temperature, ceiling * (1 - done)), done + 1 / steps
            losing = self.step(temperature, forbidding, work / steps)
            if trading and self._round == 0:
                self.trade(temperature, TRADING * self.rounds * work / steps)
            wanted = RESTLESS * (1 - done) ** 1.5
            temperature *= min(max(((wanted + 1e-9) / (losing + 1e-9)) ** 0.2, 0.7), 1.05)
        self.settle(forbidding, work / steps)

    def _find_restless(self, temperature: float, price: float, work: float) -> float:
        """Come down quickly from a temperature at which the seating may be pure chance."""
        reserved = 0.8 * self.workers.seconds_left
        for number in range(40):
            if self.workers.out_of_time or self.workers.seconds_left < reserved:
                break
            # The first step starts from chance, so it mostly gains at any temperature.
            if self.step(temperature, price, work) < RESTLESS and number:
                break
            temperature *= 0.75
        return temperature

    def settle(self, price: float, work: float) -> None:
        """Make only moves that gain. Every round gets a few sweeps, even when time is up."""
        sweeps = 2 if self.workers.out_of_time else 16
        for _ in range(self.rounds * self.rooms):
            self.step(0.0, price, min(work, sweeps * self.sweep), timed=False)

    def step_count(self, work: float) -> int:
        """Each step begins by copying the ties, so little work is divided into fewer steps."""
        usual = STEPS * math.sqrt(self.rounds)
        return int(max(min(usual, work / self.sweep / 8), 4 * self.rounds))

    def progress(self, steps: int) -> Iterator[float]:
        """Shares from 0 to 1, in this many steps. It takes longer strides if time runs short."""
        allowed, done = self.workers.seconds_left, 0.0
        while done < 1 and not self.workers.out_of_time:
            yield done
            done += 1 / steps
            if 0 < allowed < math.inf:
                done = max(done, 1 - self.workers.seconds_left / allowed / 0.8)

    def step(self, temperature: float, price: float, work: float, *, timed: bool = True) -> float:
        """Rearrange the next round of every plan. Return the share of turns that end in a loss."""
        count, this = len(self.plans) * self.rooms, self._round
        tasks = records(Task, count)
        column(tasks, "plan")[:], column(tasks, "room")[:] = np.divmod(np.arange(count), self.rooms)
        column(tasks, "seed")[:] = self.random.bit_generator.random_raw(count)
        step = Step(
            tasks=tasks,
            plans=self.plans,
            neighbours=self._neighbours,
            round=this,
            rooms=self.random.permutation(self.crowd.tables).astype(np.int32) % self.rooms,
            temperature=float(temperature),
            luck=temperature * self._luck,
            price=float(price),
            work=int(work / count) + 1,
        )

        def rearrange(thread: int, queue: Queue) -> None:
            rearrange_rooms(self.crowd, step, self._room(thread), queue)

        self.workers.share(count, rearrange, timed=timed)
        if self.rounds > 1:
            self._neighbours[:, this] = neighbours(self.plans[:, this])
            self._round = (this + 1) % self.rounds
        return float(column(tasks, "losses").sum() / max(column(tasks, "turns").sum(), 1))

    def trade(self, temperature: float, work: float) -> None:
        """Let parties trade places in all rounds at once."""
        count = len(self.plans)
        dice = records(Tally, SPACING * count)
        column(dice, "random")[:] = self.random.bit_generator.random_raw(len(dice))
        trades = Trades(self.plans, dice, temperature * self._luck, int(work / count))
        self.workers.share(count, lambda _, queue: trade_places(self.crowd, trades, queue))
        self._neighbours = neighbours(self.plans)

    def _room(self, thread: int) -> Room:
        if thread not in self._scratch:
            tables = -(-self.crowd.tables // self.rooms)
            self._scratch[thread] = empty_room(self.crowd, self.rounds, tables, self._dense)
        return self._scratch[thread]
