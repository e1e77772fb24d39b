"""Who was at which event: from a row for each visit, from one event's guests, or from ticks."""

from datetime import date, datetime, tzinfo

import numpy as np

from connectors.files import cells
from connectors.files.duplicates import repeats
from connectors.files.file_names import event_in, own_name, title_and_date
from connectors.files.people import is_marked, ticked
from connectors.files.table import Column, Mask, Table, quote
from connectors.files.times import read_times, times_if_clear, times_or_none
from connectors.records import Attendance
from connectors.text import some


def read_visits(table: Table, zone: tzinfo) -> list[Attendance]:
    """The table's `id` column holds each row's person."""
    if "event" in table:
        table.drop_blank("event")
    _drop_absent(table)
    table.drop(
        repeats(*(table[name].codes for name in ("id", "event", "date", "time"))),
        "skipped, because an earlier row has the same person at the same event.",
    )
    people, events, titles = (table[name].cells() for name in ("id", "event", "title"))
    times = read_times(table, zone)
    if table.basis == "named":
        return list(map(Attendance, people, events, titles, times))
    title, day = event_in(table.origin.name)
    if "event" not in table:
        events, titles = [own_name(table.origin.name)] * len(table), [title] * len(table)
    elif "title" not in table:
        titles = events
    if not any(times) and len(set(events)) == 1:
        times = [_time_of_event(table, day, zone)] * len(table)
    # People sign in one after another, and are at one event.
    starts: dict[tuple[str, date], datetime] = {}
    for time, event in sorted(
        (time, event) for time, event in zip(times, events, strict=True) if time
    ):
        starts.setdefault((event, time.date()), time)
    times = [time and starts[event, time.date()] for time, event in zip(times, events, strict=True)]
    return list(map(Attendance, people, events, titles, times))


def read_ticks(table: Table, zone: tzinfo) -> list[Attendance]:
    """From the columns that each stand for an event."""
    columns = table.every("attended")
    if not columns:
        return []
    named = [title_and_date(column.heading) for column in columns]
    days = Column.of("the heading", (day for _, day in named))
    header = Table(table.origin, np.full(len(columns), table.header_line, np.int32), [days])
    starts = days.spread(times_if_clear(header, days, zone))
    series = event_in(table.origin.name)[0] if table.kind == "register" else ""
    found = []
    for column, (title, _), start in zip(columns, named, starts, strict=True):
        written = column.mapped(cells.date_in)
        came = ticked(table, column)
        if not start and any(written.values):
            start = min(filter(None, times_if_clear(table, written, zone)), default=None)
        event = column.heading.removesuffix("T00:00:00")
        for person in table["id"].select(came).values:
            found.append(Attendance(person, event, title or series, start))
    return found


def _time_of_event(table: Table, day: str, zone: tzinfo) -> datetime | None:
    """From the date in the file's name, or else from the first guest to check in."""
    written = [cell for column in table.every("status") for cell in column.values]
    column = Column.of("", [day] if day else filter(cells.date_in, written))
    dates = Table(table.origin, np.zeros(len(column.codes), np.int32), [column])
    return min(times_or_none(dates, column, zone) or [], default=None)


def _drop_absent(table: Table) -> None:
    """Any plain no keeps a row out, and so does a blank where others have a yes."""
    for column in table.every("left"):
        table.drop(column.where(is_marked), f"not counted, because {column.heading} is filled in.")
    columns = table.every("status")
    # Where nobody was checked in at the door, that column says nothing.
    telling = [column for column in columns if any(map(is_marked, column.values))] or columns
    absent: Mask = np.zeros(len(table), np.bool_)
    for column in telling:
        refused = column.where(lambda cell: bool(cell) and not is_marked(cell)) & ~absent
        words = some([quote(cell) for cell in column.select(refused).values], " or ")
        table.origin.skip(
            table.lines[refused], f"not counted, because {column.heading} is {words}."
        )
        absent |= refused
    for column in telling:
        odd = column.where(lambda cell: cells.answer(cell) is None and not cells.date_in(cell))
        if (odd := odd & ~absent).any():
            cell = quote(column[int(odd.argmax())])
            cause = f"counted, though {column.heading} is {cell}. Write no if they stayed away."
            table.origin.warn(table.lines[odd], cause)
    if any(any(map(is_marked, column.values)) for column in telling):
        silent = np.all([column.blank() for column in telling], axis=0)
        table.origin.skip(
            table.lines[silent], f"not counted, because {telling[0].heading} is blank."
        )
        absent |= silent
    table.drop(absent, None)
