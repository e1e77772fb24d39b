"""A member's busy times, from the address of their calendar."""

import subprocess
import sys
import time
from dataclasses import replace
from datetime import datetime

from bot.calendars.download import download
from bot.calendars.owner import Owner, emails_in
from bot.calendars.reading import JSON, Reading, Request
from bot.errors import Refusal

SECONDS = 30
"""The time allowed for the download and the reading together."""


def fetch_busy(
    address: str, owner: Owner, *, start: datetime, end: datetime, allow_private: bool
) -> Reading:
    """Blocks for up to `SECONDS`. Raises `Refusal` with a cause that begins with `calendar_`."""
    deadline = time.monotonic() + SECONDS
    try:
        content = download(address, seconds=SECONDS, allow_private=allow_private)
        request = Request(replace(owner, emails=owner.emails | emails_in(address)), start, end)
        # One line of a recurrence rule can keep dateutil looping for hours, and icalendar keeps
        # each calendar's zones for the next. A process can be killed, and takes those with it.
        reader = subprocess.run(
            [sys.executable, "-Pm", "bot.calendars.expand"],
            input=f"{JSON.dumps(request)}\n".encode() + content,
            capture_output=True,
            timeout=deadline - time.monotonic(),
            check=False,
        )
    except (TimeoutError, subprocess.TimeoutExpired):
        raise Refusal("calendar_slow", seconds=SECONDS) from None
    if reader.returncode:
        raise Refusal("calendar_unreadable")
    reading = JSON.loads(reader.stdout, Reading)
    if reading.refused:
        raise Refusal(reading.refused)
    return reading
