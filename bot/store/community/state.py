"""How the last sync went, and whether a community in memory is still the stored one."""

from datetime import datetime
from typing import Literal, NamedTuple

from sqlite_utils import Database

from bot.store.database import moment

FILES = "files"
"""The origin of whatever did not come from a platform."""

Outcome = Literal["complete", "stopped", "failed"]


class LastSync(NamedTuple):
    started: datetime
    origin: str
    outcome: Outcome
    detail: str = ""
    """Why it failed."""


def revision(db: Database) -> int:
    """A number that rises whenever `load_community` would give something new."""
    return int(db.execute("SELECT revision FROM sync_state").fetchone()[0])


def revise(db: Database) -> None:
    db.execute("UPDATE sync_state SET revision = revision + 1")


def last_sync(db: Database) -> LastSync | None:
    started, *rest = db.execute(
        "SELECT started, origin, outcome, detail FROM sync_state"
    ).fetchone()
    return None if started is None else LastSync(moment(started), *rest)


def record_sync(db: Database, sync: LastSync) -> None:
    db.execute(
        "UPDATE sync_state SET started = ?, origin = ?, outcome = ?, detail = ?",
        (sync.started.timestamp(), sync.origin, sync.outcome, sync.detail),
    )
