import codecs
import os
from pathlib import Path

import pytest

from bot.errors import UsageError
from bot.export.target import write_whole
from bot.store.backup import back_up


def test_a_file_is_private_and_marked_as_utf_8_for_excel(export):
    result = export("events", "-o", "events.csv")
    assert (result.stdout, result.stderr) == ("", "Wrote events.csv.\n")
    assert Path("events.csv").stat().st_mode & 0o777 == 0o600
    printed = export("events", "-o", "-").stdout_bytes
    assert Path("events.csv").read_bytes() == codecs.BOM_UTF8 + printed


def test_a_file_is_replaced_only_by_force(export):
    Path("events.csv").write_text("mine")
    assert "add --force" in export("events", "-o", "events.csv", status=2).stderr
    assert Path("events.csv").read_text() == "mine"
    export("events", "-o", "events.csv", "--force")
    assert "host_name" in Path("events.csv").read_text()


def test_even_force_spares_the_store_a_backup_and_the_settings(club, export):
    store = club.settings.db
    back_up(store, Path("backup"))
    Path("link.csv").symlink_to(store)
    Path(".env").write_text("# tokens")
    spared = [store, f"{store}-wal", f"{store}-journal", f"{store}.lock", "link.csv"]
    for target in [*spared, f"{store}.matrix/keys"]:
        assert "belongs to the store" in export("events", "-o", target, "--force", status=2).stderr
    for target in ("backup", ".env"):
        assert "never replaces" in export("events", "-o", target, "--force", status=2).stderr
    export("events", "-o", f"{store}.csv")


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        (".", "is not an ordinary file"),
        ("pipe", "is not an ordinary file"),
        ("events.ics", "End its name in .csv"),
        ("nowhere/events.csv", "Cannot write nowhere/events.csv: No such file or directory"),
    ],
)
def test_a_wrong_target_is_named(export, target, cause):
    os.mkfifo("pipe")
    assert cause in export("events", "-o", target, "--force", status=2).stderr


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path):
    def pieces():
        yield b"half"
        raise OSError(28, "No space left on device")

    (tmp_path / "old.csv").write_text("whole")
    with pytest.raises(UsageError, match="No space left"):
        write_whole(tmp_path / "old.csv", pieces())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.csv", "whole")]
