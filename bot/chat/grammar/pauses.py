"""When a `pause` ends."""

from datetime import UTC, date, datetime, time

from bot.chat.grammar.clock import DAY, read_length
from bot.chat.grammar.moments import future, read_when, settle
from bot.chat.grammar.periods import month_start, read_period, read_stretch
from bot.chat.grammar.scanner import Scanner
from bot.errors import Refusal


def read_pause(scanner: Scanner, now: datetime) -> datetime:
    """The start of the day named, unless a time is given too."""
    scanner.take("(?:me|(?:my )?(?:invites|invitations))")
    read = _read_end if scanner.take("until|untill|till?|to") else _read_length
    until = read(scanner, now)
    scanner.finish("unread_pause")
    if not until:
        raise Refusal("unread_pause")
    if not isinstance(until, datetime):
        until = datetime.combine(until, time(), now.tzinfo)
    # Some countries skip midnight itself, and their day then starts an hour later.
    return future(until.astimezone(UTC).astimezone(now.tzinfo), now)


def _read_end(scanner: Scanner, now: datetime) -> date | None:
    today = now.date()
    if scanner.take("next year|the new year"):
        return month_start(today, 13 - today.month)
    past_it = scanner.take("after|(?:the )?end of")
    if period := read_period(scanner, today):
        return period[1] + DAY if past_it else period[0]
    when = read_when(scanner)
    if not when or when.hours or not when.day:
        return settle(when, now).start if when else None
    day = when.day.settle(today, today + DAY if when.day.any_week else None)
    return day + DAY if past_it else day


def _read_length(scanner: Scanner, now: datetime) -> date | None:
    """A pause begins now, so `this week` is one and `next week` is not."""
    today = now.date()
    scanner.take("for")
    if last := read_stretch(scanner, today):
        return last + DAY
    if length := read_length(scanner):
        return now.astimezone(UTC) + length
    period = read_period(scanner, today)
    return period[1] + DAY if period and period[0] == today else None
