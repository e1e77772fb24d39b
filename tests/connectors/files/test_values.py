"""Encodings, numbers and times: the right value, or a message, and never a guess."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from tests.connectors.files.samples import read_one, refusal, rewritten, warnings

BERLIN = ZoneInfo("Europe/Berlin")


def column(folder, heading, cells, separator=","):
    text = f"person,text,{heading}\n" + "".join(f'a,jazz,"{cell}"\n' for cell in cells)
    batch = read_one(folder, "interests.csv", rewritten(text, separator), zone=BERLIN)
    return [getattr(interest, heading) for interest in batch.interests]


@pytest.mark.parametrize("name", ["Zoë Müller", "„Spaß“", "«\u00a0café\u00a0»", "5 € – Œuvre"])
def test_windows_1252_is_read_and_named(tmp_path, name):
    batch = read_one(tmp_path, "people.csv", f"id,name\n1,Al\n2,{name}\n".encode("cp1252"))
    assert batch.people[1].name == name.replace("\u00a0", " ")
    assert "read as Windows-1252. If line 3 should not have" in warnings(batch)[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id\na\nМария\n".encode("cp1251"), ", line 3: the encoding is neither UTF-8 nor Windows"),
        ("id\n王小明\n".encode("gbk"), ", line 2: the encoding is neither UTF-8 nor Windows"),
        ("id\nZoë\n".encode() + b"Ren\xe9e\n", ', line 3: "Renée" is not UTF-8, though other'),
        ("id\na\nb".encode("utf-16")[:-1], ", line 3: the text is not valid UTF-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", " is not a text file."),
    ],
    ids=["Cyrillic", "Chinese", "mixed", "cut short", "binary"],
)
def test_other_encodings_are_refused(tmp_path, content, cause):
    assert refusal(read_one, tmp_path, "people.csv", content).startswith(f"club/people.csv{cause}")


@pytest.mark.parametrize(
    ("separator", "cells", "numbers"),
    [
        (",", ["1.234", "", "-2", "1e-3", ".5"], [1.234, 1, -2, 0.001, 0.5]),
        (",", ["1,234", "2.5"], [1234, 2.5]),
        (",", ["1,234", "2,5"], [1.234, 2.5]),
        (",", ["1,234,567.5", "50%", "−1", "１２"], [1234567.5, 0.5, -1, 12]),
        (";", ["1.234", "2,5"], [1234, 2.5]),
        (";", ["1.234", "0.125"], [1.234, 0.125]),
        (";", ["1.234,5", "1\u202f234,5", "1'234.5", "1,5E-02"], [1234.5, 1234.5, 1234.5, 0.015]),
        ("\t", ["0,125", "1,250"], [0.125, 1.25]),
    ],
)
def test_the_whole_column_tells_its_decimal_mark(tmp_path, separator, cells, numbers):
    assert column(tmp_path, "weight", cells, separator) == numbers


@pytest.mark.parametrize(
    ("separator", "cell", "cause"),
    [
        (",", "1,234", "could mean 1.234 or 1234."),
        (";", "1.234", "could mean 1.234 or 1234."),
        (",", "1e16", "is too large."),
        (";", "1e999", "is too large."),
        *((",", cell, "is not a number.") for cell in ("nan", "inf", "1_0", "n/a", "1.2.3", "-")),
    ],
)
def test_a_doubtful_number_is_refused(tmp_path, separator, cell, cause):
    message = refusal(column, tmp_path, "weight", ["2", cell], separator)
    assert message.startswith(f'club/interests.csv, line 3: weight "{cell}" {cause}')


def test_the_usual_spellings_of_a_time_agree(tmp_path):
    spellings = [
        *("2026-01-31 19:00", "2026-01-31T18:00:00Z", "2026-01-31 23:30:00+05:30"),
        *("2026/1/31 19:00:00", "31.01.2026 19:00", "31.1.26, 19:00", "1/31/2026 7:00 PM"),
        *("31 Jan 2026 19:00", "31-Jan-26 7pm", "Saturday, January 31st, 2026 at 7 p.m."),
        *("Sat, 31 Jan 2026 13:00:00 -0500", "2026-01-31 18:00:00 UTC", "20260131T190000"),
        *("2026/01/31 7:00:00 PM GMT+1", "Sat Jan 31 2026 19:00:00 GMT+0100 (Central Europe)"),
        *("1769882400", "1769882400000", "1769882400.000000", "46053.7916667", "46053,7916667"),
    ]
    times = dict(zip(spellings, column(tmp_path, "time", spellings), strict=True))
    assert times == dict.fromkeys(spellings, datetime(2026, 1, 31, 18, tzinfo=UTC))


@pytest.mark.parametrize(("proof", "month"), [("13/02/2026", 2), ("02/13/2026", 1)])
def test_one_plain_date_settles_the_order_of_day_and_month(tmp_path, proof, month):
    assert column(tmp_path, "time", ["01/02/2026", proof])[0].month == month


def test_midnight_and_noon_on_a_twelve_hour_clock(tmp_path):
    times = column(tmp_path, "time", ["2026-01-31 12:05 AM", "2026-01-31 12:05 PM", ""])
    assert [time and time.hour for time in times] == [0, 12, None]


def test_a_date_and_a_time_may_have_a_column_each(tmp_path):
    text = "person,event,date,time\na,1,31.01.2026,7:30 pm\na,2,2026-02-01,\n"
    times = [row.time for row in read_one(tmp_path, "attendance.csv", text).attendance]
    assert times == [datetime(2026, 1, 31, 19, 30, tzinfo=UTC), datetime(2026, 2, 1, tzinfo=UTC)]


@pytest.mark.parametrize(
    ("first", "cell", "cause"),
    [
        ("05/05/2026", "01/02/2026", "could start with the day or the month."),
        ("13/01/2026", "01/13/2026", 'has day and month in another order than "13/01/2026".'),
        *(
            ("", cell, "is not a date from 1900 to 2099.")
            for cell in ("2026-02-30", "0001-01-01", "2026", "19:00", "2026-01-31 19:00 CST")
        ),
    ],
)
def test_a_doubtful_time_is_refused(tmp_path, first, cell, cause):
    message = refusal(column, tmp_path, "time", [first, cell])
    assert message.startswith(f'club/interests.csv, line 3: time "{cell}" {cause}')
