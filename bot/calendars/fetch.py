"""A member's busy times, from the address of their calendar."""

import json
import subprocess
import sys
import time
from datetime import datetime
from zoneinfo import ZoneInfo

from bot.calendars.download import download
from bot.errors import Refusal

SECONDS = 30
"""For the download and the reading together."""


def fetch_busy(
    address: str, *, zone: ZoneInfo, start: datetime, end: datetime, allow_private: bool
) -> list[tuple[datetime, datetime]]:
    """The busy spans between `start` and `end`: in UTC, in order, and apart from each other.

    `zone` is the member's, for all-day events and times without a zone. This blocks for up to
    `SECONDS`, and raises `Refusal` with a cause that begins with `calendar_`.
    """
    deadline = time.monotonic() + SECONDS
    try:
        content = download(address, seconds=SECONDS, allow_private=allow_private)
        # One line of a recurrence rule can keep dateutil looping for hours, and icalendar keeps
        # each calendar's zones for the next. A process can be killed, and takes those with it.
        reader = subprocess.run(
            [sys.executable, "-Pm", "bot.calendars.expand", zone.key, str(start), str(end)],
            input=content,
            capture_output=True,
            timeout=deadline - time.monotonic(),
            check=False,
        )
    except (TimeoutError, subprocess.TimeoutExpired):
        raise Refusal("calendar_slow", seconds=SECONDS) from None
    if reader.returncode:
        raise Refusal("calendar_unreadable")
    answer = json.loads(reader.stdout)
    if "cause" in answer:
        raise Refusal(answer["cause"])
    return [(datetime.fromisoformat(a), datetime.fromisoformat(b)) for a, b in answer["busy"]]
