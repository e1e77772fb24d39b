"""Writing an export to a file, without harm to any other."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bot.errors import UsageError

_SQLITE_MARK = b"SQLite format 3\0"
_KNOWN_SUFFIXES = (".csv", ".ics", ".graphml", ".xlsx", ".json", ".zip", ".gz")


def check_target(target: Path, suffix: str, store: Path, *, replace: bool) -> None:
    """Even `replace` spares the store with its side files, any other database, and `.env`."""
    with _writing(target):
        place, store = Path(os.path.realpath(target)), store.resolve()
        if _belongs_to(store, place):
            raise UsageError(f"{target} belongs to the store. Choose another name.")
        if place.exists() and not place.is_file():
            raise UsageError(f"{target} is not an ordinary file. Give the name of a new one.")
        if ".env" in (target.name, place.name) or (place.exists() and _is_database(place)):
            raise UsageError(f"An export never replaces {target}. Choose another name.")
        if target.suffix.lower() in _KNOWN_SUFFIXES and target.suffix.lower() != suffix:
            raise UsageError(f"This export is no {target.suffix} file. End its name in {suffix}.")
        if place.exists() and not replace:
            raise UsageError(f"{target} exists already. Choose another name, or add --force.")


def write_whole(target: Path, pieces: Iterable[bytes]) -> None:
    """Readable by its owner alone. It takes its name only when complete."""
    place = Path(os.path.realpath(target))
    with _writing(target), tempfile.TemporaryDirectory(dir=place.parent) as folder:
        partial = Path(folder, place.name)
        partial.touch(mode=0o600)
        with partial.open("wb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(place)


def _belongs_to(store: Path, place: Path) -> bool:
    """Its log, its locks and a connector's folder of keys are named after it."""
    if not place.is_relative_to(store.parent) or place == store.parent:
        return False
    name = place.relative_to(store.parent).parts[0].casefold()
    ending = name.removeprefix(store.name.casefold())
    return ending != name and ending[:1] in ("", "-", ".") and not ending.endswith(_KNOWN_SUFFIXES)


def _is_database(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MARK)) == _SQLITE_MARK


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"Cannot write {target}: {error.strerror}.") from error
