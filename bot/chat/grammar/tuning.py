"""What follows each word with which members tune what the bot holds on them."""

import re
from datetime import datetime
from typing import Literal

from bot import limits
from bot.chat import commands
from bot.chat.commands import Command
from bot.chat.grammar.availability import read_busy
from bot.chat.grammar.scanner import END, OFF, Scanner, excerpt, phrase, unquote
from bot.chat.grammar.values import read_list, usage, within
from bot.errors import Refusal
from connectors.zones import find_zone

_ZONE_NAMES = {
    "America/New_York": "eastern|e[sd]?t|nyc|boston|washington(?: dc)?|miami|atlanta",
    "America/Chicago": "central|cd?t|austin|dallas|houston",
    "America/Denver": "mountain|md?t",
    "America/Los_Angeles": "pacific|p[sd]?t|san francisco|sf|la|seattle|california",
    "Europe/London": "uk|bst|england|scotland|wales|manchester|edinburgh",
    "Europe/Berlin": "ces?t|central european|germany|munich|hamburg",
    "Europe/Paris": "france",
    "Asia/Kolkata": "india|(?:new )?delhi|mumbai|bangalore|bengaluru",
    "Asia/Shanghai": "china|beijing",
    "Asia/Tokyo": "japan|jst",
}
"""Names that the time zone database lacks. CST and IST each stand for several, so are left out."""


def prefer(
    kind: Literal["like", "dislike", "friend", "avoid", "partner"],
    scanner: Scanner,
    _: datetime,
    *,
    undo: bool = False,
) -> Command:
    if kind == "partner" and scanner.take(OFF):
        undo = True
    # Topics hold `and` too often to be split there: rock and roll, Dungeons and Dragons.
    topics = kind in ("like", "dislike")
    values = read_list(scanner.rest, split_on_and=not topics)
    if (not values and not (kind == "partner" and undo)) or (kind == "partner" and values[1:]):
        raise usage(kind)
    for value in values if topics else ():
        within(value, limits.TOPIC_LENGTH, "topic")
    return commands.Prefer(kind, values, undo)


def timezone(scanner: Scanner, _: datetime) -> Command:
    scanner.take("is|to")
    name = phrase(scanner.rest)
    if not name:
        raise usage("timezone")
    bare = name.lower().removesuffix(" time")
    known = (key for key, names in _ZONE_NAMES.items() if re.fullmatch(names, bare))
    if zone := find_zone(next(known, bare)):
        return commands.SetTimezone(zone.key)
    raise Refusal("unread_zone", text=excerpt(name))


def busy(scanner: Scanner, now: datetime) -> Command:
    if scanner.sees(OFF):
        return commands.SetBusy((), undo=True)
    if scanner.sees(END):
        raise usage("busy")
    return commands.SetBusy(read_busy(scanner, now))


def free(scanner: Scanner, now: datetime) -> Command:
    """The word alone may be meant for an invitation, so it clears nothing."""
    if scanner.sees(END):
        raise usage("free")
    everything = scanner.sees(rf"(?:all|always|everything){END}")
    return commands.SetBusy(() if everything else read_busy(scanner, now), undo=True)


def calendar(scanner: Scanner, _: datetime) -> Command:
    if scanner.sees(OFF):
        return commands.SetCalendar(None)
    scanner.take("is")
    address = unquote(scanner.rest).removeprefix("<").removesuffix(">")
    if not re.fullmatch(r"(?i)(?:https?|webcals?)://\S+", address):
        raise usage("calendar")
    return commands.SetCalendar(address)
