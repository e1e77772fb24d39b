"""Tightness (τ), from 0 to 1 and directed. It is only ever worked out for a few people at once."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import bmat, diags_array, hstack

from bot.domain.people import Preferences
from bot.scoring.arrays import (
    Floats,
    Indices,
    Mask,
    Sparse,
    either,
    mask,
    pattern,
    saturate,
    sparse,
)
from bot.scoring.community import Community
from bot.scoring.history import recency
from bot.scoring.lessons import Lessons
from bot.scoring.pairs import Grid, Pairs

FRIENDSHIP = 0.5
NAMED = 0.8
"""The tightness that `friend NAME` gives, from the one who typed it."""
CONTACT = 0.9
RECEIVED = 0.25
"""Being written to counts for this much of writing."""
COMMON_FRIENDS = 0.5
SHARED_EVENTS = 0.6
LARGEST_MEETING = 150
"""Nobody is taken to have met at an event larger than this."""
THINNING = 0.25
"""A shared event is divided by the number of others there, raised to this power."""
HALF_EVENT = 1.0
"""This much shared attendance gives half of `SHARED_EVENTS`."""
SPREAD = 0.05
"""This share of all of someone's contact is added to what half of `CONTACT` takes.

So someone who writes to everyone is less close to each.
"""
EVENT_SPREAD = 0.02
"""The same for all the events that they have been to."""
MAPPED_SHARE, MAPPED_PEOPLE = 0.2, 50
"""A group must be connected once this share of members, or this many, have a synced tie."""


class Ties:
    """Who knows whom, and how well.

    Shared events stay a matrix of people by events, so memory grows with an event's guests and not
    with their pairs.
    """

    def __init__(
        self, community: Community, lessons: Lessons, preferences: Mapping[str, Preferences]
    ) -> None:
        self._community = community
        count = len(community)
        self.partners = _partners(community, preferences)
        named = [
            (person, friend)
            for who, theirs in preferences.items()
            if theirs.friends
            for person in community.find([who])
            for friend in community.find(theirs.friends - {who})
        ]
        pairs = np.array(sorted({*named, *self.partners.items()}), int).reshape(-1, 2)
        self._named = sparse(pairs[:, 0], pairs[:, 1], 1, (count, count))
        self._named_by = self._named.T.tocsr()

        public, own = community.gatherings, lessons.met
        attendance = hstack([public.attendance, own.attendance], "csr")
        heads = np.bincount(attendance.indices, minlength=attendance.shape[1])
        self._large_events = pattern(attendance[:, heads > LARGEST_MEETING])
        small = (heads > 1) & (heads <= LARGEST_MEETING)
        enjoyed = attendance[:, small]
        self._tables = pattern(enjoyed)
        age = np.concatenate([public.age, own.age])[small]
        self._enjoyed = enjoyed @ diags_array(recency(age) / (heads[small] - 1.0) ** THINNING)

        self._degree = np.diff(community.links.indptr)
        self.tied: Mask = self.spread(community.present) > self._tables.sum(axis=1)
        """Who has any tie at all."""
        synced = np.count_nonzero(self._degree + public.attendance @ small[: len(public.age)])
        self.mapped = bool(synced >= min(MAPPED_SHARE * count, MAPPED_PEOPLE))
        """Whether the platform or the files tell of enough ties to insist on a connected group."""

    def neighbours(self, people: Sequence[int]) -> Mask:
        return self.spread(mask(people, len(self.tied))) > 0

    def spread(self, amounts: Floats | Mask, *, large_events: bool = False) -> Floats:
        """What reaches each person, if everyone passes their amount along each of their ties."""
        amounts = amounts.astype(float)
        reached = self._community.links @ amounts
        if self._named.nnz:
            reached += self._named @ amounts + self._named_by @ amounts
        for tables in (self._tables, self._large_events)[: 1 + large_events]:
            if tables.nnz:
                reached += tables @ (amounts @ tables)
        return np.asarray(reached)

    def circles(self, among: Mask, *, large_events: bool = False) -> Indices:
        """A label for each person, shared by all whom a chain of ties within `among` joins."""
        from scipy.sparse.csgraph import connected_components  # slow to import, and seldom needed

        tables = hstack([self._tables, self._large_events], "csr") if large_events else self._tables
        people = np.flatnonzero(among)
        direct = (self._community.links + self._named)[people][:, people]
        events = sparse([], [], 0, (tables.shape[1], tables.shape[1]))
        graph = bmat([[direct, tables[people]], [None, events]], "csr")
        labels = np.full(len(among), -1)
        labels[people] = connected_components(graph, directed=False)[1][: len(people)]
        return labels

    def between(self, people: Indices, others: Indices) -> Floats:
        """τ from each of `people` to each of `others`."""
        return self.tightness(Grid(people, others))

    def tightness(self, pairs: Pairs) -> Floats:
        """τ for each pair. Common friends count even between strangers."""
        community, enjoyed = self._community, self._enjoyed
        contact = pairs.entries(community.contact)
        contact += RECEIVED * pairs.reversed_entries(community.contact)
        talk = pairs.of_people(community.contact.sum(axis=1))
        shared, outings = (
            pairs.products(enjoyed, self._tables),
            pairs.of_people(enjoyed.sum(axis=1)),
        )
        common, friends = self.common_friends(pairs), pairs.of_people(self._degree)
        signs = [
            FRIENDSHIP * pairs.entries(community.friends),
            NAMED * pairs.entries(self._named),
            CONTACT * saturate(contact, 2 + SPREAD * talk),
            COMMON_FRIENDS * saturate(common, 2 + np.sqrt(friends)),
            SHARED_EVENTS * saturate(shared, HALF_EVENT + EVENT_SPREAD * outings),
        ]
        return either(signs) * pairs.distinct()

    def common_friends(self, pairs: Pairs) -> Floats:
        """How many friends each pair has in common, by public ties alone."""
        return pairs.products(self._public, self._public)

    def know(self, people: Indices, others: Indices, told: int | None) -> Mask:
        """Who knows whom, by the ties that may be given as a reason.

        A `friend` that only one of the two has typed counts only if that one is `told`, who reads
        it.
        """
        pairs = Grid(people, others)
        named = (pairs.entries(self._named) + (others == told)) * pairs.entries(self._named_by)
        return np.asarray(pairs.entries(self._community.links) + named > 0)

    def have_met(self, pairs: Pairs) -> Mask:
        return (pairs.products(self._tables, self._tables) > 0) & pairs.distinct()

    def linked(self, people: Indices, others: Indices) -> Mask:
        return self.acquainted(Grid(people, others))

    def acquainted(self, pairs: Pairs) -> Mask:
        """Whether each pair has any tie, even one that may not be given as a reason."""
        direct = (self._community.links, self._named, self._named_by)
        return self.have_met(pairs) | (sum(map(pairs.entries, direct)) > 0)

    def friends_of(self, people: Indices) -> Sparse:
        """A row of public ties for each of these people, who count as their own friend."""
        themselves = sparse(np.arange(len(people)), people, 1, (len(people), len(self.tied)))
        return self._public[people] + themselves

    def among(self, people: Indices) -> Sparse:
        """An entry for each two of them who are acquainted, by their positions in `people`."""
        tables = self._tables[people]
        direct = self._community.links + self._named + self._named_by
        return direct[people][:, people] + tables @ tables.T

    @cached_property
    def _public(self) -> Sparse:
        """The public ties, without those to people who have gone."""
        links, present = self._community.links, self._community.present
        return links if present.all() else links @ diags_array(present.astype(float))


def _partners(community: Community, preferences: Mapping[str, Preferences]) -> dict[int, int]:
    partners: dict[int, int] = {}
    for person, theirs in preferences.items():
        answer = preferences.get(theirs.partner or "")
        if theirs.partner and answer and answer.partner == person:
            match community.find([person, theirs.partner]):
                case [first, second]:
                    partners |= {first: second, second: first}
    return partners
