"""Events, with their times, invitations and timelines."""

import json
from collections.abc import Collection, Iterable
from dataclasses import fields, replace
from datetime import datetime
from functools import lru_cache

from sqlite_utils import Database

from bot.domain.event import Event, EventStage, Invitation
from bot.events import tables, timing
from bot.events.change import Entry
from bot.store.database import column, moment, records, upsert
from bot.store.encoding import Row, from_row, maybe_moment, seconds, to_row
from bot.store.outbox import ASKING_KINDS
from bot.store.paging import Page, page_of

# What an invitation knows from other tables.
_DERIVED = {
    "in_flight": """SELECT 1 FROM outbox
        WHERE outbox.event = invitations.event AND recipient = person
          AND kind IN (SELECT value FROM json_each(:inviting)) AND in_doubt_since IS NOT NULL""",
    "behind": """SELECT 1 FROM outbox
        WHERE outbox.event = invitations.event AND recipient = person AND state = 'pending'
          AND kind IN (SELECT value FROM json_each(:asking_again)) AND in_doubt_since IS NULL""",
    "on_calendar": """SELECT 1 FROM calendar_files AS files
        WHERE files.event = invitations.event AND files.person = invitations.person
          AND shows IS NOT NULL""",
}
_STORED = [field.name for field in fields(Invitation) if field.name not in _DERIVED]
_INVITATIONS = f"""
    SELECT {", ".join([*_STORED, *(f"EXISTS ({sql})" for sql in _DERIVED.values())])}
    FROM invitations WHERE event = :event ORDER BY rowid"""

# An event waits while the inbox holds a message from one of its people.
_ALL_READ = """NOT EXISTS (SELECT 1 FROM inbox WHERE sender = host) AND NOT EXISTS (
    SELECT 1 FROM invitations CROSS JOIN inbox ON sender = person WHERE event = events.id)"""


def create(db: Database, event: Event) -> Event:
    """Store a new event under the next number."""
    event = replace(event, id=upsert(db, "events", event_row(event) | {"id": None}))
    _write_times(db, event)
    return event


def save(db: Database, before: Event, event: Event, timeline: Iterable[Entry] = ()) -> None:
    upsert(db, "events", event_row(event))
    if event.times != before.times:
        _write_times(db, event)
    for person in before.invitations.keys() - event.invitations.keys():
        db.execute("DELETE FROM invitations WHERE event = ? AND person = ?", [event.id, person])
    for person, invitation in event.invitations.items():
        if invitation != before.invitations.get(person):
            upsert(db, "invitations", {"event": event.id} | invitation_row(invitation))
    db.conn.executemany(
        "INSERT INTO timeline VALUES (?, ?, ?, ?)",
        [(event.id, seconds(entry.time), entry.what, entry.person) for entry in timeline],
    )


def find(db: Database, number: int) -> Event | None:
    row = next(iter(records(db, "SELECT * FROM events WHERE id = ?", [number])), None)
    if row is None:
        return None
    times = column(db, "SELECT starts FROM event_times WHERE event = ? ORDER BY 1", [number])
    in_json = ("wish", "passed_over", "redraft", "arrangements", "filling", "at_round")
    event = from_row(row | {"times": times}, Event, json_in=in_json)
    rows = db.execute(_INVITATIONS, {"event": number} | ASKING_KINDS).fetchall()
    return replace(event, invitations={each.person: each for each in map(_invitation, rows)})


def round_at(db: Database, number: int, person: str, otherwise: int | None) -> int | None:
    """The event's round, or None if it has none. `otherwise` if the person has no part in it."""
    sql = "SELECT round FROM events JOIN invitations ON event = id WHERE id = ? AND person = ?"
    return next(iter(column(db, sql, [number, person])), otherwise)


def in_stages(db: Database, stages: Collection[EventStage], host: str | None = None) -> list[Event]:
    """One host's events, or everyone's, oldest first."""
    return _load(
        db,
        f"SELECT id FROM events WHERE {'host = :host AND' if host else ''} "
        "stage IN (SELECT value FROM json_each(:stages)) ORDER BY id",
        {"host": host, "stages": json.dumps(list(stages))},
    )


def run_by(db: Database, person: str, stages: Collection[EventStage]) -> list[Event]:
    """The events of which this person is host or co-host, oldest first."""
    found = _load(
        db,
        """SELECT id FROM events WHERE stage IN (SELECT value FROM json_each(:stages))
             AND id IN (SELECT id FROM events WHERE host = :person
                        UNION SELECT event FROM invitations WHERE person = :person)
             AND (host = :person OR instr(arrangements, :quoted))
           ORDER BY id""",
        {"person": person, "quoted": json.dumps(person), "stages": json.dumps(list(stages))},
    )
    return [event for event in found if person in event.hosts]


def upcoming(db: Database, now: datetime, *, only_open: bool) -> list[Event]:
    """Events with a fixed time that is still ahead, soonest first."""
    sql = """SELECT id FROM event_times JOIN events ON id = event
             WHERE stage = 'open' AND starts > :now AND round IS NULL
               AND (NOT :only_open OR json_extract(arrangements, '$.joining') != 'closed')
             ORDER BY starts, id"""
    return _load(db, sql, {"now": seconds(now), "only_open": only_open})


def tables_of(db: Database, number: int) -> list[Event]:
    """A round's tables, with those that have broken up."""
    return _load(db, "SELECT id FROM events WHERE round = :round ORDER BY id", {"round": number})


def tables_with(db: Database, person: str, since: datetime) -> list[Event]:
    """The tables at which this person has or had a seat, unless they ended before then."""
    return _load(
        db,
        """SELECT id FROM invitations JOIN events ON id = event
           WHERE person = :person AND state = 'confirmed' AND round IS NOT NULL
             AND (stage IN ('open', 'choosing')
                  OR stage = 'untimed' AND json_extract(at_round, '$.until') > :since
                  OR stage = 'over' AND EXISTS (
                      SELECT 1 FROM event_times WHERE event = id AND starts + duration > :since))
           ORDER BY id""",
        {"person": person, "since": seconds(since)},
    )


def offered_to(db: Database, heir: str) -> list[Event]:
    """The events that this person has been asked to take over."""
    sql = "SELECT id FROM events WHERE heir = :heir AND stage IN ('poll', 'open')"
    return _load(db, sql, {"heir": heir})


def agenda(db: Database, host: str | None, number: int, size: int) -> Page[Event]:
    """What one member hosts or co-hosts, or everyone's events.

    First come those ahead, the soonest first, and then the past, the latest first.
    """
    named = """SELECT id FROM invitations JOIN events ON id = event
               WHERE person = :host AND instr(arrangements, :quoted)"""
    found = _load(db, named, {"host": host, "quoted": json.dumps(host)})
    shared = json.dumps([event.id for event in found if host in event.hosts])
    sql = """SELECT id, stage IN ('draft', 'poll', 'open') AS live,
                 coalesce((SELECT min(starts) FROM event_times WHERE event = id), created) AS time
             FROM events WHERE stage != 'discarded' AND round IS NULL AND (
                 :host IS NULL OR host = :host OR id IN (SELECT value FROM json_each(:shared)))
             ORDER BY live DESC, iif(live, time, -time), id"""
    page = page_of(db, sql, {"host": host, "shared": shared}, number, size)
    return replace(page, items=[event for each in page.items if (event := find(db, each))])


def inviting(db: Database, person: str, ending_after: datetime) -> list[Event]:
    """The events that a host asked this person to, in any stage but a draft's."""
    return _load(
        db,
        """SELECT DISTINCT id FROM invitations
           JOIN events ON id = invitations.event JOIN event_times ON id = event_times.event
           WHERE person = :person AND asked IS NOT NULL AND starts + duration > :after
             AND round IS NULL
           ORDER BY id""",
        {"person": person, "after": seconds(ending_after)},
    )


def awaited(db: Database) -> list[str]:
    """The guests and hosts of open events. Those whose deadline is nearest come first."""
    sql = """SELECT person FROM (
                 SELECT person, deadline FROM invitations JOIN events ON id = event
                 WHERE stage IN ('poll', 'open', 'choosing') AND asked IS NOT NULL
                 UNION ALL SELECT host, NULL FROM events
                 WHERE stage IN ('draft', 'poll', 'open') AND host IS NOT NULL)
             GROUP BY person ORDER BY min(deadline) NULLS LAST"""
    return column(db, sql)


def naming(db: Database, person: str) -> list[Event]:
    """Every event that holds this person's id anywhere."""
    return _load(
        db,
        """SELECT id FROM events
           WHERE host = :person OR heir = :person
              OR instr(wish || arrangements || passed_over || coalesce(redraft, ''), :quoted)
           UNION SELECT event FROM invitations WHERE person = :person OR instr(why, :quoted)""",
        {"person": person, "quoted": json.dumps(person)},
    )


def next_to_search(db: Database, searches: Collection[timing.Search]) -> Event | None:
    """Of the events that need one of these searches, the one that starts soonest."""
    found = _load(
        db,
        f"""SELECT id FROM events WHERE search IN (SELECT value FROM json_each(:searches))
              AND (search = 'draft' OR {_ALL_READ})
            ORDER BY (SELECT min(starts) FROM event_times WHERE event = events.id), id LIMIT 1""",
        {"searches": json.dumps(list(searches))},
    )
    return found[0] if found else None


def next_due(db: Database, now: datetime) -> Event | None:
    sql = f"SELECT id FROM events WHERE due <= :now AND {_ALL_READ} ORDER BY due LIMIT 1"
    found = _load(db, sql, {"now": seconds(now)})
    return found[0] if found else None


def timeline(db: Database, number: int) -> list[Entry]:
    rows = db.execute(
        "SELECT time, what, person FROM timeline WHERE event = ? ORDER BY rowid", [number]
    )
    return [Entry(moment(time), what, person) for time, what, person in rows]


def count_answers(db: Database, person: str) -> dict[str, int]:
    """How many of this person's invitations are in each state."""
    sql = """SELECT state, count(*) FROM invitations JOIN events ON id = event
             WHERE person = ? AND delivered IS NOT NULL AND round IS NULL GROUP BY state"""
    return dict(db.execute(sql, [person]))


def postpone(db: Database, number: int, until: datetime) -> None:
    """Leave the event and its search alone until then, or until it next changes."""
    db.execute("UPDATE events SET due = ?, search = NULL WHERE id = ?", [seconds(until), number])


def earliest_due(db: Database) -> datetime | None:
    return maybe_moment(column(db, "SELECT min(due) FROM events")[0])


def delete(db: Database, number: int) -> None:
    """Delete an event that no host has seen. Its number is freed, unless a later one is taken."""
    db.execute("DELETE FROM events WHERE id = ?", [number])
    sql = "UPDATE sqlite_sequence SET seq = seq - 1 WHERE name = 'events' AND seq = ?"
    db.execute(sql, [number])


def delete_discarded(db: Database, created_before: datetime) -> None:
    db.execute(
        "DELETE FROM events WHERE stage = 'discarded' AND created < ?", [seconds(created_before)]
    )


def invitation_row(invitation: Invitation) -> Row:
    return to_row(invitation, without=tuple(_DERIVED))


def event_row(event: Event) -> Row:
    row = to_row(replace(event, invitations={}), without=("times", "invitations"))
    if event.round:
        return row | {"search": None, "due": seconds(tables.next_due(event))}
    return row | {"search": timing.search_needed(event), "due": seconds(timing.next_due(event))}


@lru_cache(maxsize=8192)
def _invitation(row: tuple[object, ...]) -> Invitation:
    """Cached, since each step loads its event afresh and few of its invitations have changed."""
    named = dict(zip([*_STORED, *_DERIVED], row, strict=True))
    return from_row(named, Invitation, json_in=("votes", "why"))


def _load(db: Database, sql: str, parameters: Row) -> list[Event]:
    return [event for number in column(db, sql, parameters) if (event := find(db, number))]


def _write_times(db: Database, event: Event) -> None:
    db.execute("DELETE FROM event_times WHERE event = ?", [event.id])
    rows = [(event.id, seconds(time)) for time in event.times]
    db.conn.executemany("INSERT INTO event_times VALUES (?, ?)", rows)
