"""Times of day and lengths of time."""

from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Literal

from bot.chat.grammar.days import read_day
from bot.chat.grammar.scanner import NUMBER, Scanner, attempt, number
from bot.errors import Refusal

Part = Literal["morning", "afternoon", "evening", "night"]
Hint = Part | Literal["either"] | None
"""What the occasion suggests for an hour with no am or pm. With `either`, the bot asks."""
PARTS: tuple[Part, ...] = ("morning", "afternoon", "evening", "night")
UNTIL = r"(?:-|\.\.|to|until|till?|through|thru)"
DAY = timedelta(days=1)

_HALF_DAY = timedelta(hours=12)
_CLOCK = (
    r"(?:(?P<lead>half past|(?:a )?quarter (?:past|to)) )?"
    rf"(?P<hour>\d\d?|(?!\d){NUMBER})(?:(?:[:.h]|(?=\d\d\s*[ap]m))(?P<minute>\d\d)(?::\d\d)?)?"
    r"(?:\s*(?P<half>[ap])(?:\.m\.?|m|(?<=\dp))|(?P<exact>h|\s*uhr)"
    r"|\s*(?P<sure>o'?clock))?(?:-?ish)?(?![.:/]\d)"
)
_LEADS = {"half past": 30, "quarter past": 15, "quarter to": -15}

CLAUSE_AHEAD = (
    r"$|[,.;!?@(]|at|on|in|for|with|without|except|but|or|and|from|starting|every|each|weekly|"
    r"fortnightly|where|role|no|newcomers|balance|auto|as|please|pls|instead|sharp"
)
"""What follows a time. `at 7 with Ana` holds one, and `at 7 Elm Street` does not."""


@dataclass(frozen=True)
class Clock:
    hour: int
    minute: int
    half: Literal["a", "p", "exact", None]
    """Without one, the hour could be in either half of the day."""
    text: str
    bare: bool = False
    """Only a number, which is a time only where nothing else fits."""

    def readings(self) -> tuple[timedelta, ...]:
        """From midnight. There are two where am or pm is missing."""
        hour, half = self.hour, self.half
        mismatched = hour > 12 if half == "a" else half == "p" and hour in (0, 24)
        if self.minute > 59 or hour * 60 + self.minute > 24 * 60 or mismatched:
            raise Refusal("no_such_time", text=self.text)
        early = timedelta(hours=hour % 12, minutes=self.minute)
        if half == "exact" or hour > 12:
            return (timedelta(hours=hour, minutes=self.minute),)
        return {"a": (early,), "p": (early + _HALF_DAY,), None: (early, early + _HALF_DAY)}[half]

    def settle(self, part: Part | None = None) -> timedelta:
        readings = self.readings()
        early, late = readings[0], readings[-1]
        if part in ("evening", "night") and early < timedelta(hours=5):
            return early + DAY  # Friday night at 1 is on Saturday
        if early == late or (part == "morning" and self.hour != 12):
            return early
        if part or self.hour == 12 or self.hour <= 7:
            return late
        if self.hour >= 9 and self.text[0].isdecimal() and any(c in self.text for c in ":.："):
            return early
        raise self.question()

    def question(self) -> Refusal:
        shown = f"{self.hour}:{self.minute:02}" if self.minute > 0 else str(self.hour)
        return Refusal("am_or_pm", hour=shown, text=self.text)


@dataclass(frozen=True)
class Hours:
    start: Clock
    end: Clock | None = None

    def settle(self, part: Part | None = None) -> tuple[timedelta, timedelta | None]:
        """Both from the same midnight, so an end on the next day is over 24 hours."""
        if self.end is None:
            return self.start.settle(part), None
        starts, ends = self.start.readings(), self.end.readings()
        if len(starts) == 2 and len(ends) == 1:  # 7-10pm, 11-1pm, 9-17
            start = min(starts, key=lambda start: _gap(start, ends[0]))
        elif len(starts) == 2 and not part and 6 <= self.start.hour > self.end.hour % 12:
            if self.start.hour < 8 and self.end.hour != 12:
                raise self.start.question()  # 7-3 is a shift or a party
            start = starts[self.start.hour == 12 or self.start.hour < 8]  # 9-5, 10-12, 7-12
        else:
            start = self.start.settle(part)
        return start, start + min(_gap(start, end) for end in ends)


def _gap(start: timedelta, end: timedelta) -> timedelta:
    return (end - start) % DAY or DAY


@attempt
def read_hours(scanner: Scanner, *, expected: bool) -> Hours | None:
    """A time or a span. A bare number counts after `at`, or where a time is `expected`."""
    lead = scanner.take(r"(?:at |@\s*)?(?:around|about)|at|@|from|(between)")
    start = read_clock(scanner)
    if not start:
        return None
    end = _read_end(scanner, "and" if lead and lead[1] else UNTIL)
    scanner.take("sharp")
    if start.bare and (not end or end.bare):
        ahead = scanner.sees(rf"{CLAUSE_AHEAD}|{'|'.join(PARTS)}|\w+days") or _sees_day(scanner)
        if not (ahead and (lead or expected)):
            return None
    return Hours(start, end)


@attempt
def _read_end(scanner: Scanner, joint: str) -> Clock | None:
    return read_clock(scanner) if scanner.take(joint) else None


def _sees_day(scanner: Scanner) -> bool:
    start = scanner.position
    day = read_day(scanner)
    scanner.position = start
    return day is not None


def read_clock(scanner: Scanner) -> Clock | None:
    start = scanner.position
    if named := scanner.take(r"(?:12\s*)?(?:noon|midday|(midnight))"):
        return Clock(24 if named[1] else 12, 0, "exact", scanner.since(start))
    if digits := scanner.take(r"([01]\d|2[0-3])(00|15|30|45)(?![-.:/]\d\d?\b|\s*[ap]m)(h|\s*hrs)?"):
        return Clock(int(digits[1]), int(digits[2]), "exact", scanner.since(start), not digits[3])
    match = scanner.take(_CLOCK)
    if not match:
        return None
    hour = number(match["hour"])
    lead = " ".join((match["lead"] or "").split()[-2:])
    clock = Clock(hour, int(match["minute"] or _LEADS.get(lead, 0)), None, scanner.since(start))
    if match["half"]:
        return replace(clock, half="a" if match["half"] == "a" else "p")
    clock = replace(clock, bare=not any(match.group("lead", "minute", "exact", "sure")))
    if match["exact"] or match["hour"].startswith("0") or not 1 <= hour <= 12:
        return replace(clock, half="exact")
    return clock


def read_part(scanner: Scanner) -> Part | None:
    return next((part for part in PARTS if scanner.take(rf"(?:in the |at )?{part}s?")), None)


@attempt
def read_length(scanner: Scanner) -> timedelta | None:
    """`3 hours`, `1.5h`, `1h30`, `90 minutes`, `an hour and a half`, `2 days`."""
    if scanner.take("half an hour"):
        return timedelta(minutes=30)
    if match := scanner.take(r"(\d\d?)h(\d\d)(?:m|mins?)?"):
        return timedelta(hours=int(match[1]), minutes=int(match[2]))
    units = {"d": "days?", "w": "weeks?", "h": "h|hrs?|hours?", "m": "m|mins?|minutes?"}
    minutes = {"d": 1440, "w": 10080, "h": 60, "m": 1}
    total = 0.0
    while match := scanner.take(
        rf"{'(?:and )?' if total else ''}(\d{{1,3}}[.,]\d\d?|(?!\d{{4}}){NUMBER}|an?)"
        rf"( and a half)?\s*({'|'.join(units.values())})( and a half)?"
    ):
        amount = float(match[1].replace(",", ".")) if match[1][0].isdecimal() else number(match[1])
        total += (amount + 0.5 * bool(match[2] or match[4])) * minutes[match[3][0]]
    return timedelta(minutes=round(total)) or None
