"""One person as the bot knows them: what the platform tells, and what they have set."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Literal
from zoneinfo import ZoneInfo

from sqlite_utils import Database

from bot.domain.busy import Busy
from bot.store.community.people import fingerprint, read_attributes
from bot.store.database import column, upsert
from bot.store.encoding import maybe_moment, seconds
from connectors.zones import find_zone

BURST_SECONDS = 60
ZONE = "coalesce(members.timezone, people.timezone, '')"
"""In SQL, the name of the zone that a member has set, or else the platform's, or else nothing."""


@dataclass(frozen=True)
class Member:
    id: str
    name: str
    handle: str
    present: bool
    zone: ZoneInfo | None
    consent: Literal["start", "stop"] | None
    opted_in: bool
    paused_until: datetime | None
    introduced: bool
    restricted: bool


def find(db: Database, person: str) -> Member | None:
    row = db.execute(
        f"""SELECT name, handle, present, {ZONE},
                  consent, opted_in, paused_until, introduced, restricted
           FROM people LEFT JOIN members ON person = id WHERE id = ?""",
        [person],
    ).fetchone()
    if row is None:
        return None
    name, handle, present, zone, consent, opted_in, paused_until, introduced, restricted = row
    return Member(
        id=person,
        name=name or handle or person,
        handle=handle or person,
        present=bool(present),
        zone=find_zone(zone),
        consent=consent,
        opted_in=bool(opted_in) or consent == "start",
        paused_until=maybe_moment(paused_until),
        introduced=bool(introduced),
        restricted=bool(restricted),
    )


def update(db: Database, person: str, **fields: str | float | None) -> None:
    upsert(db, "members", {"person": person, **fields})


def distinct_name(db: Database, person: str) -> str:
    """Their name, with their handle or id in brackets if another member has the same name."""
    member = find(db, person)
    if member is None:
        return person
    namesakes = column(
        db,
        """SELECT other.handle_key = this.handle_key FROM people AS this JOIN people AS other
           ON other.name_key = this.name_key AND other.id != this.id AND other.present
           WHERE this.id = ? AND this.name_key != '' """,
        [person],
    )
    if not namesakes:
        return member.name
    label = member.id if any(namesakes) or member.handle == member.name else member.handle
    return f"{member.name} ({label})"


def names(db: Database) -> dict[str, str]:
    """Everyone's name, or else their handle, by id."""
    return dict(db.execute("SELECT id, iif(name = '', handle, name) FROM people"))


def attributes(
    db: Database, among: Collection[str] | None = None
) -> dict[str, dict[str, tuple[str, ...]]]:
    """The attributes of everyone who is present, or of those `among` them, by id."""
    sql = "SELECT id, attributes, file_attributes FROM people WHERE present"
    if among is None:
        rows = db.execute(sql)
    else:
        rows = db.execute(
            f"{sql} AND id IN (SELECT value FROM json_each(?))", [json.dumps([*among])]
        )
    return {person: read_attributes(*stored) for person, *stored in rows}


def stopped(db: Database) -> frozenset[str]:
    return frozenset(column(db, "SELECT person FROM members WHERE consent = 'stop'"))


def hidden_among(db: Database, people: Collection[str]) -> frozenset[str]:
    """Those who have asked not to be named to other guests."""
    sql = "SELECT person FROM members WHERE hidden AND person IN (SELECT value FROM json_each(?))"
    return frozenset(column(db, sql, [json.dumps(list(people))]))


def note_withdrawal(db: Database, person: str, typed: datetime) -> None:
    """Keep the time of a `stop` or `forget me`, under a hash, so that it outlasts an erasure."""
    if not withdrew_after(db, person, typed):
        upsert(db, "withdrawals", {"fingerprint": fingerprint(person), "typed": seconds(typed)})


def withdrew_after(db: Database, person: str, time: datetime) -> bool:
    sql = "SELECT 1 FROM withdrawals WHERE fingerprint = ? AND typed > ?"
    return bool(column(db, sql, [fingerprint(person), seconds(time)]))


def delete_withdrawals(db: Database, typed_before: datetime) -> None:
    db.execute("DELETE FROM withdrawals WHERE typed < ?", [seconds(typed_before)])


def anyone_present(db: Database) -> bool:
    return bool(column(db, "SELECT 1 FROM people WHERE present LIMIT 1"))


def mark_absent(db: Database, person: str) -> None:
    db.execute("UPDATE people SET present = 0 WHERE id = ?", [person])


def absent_with_plans(db: Database) -> list[str]:
    """People whom a sync found gone, and who still have a seat, an event, a calendar or mail."""
    return column(
        db,
        """SELECT id FROM people WHERE NOT present AND id IN (
               SELECT person FROM calendars
               UNION SELECT recipient FROM outbox WHERE state = 'pending' AND NOT reply
               UNION SELECT person FROM participants WHERE part IN ('in', 'waiting')
               UNION SELECT host FROM events WHERE stage IN ('poll', 'open')
               UNION SELECT person FROM invitations JOIN events ON id = event
               WHERE stage IN ('poll', 'open', 'choosing')
                 AND state IN ('invited', 'maybe', 'voted', 'confirmed', 'waiting',
                               'requested'))""",
    )


def count_message(db: Database, person: str, time: datetime) -> int:
    """How many messages this person has sent in the present minute, this one included."""
    sql = """UPDATE members SET burst_count = burst_count + 1
             WHERE person = ? AND abs(? - burst_began) < ? RETURNING burst_count"""
    for count in column(db, sql, [person, seconds(time), BURST_SECONDS]):
        return int(count)
    update(db, person, burst_began=seconds(time), burst_count=1, burst_warned=False)
    return 1


def last_wrote(db: Database, person: str) -> datetime | None:
    """When this person last wrote to the bot, to the minute."""
    times = column(db, "SELECT burst_began FROM members WHERE person = ?", [person])
    return maybe_moment(times[0]) if times else None


def warn_once(db: Database, person: str) -> bool:
    """True the first time that it is called in the present minute."""
    sql = "UPDATE members SET burst_warned = 1 WHERE person = ? AND NOT burst_warned"
    return db.execute(sql, [person]).rowcount > 0


def busy_times(db: Database, person: str) -> list[Busy]:
    texts = column(db, "SELECT busy FROM busy_times WHERE person = ?", [person])
    return [Busy.from_text(text) for text in texts]


def set_busy_times(db: Database, person: str, times: list[Busy]) -> None:
    db.execute("DELETE FROM busy_times WHERE person = ?", [person])
    rows = [(person, busy.to_text()) for busy in times]
    db.conn.executemany("INSERT OR IGNORE INTO busy_times VALUES (?, ?)", rows)


def free_times(db: Database, person: str) -> list[Busy]:
    """The weekly slots in which they are usually free. With none, any time may suit."""
    texts = column(db, "SELECT slot FROM free_times WHERE person = ? ORDER BY 1", [person])
    return [Busy.from_text(text) for text in texts]


def set_free_times(db: Database, person: str, slots: Collection[Busy]) -> None:
    db.execute("DELETE FROM free_times WHERE person = ?", [person])
    rows = [(person, slot.to_text()) for slot in slots]
    db.conn.executemany("INSERT OR IGNORE INTO free_times VALUES (?, ?)", rows)
