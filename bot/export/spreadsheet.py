"""CSV whose text stays text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime

from connectors.text import one_line

Cell = str | int | datetime | None

# Where the comma is the decimal mark, a spreadsheet starts a new cell at each semicolon.
_FORMULA = re.compile(r"""(?:\A|(?<=;))(?=[ "]*[=+\-@＝＋－＠'])""")
_MONTH = (
    "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sept?(?:ember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)
_CONVERTED = re.compile(
    rf"(?=.*\d)(?:[\d .,:/%$€£()+\-]|(?<=\d)[et]|[ap]m|{_MONTH})+|true|false", re.IGNORECASE
)
"""What would turn into a number, a date or a truth value."""
_SHOWN_UNCHANGED = re.compile("0|[1-9][0-9]{0,10}")


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(map(_written, row) for row in rows)
    return text.getvalue().encode()


def as_text(text: str) -> str:
    """On one line, with an apostrophe before whatever a spreadsheet would run or convert."""
    text = one_line(text)
    if _CONVERTED.fullmatch(text) and not _SHOWN_UNCHANGED.fullmatch(text):
        return f"'{text}"
    return _FORMULA.sub("'", text)


def _written(cell: Cell) -> str | int | None:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}"
    return as_text(cell) if isinstance(cell, str) else cell
