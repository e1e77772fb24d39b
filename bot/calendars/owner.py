"""What the bot knows of a calendar's owner, by which it tells the entries that leave them free."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

from bot.calendars.entries import Part

_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_OUTLOOK_UID = "040000008200e00074c5b7101a82e008"
"""How a UID begins that Outlook has written out in hexadecimal (MS-OXCICAL 2.1.3.1.1.20.26)."""


@dataclass(frozen=True)
class SentEntry:
    """An event as one of our calendar files showed it. After a move there are two."""

    title: str
    starts: datetime
    ends: datetime
    seated: bool
    """Whether the event is still on, and the owner is still part of it."""


@dataclass(frozen=True)
class Owner:
    zone: ZoneInfo
    our_uids: frozenset[str] = frozenset()
    sent: tuple[SentEntry, ...] = ()
    emails: frozenset[str] = frozenset()

    def has_our_uid(self, event: Part) -> bool:
        """Apps that import a file may change the UID's case, add to it or encode it."""
        uid = event.value("UID").lower()
        if uid.startswith(_OUTLOOK_UID):
            with suppress(ValueError):
                uid = bytes.fromhex(uid).decode("ascii", "ignore").lower()
        return not self.our_uids.isdisjoint([uid, *_UUID.findall(uid)])

    def was_sent(self, title: str, starts: datetime, ends: datetime) -> bool:
        """Whether this is one of our events under another UID, or typed in by hand.

        The hours alone count only while they have a seat: they may have given it up for something
        else at the same time.
        """
        return any(
            entry.starts == starts
            and (_plain(entry.title) in _plain(title) or (entry.seated and entry.ends == ends))
            for entry in self.sent
        )


def declined(event: Part, emails: Collection[str]) -> bool:
    """Whether the person with one of these addresses said no. Other guests do not count."""
    answers = [
        bool(re.search(r'(?i);PARTSTAT="?DECLINED', line.parameters))
        for line in event.all("ATTENDEE")
        if any(email in emails for email in _addresses(line.value, line.parameters))
    ]
    return bool(answers) and all(answers)


def emails_in(address: str) -> frozenset[str]:
    """The owner's email addresses, which Google and others put in a calendar's path or login."""
    url = urlsplit(address)
    names = (unquote(name).lower() for name in [url.username or "", *url.path.split("/")])
    return frozenset(name.removesuffix(".ics") for name in names if "@" in name)


def _addresses(value: str, parameters: str) -> list[str]:
    """An attendee's addresses. iCloud gives one as a parameter, and its own id as the value."""
    given = re.findall(r';email="?([^";]+)', parameters.lower())
    return [value.lower().removeprefix("mailto:"), *given]


def _plain(title: str) -> str:
    """Without the backslashes by which a calendar file escapes commas."""
    return " ".join(title.replace("\\", "").casefold().split())
