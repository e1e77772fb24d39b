"""Cutting a calendar into its entries, so that one bad entry cannot spoil the rest.

This works on lines of text. Parsing is slow, and most of a real calendar is of no use here.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from bot.errors import Refusal

_NEEDED = re.compile(
    r"(?i)(BEGIN|END|UID|SEQUENCE|SUMMARY|DTSTART|DTEND|DURATION|RRULE|RDATE|EXDATE|RECURRENCE-ID|"
    r"STATUS|TRANSP|ATTENDEE|FREEBUSY|CALSCALE|TZID|TZOFFSETFROM|TZOFFSETTO|X-WR-TIMEZONE|"
    r"X-WR-CALNAME|X-MICROSOFT-CDO-(?:BUSYSTATUS|ALLDAYEVENT))"
    r'(;(?:[^":]|"[^"]*"|")*+)?:(.*)'
)
_PARTS = ("VEVENT", "VTIMEZONE", "VFREEBUSY", "VTODO", "VJOURNAL")
REPEATS = ("RRULE", "RDATE", "EXDATE")


@dataclass(frozen=True)
class Line:
    name: str
    parameters: str
    value: str

    def __str__(self) -> str:
        return f"{self.name}{self.parameters}:{self.value}\n"


@dataclass
class Part:
    """A calendar, or an event, zone or list of busy periods in it."""

    kind: str
    lines: list[Line] = field(default_factory=list)
    parts: list["Part"] = field(default_factory=list)

    def all(self, *names: str) -> list[Line]:
        return [line for line in self.lines if line.name in names]

    def value(self, name: str) -> str:
        return next((line.value for line in self.lines if line.name == name), "")

    def of_kind(self, kind: str) -> list["Part"]:
        return [part for part in self.parts if part.kind == kind]

    def __str__(self) -> str:
        inside = "".join(map(str, [*dict.fromkeys(self.lines), *self.parts]))
        return f"BEGIN:{self.kind}\n{inside}END:{self.kind}\n"


def calendars_in(content: bytes) -> list[Part]:
    """The calendars in a file. One that was cut short is refused: the gap would look free."""
    lines = list(_lines(content))
    edges = [(line.name, line.value.upper()) for line in lines[:1] + lines[-1:]]
    if edges != [("BEGIN", "VCALENDAR"), ("END", "VCALENDAR")]:
        raise Refusal("calendar_unreadable")
    file = Part("")
    nesting = [file]
    for line in lines:
        if line.name == "BEGIN":
            part = Part(line.value.upper())
            # An entry whose END is missing ends where the next one begins.
            if part.kind == "VCALENDAR" or part.kind in _PARTS:
                del nesting[1 + (part.kind in _PARTS) :]
            nesting[-1].parts.append(part)
            nesting.append(part)
        elif line.name == "END":
            if nesting[-1].kind == line.value.upper() != "":
                nesting.pop()
        else:
            nesting[-1].lines.append(line)
    return file.of_kind("VCALENDAR")


def _lines(content: bytes) -> Iterator[Line]:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", "replace").encode()
    # Lines are folded by bytes, even in the middle of a character.
    unfolded = re.sub(rb"\n[ \t]", b"", re.sub(rb"\r\n?", b"\n", content))
    for text in unfolded.decode("utf-8-sig", "replace").split("\n"):
        if found := _NEEDED.match(text):
            name = found[1].upper()
            if value := _mended(name, found[3].strip()):
                yield Line(name, found[2] or "", value)


def _mended(name: str, value: str) -> str:
    """Correct the slips that real calendar apps make, where their meaning is not in doubt."""
    if name in REPEATS:
        # Spaces, a separator with nothing after it, and a rule's parts that only its maker knows
        value = re.sub(r"\s|;X-[^;]*", "", value.upper())
        return re.sub(r"[,;]+(?=;)|,+(?=,)", "", value).strip(",;")
    if name == "DTEND":
        # An end in 9999 stands for "never", and would overflow.
        return re.sub(r"^[3-9]\d{3}", "2400", value)
    return value
