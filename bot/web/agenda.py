"""The list of events: a host's own, or everyone's for an admin."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from bot.chat.lookup import is_guest
from bot.events.model import LIVE, SEATED, Event
from bot.store import events
from bot.turn import Turn
from bot.web.paging import Page, page_of
from bot.web.people import answer_of
from bot.web.site import Viewer

EVENTS_A_PAGE = 50

# What lies ahead comes first, soonest first. Then the past, latest first.
_IN_ORDER = """
    SELECT id, stage IN ('draft', 'poll', 'open') AS live,
           coalesce((SELECT min(starts) FROM event_times WHERE event = id), created) AS time
    FROM events WHERE stage != 'discarded' AND (:admin OR host = :person)
    ORDER BY live DESC, iif(live, time, -time), id"""


class Listed(NamedTuple):
    event: Event
    live: bool
    host: str | None
    """The name, unless the event is the viewer's own."""
    answers: Counter[str] | None
    """Of those who hold a seat. None where the viewer is a guest."""


def listed(turn: Turn, viewer: Viewer, number: int) -> Page[Listed]:
    parameters = {"admin": viewer.admin, "person": viewer.person}
    page = page_of(turn.db, _IN_ORDER, parameters, number, EVENTS_A_PAGE)
    found = filter(None, (events.find(turn.db, each) for each in page.items))
    return replace(page, items=[_entry(turn, event, viewer.person) for event in found])


def _entry(turn: Turn, event: Event, reader: str | None) -> Listed:
    answers = Counter(answer_of(event.invitations[person]) for person in event.guests(*SEATED))
    return Listed(
        event,
        live=event.stage in LIVE,
        host=turn.name(event.host) if event.host and event.host != reader else None,
        answers=None if is_guest(event, reader) else answers,
    )
