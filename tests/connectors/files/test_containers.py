"""Folders, zips and workbooks, sound and damaged, and the limits on them all."""

import gzip
import os
import zipfile
from datetime import UTC, date, datetime, time

import openpyxl
import pytest

from connectors.files import limits
from connectors.files.tree import open_tree
from tests.connectors.files.samples import (
    CLUB,
    contents,
    read,
    read_one,
    refusal,
    save_folder,
    save_workbook,
    save_zip,
    warnings,
)


def test_typed_cells_read_as_the_sheet_shows_them(tmp_path):
    rows = [
        ["person", "text", "weight", "date", "time"],
        [7, 1984, 1.234, date(2026, 1, 2), time(19, 30)],
        [8.0, "jazz", "0,5", None, datetime(2026, 3, 4, 5, 6)],  # noqa: DTZ001  as a sheet has it
    ]
    path = save_workbook(tmp_path, {"interests": rows})
    book = openpyxl.load_workbook(path)
    book.active["A2"].number_format = "000"
    book.save(path)
    assert [(i.person, i.text, i.weight, i.time) for i in read(path).interests] == [
        ("007", "1984", 1.234, datetime(2026, 1, 2, 19, 30, tzinfo=UTC)),
        ("8", "jazz", 0.5, datetime(2026, 3, 4, 5, 6, tzinfo=UTC)),
    ]


def test_a_workbook_may_be_one_table_of_a_folder(tmp_path):
    folder = save_folder(tmp_path, CLUB)
    expected = contents(read(folder))
    (folder / "people.csv").unlink()
    save_workbook(tmp_path, {"Sheet1": CLUB["people.csv"]}).rename(folder / "People.xlsx")
    assert contents(read(folder)) == expected


def test_what_is_not_read_of_a_workbook_is_named(tmp_path):
    sheets = {"friends": [["Club"], ["from", "to"], ["a", "b", None, "ask Ben"]], "Notes": [[1]]}
    assert warnings(read(save_workbook(tmp_path, sheets))) == [
        'club.xlsx, sheet "friends", row 1: skipped what stands above the header.',
        'club.xlsx, sheet "friends", row 3: ignored cells beside the table.',
        'club.xlsx, sheet "Notes" was not read: no column says who the people are. '
        'If it is there, add --column "club.xlsx/Notes:HEADING=name".',
    ]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (123456789012345678, ', sheet "people", row 3: id "1.23456789012346E+17" is a long id'),
        ("#N/A", ', sheet "people", row 3: id "#N/A" is a spreadsheet\'s error'),
        ("=B1", ": the formula in cell A3 has no result yet."),
    ],
)
def test_a_cell_that_has_lost_its_value_is_refused(tmp_path, cell, cause):
    path = save_workbook(tmp_path, {"people": [["id"], ["ana"], [cell]]})
    assert refusal(read, path).startswith(f"club.xlsx{cause}")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("club.zip", b"PK\3\4 and no more", "is damaged or cut short."),
        ("club.xlsx", b"id\nana\n", "is damaged or cut short."),
        ("club.xlsx", b"\xd0\xcf\x11\xe0", "has a password, or is in the old xls format."),
        ("club.ods", b"PK", "is in a format that is not read."),
        ("club.pdf", b"%PDF", "is not a folder, nor a zip, xlsx, CSV or GraphML file."),
        ("people.csv", b"PK\3\4", "is a workbook or a zip."),
        ("people.csv.gz", gzip.compress(b"id\nana\n")[:-9], "is damaged or cut short."),
        ("people.csv.gz", b"\x1f\x8b and no more", "is damaged or cut short."),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_named(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    assert refusal(read, tmp_path / name).startswith(f"{name} {cause}")


def test_a_zip_that_is_no_workbook_is_named(tmp_path):
    path = save_zip(tmp_path, CLUB).rename(tmp_path / "club.xlsx")
    assert refusal(read, path).startswith("club.xlsx is damaged, or is no xlsx workbook.")


def test_a_workbook_that_lacks_its_start_is_named(tmp_path):
    path = save_workbook(tmp_path, CLUB)
    path.write_bytes(path.read_bytes()[10:])
    assert refusal(read, path).startswith("club.xlsx is damaged or cut short.")


@pytest.mark.parametrize("save", [save_folder, save_zip])
@pytest.mark.parametrize("code_page", ["utf-8", "cp437", "cp850"])
def test_a_name_that_unpacking_garbled_is_mended(tmp_path, save, code_page):
    garbled = "cafe\u0301-雑談".encode().decode(code_page)
    with open_tree(save(tmp_path, {"users.json": "[]", f"{garbled}/a.json": "1"})) as tree:
        assert tree.folders() == ["café-雑談"]
        assert tree.read("café-雑談/a.json") == b"1"


def test_a_zip_within_a_zip_is_named(tmp_path):
    path = save_zip(tmp_path, {"inner.zip": ""})
    assert refusal(read, path).startswith("club.zip holds only a zip, club.zip/inner.zip.")


def test_a_table_within_a_slack_export_is_named(tmp_path):
    files = {"channels.json": "[]", "users.json": '[{"id": "U1"}]', "people.csv": "id\nana\n"}
    batch = read(save_folder(tmp_path, files))
    assert [person.id for person in batch.people] == ["U1"]
    assert warnings(batch) == ["club/people.csv was not read, because it lies in a Slack export."]


def test_a_missing_path_is_named(tmp_path):
    assert refusal(read, tmp_path / "nothing") == "nothing does not exist."


def test_a_pipe_is_refused_and_not_waited_for(tmp_path):
    os.mkfifo(save_folder(tmp_path, {}) / "people.csv")
    assert refusal(read, tmp_path / "club") == "club/people.csv is not an ordinary file."


def test_two_files_for_one_table_are_refused(tmp_path):
    folder = save_folder(tmp_path, {"people.csv": "id\na\n", "people (1).csv": "id\nb\n"})
    assert refusal(read, folder).startswith("Both club/people (1).csv and club/people.csv could")


def test_a_packing_whose_size_cannot_be_bounded_is_refused(tmp_path):
    assert "packed in a rare way" in refusal(read, save_zip(tmp_path, CLUB, zipfile.ZIP_BZIP2))


def test_a_file_beyond_the_limit_is_refused(tmp_path):
    folder = save_folder(tmp_path, {"people.csv": ""})
    os.truncate(folder / "people.csv", limits.FILE_BYTES + 1)
    assert refusal(read, folder).startswith("club/people.csv holds more than 250 MB of data")


LONG = "id,name\n" + "".join(f"{number},Ana\n" for number in range(2000))


@pytest.mark.parametrize("save", [save_folder, save_zip, save_workbook])
@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [
        ("FILE_BYTES", 10_000, "0.01 MB of data"),
        ("ROWS", 1_000, "1,000 rows"),
        ("CELLS", 1_000, "1,000 cells"),
        ("COLUMNS", 1, "1 columns"),
    ],
)
def test_every_container_keeps_to_the_limits(tmp_path, monkeypatch, save, limit, value, words):
    path = save(tmp_path, {"people.csv": LONG})
    monkeypatch.setattr(limits, limit, value)
    assert f"more than {words}, which is the limit." in refusal(read, path)


def test_gzip_is_held_to_its_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    packed = gzip.compress(b"id\n" + b"a\n" * 10_000)
    assert "more than 0.01 MB" in refusal(read_one, tmp_path, "people.csv.gz", packed)


@pytest.mark.parametrize(("limit", "value"), [("ARCHIVE_BYTES", 100), ("ARCHIVE_FILES", 4)])
def test_a_zip_is_held_to_limits_as_a_whole(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    message = refusal(read, save_zip(tmp_path, CLUB))
    assert message.startswith("club.zip ")
    assert "which is the limit" in message


def test_one_endless_row_is_refused_before_it_is_split(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 1_000)
    assert "1,000 cells" in refusal(read_one, tmp_path, "people.csv", "id\na" + "," * 2_000)


def test_an_endless_cell_is_refused(tmp_path):
    message = refusal(read_one, tmp_path, "people.csv", f"id,name\na,{'a' * 140_000}\n")
    assert "line 2: a cell runs on for more than 131,072 characters." in message


def test_a_network_beside_a_single_folder_is_not_passed_over_for_that_folder(tmp_path):
    network = 'graph [ node [ id 0 label "ana" ] node [ id 1 label "ben" ] ]'
    folder = save_folder(tmp_path, {"club.gml": network, "pictures/ana.png": b""})
    assert [person.id for person in read(folder).people] == ["ana", "ben"]
