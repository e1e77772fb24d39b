"""Passing one member's own words on to another."""

from datetime import timedelta

from bot import limits
from bot.actions.turn import Turn
from bot.domain.event import Event
from bot.errors import Refusal
from bot.messages import Notice, to_guests, to_hosts
from bot.store import outbox


def within_limit(turn: Turn) -> bool:
    """The bot is no megaphone: each member may have only so much passed on in an hour."""
    since = turn.now - timedelta(hours=1)
    return outbox.count_relayed(turn.db, turn.sender, since) < limits.RELAYS_AN_HOUR


def to_host(turn: Turn, event: Event, text: str, answer: str | None = None) -> None:
    """From a guest. Whether the host avoids them is checked on delivery, and never shows."""
    if not (event.host and turn.may_write_to(event.host)):
        raise Refusal("host_out_of_reach")
    check_limit(turn)
    words = to_hosts.GuestSays(text, turn.sender, answer)
    turn.touched.setdefault(event.id, event)
    turn.send([Notice.about(event, host, words) for host in event.hosts if host != turn.sender])


def to_some_guests(turn: Turn, event: Event, guests: list[str], text: str) -> None:
    for guest in guests:
        if not turn.may_write_to(guest):
            raise Refusal("guest_out_of_reach", person=guest)
    check_limit(turn)
    words = to_guests.HostSays(text, turn.sender)
    turn.touched.setdefault(event.id, event)
    turn.send([Notice.about(event, guest, words) for guest in guests])


def check_limit(turn: Turn) -> None:
    if not within_limit(turn):
        raise Refusal("too_many_relayed", limit=limits.RELAYS_AN_HOUR)
