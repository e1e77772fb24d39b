"""Times of day and lengths of time."""

from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Literal, NamedTuple

from bot.chat.grammar import Missing, Unsettled
from bot.chat.grammar.days import MONTH_AFTER
from bot.chat.grammar.scanner import NUMBER, OVER_NINE, Scanner, attempt, number
from bot.errors import Refusal

Part = Literal["morning", "lunchtime", "afternoon", "evening", "night"]
Hint = Literal[Part, "either"] | None
"""What the occasion suggests for an hour with no am or pm. With `either`, the bot asks."""
NOON, MIDNIGHT = 12 * 60, 24 * 60
"""Times of day are minutes from the midnight at which the day began."""


class PartOfDay(NamedTuple):
    words: str
    allows: tuple[int, int]
    """The hours that someone could say are in it."""
    fills: tuple[int, int]
    usual: float


PARTS: dict[Part, PartOfDay] = {
    "morning": PartOfDay("mornings?|in the a\\.?m|before work", (1, 12), (6, 12), 10),
    "lunchtime": PartOfDay("lunch\\s*times?|at lunch", (11, 15), (12, 14), 12.5),
    "afternoon": PartOfDay("afternoons?|arvo|after lunch", (11, 20), (12, 18), 15),
    "evening": PartOfDay("evenings?|eve|dinner\\s*time|after work", (15, 25), (18, 24), 19),
    "night": PartOfDay("nights?|nite|after dinner", (17, 28), (18, 24), 20),
}

_MINUTES = r"(?:\s*min(?:ute)?s?)"
_QUARTER = r"(?:a )?(?:quarter|1/4)"
_PAST = rf"(half|{_QUARTER}|{NUMBER}){_MINUTES}?[-\s](?:past|after)-?|half"
_TO = rf"({_QUARTER}|{NUMBER}(?={_MINUTES})%s){_MINUTES}?[-\s](?:to|till?|before|of)-?"
_SPOKEN_TO = r"|twenty(?:[-\s]five)?|five|ten"
_CLOCK = (
    r"(?:(?:(?:12|twelve)\s*(?:o'?clock )?)?(?P<named>noon|mid-?day|midnight)"
    r"|(?P<hours>[01]\d|2[0-3])(?P<minutes>00|15|30|45)(?![-.:/]\d\d?\b|\s*[ap]m)"
    r"(?P<hrs>h|\s*(?:hrs|hours))?"
    rf"|(?P<hour>\d\d?|(?!\d|zero){NUMBER})(?:(?P<mark>[:.h])(?P<minute>\d\d)(?::\d\d)?"
    r"|(?P<joined>\d\d)(?=\s*[ap]\.?m)"
    rf"|[-\s](?P<spoken>(?<=\s)(?:00|15|30|45)|(?=\w*ty|fif|ten){OVER_NINE}|"
    rf"oh? five)(?! {MONTH_AFTER}))?"
    r"(?P<sure>\s*(?:o|0\W)\W?\s?c(?:l[oa]?|ol?)c?k)?"
    r"(?:\s*(?P<half>[ap])(?:\.?\s?m\.?|(?<=\d[ap]))|(?P<exact>h|\s*uhr|(?<=:\d\d)\s*hrs))?"
    r")(?:\s?-?ish)?(?![.:/]\d)"
)
_SURE_SIGNS = ("named", "hrs", "minute", "spoken", "sure", "half", "exact")
_UNIT_MINUTES = {"d": 1440, "w": 10080, "h": 60, "m": 1}
_LENGTH = (
    rf"(\d{{1,3}}[.,]\d\d?|(?!\d{{4}}){NUMBER}|an?)( and a half)?\s*"
    r"(days?|weeks?|h|hrs?|hours?|m|mins?|minutes?)( and a half)?"
)


@dataclass(frozen=True)
class Clock:
    readings: tuple[int, ...]
    """Two where am or pm is missing, and none if no clock shows it."""
    text: str = ""
    bare: bool = False
    """Only a number, which is a time only where nothing else fits."""
    written: bool = False
    """Like 9:30, which may be by the 24-hour clock."""

    def within(self, part: Part) -> int | None:
        """Friday night at 1 is on Saturday."""
        first, last = (60 * hour for hour in PARTS[part].allows)
        if len(self.readings) == 1 and part not in ("lunchtime", "afternoon"):
            first, last = (0, last) if part == "morning" else (first, MIDNIGHT + 6 * 60)
        both_days = (*self.readings, *(reading + MIDNIGHT for reading in self.readings))
        return next((reading for reading in both_days if first <= reading < last), None)

    def settle(self, part: Part | None = None, hint: Hint = None, slot: Missing = "hour") -> int:
        if not self.readings:
            raise self.question(slot)
        early, late, hour = self.readings[0], self.readings[-1], self.readings[0] // 60
        if part:
            found = self.within(part)
        elif early == late or hour < 5:
            found = late
        elif hint == "evening":  # a topic is not enough to overrule a 24-hour 10:00
            found = late if hour < 10 else None
        elif hint == "either" and hour < 10:
            found = None
        elif hint and hint != "either":
            found = self.within(hint)
        else:
            found = late if hour <= 7 else early if hour >= 9 and self.written else None
        if found is None:
            raise self.question(slot)
        return found

    def question(self, slot: Missing = "hour") -> Unsettled:
        if not self.readings:
            return Unsettled(slot, Refusal("no_such_time", text=self.text), (), self)
        hour = shown(self.readings[0])[:-2]
        why = Refusal("am_or_pm", hour=hour, text=self.text)
        return Unsettled(slot, why, (f"{hour}am", f"{hour}pm"), self)

    def near(self, minutes: int, reach: int = MIDNIGHT) -> "Clock":
        """With only its nearest reading, if that is near enough."""
        close = sorted((abs(each - minutes), each) for each in self.readings)
        return replace(self, readings=(close[0][1],)) if close and close[0][0] < reach else self


def shown(minutes: int) -> str:
    """As it would be typed: `7pm`, `7:30am`."""
    hour, minute = divmod(minutes % MIDNIGHT, 60)
    return f"{hour % 12 or 12}{f':{minute:02}' if minute else ''}{'am' if hour < 12 else 'pm'}"


def settle_range(start: Clock, end: Clock, part: Part | None, hint: Hint) -> tuple[int, int]:
    """Both from the same midnight, so an end on the next day is over 24 hours."""
    if not end.readings:
        raise end.question("end")
    hour, last = (clock.readings[0] // 60 if clock.readings else 0 for clock in (start, end))
    if len(start.readings) == 2 and len(end.readings) == 1:  # 7-10pm, 11-1pm, 9-17
        first = min(start.readings, key=lambda reading: _gap(reading, end.readings[0]))
        first = Clock((first,), start.text).settle(part)
    elif len(start.readings) == 2 and not (part or hint) and 6 <= hour > last % 12:
        if hour < 8 and last:
            raise start.question()  # 7-3 is a shift or a party
        first = start.readings[hour < 8]  # 9-5, 10-12, 7-12
    else:
        first = start.settle(part, hint)
    return first, first + min(_gap(first, reading) for reading in end.readings)


def _gap(start: int, end: int) -> int:
    return (end - start) % MIDNIGHT or MIDNIGHT


@attempt
def read_clock(scanner: Scanner, lead: str = "") -> Clock | None:
    """By its `lead`, `five to seven` is 6:55 after `at`, and begins a range after `from`."""
    start = scanner.position
    spoken = {"at": _SPOKEN_TO + "|20|25|5|10", "from": "", "between": ""}.get(lead, _SPOKEN_TO)
    to = scanner.take(_TO % spoken)
    past = to or scanner.take(_PAST)
    match = scanner.take(_CLOCK)
    if not match:
        return None
    bare = not past and all(match[group] is None for group in _SURE_SIGNS)
    if bare and scanner.sees(MONTH_AFTER):
        return None
    readings = _readings(match.groupdict(default=""))
    if past:
        word = (past[1] or "half").split()[-1]
        minutes = {"half": 30, "quarter": 15, "1/4": 15}.get(word) or number(past[1])
        range_too = to and "min" not in to[0] and word in (("5", "10") if lead else ("five", "ten"))
        if range_too or minutes > 59 or match["minute"]:
            readings = ()
        elif to and match["half"] and readings in ((0,), (NOON,)):
            readings = (0, NOON)  # which half of the day is `quarter to 12 pm` in?
        moved = ((each or MIDNIGHT) - minutes if to else each + minutes for each in readings)
        readings = tuple(sorted(moved))
    written = bool(match["minute"] or (to and readings and readings[0] > 11 * 60))
    return Clock(readings, scanner.since(start), bare, written)


def _readings(words: dict[str, str]) -> tuple[int, ...]:
    if words["named"]:
        return (MIDNIGHT if words["named"] == "midnight" else NOON,)
    typed, half = words["hour"] or words["hours"], words["half"]
    minute = words["minute"] or words["minutes"] or words["joined"] or words["spoken"] or "0"
    hour, minutes = number(typed), number(minute.replace("o ", "oh "))
    mismatched = hour > 12 if half == "a" else half == "p" and hour in (0, 24)
    if minutes > 59 or hour * 60 + minutes > MIDNIGHT or mismatched:
        return ()
    early = hour % 12 * 60 + minutes
    if half:
        return (early + NOON * (half == "p"),)
    exact = words["exact"] or words["hours"] or typed.startswith("0") or hour > 12
    return (hour * 60 + minutes,) if exact else (early, early + NOON)


@attempt
def read_length(scanner: Scanner) -> timedelta | None:
    """`3 hours`, `1.5h`, `1h30`, `90 minutes`, `an hour and a half`, `2 days`."""
    if match := scanner.take(r"(?:(half)|(?:a )?quarter of) an hour|(\d\d?)h(\d\d)(?:m|mins?)?"):
        minutes = 60 * int(match[2]) + int(match[3]) if match[2] else 30 if match[1] else 15
        return timedelta(minutes=minutes)
    total = 0.0
    while match := scanner.take(f"(?:and )?{_LENGTH}" if total else _LENGTH):
        amount = float(match[1].replace(",", ".")) if match[1][0].isdecimal() else number(match[1])
        total += (amount + 0.5 * bool(match[2] or match[4])) * _UNIT_MINUTES[match[3][0]]
    return timedelta(minutes=round(total)) or None
