"""Members' calendar addresses, and the busy times last read from them."""

import json
from collections.abc import Collection, Iterable
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from sqlite_utils import Database

from bot.domain.busy import Busy
from bot.store.database import column, moment, upsert
from bot.store.encoding import seconds
from bot.store.members import ZONE
from connectors.zones import find_zone

_ANY_OFFSET = timedelta(days=1)


class Calendar(NamedTuple):
    person: str
    address: str
    state: Literal["new", "read", "failing"]
    skipped: int = 0


def save(db: Database, calendar: Calendar, due: datetime) -> None:
    upsert(db, "calendars", calendar._asdict() | {"due": seconds(due)})


def find(db: Database, person: str) -> Calendar | None:
    sql = "SELECT person, address, state, skipped FROM calendars WHERE person = ?"
    row = db.execute(sql, [person]).fetchone()
    return Calendar(*row) if row else None


def next_due(db: Database, now: datetime) -> Calendar | None:
    """The calendar to read next. A new one goes first, since its owner is waiting to hear."""
    row = db.execute(
        """SELECT person, address, state, skipped FROM calendars WHERE due <= ?
           ORDER BY state != 'new', due LIMIT 1""",
        [seconds(now)],
    ).fetchone()
    return Calendar(*row) if row else None


def delete(db: Database, person: str) -> None:
    db.execute("DELETE FROM calendars WHERE person = ?", [person])


def busy(
    db: Database, start: datetime, end: datetime, among: Collection[str] | None, zone: ZoneInfo
) -> frozenset[str]:
    """Whose calendar is taken at some point in this stretch: of everyone, or only `among` some.

    `zone` is for the members who have none of their own.
    """
    some = "AND times.person IN (SELECT value FROM json_each(:among))" if among is not None else ""
    rows = db.execute(
        f"""SELECT id, floating, starts, ends, {ZONE}
            FROM calendar_times AS times CROSS JOIN people ON id = times.person
            LEFT JOIN members ON members.person = id
            WHERE starts < :end + floating * :margin AND ends > :start - floating * :margin
            {some}""",
        {
            "start": seconds(start),
            "end": seconds(end),
            "margin": _ANY_OFFSET.total_seconds(),
            "among": json.dumps(list(among or ())),
        },
    )
    return frozenset(
        person
        for person, floating, starts, ends, own_zone in rows
        if not floating
        or Busy(_on_the_wall(starts), _on_the_wall(ends)).overlaps(
            start, end, find_zone(own_zone) or zone
        )
    )


def set_times(db: Database, person: str, times: Iterable[tuple[datetime, datetime]]) -> None:
    """Times without a zone follow the member's own, whatever that is when they are looked up."""
    db.execute("DELETE FROM calendar_times WHERE person = ?", [person])
    rows = [
        (person, *(seconds(at.replace(tzinfo=at.tzinfo or UTC)) for at in span), not span[0].tzinfo)
        for span in times
    ]
    db.conn.executemany("INSERT INTO calendar_times VALUES (?, ?, ?, ?)", rows)


def our_uids(db: Database, since: datetime) -> frozenset[str]:
    """The UIDs of everyone's events since then, since an admin may have imported them all."""
    sql = "SELECT lower(uid) FROM event_times JOIN events ON id = event WHERE starts > ?"
    return frozenset(column(db, sql, [seconds(since)]))


def sent_entries(
    db: Database, person: str, now: datetime
) -> list[tuple[str, datetime, datetime, bool]]:
    """What our calendar files have shown this person, and is still ahead.

    Each is a title, a start, an end, and whether the event still belongs in their calendar.
    """
    rows = db.execute(
        """SELECT json_extract(wish, '$.topic'), starts, starts + duration, shows IS NOT NULL
           FROM sent_times JOIN events ON id = event JOIN calendar_files USING (event, person)
           WHERE person = ? AND starts + duration > ?""",
        [person, seconds(now)],
    )
    return [(title, moment(start), moment(end), bool(held)) for title, start, end, held in rows]


def _on_the_wall(stored: float) -> datetime:
    return moment(stored).replace(tzinfo=None)
