"""The few hundred people among whom the planner searches."""

from collections.abc import Sequence

import numpy as np

from bot.scoring.arrays import Floats, Mask, best, mask, saturate
from bot.scoring.tightness import Ties

NEAR = 2
"""The steps along ties within which people are near: friends, and friends of friends."""
POOL = 120
POOL_A_SEAT = 4
"""A pool holds `POOL` people, and this many more for each seat."""
ROUNDS = 4
"""About how many steps a pool takes to grow to its size."""
STARTS = 30
"""The people from whom a pool grows when nobody is fixed in the group."""


class Scout:
    """Finds promising people by walking the ties. Each step is one sparse product."""

    def __init__(self, ties: Ties, worth: Floats, balance: Floats, free: Mask, size: int) -> None:
        self._ties, self._worth, self._free, self._size = ties, worth, free, size
        self._limit = POOL + POOL_A_SEAT * size
        # Someone is also worth a look for whom they know. The cube picks out the very keen.
        keen = (worth.clip(min=0) * free / max(worth[free].max(initial=0), 1e-9)) ** 3
        sociable = 1 - balance
        around = ties.spread(keen + 0.02 * sociable * free)
        self._promise = worth + (0.1 + 0.3 * sociable) * saturate(around, 2 + 0.1 * around.max())

    def near(self, anchors: Sequence[int], circle: Mask) -> Mask:
        """Friends of the host, who is the first anchor, and those in `circle` whom they know."""
        friends = self._ties.neighbours(anchors[:1]) & self._free
        pool = mask(anchors, len(circle))
        pool[best(self._worth, friends, self._limit // 4)] = True
        pool[best(self._promise, friends & ~pool, self._limit // 4)] = True
        known = circle & self._free & (self._ties.spread(pool) > 0)
        return self._grow(pool, known) | self._bridges(anchors)

    def beyond(self, anchors: Sequence[int], present: Mask) -> Mask:
        """The pool within the fewest steps of the host that can fill the table."""
        start = mask(anchors, len(present))
        circle = reach(self._ties, mask(anchors[:1], len(present)), present, steps=NEAR)
        while reach(self._ties, start, circle & self._free, enough=self._size).sum() < self._size:
            wider = reach(self._ties, circle, present, steps=1)
            if wider.sum() == circle.sum():
                break
            circle = wider
        return self._grow(start, circle & self._free) | self._bridges(anchors)

    def around(self, anchors: Sequence[int]) -> Mask:
        """The pool that grows outward from the anchors, however far."""
        return self._grow(mask(anchors, len(self._free)), self._free) | self._bridges(anchors)

    def anywhere(self) -> Mask:
        """The pool around the most promising people, in circles large enough for the table."""
        circles = self._ties.circles(self._free)
        large = self._free & (np.bincount(circles + 1)[circles + 1] >= self._size)
        starts = best(self._promise, large, STARTS)
        # Many starts can use up the pool before any has a full table around it.
        surely = self._grow(mask(starts[:1], len(large)), large, self._size)
        return surely | self._grow(mask(starts, len(large)), large, 2 * self._limit)

    def strangers(self, among: Mask) -> Mask:
        """The people in `among` who are worth most, whether they know anyone or not."""
        chosen = best(self._worth, among & self._free, self._limit)
        return mask(chosen, len(among))

    def _grow(self, pool: Mask, among: Mask, limit: int | None = None) -> Mask:
        limit = limit or self._limit
        pool = pool.copy()
        while (room := limit - pool.sum()) > 0:
            pull = self._ties.spread(pool)
            frontier = among & ~pool & (pull > 0)
            if not frontier.any():
                break
            count = min(room, limit // ROUNDS + 1)
            # Half for what they are, and half for whom they bring or hold together.
            pool[best(self._worth, frontier, count // 2)] = True
            appeal = self._promise + 0.1 * saturate(pull, 2 + 0.1 * pull.max())
            pool[best(appeal, frontier & ~pool, count - count // 2)] = True
        return pool

    def _bridges(self, anchors: Sequence[int]) -> Mask:
        """People on the shortest ways from the first anchor to the others."""
        fixed = mask(anchors, len(self._free))
        reached = mask(anchors[:1], len(fixed))
        rings = [reached]
        while (fixed & ~reached).any() and rings[-1].any() and len(rings) <= self._size:
            rings.append((self._ties.spread(rings[-1]) > 0) & (self._free | fixed) & ~reached)
            reached = reached | rings[-1]
        bridges = np.zeros(len(fixed), bool)
        for outer, inner in zip(rings[:1:-1], rings[-2:0:-1], strict=True):
            waiting = outer & (fixed | bridges)
            while waiting.any():
                served = self._ties.spread(waiting)
                chosen = best(served + self._worth / 2, inner & (served > 0), 3)
                bridges[chosen] = True
                waiting &= self._ties.spread(inner & (fixed | bridges)) == 0
        return bridges


def reach(
    ties: Ties,
    start: Mask,
    through: Mask,
    *,
    steps: int | None = None,
    enough: int | None = None,
    large_events: bool = False,
) -> Mask:
    """`start`, and whoever is joined to it, until the steps are taken or enough are found."""
    reached = start
    for _ in range(len(start) if steps is None else steps):
        if enough is not None and reached.sum() >= enough:
            break
        more = through & ~reached & (ties.spread(reached, large_events=large_events) > 0)
        if not more.any():
            break
        reached = reached | more
    return reached
