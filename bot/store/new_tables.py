"""Storing many new tables of a round at once."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sqlite_utils import Database

from bot.events.change import Change
from bot.store import events, outbox
from bot.store.database import insert_all, upsert
from bot.store.encoding import Row, seconds


class Rows(NamedTuple):
    """A new table and its messages, encoded ahead, so that a whole round is quick to store."""

    event: Row
    belonging: dict[str, list[Row]]
    """The rows that go with the event, by SQL table. Each is yet to get the event's number."""


def encode(change: Change) -> Rows:
    event = change.event
    belonging: dict[str, list[Row]] = {
        "event_times": [{"starts": seconds(time)} for time in event.times],
        "invitations": [*map(events.invitation_row, event.invitations.values())],
        "outbox": [outbox.notice_row(notice, None, change.now) for notice in change.notices],
    }
    return Rows(events.event_row(event) | {"id": None}, belonging)


def create(db: Database, tables: Iterable[Rows]) -> None:
    belonging: dict[str, list[Row]] = defaultdict(list)
    for table in tables:
        number = upsert(db, "events", table.event)
        for name, rows in table.belonging.items():
            belonging[name] += [row | {"event": number} for row in rows]
    for name, rows in belonging.items():
        insert_all(db, name, rows)
