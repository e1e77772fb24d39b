"""Opening the store, bringing its tables up to date, and writing to it safely."""

import sqlite3
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path
from typing import Any

from sqlite_utils import Database, Migrations

from bot.errors import UsageError
from bot.store.writers import write_lock

APPLICATION_ID = 0x46474852  # "FGHR", in the file's header
LOCK_WAIT_SECONDS = 30


def open_store(path: Path, *, create: bool = True) -> Database:
    """A connection for the calling thread alone, to a store of the present format."""
    if not path.exists():
        if not create:
            raise UsageError(f"There is no store at {path}. Run `foregather sync` to make one.")
        _create_private(path)
    try:
        db = Database(
            sqlite3.connect(path, timeout=LOCK_WAIT_SECONDS, isolation_level=None),
            execute_plugins=False,
        )
        try:
            _prepare(db, path)
        except BaseException:
            db.close()
            raise
    except sqlite3.DatabaseError as error:
        raise UsageError(f"Cannot open the store {path}: {error}.") from error
    return db


class Store:
    """Gives each thread its own connection."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._local = threading.local()

    @property
    def db(self) -> Database:
        if not hasattr(self._local, "db"):
            self._local.db = open_store(self.path)
        db: Database = self._local.db
        return db

    def close(self) -> None:
        """Close the calling thread's connection."""
        if db := vars(self._local).pop("db", None):
            db.close()


@contextmanager
def transaction(db: Database) -> Iterator[None]:
    """All or nothing, with the write lock held from the first read. It may be nested."""
    if db.conn.in_transaction:
        with db.atomic():
            yield
        return
    with write_lock():
        db.execute("BEGIN IMMEDIATE")
        try:
            yield
            db.commit()
        except BaseException:
            db.rollback()
            raise


@contextmanager
def snapshot(db: Database) -> Iterator[None]:
    """Several reads that see one state of the store, and hold up no writer."""
    with db.atomic():
        yield


def truncate_log(db: Database) -> None:
    """Erased rows linger in the write-ahead log until this. It gives way to anyone who is busy."""
    db.execute("PRAGMA busy_timeout=0")
    try:
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
    finally:
        db.execute(f"PRAGMA busy_timeout={LOCK_WAIT_SECONDS * 1000}")


def damage(db: Database) -> str | None:
    """What SQLite's own check finds wrong with the file."""
    verdict: str = column(db, "PRAGMA quick_check(1)")[0]
    return None if verdict == "ok" else verdict


def upsert(db: Database, table: str, row: Mapping[str, object]) -> int:
    """Insert the row, or update the one with its key. Gives the id of a new row.

    sqlite-utils' own upsert reads the table's schema at each call, which is slow under load.
    """
    columns, marks = ", ".join(row), ", ".join("?" * len(row))
    updates = ", ".join(f"{name} = excluded.{name}" for name in row)
    sql = f"INSERT INTO {table} ({columns}) VALUES ({marks}) ON CONFLICT DO UPDATE SET {updates}"
    return db.execute(sql, list(row.values())).lastrowid or 0


def insert_all(db: Database, table: str, rows: Sequence[Mapping[str, object]]) -> None:
    """The rows have the same columns, in the same order."""
    if rows:
        columns, marks = ", ".join(rows[0]), ", ".join("?" * len(rows[0]))
        sql = f"INSERT INTO {table} ({columns}) VALUES ({marks})"
        db.conn.executemany(sql, (tuple(row.values()) for row in rows))


def column(db: Database, sql: str, parameters: Sequence[object] | dict[str, Any] = ()) -> list[Any]:
    return [row[0] for row in db.execute(sql, parameters)]


def records(
    db: Database, sql: str, parameters: Sequence[object] | dict[str, Any] = ()
) -> list[dict[str, Any]]:
    """Each row by its columns' names. sqlite-utils' own query costs two more statements a call."""
    cursor = db.execute(sql, parameters)
    names = [each[0] for each in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def moment(seconds: float) -> datetime:
    """A stored time. Tables hold times as seconds since 1970."""
    return datetime.fromtimestamp(seconds, UTC)


def _create_private(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    except OSError as error:
        raise UsageError(f"Cannot create the store {path}: {error.strerror}.") from error


def _prepare(db: Database, path: Path) -> None:
    with snapshot(db):
        ours = db.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
        if not ours and db.table_names():
            raise UsageError(f"{path} is another program's database, not a Foregather store.")
    scripts = _scripts()
    migrations = Migrations("foregather")
    for name, script in scripts.items():
        migrations(name=name)(_running(script))
    if any(applied.name not in scripts for applied in migrations.applied(db)):
        raise UsageError(
            f"The store {path} was written by a newer Foregather. "
            "Upgrade this one, or restore a backup from before that upgrade."
        )
    # FULL syncs the log at each commit, so that an acknowledged answer outlives a power cut.
    # secure_delete overwrites erased rows, which `forget me` relies on.
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        db.execute(f"PRAGMA {pragma}")
    if migrations.pending(db):
        with transaction(db):
            db.execute(f"PRAGMA application_id={APPLICATION_ID}")
            migrations.apply(db)


def _scripts() -> dict[str, str]:
    folder = files("bot.store") / "migrations"
    return {
        script.name.removesuffix(".sql"): script.read_text(encoding="utf-8")
        for script in sorted(folder.iterdir(), key=lambda script: script.name)
        if script.name.endswith(".sql")
    }


def _running(script: str) -> Callable[[Database], None]:
    def migrate(db: Database) -> None:
        db.executescript(script)

    return migrate
