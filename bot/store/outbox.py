"""Messages from the bot, written together with the state that they speak of."""

import json
from base64 import b64decode, b64encode
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlite_utils import Database

from bot.events.change import Notice
from bot.store.database import column, moment, upsert
from bot.store.encoding import Row, maybe_moment, seconds
from connectors.messages import Attachment, Choice, Outgoing

# A message that is being retried holds back the others to the same person, and only those. So does
# an unread message, which may be the reader's `stop` or the host's `cancel`.
_NEXT_IN_LINE = """state = 'pending'
    AND (attempts > 0 OR NOT EXISTS (
        SELECT 1 FROM outbox AS other WHERE other.recipient = outbox.recipient
           AND other.state = 'pending' AND other.attempts > 0))
    AND NOT EXISTS (SELECT 1 FROM inbox WHERE sender = recipient)
    AND (reply OR NOT EXISTS (
        SELECT 1 FROM events JOIN inbox ON sender = host WHERE events.id = outbox.event))"""
_ONLY_REPLIES = """NOT EXISTS (
    SELECT 1 FROM outbox AS other
    WHERE other.recipient = outbox.recipient AND other.state = 'pending' AND NOT other.reply)"""


@dataclass(frozen=True)
class Queued:
    message: Outgoing
    event: int | None
    reply: bool
    created: datetime
    expires: datetime | None
    needed_by: datetime | None
    in_doubt_since: datetime | None
    attempts: int
    failures: int


def add(
    db: Database, message: Outgoing, notice: Notice, event: int | None, now: datetime, reply: bool
) -> None:
    upsert(
        db,
        "outbox",
        {
            "key": message.key,
            "recipient": message.to,
            "kind": message.kind,
            "event": event,
            "content": _content(message),
            "created": seconds(now),
            "reply": reply,
            "due": seconds(now),
            "expires": seconds(notice.expires),
            "needed_by": seconds(notice.needed_by),
        },
    )


def next_due(db: Database, now: datetime, *, only_replies: bool = False) -> Queued | None:
    """Replies go first, so that a batch of invitations keeps nobody waiting."""
    sql = f"""SELECT * FROM outbox INDEXED BY outbox_pending
              WHERE due <= ? AND {_NEXT_IN_LINE} AND {_ONLY_REPLIES if only_replies else "true"}
              ORDER BY reply DESC, id LIMIT 1"""
    return next(map(_queued, list(db.query(sql, [seconds(now)]))), None)


def first_in_thread(db: Database, queued: Queued) -> Queued:
    """One person's replies go in order. So does all about one event, from the invitation on."""
    sql = """SELECT * FROM outbox WHERE recipient = :to AND state = 'pending'
               AND (event = :event OR key = :key OR (reply AND :reply))
             ORDER BY attempts = 0, kind NOT IN ('invitation', 'poll'), id LIMIT 1"""
    message = queued.message
    about = {"to": message.to, "key": message.key, "event": queued.event, "reply": queued.reply}
    (row,) = db.query(sql, about)
    return queued if row["key"] == message.key else first_in_thread(db, _queued(row))


def earliest_due(db: Database) -> datetime | None:
    return maybe_moment(column(db, f"SELECT min(due) FROM outbox WHERE {_NEXT_IN_LINE}")[0])


def begin_attempt(db: Database, key: str, now: datetime, check_at: datetime) -> None:
    """From here until the outcome is recorded, a crash leaves the message in doubt."""
    db.execute(
        "UPDATE outbox SET in_doubt_since = ?, due = ?, attempts = attempts + 1 WHERE key = ?",
        [seconds(now), seconds(check_at), key],
    )


def hold(db: Database, key: str, until: datetime) -> None:
    """Wait for the morning, without holding back replies to the same person."""
    db.execute("UPDATE outbox SET due = ?, attempts = 0 WHERE key = ?", [seconds(until), key])


def retry(db: Database, key: str, at: datetime, error: str, *, failed: bool) -> None:
    db.execute(
        "UPDATE outbox SET due = ?, error = ?, failures = failures + ? WHERE key = ?",
        [seconds(at), error, failed, key],
    )


def defer_doubts(db: Database, until: datetime) -> None:
    sql = """UPDATE outbox SET due = max(due, ?)
             WHERE state = 'pending' AND in_doubt_since IS NOT NULL"""
    db.execute(sql, [seconds(until)])


def clear_doubt(db: Database, key: str) -> None:
    db.execute("UPDATE outbox SET in_doubt_since = NULL WHERE key = ?", [key])


def finish(db: Database, key: str, state: Literal["sent", "failed"], error: str | None) -> None:
    db.execute(
        "UPDATE outbox SET state = ?, error = ?, content = NULL WHERE key = ?", [state, error, key]
    )
    if state == "sent":
        clear_doubt(db, key)


def discard(db: Database, key: str) -> None:
    db.execute("DELETE FROM outbox WHERE key = ?", [key])


def withdraw(db: Database, event: int, person: str, kinds: tuple[str, ...] | None) -> bool:
    """Take back unsent messages of these kinds, or of all. One in doubt may have arrived.

    True if a calendar file went with them.
    """
    files = column(
        db,
        """DELETE FROM outbox
           WHERE event = :event AND recipient = :person AND state = 'pending' AND NOT reply
             AND in_doubt_since IS NULL
             AND (:kinds IS NULL OR kind IN (SELECT value FROM json_each(:kinds)))
           RETURNING json_extract(content, '$.attachment') IS NOT NULL""",
        {"event": event, "person": person, "kinds": kinds and json.dumps(kinds)},
    )
    return any(files)


def has_sequel(db: Database, key: str, kinds: tuple[str, ...]) -> bool:
    """Whether a later message of these kinds waits, for the same person and event."""
    sql = """SELECT 1 FROM outbox AS this JOIN outbox AS later USING (event, recipient)
             WHERE this.key = ? AND later.id > this.id AND later.state = 'pending'
               AND later.kind IN (SELECT value FROM json_each(?))"""
    return bool(column(db, sql, [key, json.dumps(kinds)]))


def silence(db: Database, person: str) -> None:
    """Drop all that this person has not asked for."""
    sql = "DELETE FROM outbox WHERE recipient = ? AND state = 'pending' AND NOT reply"
    db.execute(sql, [person])


def erase(db: Database, person: str) -> None:
    db.execute("DELETE FROM outbox WHERE recipient = ?", [person])


def about(db: Database, key: str, person: str) -> tuple[int, str] | None:
    """The event and the kind of a message to this person."""
    sql = "SELECT event, kind FROM outbox WHERE key = ? AND recipient = ? AND event IS NOT NULL"
    row: tuple[int, str] | None = db.execute(sql, [key, person]).fetchone()
    return row


def delete_finished(db: Database, created_before: datetime) -> None:
    sql = "DELETE FROM outbox WHERE state != 'pending' AND created < ?"
    db.execute(sql, [seconds(created_before)])


def _content(message: Outgoing) -> str:
    file = message.attachment
    return json.dumps(
        {
            "text": message.text,
            "choices": message.choices,
            "attachment": file and [file.name, file.media_type, b64encode(file.content).decode()],
            "data": dict(message.data),
        }
    )


def _queued(row: Row) -> Queued:
    content = json.loads(row["content"])
    file = content["attachment"]
    return Queued(
        message=Outgoing(
            key=row["key"],
            to=row["recipient"],
            kind=row["kind"],
            text=content["text"],
            choices=tuple(Choice(*choice) for choice in content["choices"]),
            attachment=Attachment(file[0], file[1], b64decode(file[2])) if file else None,
            data=content["data"],
        ),
        event=row["event"],
        reply=bool(row["reply"]),
        created=moment(row["created"]),
        expires=maybe_moment(row["expires"]),
        needed_by=maybe_moment(row["needed_by"]),
        in_doubt_since=maybe_moment(row["in_doubt_since"]),
        attempts=row["attempts"],
        failures=row["failures"],
    )
