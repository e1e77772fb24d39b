"""Reading a source into the store, beside a bot that goes on answering."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from threading import Event

from filelock import BaseFileLock, FileLock, Timeout
from sqlite_utils import Database

from bot.errors import UsageError
from bot.scoring.signals import derive
from bot.store.community.batches import BatchWriter
from bot.store.community.bulk import ShortWrites
from bot.store.community.departures import A_FEW, departures, hold
from bot.store.community.roster import Roster
from bot.store.community.state import FILES, LastSync, last_sync, record_sync, revision
from bot.store.community.stored_ids import keep_stored_ids
from connectors.errors import ConnectorError
from connectors.protocols import Source
from connectors.records import Batch

CONFIRM = "If they have really left, run the sync from the command line with --yes."


class Unconfirmed(UsageError):
    """Raised for files that miss so many members, or such hosts, that the admin must confirm."""


@dataclass
class SyncReport:
    """Counts are of what this sync read. A platform gives only the history that is new."""

    people: int = 0
    joined: int = 0
    left: int = 0
    held: int = 0
    """People who were missed, and whose leaving waits for the admin's word."""
    friendships: int = 0
    interactions: int = 0
    interests: int = 0
    attendance: int = 0
    changed: bool = False
    first: bool = False
    """The store held no community before."""
    complete: bool = False
    """False if it was stopped."""
    warnings: list[str] = field(default_factory=list)
    question: str = ""
    """What the admin must decide about those who are `held`."""

    def count(self, batch: Batch) -> None:
        self.friendships += len(batch.friendships)
        self.interactions += len(batch.interactions)
        self.interests += len(batch.interests)
        self.attendance += len(batch.attendance)
        self.warnings += batch.warnings


def sync(
    db: Database,
    source: Source,
    origin: str,
    now: datetime,
    *,
    confirmed: bool = False,
    progress: Callable[[str], None] = lambda _label: None,
    stop: Event | None = None,
) -> SyncReport:
    """`origin` is the platform's name, or "files". Files replace earlier files, and nothing else.

    A sync that fails or is stopped keeps the batches that it finished, and marks nobody as gone.
    Unless it is `confirmed`, nor does one that misses many members, and a host whose event would
    be cancelled stays too. Files of that kind raise `Unconfirmed`, and change nothing at all.
    """
    stop = stop or Event()
    report = SyncReport()
    with _sync_lock_held(db, progress, stop) as locked:
        if not locked:
            return report
        roster = Roster(db, origin, ShortWrites(db))
        aliases: Collection[str] = ()
        if origin == FILES:
            source = ReadAhead(source, db)
            aliases = source.aliases
            found = departures(db, roster.members(), source.listed, now, aliases)
            if found.held and not confirmed:
                raise Unconfirmed(f"{found.describe()} Nothing was changed. {CONFIRM}")
        before = revision(db)
        report.first = not before
        try:
            with _without_flushing(db):
                _read(db, source, origin, roster, report, progress, stop)
                if report.complete:
                    _handle_departures(db, roster, report, now, aliases, confirmed=confirmed)
        except Exception as error:
            # Only our own errors are known to hold no token.
            told = isinstance(error, ConnectorError | UsageError)
            detail = str(error) if told else type(error).__name__
            record_sync(db, LastSync(now, origin, "failed", detail))
            raise
        report.changed = revision(db) != before
        ended = LastSync(now, origin, "complete" if report.complete else "stopped")
        last = last_sync(db)
        if report.changed or origin != FILES or not last or last._replace(started=now) != ended:
            record_sync(db, ended)
    return report


def is_running(db: Database) -> bool:
    """Whether any thread or process is syncing this store."""
    try:
        with _lock(db).acquire(timeout=0):
            return False
    except Timeout:
        return True


class ReadAhead:
    """Reads a source to its end at once, so that a fault in a file changes nothing in the store."""

    def __init__(self, source: Source, db: Database | None = None) -> None:
        """With `db`, people keep the ids that they have there."""
        batches = list(source.read({}))
        self.batches = batches if db is None else keep_stored_ids(db, batches)
        self.listed = {person.id for batch in self.batches for person in batch.people}
        self.aliases = {alias for batch in self.batches for alias in batch.aliases}
        if not self.listed:
            raise UsageError("The community is empty: the files list nobody.")

    def read(self, cursors: Mapping[str, str]) -> Iterator[Batch]:
        return iter(self.batches)


def _lock(db: Database) -> BaseFileLock:
    path = db.execute("PRAGMA database_list").fetchone()[2]
    return FileLock(f"{path}.sync-lock", mode=0o600)


def _read(
    db: Database,
    source: Source,
    origin: str,
    roster: Roster,
    report: SyncReport,
    progress: Callable[[str], None],
    stop: Event,
) -> None:
    writer = BatchWriter(db, origin, ShortWrites(db), stop.is_set)
    scopes = set()
    for batch in source.read({} if origin == FILES else writer.cursors()):
        if stop.is_set():
            return
        report.count(batch)
        roster.update(batch.people)
        report.people, report.joined = len(roster.listed), roster.joined
        signals = report.friendships + report.interactions + report.interests + report.attendance
        progress(f"Syncing {report.people:,} people and {signals:,} signals")
        writer.store(batch, derive(batch, roster.numbers))
        writer.sweep()
        scopes.add(batch.scope)
    if stop.is_set():
        return
    # A list that is empty by mistake would dismiss everyone. A source that means it says why.
    if not roster.listed and (origin == FILES or not report.warnings):
        raise UsageError(f"The community is empty: {origin} listed nobody.")
    if origin == FILES:
        writer.retire_all_but(scopes)
    writer.sweep()
    report.complete = True


def _handle_departures(
    db: Database,
    roster: Roster,
    report: SyncReport,
    now: datetime,
    aliases: Collection[str],
    *,
    confirmed: bool,
) -> None:
    found = departures(db, roster.members(), roster.listed, now, aliases)
    held = [] if confirmed else found.held
    gone = set(found.missed).difference(held)
    roster.dismiss(sorted(gone))
    hold(db, held)
    report.left, report.held = len(gone), len(held)
    if mistaken := [f'"{person}"' for person in sorted(gone) if person in aliases]:
        more = f" and {len(mistaken) - A_FEW:,} more" * (len(mistaken) > A_FEW)
        report.warnings.append(
            "As the files now read, these ids stand for no member of their own, and were taken "
            f"off the list: {', '.join(mistaken[:A_FEW])}{more}."
        )
    if held:
        report.question = (
            f"{found.describe()} Those in doubt keep their seats and events, and get no new "
            f"invitation. {CONFIRM}"
        )


@contextmanager
def _sync_lock_held(db: Database, progress: Callable[[str], None], stop: Event) -> Iterator[bool]:
    """Wait for any other sync of this store. The lock goes with its process, even in a crash."""
    lock = _lock(db)
    while not (lock.is_locked or stop.is_set()):
        try:
            lock.acquire(timeout=0.2)
        except Timeout:
            progress("Waiting for another sync to end")
    try:
        yield lock.is_locked
    finally:
        lock.release()


@contextmanager
def _without_flushing(db: Database) -> Iterator[None]:
    """Commit faster. A power cut may cost the last few batches, which the next sync reads again."""
    usual = db.execute("PRAGMA synchronous").fetchone()[0]
    db.execute("PRAGMA synchronous=NORMAL")
    try:
        yield
    finally:
        db.execute(f"PRAGMA synchronous={usual}")
