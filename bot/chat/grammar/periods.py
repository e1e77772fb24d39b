"""Runs of whole days that have a name or a length."""

from datetime import date

from bot.chat.grammar.clock import DAY, UNTIL
from bot.chat.grammar.days import MONTH, WEEKDAY, month_of
from bot.chat.grammar.scanner import NUMBER, Scanner, number

_WHOLE_MONTH = rf"({MONTH})\b(?!\.?\s*(?:the )?\d)"


def read_period(scanner: Scanner, today: date) -> tuple[date, date] | None:
    """The first and last day of `next week`, `this weekend`, `in march` or `march to may`."""
    if match := scanner.take(rf"(?:this|the|(next)) week(end)?(?!,? (?:on )?{WEEKDAY}\b)"):
        monday = today + (7 * bool(match[1]) - today.weekday()) * DAY
        return max(today, monday + 5 * bool(match[2]) * DAY), monday + 6 * DAY
    if match := scanner.take("(?:this|the|(next)) month"):
        first = last = int(bool(match[1]))
    elif match := scanner.take(
        rf"(?:in |all (?:of )?)?{_WHOLE_MONTH}(?:\s*{UNTIL}\s*{_WHOLE_MONTH})?"
    ):
        first = (month_of(match[1]) - today.month) % 12
        last = first + (month_of(match[2] or match[1]) - month_of(match[1])) % 12
    else:
        return None
    return max(today, month_start(today, first)), month_start(today, last + 1) - DAY


def read_stretch(scanner: Scanner, today: date) -> date | None:
    """The last day of `2 weeks` or `a month` that begins today."""
    match = scanner.take(
        rf"(?:the next )?((?!\d{{3}}|0|zero){NUMBER}|a) (day|week|fortnight|month|year)s?(?! and)"
    )
    if not match:
        return None
    count, unit = number(match[1]), match[2]
    if days := {"day": 1, "week": 7, "fortnight": 14}.get(unit):
        return today + (count * days - 1) * DAY
    first = month_start(today, count * (12 if unit == "year" else 1))
    return min(first + (today.day - 1) * DAY, month_start(first, 1) - DAY) - DAY


def month_start(today: date, ahead: int) -> date:
    year, month = divmod(today.year * 12 + today.month - 1 + ahead, 12)
    return date(year, month + 1, 1)
