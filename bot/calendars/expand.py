"""From the text of a calendar to its busy spans. `fetch_busy` runs this as a process of its own."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta

import recurring_ical_events
from icalendar import Calendar, Component

from bot.calendars.entries import REPEATS, Line, Part, calendars_in
from bot.calendars.owner import Owner, declined
from bot.calendars.reading import JSON, Reading, Request, Span
from bot.errors import Refusal
from connectors.zones import find_zone

MOST_OCCURRENCES = 20_000
_MOST_MEMORY = 2**30
_MOST_CPU_SECONDS = 60

_MARGIN = timedelta(days=2)
"""Added at both ends, for times without a zone. No two zones are this far apart."""
_TIMES = ("DTSTART", "DTEND", "DURATION", "RECURRENCE-ID")
_FREE = Line("TRANSP", "", "TRANSPARENT")


def read_calendar(content: bytes, request: Request) -> Reading:
    reader = _Reader(request.owner, request.start - _MARGIN, request.end + _MARGIN)
    for calendar in calendars_in(content):
        reader.read(calendar)
    fixed = (span for span in reader.spans if span[0].tzinfo)
    floating = (span for span in reader.spans if not span[0].tzinfo)
    return Reading(
        _merged(fixed, request.start.astimezone(UTC), request.end.astimezone(UTC))
        + _merged(floating, reader.start.replace(tzinfo=None), reader.end.replace(tzinfo=None)),
        reader.skipped,
    )


@dataclass
class _Reader:
    owner: Owner
    start: datetime
    end: datetime
    spans: list[Span] = field(default_factory=list)
    skipped: int = 0

    def read(self, calendar: Part) -> None:
        if calendar.value("CALSCALE").upper() not in ("", "GREGORIAN"):
            raise Refusal("calendar_unreadable")
        for zone in calendar.of_kind("VTIMEZONE"):
            # icalendar remembers each zone that it has parsed, and knows the usual ones anyway.
            with suppress(Exception):
                Calendar.from_ical(str(Part("VCALENDAR", parts=[zone])))
        # Google names someone's main calendar after their address.
        emails = self.owner.emails | {calendar.value("X-WR-CALNAME").lower()}
        events = [
            _essentials(event, free=_marked_free(event) or declined(event, emails))
            for event in calendar.of_kind("VEVENT")
            if not _over(event, self.start.date()) and not self.owner.has_our_uid(event)
        ]
        for series in _series(events):
            if not all(_FREE in event.lines for event in series):
                self._read_series(series, calendar.value("X-WR-TIMEZONE"))
        # A calendar that is shared as free and busy times only may have these in place of events.
        for periods in calendar.of_kind("VFREEBUSY"):
            for line in periods.all("FREEBUSY"):
                with self._or_skip():
                    self._read_periods(line)

    def _read_series(self, series: list[Part], zone_name: str) -> None:
        calendar = Calendar()
        if zone := find_zone(zone_name):
            calendar.add("X-WR-TIMEZONE", zone.key)
        for event in series:
            with self._or_skip():
                calendar.add_component(_parsed(event))
        with self._or_skip():
            for each in recurring_ical_events.of(calendar).between(self.start, self.end):
                span = _span(each)
                title = str(each.get("SUMMARY", ""))
                if "TRANSP" not in each and not self.owner.was_sent(title, *self._in_utc(span)):
                    self._add(span)

    def _read_periods(self, line: Line) -> None:
        """Periods have no titles and are run together, so our own events are cut out of them."""
        periods = _parsed(Part("VFREEBUSY", [line])).get("FREEBUSY")
        for period in periods if isinstance(periods, list) else [periods]:
            if period.params.get("FBTYPE", "").upper() == "FREE":
                continue
            first, last = self._in_utc((period.start, period.end))
            for seat in sorted(self.owner.sent, key=lambda entry: entry.starts):
                if seat.seated and first <= seat.starts and seat.ends <= last:
                    self._add((first, seat.starts))
                    first = seat.ends
            self._add((first, last))

    def _add(self, span: Span) -> None:
        self.spans.append(span)
        if len(self.spans) > MOST_OCCURRENCES:
            raise Refusal("calendar_too_large")

    def _in_utc(self, span: Span) -> Span:
        first, last = (at.replace(tzinfo=at.tzinfo or self.owner.zone) for at in span)
        return first.astimezone(UTC), last.astimezone(UTC)

    @contextmanager
    def _or_skip(self) -> Iterator[None]:
        """Count an entry as skipped if it fails. On odd input the libraries raise anything."""
        try:
            yield
        except (Refusal, MemoryError):
            raise
        except Exception:
            self.skipped += 1


def _over(event: Part, today: date) -> bool:
    """Whether this is a single event in the past. Most of a real calendar is."""
    if event.all("RRULE", "RDATE", "RECURRENCE-ID"):
        return False
    lasts = event.all("DTEND") or ([] if event.all("DURATION") else event.all("DTSTART"))
    days = [re.match(r"\d{8}", line.value) for line in lasts]
    return bool(days) and all(day and day[0] < f"{today:%Y%m%d}" for day in days)


def _marked_free(event: Part) -> bool:
    marks = {line.value.upper() for line in event.all("STATUS", "TRANSP")}
    shown_as = event.value("X-MICROSOFT-CDO-BUSYSTATUS").upper()
    return (
        bool(marks & {"CANCELLED", "TRANSPARENT"})
        or shown_as == "FREE"
        # For a whole day, this says where someone works, and nothing of their evening.
        or (shown_as == "WORKINGELSEWHERE" and _all_day(event))
    )


def _all_day(event: Part) -> bool:
    flagged = event.value("X-MICROSOFT-CDO-ALLDAYEVENT").upper() == "TRUE"
    return flagged or "T" not in event.value("DTSTART").upper()


def _essentials(event: Part, *, free: bool) -> Part:
    """Only the lines that expansion needs. A free event stays, since it may free one date."""
    lines = event.all("UID", "SUMMARY", "X-MICROSOFT-CDO-ALLDAYEVENT", *_TIMES, *REPEATS)
    lines = [replace(line, parameters="") if line.name == "SUMMARY" else line for line in lines]
    lines += [line for line in event.all("SEQUENCE")[:1] if line.value.isdecimal()]
    if not event.all("DTSTART"):
        lines += [replace(line, name="DTSTART") for line in event.all("RECURRENCE-ID")]
    return Part("VEVENT", lines + [_FREE] * free)


def _series(events: list[Part]) -> Iterator[list[Part]]:
    """Each event, together with the changes to single dates of it."""
    by_uid: dict[object, list[Part]] = defaultdict(list)
    for event in events:
        by_uid[event.value("UID") or id(event)].append(event)
    for group in by_uid.values():
        versions = {event.value("SEQUENCE") for event in group}
        if len(versions) > 1 or any(event.all("RECURRENCE-ID") for event in group):
            yield group
        else:
            # Some feeds give all their events one UID.
            yield from ([event] for event in group)


def _parsed(part: Part) -> Component:
    component = Component.from_ical(str(part))
    twice = any(isinstance(component.get(name), list) for name in _TIMES)
    if component.errors or twice or (part.kind == "VEVENT" and "DTSTART" not in component):
        raise ValueError("The entry's times are unclear")
    return component


def _span(event: Component) -> Span:
    """When the event is: in UTC, or without a zone if it follows the member's own clock."""
    first, last = (
        at if isinstance(at, datetime) else datetime.combine(at, time())
        for at in (event.decoded("DTSTART"), event.decoded("DTEND"))
    )
    # Outlook may write a whole day as midnight to midnight in the zone where it was entered.
    flagged = str(event.get("X-MICROSOFT-CDO-ALLDAYEVENT")).upper() == "TRUE"
    if not first.tzinfo or (flagged and first.time() == last.time() == time()):
        return first.replace(tzinfo=None), last.replace(tzinfo=None)
    return first.astimezone(UTC), last.astimezone(UTC)


def _merged(spans: Iterable[Span], start: datetime, end: datetime) -> list[Span]:
    merged: list[Span] = []
    for first, last in sorted((max(first, start), min(last, end)) for first, last in spans):
        if first >= last:
            continue
        if merged and first <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], last)
        else:
            merged.append((first, last))
    return merged


def _limit_this_process() -> None:
    """Limit memory and CPU time where the system can, so this ends even if the bot was killed."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CPU, (_MOST_CPU_SECONDS, _MOST_CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))


def _main() -> None:
    """The input is the request on one line, and then the calendar."""
    _limit_this_process()
    request = JSON.loads(sys.stdin.buffer.readline(), Request)
    try:
        reading = read_calendar(sys.stdin.buffer.read(), request)
    except Refusal as refusal:
        reading = Reading([], refused=refusal.cause)
    except MemoryError:
        reading = Reading([], refused="calendar_too_large")
    sys.stdout.write(JSON.dumps(reading))


if __name__ == "__main__":
    _main()
