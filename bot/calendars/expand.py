"""From the text of a calendar to its busy spans. `fetch_busy` runs this as a process of its own."""

import codecs
import json
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import recurring_ical_events
from icalendar import Calendar, Component

from bot.errors import Refusal
from connectors.zones import find_zone

Span = tuple[datetime, datetime]

MOST_OCCURRENCES = 20_000
_MOST_MEMORY = 2**30
_MOST_CPU_SECONDS = 60

_NEEDED = re.compile(
    r"(?i)(?:BEGIN|END|UID|SEQUENCE|DTSTART|DTEND|DURATION|RRULE|RDATE|EXDATE|RECURRENCE-ID|STATUS|"
    r"TRANSP|FREEBUSY|CALSCALE|TZID|TZOFFSETFROM|TZOFFSETTO|X-WR-TIMEZONE|"
    r"X-MICROSOFT-CDO-BUSYSTATUS)[:;]"
)
_EVENT = re.compile(r"(?ims)^BEGIN:VEVENT$.*?(?:^END:VEVENT\n|\Z)")
_MARGIN = timedelta(days=2)
"""Wider than the gap between any two zones, for times whose zone is not yet applied."""


def busy_spans(content: bytes, zone: ZoneInfo, start: datetime, end: datetime) -> list[Span]:
    text = _trimmed(content, (start - _MARGIN).date())
    spans: list[Span] = []
    try:
        for calendar in Calendar.from_ical(text.encode(), multiple=True):
            spans += _events(calendar, zone, start - _MARGIN, end + _MARGIN)
            spans += _periods(calendar, zone)
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        raise Refusal("calendar_unreadable") from None
    if len(spans) > MOST_OCCURRENCES:
        raise Refusal("calendar_too_large")
    start, end = start.astimezone(UTC), end.astimezone(UTC)
    return _merged((max(first, start), min(last, end)) for first, last in spans)


def _trimmed(content: bytes, since: date) -> str:
    """Without titles, guests and single events long past, which are most of a real calendar."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", "replace").encode()
    # Lines are folded by bytes, even in the middle of a character.
    unfolded = re.sub(rb"\n[ \t]", b"", re.sub(rb"\r\n?", b"\n", content))
    lines = unfolded.decode("utf-8-sig", "replace").split("\n")
    text = "".join(f"{line.rstrip()}\n" for line in lines if _NEEDED.match(line))
    if not text.upper().startswith("BEGIN:VCALENDAR\n") or text[-14:].upper() != "END:VCALENDAR\n":
        raise Refusal("calendar_unreadable")
    # An end in 9999 stands for "never", and would overflow.
    text = re.sub(r"(?im)^(DTEND.*:)[3-9]\d{3}", r"\g<1>2400", text)
    return _EVENT.sub(lambda event: event[0] if _may_count(event[0], since) else "", text)


def _may_count(event: str, since: date) -> bool:
    if not re.search(r"(?im)^DTSTART", event):
        return False
    ends = re.search(r"(?im)^DTEND.*:(\d{8})(?:T\d+Z?)?$", event)
    repeats = re.search(r"(?im)^(?:RRULE|RDATE|RECURRENCE-ID)", event)
    return bool(repeats) or not ends or ends[1] >= f"{since:%Y%m%d}"


def _events(calendar: Component, zone: ZoneInfo, start: datetime, end: datetime) -> Iterator[Span]:
    if named := find_zone(str(calendar.pop("X-WR-TIMEZONE", ""))):
        calendar.add("X-WR-TIMEZONE", named.key)
    for event in recurring_ical_events.of(calendar, skip_bad_series=True).between(start, end):
        marks = (event.get(name, "") for name in ("STATUS", "TRANSP", "X-MICROSOFT-CDO-BUSYSTATUS"))
        if not {"CANCELLED", "TRANSPARENT", "FREE"} & {str(mark).upper() for mark in marks}:
            yield _moment(event["DTSTART"].dt, zone), _moment(event["DTEND"].dt, zone)


def _periods(calendar: Component, zone: ZoneInfo) -> Iterator[Span]:
    """A calendar that is shared as free and busy times only may have these in place of events."""
    for component in calendar.walk("VFREEBUSY"):
        periods = component.get("FREEBUSY", [])
        for period in periods if isinstance(periods, list) else [periods]:
            if period.params.get("FBTYPE", "").upper() != "FREE":
                yield _moment(period.start, zone), _moment(period.end, zone)


def _moment(value: date, zone: ZoneInfo) -> datetime:
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(UTC)


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for first, last in sorted(span for span in spans if span[0] < span[1]):
        if merged and first <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], last)
        else:
            merged.append((first, last))
    return merged


def _limit_this_process() -> None:
    """The limit on time ends it even if the bot was killed meanwhile. Not every system has them."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CPU, (_MOST_CPU_SECONDS, _MOST_CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))


def _main(zone: str, start: str, end: str) -> None:
    _limit_this_process()
    window = datetime.fromisoformat(start), datetime.fromisoformat(end)
    answer: dict[str, object]
    try:
        answer = {"busy": busy_spans(sys.stdin.buffer.read(), ZoneInfo(zone), *window)}
    except Refusal as refusal:
        answer = {"cause": refusal.cause}
    except MemoryError:
        answer = {"cause": "calendar_too_large"}
    json.dump(answer, sys.stdout, default=str)


if __name__ == "__main__":
    _main(*sys.argv[1:])
