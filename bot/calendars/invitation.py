"""The calendar file for one event (RFC 5545 and 5546)."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import count
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone, TimezoneDaylight, TimezoneStandard, vCalAddress

from connectors.text import one_line, printable

_ORGANIZER = "mailto:noreply@foregather.invalid"
"""The standard demands an address. Answers are taken in chat, so it leads nowhere."""
_DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)


def invitation_file(
    *,
    uid: str,
    sequence: int,
    title: str,
    place: str,
    note: str,
    starts: datetime,
    ends: datetime,
    host_name: str,
    now: datetime,
    cancelled: bool = False,
) -> bytes:
    """A later file with the same `uid` and a higher `sequence` replaces an earlier one."""
    zone = starts.tzinfo if isinstance(starts.tzinfo, ZoneInfo) else None
    zone = None if str(zone) in ("UTC", "Etc/UTC") else zone
    event = Event()
    event.add("uid", one_line(uid))
    event.add("sequence", sequence)
    event.add("dtstamp", now.astimezone(UTC))
    event.add("dtstart", _written(starts, zone))
    event.add("dtend", _written(ends, zone))
    event.add("summary", one_line(title))
    event.add("status", "CANCELLED" if cancelled else "CONFIRMED")
    event.add("organizer", vCalAddress(_ORGANIZER), parameters={"CN": one_line(host_name)})
    if place:
        event.add("location", one_line(place))
    if note:
        event.add("description", printable("\n".join(note.splitlines())))

    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Foregather//Foregather//EN")
    calendar.add("method", "CANCEL" if cancelled else "PUBLISH")
    if zone:
        calendar.add_component(_timezone(zone, starts.year, ends.year))
    calendar.add_component(event)
    return bytes(calendar.to_ical())


def _written(moment: datetime, zone: ZoneInfo | None) -> datetime:
    """Local time, except in the hour that the clocks repeat, where only UTC says which is meant."""
    local = moment.astimezone(UTC).astimezone(zone or UTC)
    doubled = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return local.astimezone(UTC) if doubled else local


@lru_cache(maxsize=256)
def _timezone(zone: ZoneInfo, first_year: int, last_year: int) -> Timezone:
    # `Timezone.from_tzinfo` puts the spring change an hour late.
    component = Timezone()
    component.add("tzid", zone.key)
    begin = datetime(first_year, 1, 1, tzinfo=UTC) - 2 * _DAY
    end = datetime(last_year + 1, 1, 1, tzinfo=UTC) + 2 * _DAY
    for moment in (begin, *_changes(zone, begin, end)):
        before, local = _offset(zone, moment - _MINUTE), moment.astimezone(zone)
        observance = TimezoneDaylight() if local.dst() else TimezoneStandard()
        observance.add("dtstart", (moment + before).replace(tzinfo=None))
        observance.add("tzoffsetfrom", before)
        observance.add("tzoffsetto", _offset(zone, moment))
        observance.add("tzname", local.tzname())
        component.add_component(observance)
    return component


def _changes(zone: ZoneInfo, begin: datetime, end: datetime) -> Iterator[datetime]:
    for day in (begin + step * _DAY for step in range((end - begin).days)):
        after = _offset(zone, day + _DAY)
        if _offset(zone, day) != after:
            minutes = (day + step * _MINUTE for step in count())
            yield next(minute for minute in minutes if _offset(zone, minute) == after)


def _offset(zone: ZoneInfo, moment: datetime) -> timedelta:
    return moment.astimezone(zone).utcoffset() or timedelta()
