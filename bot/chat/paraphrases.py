"""Intents that say in other words what a documented command says."""

import calendar
import re
from collections.abc import Callable
from datetime import datetime

from bot.actions.turn import Turn
from bot.chat import lookup
from bot.chat.grammar.mentions import mentioned_days
from bot.chat.grammar.zones import read_zone
from bot.understanding.intents import Intent

_FOR_HOSTS: dict[Intent, str] = {
    "allow_plus_ones": "allow plus-ones",
    "guest_out": "drop {names}",
    "hand_over": "hand over to {names}",
    "keep_inviting": "keep inviting",
}
_FOR_ANYONE: dict[Intent, str] = {
    "back_on": "pause until {day}",
    "come_back": "start",
    "free_again": "free {days}",
    "hide_me": "hide me",
    "only_free": "busy {other_days}",
    "time_zone": "timezone {zone}",
}


def as_typed(turn: Turn, intent: Intent, text: str, now: datetime, *, hosts: bool) -> str | None:
    """The command, as one would type it. None if there is none, or the text lacks a part of it."""
    form = _FOR_ANYONE.get(intent) or (_FOR_HOSTS.get(intent) if hosts else None)
    if form is None:
        return None
    parts: dict[str, Callable[[], str]] = {
        "names": lambda: ", ".join(lookup.named_in(turn, text)),
        "day": lambda: _span(text, now, most=1),
        "days": lambda: _span(text, now),
        "other_days": lambda: _other_days(text, now),
        "zone": lambda: _zone(text),
    }
    found = {name: read() for name, read in parts.items() if f"{{{name}}}" in form}
    return form.format(**found) if all(found.values()) else None


def _span(text: str, now: datetime, most: int | None = None) -> str:
    """`11 Jan to 17 Jan`, if the text speaks of one run of days, and of no more than `most`."""
    days = mentioned_days(text, now)
    if not days or (days[-1] - days[0]).days >= (most or len(days)):
        return ""
    return " to ".join(f"{day.day} {day:%b}" for day in sorted({days[0], days[-1]}))


def _other_days(text: str, now: datetime) -> str:
    named = {day.weekday() for day in mentioned_days(text, now)}
    others = [day for day in range(7) if day not in named] if named else []
    return ", ".join(f"{calendar.day_name[day].lower()}s" for day in others)


def _zone(text: str) -> str:
    places = re.findall(r"\b[A-Z]\w+(?: [A-Z]\w+)*", text)
    return next((zone.key for place in places if (zone := read_zone(place))), "")
