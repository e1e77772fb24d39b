"""The short memory of a conversation: the open question, the last prompt, and what to undo."""

import json
from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from sqlite_utils import Database

from bot.store.database import column, moment, upsert
from bot.store.encoding import seconds

_TABLES = ("questions", "prompts", "undo")


class Age(IntEnum):
    """How far the conversation has moved on since a question was asked."""

    FRESH = 0
    INTERRUPTED = 1
    """Its owner has written about something else since."""
    OVERTAKEN = 2
    """The bot has asked something else since."""


class Pending(NamedTuple):
    """A question that the bot has asked, and that awaits its answer."""

    record: str | None
    age: Age
    text: str
    """This, `events` and `typed` are all that a question from version 0.1 has."""
    events: list[int]
    typed: datetime


class Prompt(NamedTuple):
    """The last message that someone was sent unasked, and that a short reply may be meant for."""

    event: int
    if_yes: str | None = None
    """The command that a yes stands for, as it would be typed."""
    if_no: str | None = None
    writer: str | None = None
    fresh: bool = True
    """Whether they have written nothing since."""


def ask(db: Database, person: str, record: str, now: datetime, expires: datetime) -> None:
    row = {"record": record, "age": 0, "text": "", "events": "[]", "typed": seconds(now)}
    upsert(db, "questions", {"person": person, "expires": seconds(expires)} | row)


def pending(db: Database, person: str, now: datetime) -> Pending | None:
    sql = "SELECT record, age, text, events, typed FROM questions WHERE person = ? AND expires > ?"
    for record, age, text, events, typed in db.execute(sql, [person, seconds(now)]):
        return Pending(record, Age(age), text, json.loads(events), moment(typed))
    return None


def grow_old(db: Database, person: str, age: Age) -> None:
    db.execute("UPDATE questions SET age = max(age, ?) WHERE person = ?", [age, person])


def overtake(db: Database, person: str) -> None:
    """Note that the bot has asked about something else, so a short reply is meant for that."""
    grow_old(db, person, Age.OVERTAKEN)
    pass_prompt(db, person, settled=True)


def drop_question(db: Database, person: str) -> None:
    db.execute("DELETE FROM questions WHERE person = ?", [person])


def set_prompt(db: Database, person: str, prompt: Prompt, expires: datetime) -> None:
    db.execute(
        "INSERT OR REPLACE INTO prompts SELECT id, ?, ?, ?, ?, ?, ? FROM people WHERE id = ?",
        [*prompt, seconds(expires), person],
    )


def prompt(db: Database, person: str, now: datetime) -> Prompt | None:
    sql = "SELECT event, if_yes, if_no, writer, fresh FROM prompts WHERE person = ? AND expires > ?"
    row = db.execute(sql, [person, seconds(now)]).fetchone()
    return Prompt(*row) if row else None


def pass_prompt(db: Database, person: str, *, settled: bool) -> None:
    """Note that they have written since. If `settled`, a later yes or no is not for the prompt."""
    answers = ", if_yes = NULL, if_no = NULL" if settled else ""
    db.execute(f"UPDATE prompts SET fresh = 0{answers} WHERE person = ?", [person])


def set_undo(db: Database, person: str, record: str, expires: datetime) -> None:
    sql = "INSERT OR REPLACE INTO undo SELECT id, ?, ? FROM people WHERE id = ?"
    db.execute(sql, [record, seconds(expires), person])


def take_undo(db: Database, person: str, now: datetime) -> str | None:
    sql = "DELETE FROM undo WHERE person = ? RETURNING iif(expires > ?, record, NULL)"
    return next(iter(column(db, sql, [person, seconds(now)])), None)


def drop_undo_about(db: Database, person: str) -> None:
    """Delete anyone's `undo` that would put this person back where they were."""
    db.execute("DELETE FROM undo WHERE instr(record, ?)", [json.dumps(person)])


def erase(db: Database, person: str) -> None:
    """Delete what others' conversations hold of this person. Their own rows go with them."""
    for table in ("questions", "undo"):
        sql = f"DELETE FROM {table} WHERE instr(record, ?) OR instr(record, ?)"
        db.execute(sql, [json.dumps(person), json.dumps(f"<@{person}>")])


def delete_expired(db: Database, now: datetime) -> None:
    for table in _TABLES:
        db.execute(f"DELETE FROM {table} WHERE expires <= ?", [seconds(now)])
