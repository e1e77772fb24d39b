"""A link to the page is exchanged for a session. The store holds only hashes of either."""

import secrets
from datetime import datetime, timedelta
from hashlib import sha256
from typing import Literal, NamedTuple

from sqlite_utils import Database

from bot.settings import Settings
from bot.store.database import transaction, upsert

LINK_LIFE = timedelta(hours=1)
MEMBER_LINK_LIFE = timedelta(days=30)
SESSION_LIFE = timedelta(hours=12)

Kind = Literal["link", "session"]
Scope = Literal["invitation", "member", "host"]
"""What a login opens. Each has all that the one before it has."""


class Login(NamedTuple):
    person: str | None
    """None for the admin at the command line, who need not be a member."""
    scope: Scope = "host"
    event: int | None = None
    """With the scope `invitation`, the event that the invitation is to."""


def make_link(db: Database, settings: Settings, person: str | None, now: datetime) -> str:
    """A link to the page for a host or an admin. It works once."""
    return _link(db, settings, Login(person), now, now + LINK_LIFE)


def make_member_link(db: Database, settings: Settings, person: str, now: datetime) -> str:
    """A link that works many times. It ends the one before, in case that has gone astray."""
    with transaction(db):
        db.execute("DELETE FROM logins WHERE person = ? AND scope = 'member'", [person])
        return _link(db, settings, Login(person, "member"), now, now + MEMBER_LINK_LIFE)


def make_invitation_link(
    db: Database, settings: Settings, person: str, event: int, now: datetime, expires: datetime
) -> str:
    return _link(db, settings, Login(person, "invitation", event), now, expires)


def find(db: Database, kind: Kind, secret: str, now: datetime) -> Login | None:
    """The login that this secret opens, unless it has expired or its owner has left."""
    row = db.execute(
        """SELECT person, scope, event FROM logins LEFT JOIN people ON id = person
           WHERE fingerprint = ? AND kind = ? AND expires > ? AND (person IS NULL OR present)""",
        [_fingerprint(secret), kind, now.timestamp()],
    ).fetchone()
    return Login(*row) if row else None


def exchange(db: Database, key: str, now: datetime) -> str | None:
    """The secret of a new session. A host's link is used up by that."""
    if find(db, "link", key, now) is None:  # so that a stranger cannot hold the write lock
        return None
    with transaction(db):
        login = find(db, "link", key, now)
        if login and login.scope == "host":
            end(db, key)
        return _issue(db, "session", login, now, now + SESSION_LIFE) if login else None


def end(db: Database, secret: str) -> None:
    with transaction(db):
        db.execute("DELETE FROM logins WHERE fingerprint = ?", [_fingerprint(secret)])


def end_all(db: Database) -> None:
    with transaction(db):
        db.execute("DELETE FROM logins")


def _link(db: Database, settings: Settings, login: Login, now: datetime, expires: datetime) -> str:
    return f"{settings.web_address}/login?key={_issue(db, 'link', login, now, expires)}"


def _issue(db: Database, kind: Kind, login: Login, now: datetime, expires: datetime) -> str:
    # Hex digits pass through every platform's markup unharmed.
    secret = secrets.token_hex(20)
    row = {"kind": kind, "expires": expires.timestamp(), **login._asdict()}
    with transaction(db):
        db.execute("DELETE FROM logins WHERE expires <= ?", [now.timestamp()])
        upsert(db, "logins", {"fingerprint": _fingerprint(secret), **row})
    return secret


def _fingerprint(secret: str) -> bytes:
    return sha256(secret.encode(errors="replace")).digest()
