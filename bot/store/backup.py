"""A whole, consistent copy of a store that may be in use."""

import os
import sqlite3
import tempfile
from contextlib import closing
from datetime import datetime
from itertools import chain, count
from pathlib import Path

from bot.errors import UsageError
from bot.store.database import APPLICATION_ID, LOCK_WAIT_SECONDS


def copy_path(store: Path, target: str, now: datetime) -> Path:
    """The target itself or, if that means a folder, a new file in it that is named after the time.

    A folder that is yet to be made ends in a slash. One called `backups` needs none, since admins
    have that command in their timers.
    """
    path = Path(target)
    if not (path.is_dir() or target.endswith(("/", os.sep)) or path.name.lower() == "backups"):
        return path
    if path.exists() and not path.is_dir():
        raise UsageError(
            f"{path} is a file, perhaps an earlier backup. Rename it, and a folder will be made."
        )
    stem = f"{store.stem}-{now:%Y%m%dT%H%M%SZ}"
    names = chain([f"{stem}.db"], (f"{stem}-{number}.db" for number in count(2)))
    return next(path / name for name in names if not (path / name).exists())


def back_up(store: Path, target: Path) -> None:
    """Copy the store as it is, without migrating it, so that the copy can undo an upgrade."""
    if not store.is_file():
        raise UsageError(f"There is no store at {store}.")
    if target.exists():
        raise UsageError(f"{target} exists already. Choose another name, or remove it first.")
    try:
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # It takes its name only when complete, so a full disk leaves no half backup.
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            partial = Path(folder, target.name)
            partial.touch(mode=0o600)
            with closing(sqlite3.connect(store, timeout=LOCK_WAIT_SECONDS)) as source:
                if source.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                    raise UsageError(f"{store} is not a Foregather store.")
                source.execute("VACUUM INTO ?", [str(partial)])
            with partial.open("r+b") as written:
                os.fsync(written.fileno())
            partial.replace(target)
    except OSError as error:
        raise UsageError(f"Cannot write {target}: {error.strerror}.") from error
    except sqlite3.DatabaseError as error:
        raise UsageError(f"Cannot copy {store}: {error}.") from error
