"""From scores and rules to a group, by way of the planner."""

from collections.abc import Iterator

import numpy as np

import planner
from bot.scoring.arrays import Mask, best, mask
from bot.scoring.plans import NoGroup
from bot.scoring.pool import Scout, reach
from bot.scoring.rules import Rules
from bot.scoring.scores import Scores

KEEN = 0.1
"""The interest that earns a seat for someone who knows nobody at the table."""


class Search:
    def __init__(self, scores: Scores, rules: Rules, size: int) -> None:
        self._scores, self._rules, self._size = scores, rules, size
        self._ties, self._wish = scores.ties, scores.request.wish
        self._count = len(scores.community)
        self._connected = must_connect(scores)
        self._keen = scores.interest.scores >= KEEN

    def group(self) -> list[int]:
        rules = self._rules
        self._seat_newcomers()
        if self._wish.scenario == "my-friends":
            self._keep_to_friends()
        if not rules.seats:
            return rules.anchors
        # Someone with no tie cannot be connected, and must not keep the others from being so.
        core = [each for each in rules.anchors if self._ties.tied[each] or not self._connected]
        if not rules.replanning:
            self._check_size(core)
        for seats in range(min(rules.seats, int(rules.free.sum())), 0, -1):
            if seats < rules.seats and not rules.replanning:
                break
            if found := self._fill(core, seats):
                return list(dict.fromkeys([*rules.anchors, *found]))
        if rules.replanning:
            return rules.anchors
        raise NoGroup("too_few_available", size=self._size, filtered=bool(self._wish.filters))

    def _seat_newcomers(self) -> None:
        rules, untied = self._rules, ~self._ties.tied
        worth = self._scores.worth(self._size)
        present = sum(untied[each] for each in rules.anchors if each != self._scores.host)
        keen = self._keen if self._scores.interest.has_signals else untied
        for _ in range(min(self._wish.newcomers - present, rules.seats)):
            for newcomer in best(worth, rules.free & untied & keen, 1):
                rules.seat(int(newcomer))

    def _keep_to_friends(self) -> None:
        host = self._scores.host
        if host is None:
            raise NoGroup("needs_host")
        friends = self._ties.linked(np.array([host]), np.arange(self._count))[0]
        if not self._rules.replanning:
            known = self._ties.spread(mask([host], self._count)) > 0
            known[self._rules.anchors] = False
            if known.sum() < self._rules.seats:
                raise NoGroup("too_few_friends", size=self._size, host=self._scores.request.host)
        self._rules.free &= friends

    def _check_size(self, core: list[int]) -> None:
        """Refuse on public facts alone, so that a refusal tells nothing of who is available."""
        community = self._scores.community
        invitable = community.present.copy()
        if invitable.sum() < self._size:
            raise NoGroup("too_few_people", size=self._size, count=int(invitable.sum()))
        if not (self._connected and self._ties.synced) or (self._rules.anchors and not core):
            return
        invitable[community.find(self._wish.excluded)] = False
        needed = len(core) + self._rules.seats
        if core:
            start = mask(core, self._count)
            largest = reach(self._ties, start, invitable, enough=needed, crowds=True).sum()
        else:
            largest = np.bincount(
                self._ties.circles(invitable, crowds=True)[invitable], minlength=1
            ).max()
        if largest < needed:
            around = [community.members.ids[each] for each in core[:1]]
            raise NoGroup("too_few_connected", size=self._size, count=int(largest), around=around)

    def _fill(self, core: list[int], seats: int) -> tuple[int, ...]:
        """The first connected group that a pool gives, or failing that the first group."""
        fallback: tuple[int, ...] = ()
        for pool in self._pools(core, len(core) + seats):
            for result in self._solve(pool, core, len(core) + seats):
                if result.connected or not self._connected:
                    return result.group
                fallback = fallback or result.group
        return fallback

    def _pools(self, core: list[int], size: int) -> Iterator[Mask]:
        scores, free = self._scores, self._rules.free
        scout = Scout(self._ties, scores.worth(self._size), scores.balance, free, size)
        fixed = mask(core, self._count)
        if not self._connected:
            strangers = scout.strangers(free)
            yield fixed | strangers | (scout.around(core) if core else scout.anywhere())
            return
        if scores.host in core:
            yield scout.near(core[0], core, scores.community.present)
        pool = scout.around(core) if core else scout.anywhere()
        yield pool
        # Better an empty seat than someone who knows nobody and cares nothing for the topic.
        choosy = self._rules.replanning and self._ties.synced and scores.host in core
        yield pool | fixed | scout.strangers(self._keen if choosy else free)

    def _solve(self, pool: Mask, core: list[int], size: int) -> Iterator[planner.Result[int]]:
        couples = [pair for pair in self._rules.couples() if pool[list(pair)].any()]
        people = np.flatnonzero(pool | mask((each for pair in couples for each in pair), len(pool)))
        if len(people) < size:
            return
        alone, pairs, linked = self._scores.terms(people, self._size)
        ids: list[int] = people.tolist()
        sources, targets = np.nonzero(linked)
        graph = planner.Graph(alone, sources, targets, pairs[linked], ids=ids)
        candidates, foes = set(ids) - set(core), self._rules.foes
        apart = [
            (one, other)
            for one in sorted(candidates & foes.keys())
            for other in sorted(foes[one] & candidates)
            if one < other
        ]
        seed = self._wish.seed
        for connected in (True, False)[not self._connected :]:
            rules = planner.Constraints(
                required=core, together=couples, apart=apart, connected=connected
            )
            try:
                if connected and core:
                    yield planner.replan(graph, size, rules, staying=core, seed=seed)
                else:
                    yield planner.solve(graph, size, rules, seed=seed)
            except planner.NoGroup:
                continue
            return


def must_connect(scores: Scores) -> bool:
    loose = scores.request.wish.scenario in ("enthusiasts", "separate")
    return not loose and bool(scores.ties.tied.any())
