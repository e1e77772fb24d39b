"""Messages to the bot. Their text is kept only until they have been handled."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, replace

from sqlite_utils import Database

from bot import limits
from bot.store.database import moment, records, transaction, upsert
from bot.store.encoding import Row, seconds
from connectors.messages import Incoming
from connectors.records import Person
from connectors.text import printable


def accept(db: Database, message: Incoming) -> None:
    fingerprint = hashlib.blake2b(message.id.encode(errors="replace"), digest_size=16).digest()
    profile = message.profile and replace(
        message.profile, attributes=dict(message.profile.attributes)
    )
    row = {
        "sender": message.sender,
        "kind": message.kind,
        # One character over the limit is enough for the grammar to refuse it.
        "text": printable(message.text)[: limits.MESSAGE_LENGTH + 1],
        "time": seconds(message.time),
        "reply_to": message.reply_to,
        "profile": json.dumps(asdict(profile)) if profile else None,
    }
    with transaction(db):
        if db.execute("INSERT OR IGNORE INTO received VALUES (?)", [fingerprint]).rowcount:
            upsert(db, "inbox", row)


def next_message(db: Database, pressing: Callable[[Incoming], bool]) -> Incoming | None:
    """The oldest one. Unless it is `pressing`, it waits for its sender's draft to be found.

    Its id is the inbox's own, for `remove`.
    """
    sql = """SELECT *, EXISTS (
                 SELECT 1 FROM events WHERE search = 'draft'
                    AND sender IN (host, json_extract(redraft, '$.asker'))
             ) AS drafting
             FROM inbox WHERE id > ? AND NOT EXISTS (
                 SELECT 1 FROM inbox AS earlier
                 WHERE earlier.sender = inbox.sender AND earlier.id < inbox.id
             ) ORDER BY id LIMIT 1"""
    passed = 0
    while rows := records(db, sql, [passed]):
        passed, drafting = rows[0]["id"], rows[0].pop("drafting")
        message = _incoming(rows[0])
        if not drafting or pressing(message):
            return message
    return None


def remove(db: Database, message: Incoming) -> None:
    db.execute("DELETE FROM inbox WHERE id = ?", [int(message.id)])


def _incoming(row: Row) -> Incoming:
    profile = _person(row["profile"]) if row["profile"] else None
    rebuilt: Row = {"id": str(row["id"]), "time": moment(row["time"]), "profile": profile}
    return Incoming(**row | rebuilt)


def _person(text: str) -> Person:
    fields = json.loads(text)
    attributes = {name: tuple(values) for name, values in fields["attributes"].items()}
    return Person(**fields | {"attributes": attributes})
