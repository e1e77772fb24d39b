"""Ids stay text. These are the checks for what a spreadsheet or a typist may have done to one."""

import re
import unicodedata
from collections.abc import Iterable

from connectors.files.table import Column, Table, quote
from connectors.text import some

LONGEST = 255

_FAULTS = {
    r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|ERROR!)": (
        "is a spreadsheet's error, not an id. Mend the formula."
    ),
    r"\d([.,]\d+)?E\+\d\d": (
        "is a long id that a spreadsheet has rounded. "
        "Format the column as text, and fill it again from the original."
    ),
    r".*\n(?s:.*)": "holds a line break. Give one id a row.",
    rf".{{{LONGEST + 1},}}": f"is longer than the {LONGEST} characters that an id may have.",
}
_ANY_FAULT = re.compile("|".join(_FAULTS))


def check_ids(table: Table, column: Column) -> Column:
    if value := next(filter(_ANY_FAULT.fullmatch, column.values), None):
        cause = next(cause for fault, cause in _FAULTS.items() if re.fullmatch(fault, value))
        raise table.bad_value(column, value, cause)
    return column


def skeleton(person: str) -> str:
    """The same for ids that differ only as `Ana` and `ana`, or `007`, `7` and `7.0` do."""
    return unicodedata.normalize("NFKC", person).casefold().lstrip("0").removesuffix(".0")


def warn_of_lookalikes(people: Iterable[str], label: str, warnings: list[str]) -> None:
    first_seen: dict[str, str] = {}
    pairs = [
        f"{quote(earlier)} and {quote(person)}"
        for person in people
        if (earlier := first_seen.setdefault(skeleton(person), person)) != person
    ]
    if pairs:
        warnings.append(
            f"{label}: these ids look alike, but count as different people: {some(pairs, '; ')}. "
            "Spell each person's id in one way."
        )
