"""A community in memory: sparse matrices with a row for each person, and never all their pairs."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple, Self

import numpy as np

from bot.scoring.arrays import (
    Floats,
    Indices,
    Mask,
    Sparse,
    ages,
    codes,
    fade,
    padded,
    pattern,
    sparse,
)
from bot.scoring.phrases import Phrases
from bot.scoring.signals import (
    DAY,
    Attendances,
    Friendships,
    Interactions,
    Interests,
    Signals,
    combine,
    derive,
)
from connectors.records import Batch, Person

Attributes = Mapping[str, tuple[str, ...]]

FOLLOW = 0.5
"""What a one-way follow counts for, where a friendship is 1."""
INTERACTIONS = {"call": 2.0, "reply": 1.0, "mention": 0.7, "boost": 0.4, "reaction": 0.3}
"""What each kind of interaction counts for. Any other kind counts 1, as a message does."""
INTERACTION_HALF_LIFE = 90.0
INTEREST_HALF_LIVES = {"declared": 365, "profile": 365, "channel": 365, "hashtag": 90, "post": 90}


class Members(NamedTuple):
    numbers: Sequence[int]
    """The number by which signals refer to each member."""
    ids: Sequence[str]
    attributes: Sequence[Attributes]


class Gatherings(NamedTuple):
    """Past events."""

    attendance: Sparse
    """A matrix of people by events."""
    title: Indices
    """Each event's title, as its position among the phrases."""
    time: Floats
    age: Floats

    @property
    def heads(self) -> Indices:
        return np.bincount(self.attendance.indices, minlength=len(self.time))


class Posts(NamedTuple):
    """A row for each day on which someone posted."""

    words: Sparse
    """A matrix of those rows by phrases: how often the author used each word that day."""
    author: Indices
    age: Floats


@dataclass(frozen=True, eq=False)
class Community:
    """All that syncs have told of a community. It never changes, so threads may share it."""

    members: Members
    indices: Mapping[str, int]
    present: Mask
    friends: Sparse
    contact: Sparse
    """Interactions from row to column, weighed by kind and age."""
    links: Sparse
    """Friendship or contact, in either direction."""
    phrases: Phrases
    likes: Mapping[str, Sparse]
    """For each kind of interest that occurs: people by phrases, weighed by age."""
    dislikes: Sparse
    posts: Posts
    gatherings: Gatherings
    mark: int = 0
    """The last of the store's changes to the roster that it includes."""

    def __len__(self) -> int:
        return len(self.present)

    @classmethod
    def build(cls, members: Members, signals: Signals, now: datetime | None = None) -> Self:
        """Age counts from the newest signal up to `now`, so that an old export still works."""
        builder = _Builder(members, signals, now)
        friends, contact = (
            builder.friends(signals.friendships),
            builder.contact(signals.interactions),
        )
        likes, dislikes, posts = builder.interests(signals.interests)
        stated = len(builder.phrases)
        gatherings = builder.gatherings(signals.attendance)
        shape = len(members.ids), len(builder.phrases)
        known = pattern(friends) + pattern(contact)
        return cls(
            members=members,
            indices={person: index for index, person in enumerate(members.ids)},
            present=np.ones(len(members.ids), bool),
            friends=friends,
            contact=contact,
            links=pattern((known + known.T).tocsr()),
            phrases=Phrases(list(builder.phrases), stated),
            likes={kind: padded(matrix, *shape) for kind, matrix in likes.items()},
            dislikes=padded(dislikes, *shape),
            posts=posts._replace(words=padded(posts.words, len(posts.age), shape[1])),
            gatherings=gatherings,
        )

    @classmethod
    def read(
        cls, batches: Iterable[Batch], now: datetime | None = None, without: Collection[str] = ()
    ) -> Self:
        """The same community that syncing these batches and loading the store would give."""
        people: dict[str, Person] = {}
        numbers: dict[str, int] = {}
        scopes = {}
        for batch in batches:
            for person in batch.people:
                if person.id not in people and person.id not in without:
                    people[person.id], numbers[person.id] = person, len(numbers)
            scopes[batch.scope] = derive(batch, numbers)
        attributes = [person.attributes for person in people.values()]
        members = Members(range(len(people)), list(people), attributes)
        return cls.build(members, combine(scopes.values()), now)

    def amended(self, arrivals: Mapping[str, Attributes], gone: Collection[int] = ()) -> Self:
        """With these people added or brought up to date, and without those of these numbers."""
        if not arrivals and not gone:
            return self
        numbers, ids, attributes = self.members
        numbers, ids, attributes = list(numbers), list(ids), list(attributes)
        indices = dict(self.indices)
        present = self.present & ~np.isin(numbers, list(gone))
        for person, theirs in arrivals.items():
            if person in indices and present[indices[person]]:
                attributes[indices[person]] = theirs
            else:  # whoever was erased and has come back starts afresh
                indices[person] = len(ids)
                numbers.append(-1)
                ids.append(person)
                attributes.append(theirs)
        count = len(ids)
        return replace(
            self,
            members=Members(numbers, ids, attributes),
            indices=indices,
            present=np.pad(present, (0, count - len(self)), constant_values=True),
            friends=padded(self.friends, count, count),
            contact=padded(self.contact, count, count),
            links=padded(self.links, count, count),
            likes={kind: padded(matrix, count) for kind, matrix in self.likes.items()},
            dislikes=padded(self.dislikes, count),
            gatherings=self.gatherings._replace(
                attendance=padded(self.gatherings.attendance, count)
            ),
        )

    def including(self, people: Iterable[str]) -> Self:
        """The community with any of these people added whom it does not hold yet."""
        return self.amended({person: {} for person in sorted(people) if not self.find([person])})

    def find(self, people: Iterable[str]) -> list[int]:
        """The indices of those who are present, in order."""
        indices = (self.indices.get(person) for person in people)
        return sorted({index for index in indices if index is not None and self.present[index]})


class _Builder:
    def __init__(self, members: Members, signals: Signals, now: datetime | None) -> None:
        self.phrases: dict[str, int] = {}
        self._count = len(members.ids)
        self._place = np.full(max(members.numbers, default=0) + 2, -1)
        self._place[np.asarray(members.numbers, int)] = np.arange(self._count)
        columns = signals.interactions.time, signals.interests.time, signals.attendance.time
        times = {time for column in columns for time in set(column) if time is not None}
        # One mistyped year must not make everything else old.
        past = [time for time in times if now is None or time <= now.timestamp()]
        self._newest = max(past, default=min(times, default=0))

    def friends(self, table: Friendships) -> Sparse:
        mutual = np.array(table.mutual, float)
        named = self._between(table, np.ones(len(mutual)))
        both = self._between(table, mutual)
        follows = pattern(named)
        friends = ((both + both.T + follows.multiply(follows.T)) > 0).astype(float)
        return friends.maximum(follows * FOLLOW).tocsr()

    def contact(self, table: Interactions) -> Sparse:
        kinds = np.array([INTERACTIONS.get(kind, 1.0) for kind in table.kind])
        faded = fade(self._ages(table.time), INTERACTION_HALF_LIFE)
        return self._between(table, _bounded(table.amount) * kinds * faded)

    def interests(self, table: Interests) -> tuple[dict[str, Sparse], Sparse, Posts]:
        people, phrases = self._indices(table.person), codes(table.phrase, self.phrases)
        names: dict[str, int] = {}
        kinds, weights, age = (
            codes(table.kind, names),
            _bounded(table.weight),
            self._ages(table.time),
        )

        def matrix(chosen: Mask, values: Floats) -> Sparse:
            shape = self._count, len(self.phrases)
            return sparse(people[chosen], phrases[chosen], values[chosen], shape)

        likes = {}
        for kind, code in names.items():
            chosen = (kinds == code) & (people >= 0) & (weights > 0)
            if chosen.any():
                unit = _units(people, weights, chosen) if kind == "declared" else 1.0
                likes[kind] = matrix(chosen, weights / unit * fade(age, INTEREST_HALF_LIVES[kind]))
        disliked = (people >= 0) & (weights < 0)
        posted = (kinds == names.get("post", -1)) & (people >= 0) & (weights > 0)
        return (
            likes,
            matrix(disliked, fade(age, INTEREST_HALF_LIVES["declared"])),
            self._posts(people[posted], age[posted], phrases[posted], weights[posted]),
        )

    def gatherings(self, table: Attendances) -> Gatherings:
        # A file may give every week's event the same id, or its title and time on one row only.
        times = dict(pair for pair in zip(table.event, table.time, strict=True) if pair[1])
        titles = dict(pair for pair in zip(table.event, table.title, strict=True) if pair[1])
        keys = [
            (event, (time or times.get(event) or 0) // DAY)
            for event, time in zip(table.event, table.time, strict=True)
        ]
        known: dict[tuple[str, int], int] = {}
        people, events = self._indices(table.person), codes(keys, known)
        here = people >= 0
        time = np.full(len(known), np.nan)
        np.fmax.at(time, events, np.array(table.time, float))
        return Gatherings(
            attendance=pattern(sparse(people[here], events[here], 1, (self._count, len(known)))),
            title=codes([titles.get(event, event) for event, _ in known], self.phrases),
            time=time,
            age=ages(time, self._newest),
        )

    def _posts(self, people: Indices, age: Floats, phrases: Indices, counts: Floats) -> Posts:
        days = age.astype(int) * self._count + people
        _, first, rows = np.unique(days, return_index=True, return_inverse=True)
        words = sparse(rows, phrases, counts, (len(first), len(self.phrases)))
        return Posts(words, people[first], age[first])

    def _between(self, table: Friendships | Interactions, values: Floats) -> Sparse:
        people, others = self._indices(table.person), self._indices(table.other)
        here = (people >= 0) & (others >= 0)
        return sparse(people[here], others[here], values[here], (self._count, self._count))

    def _indices(self, numbers: Sequence[int]) -> Indices:
        """The positions of the people with these numbers. It is -1 for someone who has left."""
        return self._place.take(np.array(numbers, int), mode="clip")

    def _ages(self, times: Sequence[int | None]) -> Floats:
        return ages(np.array(times, float), self._newest)


def _bounded(values: Sequence[float]) -> Floats:
    return np.array(values, float).clip(-1e12, 1e12)


def _units(people: Indices, weights: Floats, chosen: Mask) -> Floats:
    """What a favourite weighs, for each row, since a file may count in shares, stars or plays.

    It lies between the person's own and the usual one: a light listener is no less a fan, but one
    star is still less than five.
    """
    top = np.zeros(people.max() + 1)
    np.maximum.at(top, people[chosen], weights[chosen])
    return np.asarray(np.sqrt(top * np.median(top[top > 0])).clip(min=1e-30)[people])
