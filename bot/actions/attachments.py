"""Keeping each reader's calendar up to date, by a file on the next message that suits."""

from dataclasses import replace

from bot.actions.turn import Turn
from bot.calendars import Appointment, invitation_file
from bot.calendars.invitation import Participation
from bot.domain.event import Event, EventStage, GuestState
from bot.domain.fingerprint import fingerprint
from bot.store import calendar_files
from bot.store.calendar_files import CalendarFile
from bot.store.outbox import Queued
from connectors.messages import Attachment
from connectors.protocols import CalendarRequests

_PARTICIPATION: dict[GuestState, Participation] = {
    GuestState.INVITED: "NEEDS-ACTION",
    GuestState.MAYBE: "TENTATIVE",
    GuestState.CONFIRMED: "ACCEPTED",
}
"""The guests who may have an entry."""


def with_calendar_file(
    turn: Turn, queued: Queued, event: Event, requests: CalendarRequests | None
) -> Queued:
    """For a message that has just been worded. It gets a file if the reader's is out of date.

    Where `requests` can be answered, a guest's entry comes with the invitation, and else with
    their yes.
    """
    if not (queued.message and queued.policy.calendar and queued.worded):
        return queued
    last = calendar_files.last(turn.db, event.id, queued.to)
    guest = event.invitations.get(queued.to)
    addressing = requests.addressing(queued.to, event.id, event.uid) if requests and guest else None
    while_deciding = addressing is not None or last.shows is not None
    shows = _entry(event) if _belongs_in_calendar(event, queued.to, while_deciding) else None
    if shows == last.shows:
        return queued
    calendar_files.save(turn.db, event.id, queued.to, last._replace(sequence=last.sequence + 1))
    host = turn.name(event.host) if event.host else None
    appointment = Appointment.of(event, host, last.sequence + 1, cancelled=shows is None)
    if guest and addressing:
        participation = _PARTICIPATION.get(guest.state, "NEEDS-ACTION")
        appointment = replace(appointment, addressing=addressing, participation=participation)
    content = invitation_file(appointment, turn.now)
    file = Attachment(f"event-{event.id}.ics", "text/calendar", content)
    return replace(queued, worded=replace(queued.worded, attachment=file), shows=shows)


def is_out_of_date(turn: Turn, event: Event, person: str) -> bool:
    """Whether this person's calendar lacks the event, or has it wrong."""
    last = calendar_files.last(turn.db, event.id, person).shows
    belongs = _belongs_in_calendar(event, person, while_deciding=last is not None)
    return last != (_entry(event) if belongs else None)


def note_arrival(turn: Turn, queued: Queued) -> None:
    if last := _recorded(turn, queued):
        calendar_files.save(
            turn.db, queued.event or 0, queued.to, last._replace(shows=queued.shows)
        )


def take_back(turn: Turn, queued: Queued) -> None:
    """The message was never attempted after all, so its file's number is free again."""
    if last := _recorded(turn, queued):
        earlier = last._replace(sequence=last.sequence - 1)
        calendar_files.save(turn.db, queued.event or 0, queued.to, earlier)


def _recorded(turn: Turn, queued: Queued) -> CalendarFile | None:
    if queued.event and queued.message and queued.worded and queued.worded.attachment:
        return calendar_files.last(turn.db, queued.event, queued.to)
    return None


def _belongs_in_calendar(event: Event, person: str, while_deciding: bool) -> bool:
    """A guest who is thinking again, as after a move, keeps the entry that they have."""
    if event.stage not in (EventStage.OPEN, EventStage.OVER):
        return False
    if person not in event.invitations:
        return person == event.host
    state = event.invitations[person].state
    return state is GuestState.CONFIRMED or (state in _PARTICIPATION and while_deciding)


def _entry(event: Event) -> str:
    return fingerprint((event.starts, event.ends, event.place))
