"""Who has been asked what they enjoy and when they are free, and who wants ideas to host."""

import json
import uuid
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlite_utils import Database

from bot.store.database import column, upsert
from bot.store.encoding import seconds

_SWITCH = "owner = 'bot' AND key = 'welcome'"


class Welcome(NamedTuple):
    topics: tuple[str, ...]
    """The topics that the welcome offered, in order."""
    owes_likes: bool
    owes_times: bool


def turn_on(db: Database) -> None:
    upsert(db, "memory", {"owner": "bot", "key": "welcome", "value": uuid.uuid4().hex})


def turn_off(db: Database) -> None:
    """Stop the welcomes. Those who have not had theirs yet count as never asked."""
    db.execute(f"DELETE FROM memory WHERE {_SWITCH}")
    db.execute(
        """DELETE FROM outbox WHERE kind = 'welcome' AND state = 'pending'
             AND recipient IN (SELECT person FROM welcomes WHERE delivered IS NULL)"""
    )
    db.execute("DELETE FROM welcomes WHERE delivered IS NULL")


def look_again(db: Database) -> None:
    """Change the `mark`, since someone who could not be asked before may be now."""
    db.execute(f"UPDATE memory SET value = ? WHERE {_SWITCH}", [uuid.uuid4().hex])


def mark(db: Database) -> object | None:
    """A value that changes when there may be someone new to ask. None while welcomes are off."""
    sql = f"""SELECT value, revision, (SELECT max(mark) FROM roster_changes)
              FROM memory, sync_state WHERE {_SWITCH}"""
    found: object | None = db.execute(sql).fetchone()
    return found


def not_asked(db: Database) -> list[str]:
    sql = "SELECT id FROM people WHERE present AND id NOT IN (SELECT person FROM welcomes)"
    return column(db, sql)


def add(db: Database, people: Collection[str], topics: Sequence[str]) -> list[str]:
    """Note these people as asked, and return those who had not been and are not forgotten."""
    sql = """INSERT OR IGNORE INTO welcomes (person, topics)
             SELECT id, ? FROM people WHERE id IN (SELECT value FROM json_each(?))
             RETURNING person"""
    return column(db, sql, [json.dumps(list(topics)), json.dumps(list(people))])


def call_back(db: Database, person: str) -> None:
    """Withdraw this person's welcome if it has not gone out. They then count as never asked."""
    db.execute("DELETE FROM welcomes WHERE person = ? AND delivered IS NULL", [person])


def note_delivery(db: Database, person: str, now: datetime) -> bool:
    """Record that the welcome has arrived. False if it was withdrawn meanwhile."""
    sql = "UPDATE welcomes SET delivered = ? WHERE person = ?"
    return db.execute(sql, [seconds(now), person]).rowcount > 0


def delivered_since(db: Database, person: str, time: datetime) -> Welcome | None:
    sql = "SELECT topics, owes_likes, owes_times FROM welcomes WHERE person = ? AND delivered > ?"
    for topics, likes, times in db.execute(sql, [person, seconds(time)]).fetchall():
        return Welcome(tuple(json.loads(topics)), bool(likes), bool(times))
    return None


def note_answer(db: Database, person: str, *, likes: bool, times: bool) -> None:
    sql = """UPDATE welcomes
             SET owes_likes = owes_likes AND NOT ?, owes_times = owes_times AND NOT ?
             WHERE person = ?"""
    db.execute(sql, [likes, times, person])


def wanting_ideas(db: Database) -> str | None:
    return next(iter(column(db, "SELECT person FROM members WHERE wants_ideas LIMIT 1")), None)
