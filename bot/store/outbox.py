"""Messages from the bot, written together with the state that they speak of."""

import json
import uuid
from base64 import b64decode, b64encode
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from sqlite_utils import Database

from bot.domain.people import without
from bot.messages import KINDS, Message, Notice, Policy, kinds_that
from bot.store.database import column, moment, records, upsert
from bot.store.encoding import Row, from_json, maybe_moment, seconds, to_json
from connectors.messages import Attachment, Choice, Outgoing

ASKING_KINDS = {
    "inviting": json.dumps(kinds_that(lambda policy: policy.question == "invitation")),
    "asking_again": json.dumps(kinds_that(lambda policy: policy.question == "again")),
}
"""Parameters for a query: the kinds of message that invite a guest, and that ask them again."""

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
    key: str
    to: str
    kind: str
    event: int | None
    message: Message | None
    """None if an earlier version queued it, already in words."""
    worded: Outgoing | None
    """As it was last attempted, or as that earlier version put it."""
    shows: str | None
    """What the calendar file in `worded` puts in the reader's calendar."""
    asker: str | None
    reply: bool
    created: datetime
    expires: datetime | None
    needed_by: datetime | None
    in_doubt_since: datetime | None
    attempts: int
    failures: int

    @property
    def policy(self) -> Policy:
        return KINDS[self.kind].policy


class Heard(NamedTuple):
    kind: str
    asker: str | None
    since_mark: bool
    attempted: bool


class Parent(NamedTuple):
    """The message that someone's reply or reaction is to."""

    kind: str
    event: int | None
    writer: str | None
    round: int | None


def add(db: Database, notice: Notice, asker: str | None, now: datetime) -> None:
    message, reply = notice.message, notice.to == asker
    if message.policy.voided_by == "next of its kind" and notice.event:
        # News for a guest may wait behind a whole round's, or all night. Their reply must not.
        replies = reply or message.policy.reader == "host"
        withdraw(db, notice.event, notice.to, [message.kind], replies=replies)
    upsert(db, "outbox", notice_row(notice, asker, now))


def notice_row(notice: Notice, asker: str | None, now: datetime) -> Row:
    message = notice.message
    return {
        "key": uuid.uuid4().hex,
        "recipient": notice.to,
        "kind": message.kind,
        "event": notice.event,
        "round": notice.round,
        "record": to_json(message),
        "asker": asker,
        "writer": message.writer(),
        "created": seconds(now),
        "reply": notice.to == asker,
        "due": seconds(now),
        "expires": seconds(notice.expires),
        "needed_by": seconds(notice.needed_by),
    }


def next_due(db: Database, now: datetime, *, only_replies: bool = False) -> Queued | None:
    """The message to send next. Replies go first, so that invitations keep nobody waiting."""
    sql = f"""SELECT * FROM outbox INDEXED BY outbox_pending
              WHERE due <= ? AND {_NEXT_IN_LINE} AND {_ONLY_REPLIES if only_replies else "true"}
              ORDER BY reply DESC, id LIMIT 1"""
    return next(map(_queued, records(db, sql, [seconds(now)])), None)


def first_in_thread(db: Database, queued: Queued) -> Queued:
    """The message that must go out before this one, or else this one.

    A person's replies go in order. So do their messages about one event, from the invitation on.
    """
    sql = """SELECT * FROM outbox WHERE recipient = :to AND state = 'pending'
               AND (event = :event OR key = :key OR (reply AND :reply))
             ORDER BY attempts = 0, kind NOT IN (SELECT value FROM json_each(:inviting)), id
             LIMIT 1"""
    about = {name: getattr(queued, name) for name in ("to", "key", "event", "reply")}
    (row,) = records(db, sql, about | ASKING_KINDS)
    return queued if row["key"] == queued.key else first_in_thread(db, _queued(row))


def merge(db: Database, queued: Queued) -> Queued:
    """Of the unsent messages like this one, keep only the last, and give that.

    `undo` asks whether a command's own message has gone out, so it must be the last that goes.
    """
    sql = """SELECT * FROM outbox WHERE event = ? AND recipient = ? AND kind = ?
               AND state = 'pending' AND in_doubt_since IS NULL ORDER BY id"""
    *earlier, last = records(db, sql, [queued.event, queued.to, queued.kind])
    for row in earlier:
        discard(db, row["key"])
    return _queued(last) if earlier else queued


def earliest_due(db: Database) -> datetime | None:
    return maybe_moment(column(db, f"SELECT min(due) FROM outbox WHERE {_NEXT_IN_LINE}")[0])


def begin_attempt(db: Database, queued: Queued, now: datetime, check_at: datetime) -> None:
    """From here until the outcome is recorded, a crash leaves the message in doubt."""
    db.execute(
        """UPDATE outbox SET content = ?, in_doubt_since = ?, due = ?, attempts = attempts + 1
           WHERE key = ?""",
        [_content(queued), seconds(now), seconds(check_at), queued.key],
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
    """Wait until then before checking on the messages whose outcome is unknown."""
    sql = """UPDATE outbox SET due = max(due, ?)
             WHERE state = 'pending' AND in_doubt_since IS NOT NULL"""
    db.execute(sql, [seconds(until)])


def clear_doubt(db: Database, key: str) -> None:
    """Note that the attempt's outcome is known. Any further attempt words the message afresh."""
    sql = """UPDATE outbox SET in_doubt_since = NULL, content = iif(record IS NULL, content, NULL)
             WHERE key = ?"""
    db.execute(sql, [key])


def finish(db: Database, key: str, state: Literal["sent", "failed"], error: str | None) -> None:
    db.execute(
        "UPDATE outbox SET state = ?, error = ?, content = NULL, record = NULL WHERE key = ?",
        [state, error, key],
    )
    if state == "sent":
        clear_doubt(db, key)


def discard(db: Database, key: str) -> None:
    db.execute("DELETE FROM outbox WHERE key = ?", [key])


def withdraw(
    db: Database, event: int, person: str, kinds: list[str], *, replies: bool = True
) -> None:
    """Take back unsent messages of these kinds. One that is in doubt is only marked."""
    these = """event = ? AND recipient = ? AND state = 'pending' AND (? OR NOT reply)
               AND kind IN (SELECT value FROM json_each(?))"""
    values = [event, person, replies, json.dumps(kinds)]
    db.execute(f"DELETE FROM outbox WHERE {these} AND in_doubt_since IS NULL", values)
    db.execute(f"UPDATE outbox SET void = 1 WHERE {these}", values)


def drop_if_void(db: Database, key: str) -> bool:
    """Delete a message that did not arrive if it was withdrawn meanwhile, and say if it was."""
    return db.execute("DELETE FROM outbox WHERE key = ? AND void", [key]).rowcount > 0


def mark(db: Database) -> int:
    """The number of the newest message. Every later one has a higher number."""
    return int(column(db, "SELECT coalesce(max(id), 0) FROM outbox")[0])


def others_hear_of(db: Database, event: int, besides: str, since_mark: int) -> list[Heard]:
    """The messages about an event to anyone else: those since the mark, and those still unsent.

    Any refusal or list that one of its guests has been sent counts too, as it may have shown it.
    """
    rows = db.execute(
        """SELECT kind, asker, id > :mark, attempts > 0 OR state != 'pending' FROM outbox
           WHERE recipient != :person AND (
               event = :event AND (id > :mark OR state = 'pending')
               OR event IS NULL AND reply AND id > :mark AND recipient IN (
                   SELECT person FROM invitations WHERE event = :event AND asked IS NOT NULL))""",
        {"event": event, "person": besides, "mark": since_mark},
    )
    return [Heard(*row) for row in rows]


def take_back(db: Database, event: int, asker: str, since_mark: int) -> None:
    """Drop the unsent messages about an event that this person's last command caused."""
    sql = """DELETE FROM outbox WHERE event = ? AND asker = ? AND id > ? AND NOT reply
             AND state = 'pending' AND in_doubt_since IS NULL"""
    db.execute(sql, [event, asker, since_mark])


def is_latest_reply(db: Database, key: str, person: str) -> bool:
    """Whether this is their latest reply of its kind. Old buttons must not answer new questions."""
    sql = """SELECT 1 FROM outbox AS this WHERE key = ? AND recipient = ? AND reply AND NOT EXISTS (
                 SELECT 1 FROM outbox WHERE recipient = this.recipient AND id > this.id
                    AND kind = this.kind)"""
    return bool(column(db, sql, [key, person]))


def last_kind(db: Database, person: str) -> str | None:
    """The kind of the latest message that has gone out to them, other than refusals and help."""
    sql = """SELECT kind FROM outbox WHERE recipient = ? AND (state = 'sent' OR attempts > 0)
               AND kind NOT IN ('error', 'help') ORDER BY id DESC LIMIT 1"""
    return next(iter(column(db, sql, [person])), None)


def count_relayed(db: Database, writer: str, since: datetime) -> int:
    """The most messages with this member's words that any one person has been sent since then."""
    sql = """SELECT count(*) FROM outbox WHERE writer = ? AND created > ?
             GROUP BY recipient ORDER BY 1 DESC LIMIT 1"""
    return next(iter(column(db, sql, [writer, seconds(since)])), 0)


def silence(db: Database, person: str) -> None:
    """Drop every unsent message to this person that is not a reply."""
    sql = "DELETE FROM outbox WHERE recipient = ? AND state = 'pending' AND NOT reply"
    db.execute(sql, [person])


def erase(db: Database, person: str) -> None:
    """Delete every message to or from this person, and what other unsent ones say of them."""
    db.execute("DELETE FROM outbox WHERE ? IN (recipient, writer)", [person])
    db.execute("UPDATE outbox SET asker = NULL WHERE asker = ?", [person])
    sql = "SELECT key, kind, record FROM outbox WHERE state = 'pending' AND instr(record, ?)"
    for key, kind, record in db.execute(sql, [json.dumps(person)]).fetchall():
        if rest := without(from_json(record, KINDS[kind]), person):
            db.execute("UPDATE outbox SET record = ? WHERE key = ?", [to_json(rest), key])
        else:
            discard(db, key)


def parent(db: Database, key: str | None, person: str) -> Parent | None:
    sql = "SELECT kind, event, writer, round FROM outbox WHERE key = ? AND recipient = ?"
    row = db.execute(sql, [key, person]).fetchone()
    return Parent(*row) if row else None


def delete_finished(db: Database, created_before: datetime) -> None:
    sql = "DELETE FROM outbox WHERE state != 'pending' AND created < ?"
    db.execute(sql, [seconds(created_before)])


def _content(queued: Queued) -> str:
    assert queued.worded, "a message is worded before it is attempted"
    worded, file = queued.worded, queued.worded.attachment
    return json.dumps(
        {
            "text": worded.text,
            "choices": worded.choices,
            "attachment": file and [file.name, file.media_type, b64encode(file.content).decode()],
            "data": dict(worded.data),
            "title": worded.title,
            "asks": worded.asks,
            "shows": queued.shows,
        }
    )


def _worded(row: Row, content: Row) -> Outgoing:
    file = content["attachment"]
    return Outgoing(
        key=row["key"],
        to=row["recipient"],
        kind=row["kind"],
        text=content["text"],
        choices=tuple(Choice(*choice) for choice in content["choices"]),
        attachment=Attachment(file[0], file[1], b64decode(file[2])) if file else None,
        data=content["data"],
        title=content.get("title", ""),
        asks=content.get("asks", False),
    )


def _queued(row: Row) -> Queued:
    content = json.loads(row["content"] or "{}")
    return Queued(
        **{name: row[name] for name in ("key", "kind", "event", "asker", "attempts", "failures")},
        to=row["recipient"],
        message=from_json(row["record"], KINDS[row["kind"]]) if row["record"] else None,
        worded=_worded(row, content) if content else None,
        shows=content.get("shows"),
        reply=bool(row["reply"]),
        created=moment(row["created"]),
        expires=maybe_moment(row["expires"]),
        needed_by=maybe_moment(row["needed_by"]),
        in_doubt_since=maybe_moment(row["in_doubt_since"]),
    )
