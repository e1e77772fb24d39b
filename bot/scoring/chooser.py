"""The way in: from a request to a plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from bot.domain.guest_list import GuestList, NoGroup, Remark
from bot.scoring.arrays import best
from bot.scoring.attributes import values_to_mix
from bot.scoring.community import Community
from bot.scoring.eligibility import Eligibility
from bot.scoring.meaning import Meaning
from bot.scoring.model import Model
from bot.scoring.reasons import Explainer
from bot.scoring.request import Experience, Request
from bot.scoring.scores import Scores
from bot.scoring.search import Search

ALTERNATES = 6
SIZES_TRIED = 7
"""How many sizes `choose` tries, evenly spaced, when a range holds more."""
NEARLY_AS_GOOD = 0.95
"""A larger table is recommended if its willingness per person is this share of the best."""


@dataclass(frozen=True)
class Chooser:
    """Chooses guests. It costs nothing to make and keeps no state, so threads may share one."""

    community: Community
    meaning: Meaning | None = None
    model: Model = field(default_factory=Model)

    @classmethod
    def prepared(cls, community: Community, meaning: Meaning | None) -> Self:
        """A chooser whose language model has read the community's phrases, so no plan waits."""
        if meaning:
            meaning.prepare(community.phrases)
        return cls(community, meaning)

    def choose(self, request: Request, experience: Experience) -> GuestList:
        """The best group, and for a range of sizes that of the recommended size.

        With `request.seated` or `request.replan` it never refuses, but may leave seats empty.
        """
        sizes = _sizes(request)
        picks = np.linspace(0, len(sizes) - 1, SIZES_TRIED).round().astype(int)
        plans = self._plans(request, experience, [sizes[pick] for pick in sorted(set(picks))])
        return recommend(plans)

    def compare(self, request: Request, experience: Experience) -> list[GuestList]:
        """A plan for each size that has a group. It refuses only if none has."""
        return self._plans(request, experience, _sizes(request))

    def describe(
        self, request: Request, experience: Experience, guests: Iterable[str]
    ) -> GuestList:
        """Scores and reasons for these guests, in this order, and who might take a seat next."""
        listed = [person for person in dict.fromkeys(guests) if person != request.host]
        scores = self.scores(request, experience, listed)
        indices = [scores.community.indices[person] for person in listed]
        host = [] if scores.host is None else [scores.host]
        return _plan(scores, experience, host + indices, request.wish.size, alternates=True)

    def scores(self, request: Request, experience: Experience, seated: Iterable[str]) -> Scores:
        """The scores for a request. The host and the seated are added if they are not known."""
        people = {*seated} if request.host is None else {*seated, request.host}
        community = self.community.including(people)
        return Scores(community, request, experience, self.meaning, self.model)

    def _plans(
        self, request: Request, experience: Experience, sizes: Sequence[int]
    ) -> list[GuestList]:
        if not self.community.present.any() and not (request.seated or request.replan):
            raise NoGroup("empty_community")
        if request.wish.mix and not request.replan:
            if request.wish.scenario != "meet":
                raise NoGroup("mix_needs_meet", attribute=request.wish.mix)
            values_to_mix(self.community.members.attributes, request.wish.mix)
        scores = self.scores(request, experience, request.seated)
        plans, refusals = [], []
        for size in sizes:
            try:
                group = Search(
                    scores, Eligibility(scores, experience.preferences, size), size
                ).group()
            except NoGroup as refusal:
                refusals.append(refusal)
                continue
            worth = scores.worth(size)
            group = sorted(group, key=lambda person: (person != scores.host, -worth[person]))
            plans.append(_plan(scores, experience, group, size))
        if not plans:
            raise refusals[0]
        return plans


def recommend(plans: Sequence[GuestList]) -> GuestList:
    """The largest table that is, head for head, nearly as willing as the best."""
    if len(plans) == 1:
        return plans[0]
    top = max(plan.willingness / plan.size for plan in plans)
    bar = top - (1 - NEARLY_AS_GOOD) * abs(top)
    chosen = [plan for plan in plans if plan.willingness / plan.size >= bar][-1]
    remark = Remark("recommended_size", number=chosen.size)
    return replace(chosen, remarks=(*chosen.remarks, remark))


def _sizes(request: Request) -> range:
    wish = request.wish
    largest = wish.size if request.seated or request.replan else max(wish.max_size or 0, wish.size)
    return range(wish.size, largest + 1)


def _plan(
    scores: Scores, experience: Experience, group: list[int], size: int, *, alternates: bool = False
) -> GuestList:
    explainer = Explainer(scores, experience.preferences, group)
    guests = explainer.guests([person for person in group if person != scores.host])
    return GuestList(
        size=size,
        guests=guests,
        willingness=scores.willingness(np.array(group, int), size),
        remarks=explainer.remarks(guests),
        alternates=explainer.guests(_alternates(scores, experience, group)) if alternates else (),
    )


def _alternates(scores: Scores, experience: Experience, group: list[int]) -> list[int]:
    """Those who would add most to the group as it stands."""
    size = scores.request.wish.size
    free = Eligibility(scores, experience.preferences, len(group), seated=group).free
    known = scores.ties.neighbours(group)
    if scores.request.wish.scenario == "my-friends" and scores.host is not None:
        free &= scores.ties.neighbours([scores.host])
    elif scores.must_connect and (free & known).any():
        free &= known
    shortlist = best(scores.worth(size), free, 20 * ALTERNATES)
    alone, pairs, _ = scores.terms(np.array([*group, *shortlist], int), size)
    gain = (alone + (pairs + pairs.T)[:, : len(group)].sum(axis=1))[len(group) :]
    return [int(person) for person in shortlist[np.argsort(-gain, kind="stable")[:ALTERNATES]]]
