"""The last calendar file that each person was sent for an event."""

from typing import NamedTuple

from sqlite_utils import Database

from bot.store.database import column


class CalendarFile(NamedTuple):
    sequence: int
    """Each file gets a higher number than the last, so that calendars take it as the newer."""
    shows: str | None
    """A hash of the entry that it puts in their calendar. None if it takes the entry out."""


def last(db: Database, event: int, person: str) -> CalendarFile:
    sql = "SELECT sequence, shows FROM calendar_files WHERE event = ? AND person = ?"
    return CalendarFile(*(db.execute(sql, [event, person]).fetchone() or (-1, None)))


def save(db: Database, event: int, person: str, file: CalendarFile) -> None:
    """Nothing is kept for someone who has been forgotten meanwhile."""
    db.execute(
        "INSERT OR REPLACE INTO calendar_files SELECT ?, id, ?, ? FROM people WHERE id = ?",
        [event, *file, person],
    )


def highest_sequence(db: Database, event: int) -> int:
    sql = "SELECT coalesce(max(sequence), -1) FROM calendar_files WHERE event = ?"
    return int(column(db, sql, [event])[0])
