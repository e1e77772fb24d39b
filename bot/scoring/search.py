"""From scores and eligibility to a group, by way of the planner."""

from collections.abc import Iterator

import numpy as np

import planner
from bot.domain.guest_list import NoGroup
from bot.scoring import meeting
from bot.scoring.arrays import Indices, Mask, best, mask
from bot.scoring.eligibility import Eligibility
from bot.scoring.pool import POOL, Scout, reach
from bot.scoring.problem import Group, Problem
from bot.scoring.scores import Scores


class Search:
    def __init__(self, scores: Scores, eligibility: Eligibility, size: int) -> None:
        self._scores, self._eligibility, self._size = scores, eligibility, size
        self._ties, self._wish = scores.ties, scores.request.wish
        self._count = len(scores.community)
        self._connected = scores.must_connect

    def group(self) -> list[int]:
        eligibility = self._eligibility
        self._seat_newcomers()
        if self._wish.scenario == "my-friends":
            self._keep_to_friends()
        if not eligibility.seats:
            return eligibility.anchors
        # Someone with no tie cannot be connected, and must not keep the others from being so.
        core = [
            each for each in eligibility.anchors if self._ties.tied[each] or not self._connected
        ]
        if eligibility.replanning:
            eligibility.free &= suitable(self._scores, eligibility)
        else:
            self._check_size(core)
        for seats in range(min(eligibility.seats, int(eligibility.free.sum())), 0, -1):
            if seats < eligibility.seats and not eligibility.replanning:
                break
            if found := self._fill_in_turn(core, len(core) + seats):
                return list(dict.fromkeys([*eligibility.anchors, *found]))
        if eligibility.replanning:
            return eligibility.anchors
        raise NoGroup("too_few_available", size=self._size, filtered=bool(self._wish.filters))

    def _seat_newcomers(self) -> None:
        eligibility, untied = self._eligibility, ~self._ties.tied
        present = sum(untied[each] for each in eligibility.anchors if each != self._scores.host)
        for _ in range(min(self._wish.newcomers - present, eligibility.seats)):
            keen = eligibility.free & untied & self._scores.interest.keen
            for newcomer in best(self._scores.worth(self._size), keen, 1):
                eligibility.seat(int(newcomer))

    def _keep_to_friends(self) -> None:
        host = self._scores.host
        if host is None:
            raise NoGroup("needs_host")
        friends = self._ties.neighbours([host]) & ~mask(self._eligibility.anchors, self._count)
        if not self._eligibility.replanning and friends.sum() < self._eligibility.seats:
            raise NoGroup("too_few_friends", size=self._size, host=self._scores.request.host)
        self._eligibility.free &= friends

    def _check_size(self, core: list[int]) -> None:
        """Refuse on public facts alone, so that a refusal tells nothing of who is available."""
        community = self._scores.community
        invitable = community.present.copy()
        if invitable.sum() < self._size:
            raise NoGroup("too_few_people", size=self._size, count=int(invitable.sum()))
        if not self._connected:
            return
        invitable[community.find(self._wish.excluded)] = False
        needed = len(core) + self._eligibility.seats
        if core:
            start = mask(core, self._count)
            largest = reach(self._ties, start, invitable, enough=needed, large_events=True).sum()
        else:
            circles = self._ties.circles(invitable, large_events=True)
            largest = np.bincount(circles[invitable], minlength=1).max()
        if largest < needed:
            around = [community.members.ids[each] for each in core[:1]]
            raise NoGroup("too_few_connected", size=self._size, count=int(largest), around=around)

    def _fill_in_turn(self, core: list[int], size: int) -> Group:
        """Fill the seats without the overasked, and only failing that with them.

        Otherwise whoever connects the host to all the others would be at every table.
        """
        free = self._eligibility.free
        rested = free & ~self._scores.overasked
        if size - len(core) <= rested.sum() < free.sum() and (
            group := self._fill(core, size, rested)
        ):
            return group
        return self._fill(core, size, free)

    def _fill(self, core: list[int], size: int, free: Mask) -> Group:
        """A group from the nearest pool that gives one, with strangers as the last resort."""
        scores = self._scores
        if scores.affinity:
            pool = meeting.candidates(scores.affinity, scores.worth(self._size), core, free)
            problem = self._problem(pool, core, connected=False)
            found, known = problem.solve(size), self._ties.linked(problem.people, problem.people)
            return meeting.with_nobody_left_out(problem, known, found.group) if found else ()
        scout = Scout(self._ties, scores.worth(self._size), scores.balance, free, size)
        if not self._connected:
            friends = scout.around(core) if core else scout.anywhere()
            return self._solve(friends | scout.strangers(free), core, size, connected=False)
        pool = mask(core, self._count)
        for pool in self._pools(scout, core):
            if group := self._solve(pool, core, size, connected=True):
                return self._with_keen_friends(group, core, free)
        near = scores.near(core)
        return self._solve(
            pool | scout.strangers(near), core, size, connected=False
        ) or self._solve(pool | scout.strangers(free), core, size, connected=False)

    def _with_keen_friends(self, group: Group, core: list[int], free: Mask) -> Group:
        """A guest who shows no interest gives way to a guest's keen friend, however far."""
        interest, table = self._scores.interest, mask(group, self._count)
        staying = [each for each in group if each in core or interest.sign(each)]
        if self._scores.host not in core or len(staying) == len(group):
            return group
        friends = self._ties.neighbours(group) & free & interest.keen & ~table
        table[best(self._scores.worth(self._size), friends, POOL)] = True
        if table.sum() == len(group):
            return group
        found = self._problem(table, staying, connected=True).solve(len(group))
        return found.group if found and found.connected else group

    def _pools(self, scout: Scout, core: list[int]) -> Iterator[Mask]:
        if self._scores.host in core:
            yield scout.near(core, self._scores.near(core[:1]))
            yield scout.beyond(core, self._scores.community.present)
        yield scout.around(core) if core else scout.anywhere()

    def _solve(self, pool: Mask, core: list[int], size: int, *, connected: bool) -> Group:
        problem = self._problem(pool, core, connected=connected)
        found = problem.solve(size)
        if found and connected and self._scores.host in core:
            # Where it can be done, each guest knows the host or someone at the table who does.
            people, linked = problem.people, problem.terms.linked
            hubs = np.isin(people, core) | linked[people == core[0]][0]
            chosen = np.isin(people, found.group)
            if not linked[np.ix_(chosen & ~hubs, chosen & hubs)].any(axis=1).all():
                closer = problem.solve(size, linked & (hubs | hubs[:, None]))
                found = closer if closer and closer.connected >= found.connected else found
        return found.group if found else ()

    def _problem(self, pool: Mask, core: list[int], *, connected: bool) -> Problem:
        couples = [pair for pair in self._eligibility.couples() if pool[list(pair)].any()]
        people = np.flatnonzero(pool | mask((each for pair in couples for each in pair), len(pool)))
        constraints = planner.Constraints(
            required=core, together=couples, apart=self._apart(people), connected=connected
        )
        return Problem(people, self._scores.terms(people, self._size), constraints, self._wish.seed)

    def _apart(self, people: Indices) -> list[tuple[int, int]]:
        candidates = set(people.tolist()) - set(self._eligibility.anchors)
        foes = self._eligibility.foes
        return [
            (one, other)
            for one in sorted(candidates & foes.keys())
            for other in sorted(foes[one] & candidates)
            if one < other
        ]


def suitable(scores: Scores, eligibility: Eligibility) -> Mask:
    """Who is better than an empty seat.

    That is whoever knows someone at the table, and the keen who are near or can be joined to it.
    """
    ties, request = scores.ties, scores.request
    core = [each for each in eligibility.anchors if ties.tied[each]]
    wanted = np.ones(len(eligibility.free), bool)
    if request.replan and scores.balance.any() and not scores.affinity:
        wanted = scores.interest.keen.copy()
        if request.wish.scenario != "enthusiasts":
            wanted |= ties.neighbours(core)
    if scores.must_connect and core:
        start, enough = mask(core, len(wanted)), len(core) + 10 * eligibility.seats
        wanted &= scores.near(core) | reach(ties, start, wanted & eligibility.free, enough=enough)
    return wanted
