"""One bot at a time on a store, and no event that begins as a rehearsal and ends in earnest."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from bot.errors import UsageError
from bot.store import welcomes
from bot.store.database import Store, column
from bot.store.memory import Memory

REHEARSALS = ("chat", "mock")
"""Messengers that reach nobody."""


@contextmanager
def occupy(store: Store, messenger: str) -> Iterator[None]:
    """Hold the store for this bot alone. The lock ends with its process, even in a crash."""
    path = str(store.path.resolve())
    lock = FileLock(f"{path}.lock", mode=0o600)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise UsageError(
            f"Another Foregather is running on {store.path}. Stop it, or use another store."
        ) from None
    try:
        check_handover(store, messenger)
        memory = Memory(store, "bot")
        if memory.get("messenger") in REHEARSALS and messenger not in REHEARSALS:
            welcomes.turn_off(store.db)  # or else real people would be asked
        memory.update(messenger=messenger, path=path)
        yield
    finally:
        lock.release()


def check_handover(store: Store, messenger: str) -> None:
    """Refuse a messenger that would take over the open events or rounds of another."""
    memory = Memory(store, "bot")
    last, copied = memory.get("messenger"), memory.get("path") != str(store.path.resolve())
    if not last or last == messenger or not _has_unfinished_business(store):
        return
    if messenger in REHEARSALS and (last in REHEARSALS or copied):
        return
    if last in REHEARSALS:
        raise UsageError(
            f"{store.path} holds open events from a rehearsal with `{last}`, and real people "
            f"would hear of them on {messenger}. Cancel them, and any series or rounds, in "
            "`foregather chat`, or set FOREGATHER_DB to a new file."
        )
    raise UsageError(
        f"{store.path} holds open events on {last}, whose messages would go to `{messenger}` "
        "instead. To try things out, use a copy from `foregather backup`."
    )


def _has_unfinished_business(store: Store) -> bool:
    sql = """SELECT 1 FROM events WHERE stage IN ('poll', 'open', 'choosing')
             UNION SELECT 1 FROM rounds WHERE stage IN ('planned', 'asking')
             UNION SELECT 1 FROM series UNION SELECT 1 FROM inbox
             UNION SELECT 1 FROM outbox WHERE state = 'pending'"""
    return bool(column(store.db, sql))
