"""Rounds, and each member's answer to them."""

import json
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime
from functools import partial

from sqlite_utils import Database

from bot.domain.rounds import Part, Participant, Round, Standing
from bot.store.database import column, records, upsert
from bot.store.encoding import from_row, maybe_moment, seconds, to_row
from bot.store.paging import Page, page_of


def save(db: Database, it: Round) -> Round:
    """A round with the id 0 is new, and gets the next number."""
    derived = {"id": it.id or None, "ends": seconds(it.ends), "due": seconds(it.due)}
    number = upsert(db, "rounds", to_row(it) | derived)
    return it if it.id else replace(it, id=number)


def get(db: Database, number: int) -> Round:
    (found,) = _load(db, "id = ?", number)
    return found


def find(db: Database, number: int) -> Round | None:
    return next(iter(_load(db, "id = ?", number)), None)


def current(db: Database, now: datetime) -> list[Round]:
    """Those that are ahead or under way, soonest first. A paused one is always ahead."""
    return _load(db, "stage = 'planned' OR stage != 'cancelled' AND ends > ?", seconds(now))


def next_of(db: Database, series: int | None) -> Round | None:
    """The coming round of this series, or None once the series has ended."""
    ahead = "series = ? AND recurrence IS NOT NULL AND stage IN ('planned', 'asking')"
    return next(iter(_load(db, ahead, series)), None)


def page(db: Database, number: int, size: int) -> Page[Round]:
    """A page of all rounds, the latest first."""
    sql = "SELECT id FROM rounds ORDER BY starts DESC, id DESC"
    return page_of(db, sql, {}, number, size).of(partial(get, db))


def held(db: Database) -> list[Round]:
    """Every round that has been seated, oldest first."""
    return _load(db, "stage = 'seated'")


def next_due(db: Database, now: datetime) -> Round | None:
    """The round that is due first. It waits for any unread message that came in time."""
    sql = """SELECT id FROM rounds WHERE due <= ?
               AND NOT EXISTS (SELECT 1 FROM inbox WHERE time <= due) ORDER BY due LIMIT 1"""
    return next((get(db, number) for number in column(db, sql, [seconds(now)])), None)


def any_asking(db: Database) -> bool:
    return bool(column(db, "SELECT 1 FROM rounds WHERE due IS NOT NULL AND stage = 'asking'"))


def earliest_due(db: Database) -> datetime | None:
    return maybe_moment(column(db, "SELECT min(due) FROM rounds")[0])


def postpone(db: Database, number: int, until: datetime) -> None:
    db.execute("UPDATE rounds SET due = ? WHERE id = ?", [seconds(until), number])


def participant(db: Database, number: int, person: str) -> Participant | None:
    rows = records(
        db, "SELECT * FROM participants WHERE round = ? AND person = ?", [number, person]
    )
    return next((from_row(row, Participant) for row in rows), None)


def put(db: Database, it: Participant) -> None:
    upsert(db, "participants", to_row(it))


def enrol(db: Database, number: int, people: Collection[str], part: Part) -> list[str]:
    """Add these people, and return those who were not on the list and are not forgotten."""
    sql = """INSERT OR IGNORE INTO participants
             SELECT ?, id, ?, 0, NULL, 0, 0 FROM people
             WHERE id IN (SELECT value FROM json_each(?)) RETURNING person"""
    return column(db, sql, [number, part, json.dumps(list(people))])


def set_part(db: Database, number: int, people: Iterable[str], part: Part) -> None:
    sql = """UPDATE participants SET part = ?
             WHERE round = ? AND person IN (SELECT value FROM json_each(?))"""
    db.execute(sql, [part, number, json.dumps(list(people))])


def stop_waiting(db: Database, person: str) -> None:
    """Take this person out of every round in which they have no seat yet."""
    sql = "UPDATE participants SET part = 'out' WHERE person = ? AND part IN ('in', 'waiting')"
    db.execute(sql, [person])


def clear_answers(db: Database, number: int) -> None:
    db.execute("DELETE FROM participants WHERE round = ?", [number])


def people(db: Database, number: int, *parts: Part, only_told: bool = False) -> list[str]:
    sql = """SELECT person FROM participants
             WHERE round = ? AND part IN (SELECT value FROM json_each(?)) AND told >= ?
             ORDER BY person"""
    return column(db, sql, [number, json.dumps(parts), only_told])


def in_despite(db: Database, number: int) -> frozenset[str]:
    """Who said that they are in, although they were busy or had paused."""
    sql = "SELECT person FROM participants WHERE round = ? AND despite"
    return frozenset(column(db, sql, [number]))


def count(db: Database, number: int) -> dict[str, int]:
    """How many have each part."""
    sql = "SELECT part, count(*) FROM participants WHERE round = ? GROUP BY part"
    return dict(db.execute(sql, [number]))


def count_answers(db: Database, person: str) -> dict[str, int]:
    sql = "SELECT part, count(*) FROM participants WHERE person = ? GROUP BY part"
    return dict(db.execute(sql, [person]))


def awaited(db: Database) -> list[str]:
    """Who has been asked about a round that is yet to be seated."""
    sql = """SELECT DISTINCT person FROM rounds JOIN participants ON round = id
             WHERE stage = 'asking' AND told"""
    return column(db, sql)


def standing_of(db: Database, person: str) -> dict[int, Standing]:
    """This person's standing answers, by series."""
    sql = "SELECT series, answer FROM standing_answers WHERE person = ?"
    return dict(db.execute(sql, [person]))


def topics_with_standing(db: Database, person: str, answer: Standing) -> tuple[str, ...]:
    sql = """SELECT json_extract(wish, '$.topic') FROM standing_answers AS theirs
             JOIN rounds ON id = theirs.series WHERE person = ? AND answer = ? ORDER BY id"""
    return tuple(column(db, sql, [person, answer]))


def standing_for(db: Database, series: int | None) -> dict[str, Standing]:
    """The standing answers to this series, by person."""
    sql = "SELECT person, answer FROM standing_answers WHERE series = ?"
    return dict(db.execute(sql, [series]))


def set_standing(db: Database, person: str, series: int, answer: Standing | None) -> None:
    db.execute("DELETE FROM standing_answers WHERE person = ? AND series = ?", [person, series])
    if answer:
        db.execute("INSERT INTO standing_answers VALUES (?, ?, ?)", [person, series, answer])


def end_always(db: Database, person: str) -> None:
    db.execute("DELETE FROM standing_answers WHERE person = ? AND answer = 'always'", [person])


def end_series(db: Database, series: int) -> None:
    db.execute("DELETE FROM standing_answers WHERE series = ?", [series])


def _load(db: Database, condition: str, *values: object) -> list[Round]:
    rows = records(db, f"SELECT * FROM rounds WHERE {condition} ORDER BY starts, id", values)
    return [from_row(row, Round, json_in=("wish", "filters", "hours")) for row in rows]
