"""What the name of a file or sheet tells of the table in it."""

import re

from connectors.files import wording
from connectors.files.cells import date_in_heading
from connectors.files.layouts import stem

_EXPORTED = re.compile(r"\d{4}-\d\d-\d\d[-T_ ]\d\d[-_.:]?\d\d([-_.:]?\d\d)?")
_FILLER = re.compile(
    r"\b(guest ?list|guests?|attendees?|attendances?|participants|rsvps?|register|sign.?ins?"
    r"|tickets|report|export|responses|list|\d{6,})\b|\(\s*\)",
    re.IGNORECASE,
)


def own_name(name: str) -> str:
    """The sheet's, unless it is only `Sheet1`. Then it is the file's."""
    file, _, sheet = name.partition("/")
    return sheet if sheet and not wording.UNNAMED_SHEET.match(wording.words(sheet)) else stem(file)


def hint(name: str) -> str | None:
    """The kind of table that the name suggests. The sheet's name goes before the file's."""
    own, whole = _hint(own_name(name)), _hint(stem(name.partition("/")[0]))
    # A workbook called members.xlsx may hold sheets of any kind.
    return own or (None if whole == "people" else whole)


def _hint(name: str) -> str | None:
    said = wording.words(name)
    return next((kind for kind, pattern in wording.HINTS.items() if pattern.search(said)), None)


def event_in(name: str) -> tuple[str, str]:
    """The title and the date in a name such as `2027-01-08 Jazz night - Guests.csv`."""
    text = _EXPORTED.sub("", own_name(name)).replace("_", " ")
    return title_and_date(_FILLER.sub("", text))


def title_and_date(text: str) -> tuple[str, str]:
    date = date_in_heading(text)
    title = re.sub(r"\(\s*\)", "", text.replace(date, "") if date else text)
    return " ".join(title.split()).strip(" -–:,"), date
