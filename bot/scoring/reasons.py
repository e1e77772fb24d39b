"""Why each guest is there, and what else the host should know about a plan."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from bot.domain.guest_list import Guest, Reason, Remark
from bot.domain.people import Preferences
from bot.scoring.arrays import mask, row
from bot.scoring.chance import chances
from bot.scoring.pairs import Grid
from bot.scoring.pool import reach
from bot.scoring.scores import LOOSE, Scores
from bot.scoring.tastes import Tastes
from bot.scoring.topics import popular_topics


class Explainer:
    def __init__(
        self, scores: Scores, preferences: Mapping[str, Preferences], group: Sequence[int]
    ) -> None:
        self._scores, self._preferences = scores, preferences
        self._community, self._ties = scores.community, scores.ties
        self._ids = scores.community.members.ids
        self._group = np.array(group, int)

    def guests(self, people: Sequence[int]) -> tuple[Guest, ...]:
        """These people with their reasons, as seen from the group. They need not be in it."""
        scores, wish = self._scores, self._scores.request.wish
        # Ordered by public ties alone, since the order of names could give away a private one.
        group = self._group[np.argsort(self._group != scores.host, kind="stable")]
        pairs = Grid(np.array(people, int), group)
        know = self._ties.know(*pairs, told=scores.host)
        met = self._ties.have_met(pairs) & ~know
        linked = (self._ties.common_friends(pairs) > 0) & pairs.distinct() & ~know & ~met
        guests = []
        for index, chance in enumerate(chances(scores, pairs.people).tolist()):
            person, partner = people[index], self._ties.partners.get(people[index], -1)
            newcomer = bool(wish.newcomers and not self._ties.tied[person])
            buddy, in_common = self._buddy(person) if newcomer or scores.affinity else (None, "")
            reason = Reason(
                sign=scores.interest.sign(person),
                knows=self._named(group[know[index]]),
                met=self._named(group[met[index]]),
                requested=self._ids[person] in wish.required,
                partner=self._ids[partner] if partner in group else None,
                buddy=buddy,
                in_common=in_common,
                common_friends=self._named(group[linked[index]]) if scores.affinity else (),
            )
            interest = float(scores.interest.scores[person]) if reason.sign else 0.0
            friends = reason.knows + reason.met
            guests.append(Guest(self._ids[person], interest, friends, reason, newcomer, chance))
        return tuple(guests)

    def remarks(self, guests: Sequence[Guest]) -> tuple[Remark, ...]:
        wish = self._scores.request.wish
        if self._scores.affinity:
            remarks = [*self._on_meeting(guests)]
        else:
            remarks = [*self._on_knowledge(guests), *self._on_ties()]
        newcomers = sum(guest.newcomer for guest in guests)
        if newcomers < min(wish.newcomers, len(guests)):
            remarks.append(Remark("few_newcomers", number=newcomers))
        return tuple(remarks)

    def _named(self, people: Iterable[int]) -> tuple[str, ...]:
        return tuple(self._ids[person] for person in people)

    @cached_property
    def _tastes(self) -> Tastes:
        affinity = self._scores.affinity
        return affinity.tastes if affinity else Tastes(self._community, self._preferences)

    def _buddy(self, person: int) -> tuple[str | None, str]:
        """The member of the group whose tastes are most like theirs, and a taste that they share.

        The taste is the rarest one beside the topic. A newcomer's buddy is a guest with ties if
        there is one, who can make introductions.
        """
        candidates = [each for each in self._group.tolist() if each != person]
        if not self._scores.affinity:
            guests = [each for each in candidates if each != self._scores.host]
            candidates = [each for each in guests if self._ties.tied[each]] or guests or candidates
        if not candidates:
            return None, ""
        vectors = self._tastes.vectors
        shared = vectors[candidates].multiply(vectors[[person]]).tocsr()
        topic = self._tastes.number(self._scores.request.wish.topic)
        shared.data[shared.indices == topic] = 0
        buddy = int(shared.sum(axis=1).argmax())
        tastes, weights = row(shared, buddy)
        in_common = self._tastes.names[tastes[weights.argmax()]] if weights.any() else ""
        return self._ids[candidates[buddy]], in_common

    def _on_meeting(self, guests: Sequence[Guest]) -> Iterator[Remark]:
        if not self._scores.interest.has_signals and not self._ties.tied.any():
            yield Remark("no_signals")
        if any(set(guest.friends) - {guest.reason.partner} for guest in guests):
            yield Remark("acquainted")

    def _on_knowledge(self, guests: Sequence[Guest]) -> Iterator[Remark]:
        """What the choice could not draw on, and what it went by instead."""
        scores, topic = self._scores, self._scores.request.wish.topic
        interest, any_ties = scores.interest, bool(self._ties.tied.any())
        by_ties = any_ties and bool(scores.must_connect or scores.balance.min() < 1)
        keen = sum(guest.reason.sign is not None for guest in guests)
        if not scores.balance.any():
            if not any_ties:
                yield Remark("no_ties", by_lot=True)
            if 2 * keen < len(guests) and interest.is_shown():
                yield Remark("few_keen", number=keen)
        elif not interest.has_signals:
            yield Remark("no_interests", by_lot=not by_ties) if any_ties else Remark("no_signals")
        elif not keen and not interest.is_shown():
            liked = popular_topics(self._community, self._preferences, topic, for_everyone=False)
            yield Remark("unknown_topic", liked, by_lot=not by_ties)
        else:
            if 2 * keen < len(guests):
                yield Remark("few_keen", number=keen)
            if not any_ties and scores.request.wish.scenario != "enthusiasts":
                yield Remark("no_ties")

    def _on_ties(self) -> Iterator[Remark]:
        ties, host, count = self._ties, self._scores.host, len(self._community)
        if not self._scores.must_connect:
            loose = self._scores.request.wish.scenario in LOOSE
            if ties.tied.any() and not loose and not self._holds_together(self._group.tolist()):
                yield Remark("few_ties")
            return
        if host is not None and not ties.tied[host]:
            yield Remark("host_without_ties", person=self._ids[host])
        newcomers = self._scores.request.wish.newcomers
        expected = [
            person
            for person in self._group
            if ties.tied[person] or not (newcomers or person == host)
        ]
        if not self._holds_together(expected):
            yield Remark("split")
        elif host is not None and ties.tied[host]:
            near = self._scores.near([host])
            near[self._community.find(self._scores.request.wish.required)] = True
            if far := int((mask(expected, count) & ~near).sum()):
                yield Remark("reached_far", number=far)

    def _holds_together(self, people: Sequence[int]) -> bool:
        table = mask(people, len(self._community))
        return bool(reach(self._ties, mask(people[:1], len(table)), table).sum() == len(people))
