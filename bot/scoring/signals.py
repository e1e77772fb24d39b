"""What the bot keeps of a batch: tables of signals, column by column, with people as numbers."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from bot.scoring.stop_words import CHATTER
from bot.scoring.words import words
from connectors.records import Batch, Interest
from connectors.text import one_line

DAY = 86_400
LONGEST_PHRASE = 500
WORDS_A_DAY = 60
"""The most words kept of one person's day in a batch, so a pasted log cannot fill the store."""

_NOT_PROSE = re.compile(r"(?<!\S)(?:\S*://|www\.|\S*@)\S*")


class Friendships(NamedTuple):
    person: Sequence[int] = ()
    other: Sequence[int] = ()
    mutual: Sequence[int] = ()


class Interactions(NamedTuple):
    person: Sequence[int] = ()
    other: Sequence[int] = ()
    kind: Sequence[str] = ()
    amount: Sequence[float] = ()
    time: Sequence[int | None] = ()


class Interests(NamedTuple):
    person: Sequence[int] = ()
    kind: Sequence[str] = ()
    phrase: Sequence[str] = ()
    weight: Sequence[float] = ()
    time: Sequence[int | None] = ()


class Attendances(NamedTuple):
    person: Sequence[int] = ()
    event: Sequence[str] = ()
    title: Sequence[str] = ()
    time: Sequence[int | None] = ()


Table = Friendships | Interactions | Interests | Attendances
Row = tuple[Any, ...]


class Signals(NamedTuple):
    """Each field is named after its table in the store, and each column likewise."""

    friendships: Friendships = Friendships()
    interactions: Interactions = Interactions()
    interests: Interests = Interests()
    attendance: Attendances = Attendances()


def derive(batch: Batch, numbers: Mapping[str, int]) -> Signals:
    """The signals in a batch, less those from or toward anyone with no number, such as bots."""
    return Signals(
        Friendships(*_columns(_friendships(batch, numbers))),
        Interactions(*_columns(_interactions(batch, numbers))),
        Interests(*_columns(_interests(batch, numbers))),
        Attendances(*_columns(_attendance(batch, numbers))),
    )


def combine(parts: Iterable[Signals]) -> Signals:
    whole: list[list[list[Any]]] = [[[] for _ in table] for table in Signals()]
    for part in parts:
        for columns, table in zip(whole, part, strict=True):
            for column, values in zip(columns, table, strict=True):
                column.extend(values)
    friendships, interactions, interests, attendance = whole
    return Signals(
        Friendships(*friendships),
        Interactions(*interactions),
        Interests(*interests),
        Attendances(*attendance),
    )


def _columns(rows: Iterable[Row]) -> Iterator[Row]:
    return zip(*rows, strict=True)


def _friendships(batch: Batch, numbers: Mapping[str, int]) -> list[Row]:
    return sorted(
        {
            (numbers[person], numbers[friend], int(mutual))
            for person, friend, mutual in batch.friendships
            if person != friend and person in numbers and friend in numbers
        }
    )


def _interactions(batch: Batch, numbers: Mapping[str, int]) -> Iterator[Row]:
    daily: defaultdict[Row, float] = defaultdict(float)
    for person, toward, kind, time, amount in batch.interactions:
        if person != toward and person in numbers and toward in numbers and amount > 0:
            daily[numbers[person], numbers[toward], kind.lower(), _day(time)] += amount
    for (person, toward, kind, day), amount in daily.items():
        yield person, toward, kind, amount, day


def _interests(batch: Batch, numbers: Mapping[str, int]) -> Iterator[Row]:
    posts = []
    phrases: dict[str, str] = {}
    for interest in batch.interests:
        person, text, kind, weight, time = interest
        if person not in numbers or not weight:
            continue
        if kind == "post":
            posts.append(interest)
            continue
        if text not in phrases:
            phrases[text] = one_line(text[:LONGEST_PHRASE])
        if phrases[text]:
            yield numbers[person], kind, phrases[text], weight, _day(time)
    yield from _word_counts(posts, numbers)


def _word_counts(posts: Iterable[Interest], numbers: Mapping[str, int]) -> Iterator[Row]:
    daily: defaultdict[Row, Counter[str]] = defaultdict(Counter)
    for person, text, _, weight, time in posts:
        used = set(words(_NOT_PROSE.sub(" ", text))) - CHATTER
        content_words = sorted(word for word in used if not word.isdigit())
        daily[numbers[person], _day(time), weight].update(content_words)
    for (number, day, weight), counts in daily.items():
        # Of words used equally often, the longer say more. Their order in the post is lost.
        kept = sorted(counts, key=lambda word: (-counts[word], -len(word)))[:WORDS_A_DAY]
        for word in sorted(kept):
            yield number, "post", word, counts[word] * weight, day


def _attendance(batch: Batch, numbers: Mapping[str, int]) -> Iterator[Row]:
    titles = {row.title: "" for row in batch.attendance}
    titles = {title: one_line(title[:LONGEST_PHRASE]) for title in titles}
    for person, event, title, time in batch.attendance:
        if person in numbers:
            yield numbers[person], event, titles[title], time and int(time.timestamp())


def _day(time: datetime | None) -> int | None:
    return None if time is None else int(time.timestamp() // DAY) * DAY
