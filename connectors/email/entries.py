"""Answers from calendar apps (RFC 5546 and 6047), and which version of an entry they are to."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from icalendar.parser import Contentline

from connectors.email.addresses import sendable_address
from connectors.email.members import Member
from connectors.email.notes import Notes
from connectors.messages import Outgoing

KEPT_DAYS = 400
MOST_ATTENDEES = 20

_ANSWERS = {"ACCEPTED": "yes", "TENTATIVE": "maybe", "DECLINED": "no", "DELEGATED": "no"}
_READ = re.compile(r"(?i)(BEGIN|END|METHOD|UID|SEQUENCE|DTSTAMP|COMMENT|ATTENDEE)[;:]")


@dataclass(frozen=True)
class CalendarReply:
    uid: str
    sequence: int
    stamp: str
    """When the app made it, in a form that sorts."""
    attendee: str
    answer: str
    comment: str


def method_of(calendar: str) -> str:
    return next((value.upper() for name, _, value in _lines(calendar) if name == "METHOD"), "")


def replies_in(calendar: str) -> list[CalendarReply]:
    """A reply for each attendee who answers. A proposal of another time counts as a maybe."""
    method, (fields, attendees) = method_of(calendar), _first_event(calendar)
    if method not in ("REPLY", "COUNTER"):
        return []
    replies = []
    for parameters, address in attendees[:MOST_ATTENDEES]:
        answer = _ANSWERS.get(str(parameters.get("PARTSTAT", "")).upper())
        if method == "COUNTER" and answer != "no":
            answer = "maybe"
        if answer:
            replies.append(
                CalendarReply(
                    uid=fields.get("UID", ""),
                    sequence=_sequence(fields),
                    stamp=fields.get("DTSTAMP", "")[:16],
                    attendee=sendable_address(re.sub("(?i)^mailto:", "", address))
                    or sendable_address(str(parameters.get("EMAIL", ""))),
                    answer=answer,
                    comment=fields.get("COMMENT") or str(parameters.get("X-RESPONSE-COMMENT", "")),
                )
            )
    return replies


class EntryVersions:
    """The latest request that each guest was sent for an event, and their latest reply to it."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes

    def note_request(self, reader: Member, message: Outgoing) -> None:
        calendar = message.attachment.content.decode(errors="replace") if message.attachment else ""
        if method_of(calendar) == "REQUEST":
            fields, _ = _first_event(calendar)
            self._note(reader, fields.get("UID", ""), _sequence(fields), "")

    def judge(self, guest: Member, reply: CalendarReply) -> Literal["new", "outdated", "overtaken"]:
        """`outdated` answers an older request, and `overtaken` is older than their last reply."""
        sequence, stamp = self._notes.get(guest, _name(reply.uid), (0, ""))
        if reply.sequence < sequence:
            return "outdated"
        if reply.stamp and reply.stamp < stamp:
            return "overtaken"
        self._note(guest, reply.uid, sequence, reply.stamp)
        return "new"

    def _note(self, guest: Member, uid: str, sequence: int, stamp: str) -> None:
        self._notes.put(guest, _name(uid), (sequence, stamp), days=KEPT_DAYS)


def _name(uid: str) -> str:
    """The note's name. It has only the event's number, as an app may add to a UID."""
    number = re.search(r"(?i)\.fg([0-9]+)\.", uid)
    return f"entry.{number[1] if number else ''}"


def _sequence(fields: dict[str, str]) -> int:
    digits = re.fullmatch("[0-9]{1,9}", fields.get("SEQUENCE", ""))
    return int(digits[0]) if digits else 0


def _first_event(calendar: str) -> tuple[dict[str, str], list[tuple[Any, str]]]:
    """Its fields and its attendees, without those of an alarm inside it."""
    fields: dict[str, str] = {}
    attendees, within = [], [""]
    for name, parameters, value in _lines(calendar):
        if name == "BEGIN":
            within.append(value.upper())
        elif name == "END" and len(within) > 1:
            if within.pop() == "VEVENT":
                break
        elif within[-1] == "VEVENT" and name == "ATTENDEE":
            attendees.append((parameters, value))
        elif within[-1] == "VEVENT":
            fields.setdefault(name, value)
    return fields, attendees


def _lines(calendar: str) -> Iterator[tuple[str, Any, str]]:
    """Line by line, so that a broken time zone or rule elsewhere in the file costs no answer."""
    for line in re.sub(r"\r*\n[ \t]", "", calendar).split("\n"):
        if _READ.match(line):
            with suppress(ValueError):
                whole = Contentline(line.rstrip()[:4000])  # type: ignore[no-untyped-call]
                name, parameters, value = whole.parts()
                yield name.upper(), parameters, value.strip()
