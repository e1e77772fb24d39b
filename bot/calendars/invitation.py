"""Calendar files (RFC 5545 and 5546)."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Literal, Self
from zoneinfo import ZoneInfo

from icalendar import Calendar, Component, Event, Timezone, TimezoneStandard, vCalAddress

from bot.domain import event as model
from connectors.protocols import Addressing
from connectors.text import one_line, printable

_ORGANIZER = "mailto:noreply@foregather.invalid"
"""The standard demands an address. Where answers are taken in chat, it leads nowhere."""
_DAY = timedelta(days=1)

Participation = Literal["NEEDS-ACTION", "TENTATIVE", "ACCEPTED"]


@dataclass(frozen=True)
class Appointment:
    """One calendar entry. Apps replace it by one with the same `uid` and a higher `sequence`."""

    uid: str
    sequence: int
    title: str
    place: str
    note: str
    starts: datetime
    ends: datetime
    host_name: str
    cancelled: bool = False
    addressing: Addressing | None = None
    """With it, the file is a request to one guest, who can answer from their calendar."""
    participation: Participation = "NEEDS-ACTION"
    """What that guest has answered so far."""

    @classmethod
    def of(
        cls, event: model.Event, host_name: str | None, sequence: int, *, cancelled: bool
    ) -> Self:
        return cls(
            uid=event.uid,
            sequence=sequence,
            title=event.wish.topic,
            place=event.place,
            note=event.note,
            starts=event.starts.astimezone(event.zone),
            ends=event.ends.astimezone(event.zone),
            host_name="Foregather" if host_name is None else host_name,
            cancelled=cancelled,
        )


def invitation_file(appointment: Appointment, now: datetime) -> bytes:
    """The file that a guest gets. Outlook can fail to take a cancellation that names a zone."""
    if appointment.cancelled:
        return _file([_event(appointment, now)], "CANCEL")
    zone = _zone(appointment)
    zones = [_timezone(appointment.starts)] if zone else []
    method = "REQUEST" if appointment.addressing else "PUBLISH"
    return _file([*zones, _event(appointment, now, zone or UTC)], method)


def calendar_file(appointments: Iterable[Appointment], now: datetime) -> bytes:
    """Any number of events in one file, in UTC. Cancelled ones stay in it, marked as such."""
    return _file([_event(each, now) for each in appointments], "PUBLISH")


def _file(components: Iterable[Component], method: str) -> bytes:
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Foregather//Foregather//EN")
    calendar.add("method", method)
    for component in components:
        calendar.add_component(component)
    return bytes(calendar.to_ical())


def _event(appointment: Appointment, now: datetime, zone: tzinfo = UTC) -> Event:
    event, addressing = Event(), appointment.addressing
    event.add("uid", one_line(addressing.uid if addressing else appointment.uid))
    event.add("sequence", appointment.sequence)
    event.add("dtstamp", now.astimezone(UTC))
    event.add("dtstart", appointment.starts.astimezone(zone))
    event.add("dtend", appointment.ends.astimezone(zone))
    event.add("summary", one_line(appointment.title))
    event.add("status", "CANCELLED" if appointment.cancelled else "CONFIRMED")
    host = {"CN": one_line(appointment.host_name)}
    organizer = f"mailto:{addressing.organizer}" if addressing else _ORGANIZER
    event.add("organizer", vCalAddress(organizer), parameters=host)
    if addressing:
        attendee = vCalAddress(f"mailto:{addressing.attendee}")
        event.add("attendee", attendee, parameters=_attendee_parameters(appointment))
    if appointment.place:
        event.add("location", one_line(appointment.place))
    if appointment.note:
        event.add("description", printable("\n".join(appointment.note.splitlines())))
    return event


def _attendee_parameters(appointment: Appointment) -> dict[str, str]:
    """The guest's answer so far, and whether to ask for one. After a yes, they are not asked."""
    if appointment.cancelled:
        return {}
    return {
        "ROLE": "REQ-PARTICIPANT",
        "PARTSTAT": appointment.participation,
        "RSVP": "FALSE" if appointment.participation == "ACCEPTED" else "TRUE",
    }


def _zone(appointment: Appointment) -> ZoneInfo | None:
    """Its zone, if one offset from UTC holds for all of it. If not, it is written in UTC."""
    zone = appointment.starts.tzinfo
    if not isinstance(zone, ZoneInfo) or zone.key in ("UTC", "Etc/UTC"):
        return None
    around = (appointment.starts - _DAY, appointment.starts, appointment.ends + _DAY)
    return zone if len({at.astimezone(zone).utcoffset() for at in around}) == 1 else None


def _timezone(starts: datetime) -> Timezone:
    """Only the offset that holds then. Outlook misreads changes that are given as dates."""
    observance = TimezoneStandard()
    observance.add("dtstart", starts.replace(tzinfo=None) - _DAY)
    observance.add("tzoffsetfrom", starts.utcoffset())
    observance.add("tzoffsetto", starts.utcoffset())
    component = Timezone()
    component.add("tzid", str(starts.tzinfo))
    component.add_component(observance)
    return component
