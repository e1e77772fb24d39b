"""One read-only view of a folder or a zip, whoever packed it and however."""

import gzip
import re
import unicodedata
import zipfile
import zlib
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from connectors.errors import BadInput
from connectors.files import limits
from connectors.files.endings import SURELY_DATA
from connectors.text import one_line

SLACK_DAY = re.compile(r"\d{4}-\d\d-\d\d\.json")

_CLUTTER = (".", "~$", "__MACOSX")
_DEEPEST_WRAPPER = 8
_ENCRYPTED_FLAG = 0x1
_DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    ValueError,
)


class Tree(ABC):
    """Paths are relative to the data's own root, use `/`, and are in Unicode's composed form.

    Folders that only wrap the data are stepped over. Hidden files, `__MACOSX` and the lock files
    of spreadsheets are not listed. Whatever goes wrong is a `BadInput` that names the file.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._root = ""
        for _ in range(_DEEPEST_WRAPPER):
            if not self._is_wrapper():
                break
            self._root = _join(self._root, self.folders()[0])

    def files(self, folder: str = "") -> list[str]:
        """The names of the files directly in a folder, sorted. A missing folder has none."""
        return self._names(folder, folders=False)

    def folders(self, folder: str = "") -> list[str]:
        return self._names(folder, folders=True)

    def read(self, path: str) -> bytes:
        with reading(self.label(path)):
            return self._read(_join(self._root, path), self.label(path))

    def label(self, path: str = "") -> str:
        """What to call a file in a message, such as `export.zip/general/2016-01-05.json`."""
        return one_line(str(self.path / self._root / path))

    def close(self) -> None:  # noqa: B027  a folder holds nothing open
        """Nothing can be read afterwards."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @abstractmethod
    def _list(self, folder: str) -> dict[str, bool]:
        """For each name in a folder, whether it is a folder itself."""

    @abstractmethod
    def _read(self, path: str, label: str) -> bytes: ...

    def _names(self, folder: str, *, folders: bool) -> list[str]:
        with reading(self.label(folder)):
            entries = self._list(_join(self._root, folder))
        return sorted(
            name
            for name, is_folder in entries.items()
            if is_folder == folders and not name.startswith(_CLUTTER)
        )

    def _is_wrapper(self) -> bool:
        folders = self.folders()
        return (
            len(folders) == 1
            and not any(name.lower().endswith(SURELY_DATA) for name in self.files())
            # The only channel of a Slack export is not a wrapper.
            and not any(SLACK_DAY.fullmatch(name) for name in self.files(folders[0]))
        )


class FolderTree(Tree):
    def __init__(self, path: Path) -> None:
        self._on_disk = {"": path}
        super().__init__(path)

    def _list(self, folder: str) -> dict[str, bool]:
        place = self._locate(folder)
        entries = {}
        for child in place.iterdir() if place.is_dir() else ():
            name = _mended(child.name)
            if name != child.name:
                self._on_disk[_join(folder, name)] = child
            entries[name] = child.is_dir()
        return entries

    def _read(self, path: str, label: str) -> bytes:
        return read_file(self._locate(path), label)

    def _locate(self, path: str) -> Path:
        folder, _, name = path.rpartition("/")
        if name == "..":
            raise FileNotFoundError
        return self._on_disk.get(path) or self._locate(folder) / name


class ZipTree(Tree):
    def __init__(self, path: Path) -> None:
        self._members: dict[str, zipfile.ZipInfo] = {}
        self._listings: dict[str, dict[str, bool]] = defaultdict(dict)
        with reading(str(path)):
            self._archive = zipfile.ZipFile(path)
        try:
            self._index(str(path))
        except BadInput:
            self.close()
            raise
        super().__init__(path)

    def close(self) -> None:
        self._archive.close()

    def _index(self, label: str) -> None:
        members = self._archive.infolist()
        limits.check_count(label, len(members), limits.ARCHIVE_FILES, "files")
        size = sum(m.file_size for m in members if m.filename.lower().endswith(SURELY_DATA))
        limits.check_size(label, size, limits.ARCHIVE_BYTES)
        for member in members:
            parts = [_mended(p) for p in re.split(r"[/\\]", member.filename) if p not in ("", ".")]
            if member.filename.endswith(("/", "\\")) or len(parts) > 2 * _DEEPEST_WRAPPER:
                continue
            self._members["/".join(parts)] = member
            for depth, name in enumerate(parts):
                self._listings["/".join(parts[:depth])][name] = depth < len(parts) - 1

    def _list(self, folder: str) -> dict[str, bool]:
        return self._listings.get(folder, {})

    def _read(self, path: str, label: str) -> bytes:
        if path not in self._members:
            raise FileNotFoundError
        return read_member(self._archive, self._members[path], label)


def open_tree(path: Path) -> Tree:
    """Of a folder or a zip. Use it in a `with` statement."""
    return FolderTree(path) if path.is_dir() else ZipTree(path)


def read_file(path: Path, label: str) -> bytes:
    with reading(label):
        limits.check_size(label, path.stat().st_size, limits.FILE_BYTES)
        if not path.is_file():
            raise BadInput(f"{label} is not an ordinary file.")
        return path.read_bytes()


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, label: str) -> bytes:
    """Refuse what cannot be unpacked, or not within the limit."""
    limits.check_size(label, member.file_size, limits.FILE_BYTES)
    if member.flag_bits & _ENCRYPTED_FLAG:
        raise BadInput(f"{label} needs a password. Unpack the zip, and give its folder.")
    # Python bounds the output of no other method, so a false size would defeat the limit.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise BadInput(f"{label} is packed in a rare way. Unpack the zip, and give its folder.")
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


@contextmanager
def reading(label: str) -> Iterator[None]:
    """Put the faults of disks and archives into words."""
    try:
        yield
    except FileNotFoundError as error:
        raise BadInput(f"{label} does not exist.") from error
    except _DAMAGE as error:
        raise BadInput(f"{label} is damaged or cut short. Save or download it again.") from error
    except OSError as error:
        raise BadInput(f"{label} cannot be read: {error.strerror or error}.") from error


def _mended(name: str) -> str:
    """Slack does not flag the names in its zips as UTF-8, so many tools garble them."""
    for code_page in ("cp437", "cp850"):
        with suppress(UnicodeError):
            name = name.encode(code_page).decode()
            break
    return unicodedata.normalize("NFC", name)


def _join(folder: str, name: str) -> str:
    return f"{folder}/{name}".strip("/")
