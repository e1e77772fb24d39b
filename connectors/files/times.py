"""Dates and times in their usual spellings, with the whole column as a guide to their order."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from connectors.errors import BadInput
from connectors.files.table import Column, Table, quote

YEARS = range(1900, 2100)

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"\A(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?:t|,? (?:at )?)(?P<hour>\d\d?)(?=:| ?[ap]\.?m)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?P<fraction>[.,]\d+)?)?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?"
    r"(?: \([^()]*\))?)?\Z"  # JavaScript adds the zone's name to its offset.
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d/.:-])")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[a-z]{3,9})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAMED_MONTHS = [
    re.compile("[-/., ]+".join(order)) for order in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR))
]
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


def read_times(table: Table, zone: tzinfo) -> list[datetime | None]:
    """One for each row, from `time`, `date` or the two together. `zone` fills in for none."""
    column = _joined(table["date"], table["time"])
    if table.basis == "named" and all(c.basis != "guessed" for c in table.every("date", "time")):
        return column.spread(_distinct_times(table, column, zone))
    return column.spread(times_if_clear(table, column, zone))


def times_if_clear(table: Table, column: Column, zone: tzinfo) -> Sequence[datetime | None]:
    """A time for each distinct cell. If any is in doubt, it warns and gives none at all."""
    try:
        return _distinct_times(table, column, zone)
    except BadInput as doubt:
        table.origin.warnings.append(f"{doubt} Until then, the table is read without times.")
        return [None] * len(column.values)


def times_or_none(table: Table, column: Column, zone: tzinfo) -> list[datetime] | None:
    """One for each row, if every row has one and none is in doubt."""
    with suppress(BadInput):
        times = [time for time in _distinct_times(table, column, zone) if time]
        if len(times) == len(column.values):
            return column.spread(times)
    return None


def _distinct_times(table: Table, column: Column, zone: tzinfo) -> list[datetime | None]:
    day_first = _is_day_first(table, column)
    times = []
    for value in column.values:
        try:
            times.append(_parse(value, day_first, zone) if value else None)
        except (ValueError, OverflowError) as error:
            cause = (
                f"is not a date from {YEARS[0]} to {YEARS[-1]}. "
                "Write it like 2027-01-31, 2027-01-31 19:00 or 2027-01-31 19:00+01:00."
            )
            raise table.bad_value(column, value, cause) from error
    return times


def _joined(dates: Column, times: Column) -> Column:
    if not any(dates.values):
        return times
    if not any(times.values):
        return dates
    return Column.of(
        f"{dates.heading} and {times.heading}",
        (
            f"{day.removesuffix('T00:00:00')} {clock}".strip()
            if not clock or _CLOCK.fullmatch(f" {clock.lower()}")
            else clock
            for day, clock in zip(dates.cells(), times.cells(), strict=True)
        ),
    )


def _is_day_first(table: Table, column: Column) -> bool:
    """Whether 01/02/2027 is in February, going by the dates that can be read in only one way."""
    proofs: dict[bool, str] = {}
    doubtful = None
    for value in column.values:
        match = _YEAR_LAST.match(_WEEKDAY.sub("", value.lower()))
        if match is None or match[2] == ".":
            continue
        first, second = int(match[1]), int(match[3])
        if (first > 12) != (second > 12):
            proofs.setdefault(first > 12, value)
        elif first != second and first <= 12:
            doubtful = doubtful or value
    fix = "Write the dates with the year first, like 2027-01-31."
    if len(proofs) > 1:
        earlier, later = proofs.values()
        cause = f"has day and month in another order than {quote(earlier)}. {fix}"
        raise table.bad_value(column, later, cause)
    if doubtful and not proofs:
        raise table.bad_value(column, doubtful, f"could start with the day or the month. {fix}")
    return True in proofs


def _parse(value: str, day_first: bool, zone: tzinfo) -> datetime:
    moment = _counted(value) or _written(value, day_first)
    if moment.year not in YEARS:
        raise ValueError(value)
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _counted(value: str) -> datetime | None:
    """A spreadsheet's days, or Unix seconds or milliseconds. Their lengths tell them apart."""
    match = re.fullmatch(r"(\d{5}|\d{9,10}|\d{12,13})([.,]\d+)?", value)
    if match is None:
        return None
    number, digits = float(value.replace(",", ".")), len(match[1])
    if digits == 5:
        since = timedelta(seconds=round(number * 86_400))
        return datetime.combine(_SPREADSHEET_DAY_ZERO, time()) + since
    return datetime.fromtimestamp(number / 1000 if digits > 10 else number, UTC)


def _written(value: str, day_first: bool) -> datetime:
    with suppress(ValueError):
        return datetime.fromisoformat(value)
    value = _WEEKDAY.sub("", value.lower())
    if clock := _CLOCK.search(value):
        return datetime.combine(_date(value[: clock.start()], day_first), _time(clock))
    return datetime.combine(_date(value, day_first), time())


def _date(text: str, day_first: bool) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := _YEAR_LAST.fullmatch(text):
        day, month = match.group(1, 3) if day_first or match[2] == "." else match.group(3, 1)
        return date(_year(match[4]), int(month), int(day))
    for pattern in _NAMED_MONTHS:
        if match := pattern.fullmatch(text):
            named = [name.startswith(match["month"]) for name in _MONTHS]
            return date(_year(match["year"]), named.index(True) + 1, int(match["day"]))
    raise ValueError(text)


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 69 else 1900)


def _time(clock: re.Match[str]) -> time:
    hour = int(clock["hour"])
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(clock[0])
        hour = hour % 12 + 12 * (clock["half"] == "p")
    zone = UTC if clock["utc"] else None
    if clock["sign"]:
        offset = timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
        zone = timezone(offset if clock["sign"] == "+" else -offset)
    microseconds = int((clock["fraction"] or ".")[1:7].ljust(6, "0"))
    return time(hour, int(clock["minute"] or 0), int(clock["second"] or 0), microseconds, zone)
