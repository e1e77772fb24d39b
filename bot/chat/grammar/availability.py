"""`busy`, `free` and `pause`: the times at which a member is not to be asked."""

from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta

from bot.chat.grammar.clock import DAY, UNTIL, Part, read_clock, read_hours, read_length, read_part
from bot.chat.grammar.days import MONTH, ORDINAL, WEEKDAY, Day, month_of, read_day
from bot.chat.grammar.moments import future, on, read_when, settle
from bot.chat.grammar.scanner import NUMBER, Scanner, attempt, excerpt, number
from bot.chat.grammar.series import read_weekdays
from bot.errors import Refusal
from bot.events.busy import Busy, describe_day
from bot.events.recurrence import EVERY_DAY

_Span = tuple[timedelta, timedelta]
"""A start and an end, from one midnight."""

_ALL_DAY: _Span = (timedelta(), DAY)
_PARTS: dict[Part, tuple[int, int]] = {
    "morning": (6, 12),
    "afternoon": (12, 18),
    "evening": (18, 24),
    "night": (18, 24),
}
_WEEKLY = (
    rf"every|each|daily|(?:{WEEKDAY}(?<=day)|weekday|workday|weekend)s|\w+ (?:{'|'.join(_PARTS)})s|"
    rf"(?:{'|'.join(_PARTS)})s|{WEEKDAY}\s*{UNTIL}\s*{WEEKDAY},? (?:from )?\d\S*"
)
_AND = r",?\s*(?:and|&)|[,;]"


def read_busy(scanner: Scanner, now: datetime) -> tuple[Busy, ...]:
    """A list of dates, spans and weekly slots. Hours after the last of several days hold for all."""
    found: list[Busy] = []
    while True:
        scanner.take("on|from|all(?= next| this)")
        times = _read_weekly(scanner) if scanner.sees(_WEEKLY) else _read_dates(scanner, now)
        if not times:
            raise Refusal("unread_busy", text=excerpt(scanner.rest))
        found += times
        if scanner.sees(r"[\s,]*(?:please|thanks|sorry)") or not scanner.take(_AND):
            break
    scanner.take(",?\\s*sorry")
    scanner.finish("unread_busy")
    return tuple(dict.fromkeys(found))


@attempt
def _read_weekly(scanner: Scanner) -> list[Busy]:
    if scanner.take(r"daily|(?:every|each)\s*day") or not _skip_every(scanner):
        weekdays = EVERY_DAY
    else:
        weekdays = read_weekdays(scanner)
    start, end = _read_span(scanner) or _ALL_DAY
    late = start.days
    return [Busy.every((day + late) % 7, _clock(start), _clock(end)) for day in weekdays]


def _skip_every(scanner: Scanner) -> bool:
    """Whether weekdays may follow. `evenings` alone holds for every day."""
    scanner.take("every|each")
    return not scanner.sees(rf"(?:{'|'.join(_PARTS)})s?")


def _clock(since_midnight: timedelta) -> time:
    return on(date.min, since_midnight).time()


@attempt
def _read_dates(scanner: Scanner, now: datetime) -> list[Busy]:
    today = now.date()
    if days := _read_period(scanner, today):
        found = _on_days(*days, _read_span(scanner))
    elif scanner.take("until|till?|through") and (last := read_day(scanner)):
        found = _on_days(today, last.settle(today), None)
    elif timed := _read_timed_range(scanner, today):
        found = [timed]
    elif days := _read_range(scanner, today):
        found = _on_days(*days, _read_span(scanner))
    else:
        found = _read_listed(scanner, today)
    if found and found[-1].expired(now, now.tzinfo or UTC):
        raise Refusal("past_date", date=found[-1].describe())
    return found


def _on_days(first: date, last: date, span: _Span | None) -> list[Busy]:
    if last < first:
        raise Refusal("backwards_dates", first=describe_day(first), last=describe_day(last))
    if span is None:
        return [Busy.days(first, last)]
    if (last - first).days > 31:
        raise Refusal("unread_busy", text="")
    days = (first + step * DAY for step in range((last - first).days + 1))
    return [Busy(on(day, span[0]), on(day, span[1])) for day in days]


def _read_period(scanner: Scanner, today: date) -> tuple[date, date] | None:
    """`next week`, `this weekend`, `in march`."""
    if match := scanner.take(rf"(?:this|the|(next)) week(end)?(?!,? (?:on )?{WEEKDAY}\b)"):
        monday = today + (7 * bool(match[1]) - today.weekday()) * DAY
        return max(today, monday + 5 * bool(match[2]) * DAY), monday + 6 * DAY
    match = scanner.take(rf"(?:in |all (?:of )?)?({MONTH})(?!\.?\s*(?:the )?\d)|(this|next) month")
    if not match:
        return None
    ahead = (month_of(match[1]) - today.month) % 12 if match[1] else match[2] == "next"
    return max(today, _month_start(today, ahead)), _month_start(today, ahead + 1) - DAY


def _month_start(today: date, ahead: int) -> date:
    year, month = divmod(today.year * 12 + today.month - 1 + ahead, 12)
    return date(year, month + 1, 1)


@attempt
def _read_timed_range(scanner: Scanner, today: date) -> Busy | None:
    """`friday 18:00 to sunday 14:00`."""
    ends: list[datetime] = []
    for joint in ("", UNTIL):
        day = read_day(scanner) if not joint or scanner.take(joint) else None
        scanner.take("at")
        clock = read_clock(scanner)
        if not day or not clock or (not joint and not scanner.sees(rf"{UNTIL}\s*{_DAY_AHEAD}")):
            return None
        ends.append(on(day.settle(today, ends[0].date() if ends else None), clock.settle()))
    if ends[1] <= ends[0]:
        raise Refusal("backwards_dates", first=describe_day(ends[0]), last=describe_day(ends[1]))
    return Busy(*ends)


_DAY_AHEAD = rf"(?:{WEEKDAY}|{MONTH}|tomorrow|next|\d\d?\w*\s*{MONTH}|\d{{4}}|\d\d?/\d\d?)"


@attempt
def _read_range(scanner: Scanner, today: date) -> tuple[date, date] | None:
    """`8 jan to 12 jan`, `8-12 jan`, `jan 8-12`."""
    first = _read_day_or_number(scanner)
    last = _read_day_or_number(scanner) if first and scanner.take(UNTIL) else None
    if not first or not last:
        return None
    if first.text.isdecimal() and last.text.isdecimal():
        return None
    if len(first.readings) == len(last.readings) == 1:
        (month, day), (last_month, last_day) = first.readings[0], last.readings[0]
        if month is None and last_month:
            month = last_month if day <= last_day else (last_month - 2) % 12 + 1
        year = first.year
        if year is None and last.year and month and last_month:
            year = last.year - (month > last_month)
        first = replace(first, readings=((month, day),), year=year)
    start = first.settle(today)
    return start, last.settle(today, start)


def _read_day_or_number(scanner: Scanner) -> Day | None:
    if day := read_day(scanner):
        return day
    match = scanner.take(ORDINAL)
    return Day(match["day"], readings=((None, int(match["day"])),)) if match else None


def _read_listed(scanner: Scanner, today: date) -> list[Busy]:
    days = []
    while day := _read_next_day(scanner, first=not days):
        days.append(day)
    span = _read_span(scanner) if days else None
    if days and not span and days[-1].text.lower().startswith("toni"):
        span = _hours_of("night")
    dates = (day.settle(today) for day in days)
    return [busy for day in dates for busy in _on_days(day, day, span)]


@attempt
def _read_next_day(scanner: Scanner, *, first: bool) -> Day | None:
    day = read_day(scanner) if first or scanner.take(_AND) else None
    return day if first or not scanner.sees(UNTIL) else None


@attempt
def _read_span(scanner: Scanner) -> _Span | None:
    if scanner.take("all day"):
        return _ALL_DAY
    scanner.take(",")
    part = read_part(scanner)
    if hours := read_hours(scanner, expected=True):
        start, end = hours.settle(part)
        if end is None and not scanner.take("on|onwards?"):
            raise Refusal("no_end", text=hours.start.text)
        return start, end or DAY * (start.days + 1)
    if (side := scanner.take("(after)|before|until|till?")) and (clock := read_clock(scanner)):
        moment = clock.settle(part)
        return (moment, DAY * (moment.days + 1)) if side[1] else (timedelta(), moment or DAY)
    return _hours_of(part) if part and not side else None


def _hours_of(part: Part) -> _Span:
    start, end = _PARTS[part]
    return timedelta(hours=start), timedelta(hours=end)


def read_pause(scanner: Scanner, now: datetime) -> datetime:
    """The start of the day named, unless a time is given too."""
    today = now.date()
    scanner.take("(?:me|(?:my )?(?:invites|invitations))")
    scanner.take("until|untill|till?|to|for")
    if months := scanner.take(rf"((?!\d{{3}}){NUMBER}|a) months?"):
        first = _month_start(today, number(months[1]))
        day = min(first + (today.day - 1) * DAY, _month_start(first, 1) - DAY)
    elif period := _read_period(scanner, today):
        day = period[0]
    elif length := read_length(scanner):
        scanner.finish("unread_pause")
        return (now.astimezone(UTC) + length).astimezone(now.tzinfo)
    else:
        when = read_when(scanner)
        scanner.finish("unread_pause")
        if not when:
            raise Refusal("unread_pause", text="")
        if when.hours or not when.day:
            return settle(when, now).start
        day = when.day.settle(today, today + DAY if when.day.any_week else None)
    scanner.finish("unread_pause")
    # Some countries skip midnight itself, and their day then starts an hour later.
    start = datetime.combine(day, time(), now.tzinfo).astimezone(UTC)
    return future(start.astimezone(now.tzinfo), now)
