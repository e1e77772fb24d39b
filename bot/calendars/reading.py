"""What goes to the process that reads a calendar, and what comes back."""

from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from cattrs.preconf.json import make_converter

from bot.calendars.owner import Owner

Span = tuple[datetime, datetime]

JSON = make_converter()
JSON.register_unstructure_hook(ZoneInfo, str)
JSON.register_structure_hook(ZoneInfo, lambda key, _: ZoneInfo(key))


@dataclass(frozen=True)
class Request:
    owner: Owner
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Reading:
    busy: list[Span]
    """In UTC. Whole days and floating times have no zone, so that they follow a member who moves,
    and reach a little beyond the request's start and end."""
    skipped: int = 0
    """How many entries could not be read."""
    refused: str | None = None
    """The cause of refusal, if the calendar as a whole could not be read."""
