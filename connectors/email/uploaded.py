"""A list that was uploaded on the page. It stands in for EMAIL_MEMBERS until that changes.

The admin's own file is never written to.
"""

import json
import shutil
from hashlib import sha256
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

from connectors.files.upload import Upload


class ListInUse(NamedTuple):
    path: Path
    columns: tuple[str, ...]
    uploaded: tuple[str, ...] = ()
    """The files' names, unless it is EMAIL_MEMBERS."""


class UploadedList:
    def __init__(self, folder: Path, own: ListInUse) -> None:
        self._folder, self._own = folder / "uploaded", own
        self.note = self._folder / "note.json"
        """It names the files. It is written last, so that a crash leaves the earlier list."""

    def keep(self, upload: Upload) -> None:
        self._folder.parent.mkdir(mode=0o700, exist_ok=True)
        self._folder.mkdir(mode=0o700, exist_ok=True)
        files = Path(mkdtemp(dir=self._folder))
        note = {
            "path": str(upload.save(files).relative_to(self._folder)),
            "columns": upload.columns,
            "names": list(upload.files),
            "replaces": _digest(self._own.path),
        }
        draft = self.note.with_suffix(".new")
        draft.write_text(json.dumps(note), encoding="utf-8")
        draft.replace(self.note)
        for earlier in set(self._folder.iterdir()) - {files, self.note}:
            shutil.rmtree(earlier)

    def in_use(self) -> ListInUse:
        """The upload, unless EMAIL_MEMBERS has new contents. Saving it again changes nothing."""
        try:
            note = json.loads(self.note.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return self._own
        if _digest(self._own.path) not in (note["replaces"], None):
            return self._own
        return ListInUse(self._folder / note["path"], tuple(note["columns"]), tuple(note["names"]))

    def drop_if_outdated(self) -> bool:
        outdated = self.note.exists() and not self.in_use().uploaded
        if outdated:
            shutil.rmtree(self._folder)
        return outdated


def _digest(path: Path) -> str | None:
    """A spreadsheet program's lock file, and other hidden files, do not count."""
    digest = sha256()
    try:
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            if file == path or (file.is_file() and not file.name.startswith((".", "~"))):
                digest.update(file.read_bytes())
    except OSError:
        return None
    return digest.hexdigest()
