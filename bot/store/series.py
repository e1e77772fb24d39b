"""Series of events."""

import json
from dataclasses import replace
from datetime import datetime

from sqlite_utils import Database

from bot.domain.series import Series
from bot.events.series import next_due
from bot.store.database import column, records, upsert
from bot.store.encoding import from_row, maybe_moment, seconds, to_row

_HOST_IS_HERE = """
    EXISTS (SELECT 1 FROM people WHERE people.id = host AND present AND NOT restricted)
    AND host NOT IN (SELECT person FROM missing)"""
"""A series rests while its host is gone, and goes on if they come back."""


def save(db: Database, series: Series) -> Series:
    """A series with the id 0 is new, and gets the next number."""
    row = to_row(series) | {"id": series.id or None, "due": seconds(next_due(series))}
    number = upsert(db, "series", row)
    return series if series.id else replace(series, id=number)


def postpone(db: Database, number: int, until: datetime) -> None:
    db.execute("UPDATE series SET due = ? WHERE id = ?", [seconds(until), number])


def delete(db: Database, number: int) -> None:
    db.execute("DELETE FROM series WHERE id = ?", [number])


def find(db: Database, number: int) -> Series | None:
    return next(iter(_load(db, "id = ?", number)), None)


def hosted_by(db: Database, host: str) -> list[Series]:
    return _load(db, "host = ?", host)


def naming(db: Database, person: str) -> list[Series]:
    return _load(db, "instr(wish || arrangements, ?)", json.dumps(person))


def due(db: Database, now: datetime) -> list[Series]:
    unread = "host IN (SELECT sender FROM inbox)"
    return _load(db, f"due <= ? AND {_HOST_IS_HERE} AND NOT {unread}", seconds(now))


def earliest_due(db: Database) -> datetime | None:
    return maybe_moment(column(db, f"SELECT min(due) FROM series WHERE {_HOST_IS_HERE}")[0])


def _load(db: Database, condition: str, value: object) -> list[Series]:
    rows = records(db, f"SELECT * FROM series WHERE {condition} ORDER BY id", [value])
    return [from_row(row, Series, json_in=("wish", "skipped", "arrangements")) for row in rows]
