"""Willingness: interest and tightness, put on one scale for one request."""

from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

import numpy as np

from bot.scoring.affinity import Affinity
from bot.scoring.arrays import Floats, Indices, Mask, mask
from bot.scoring.attributes import values_to_mix
from bot.scoring.community import Community
from bot.scoring.interest import Interest
from bot.scoring.lessons import learn
from bot.scoring.meaning import Meaning
from bot.scoring.model import Model
from bot.scoring.pool import NEAR, reach
from bot.scoring.privacy import known_to
from bot.scoring.request import Experience, Request
from bot.scoring.rotation import Rotation
from bot.scoring.tastes import Tastes
from bot.scoring.tightness import Ties
from bot.scoring.words import terms

HOST_SHARE = 0.5
"""The part of a guest's tightness that is their tie to the host."""
PASSED_OVER = 0.3
"""What is left of the worth of an earlier draft's guest."""
STEP_BACK = 0.02
"""Taken outright from someone who steps back, so that people rotate where all score nothing."""
EACH_TURN = 0.3
"""Subtracted for each recent invitation to this host's topic, and less the keener they are."""
DEVOTED = 0.5
"""Someone this interested may be asked again and again."""
DRAWN, DRAWN_LOSE = 0.4, 0.8
"""Where nobody's interest can decide, this share of people lose this much of their worth."""
TIEBREAK = 1e-4
"""The most that chance adds to a worth, so the seed and not the member list breaks ties."""
LOOSE = ("enthusiasts", "separate", "meet")
"""The scenarios whose guests need not be connected."""


class Terms(NamedTuple):
    """Willingness among some people: the sum of `alone` and of `pairs` over those chosen."""

    alone: Floats
    pairs: Floats
    linked: Mask


class Scores:
    """What each person, and each pair, would add to the willingness of one request's group."""

    def __init__(
        self,
        community: Community,
        request: Request,
        experience: Experience,
        meaning: Meaning | None = None,
        model: Model | None = None,
    ) -> None:
        wish, preferences, count = request.wish, experience.preferences, len(community)
        known = known_to(request.hosts, experience, request.now)
        lessons = learn(community, known, request.now)
        self.community, self.request, self.model = community, request, model or Model()
        self.host = None if request.host is None else community.indices[request.host]
        self.interest = Interest(community, lessons, preferences, request, self.model, meaning)
        self.ties = Ties(community, lessons, preferences)
        self.affinity: Affinity | None = None
        """In `meet`, it takes the place of tightness."""
        if wish.scenario == "meet":
            values = values_to_mix(community.members.attributes, wish.mix, strict=False)
            tastes = Tastes(community, preferences)
            self.affinity = Affinity(self.ties, tastes, lessons.seated, meet=True, values=values)

        self.must_connect = self.ties.mapped and wish.scenario not in LOOSE

        fixed = wish.fixed_balance
        self.balance = np.full(count, wish.asked_balance if fixed is None else fixed)
        for person, theirs in preferences.items():
            if theirs.balance is not None and fixed is None:
                self.balance[community.find([person])] = theirs.balance

        self._near: dict[tuple[int, ...], Mask] = {}
        self._host_share = 0.0
        self.to_host, self._from_host = np.zeros((2, count))
        if self.host is not None and self.ties.tied[self.host] and not self.affinity:
            self._host_share = 1.0 if wish.scenario == "my-friends" else HOST_SHARE
            host, near = np.array([self.host]), np.flatnonzero(self.near([self.host]))
            self.to_host[near] = self.ties.between(near, host)[:, 0]
            self._from_host[near] = self.ties.between(host, near)[0]

        rotation = Rotation.off(count)
        if wish.rotate:
            rotation = Rotation.of(community, known, wish.topic, request.now)
        self._weight, self._worth, self.overasked = self._alone(rotation)
        self._tiebreak = TIEBREAK * np.random.default_rng(wish.seed).random(count)

    def near(self, core: Sequence[int]) -> Mask:
        """Friends of friends of the first of these people, and friends of any of them."""
        if (key := tuple(core)) not in self._near:
            present = self.community.present
            circle = reach(self.ties, mask(core[:1], len(present)), present, steps=NEAR)
            self._near[key] = circle | self.ties.neighbours(core)
        return self._near[key].copy()

    def worth(self, size: int, *, exact: bool = False) -> Floats:
        """What each person adds by themselves and with the host, whoever else comes."""
        worth = self._worth if exact else self._worth + self._tiebreak
        if self.host is None:
            return np.asarray(worth)
        pleasure = (1 - self.balance[self.host]) * self._from_host / max(size - 1, 1)
        return np.asarray(worth + self._weight * pleasure)

    def terms(self, people: Indices, size: int, *, exact: bool = False) -> Terms:
        """The parts of willingness among these people. `exact` leaves out the tiebreak.

        A guest's ties are averaged over the other guests, or a large table would drown their one
        interest.
        """
        if self.affinity:
            draw, cost = self.affinity.between(people, people)
            weight = self._weight[people] * (1 - self.balance[people]) / max(size - 1, 1)
            pairs = draw * np.outer(weight, self._weight[people]) - cost / 2
            return Terms(self.worth(size, exact=exact)[people], pairs, pairs != 0)
        linked = self.ties.linked(people, people)
        guests = self._weight[people] * (people != self.host)
        others = max(size - 1 - (self.host is not None), 1)
        weight = guests * (1 - self.balance[people]) * (1 - self._host_share) / others
        pairs = self.ties.between(people, people) * linked * np.outer(weight, guests)
        return Terms(self.worth(size, exact=exact)[people], pairs, linked)

    def willingness(self, group: Indices, size: int) -> float:
        alone, pairs, _ = self.terms(group, size, exact=True)
        return float(alone.sum() + pairs.sum())

    def _alone(self, rotation: Rotation) -> tuple[Floats, Floats, Mask]:
        """Each person's weight after rotation, what they add alone, and who is overasked.

        The overasked are chosen only if the table cannot be filled without them.
        """
        community, request, count = self.community, self.request, len(self.community)
        kept = mask(
            community.find({*request.seated, *request.wish.required, *request.hosts}), count
        )
        passed_over = mask(community.find(request.passed_over), count)
        freshness = np.where(kept, 1, rotation.freshness * PASSED_OVER**passed_over)
        weight = freshness * np.where(kept, 1, self._lots())

        # A yes must not itself be the reason to ask the same people again.
        interest = self.interest.scores.clip(min=0)
        devotion = np.minimum(interest, self.interest.apart_from("invitation"))
        interest = devotion + (interest - devotion) * freshness**2
        indifference = (1 - devotion / DEVOTED).clip(min=0) * ~kept
        rest = STEP_BACK * (1 - freshness) + EACH_TURN * rotation.load * indifference

        if request.wish.fixed_balance is None:
            interest += self.interest.boost()
        willing = self.balance * interest + (1 - self.balance) * self._host_share * self.to_host
        # A dislike counts at any balance: nobody comes to what they hate for the company.
        worth = weight * willing - self.interest.aversion - rest
        return weight, worth, rotation.often_asked & (indifference > 0)

    def _lots(self) -> Floats | float:
        """Random weights, for a topic in which nobody shows an interest.

        Without them, every such topic would get the same closest circle. They matter less where
        there are few people to choose from.
        """
        wish = self.request.wish
        if self.affinity or not self.balance.any() or self.interest.decides():
            return 1.0
        choice = np.clip(self.ties.tied.sum() / wish.size / 2 - 1, 0, 1)
        topic = crc32(ascii(terms(wish.topic)).encode())
        drawn = np.random.default_rng([wish.seed, topic]).random(len(self.community))
        return np.asarray(1 - DRAWN_LOSE * choice * (drawn < DRAWN))
