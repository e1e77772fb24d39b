"""Events from /sync that the bot has not been given yet. A stuck one holds up no other chat."""

import heapq
import logging
import time
from collections.abc import Iterator
from datetime import datetime
from itertools import chain, takewhile
from typing import NamedTuple

from connectors.matrix.events import CONVERSATION, ENCRYPTED, MEMBER, RoomEvent, events_at, pages
from connectors.matrix.homeserver import Homeserver, Json, tolerated
from connectors.matrix.keys import Keys
from connectors.matrix.reading import Reader
from connectors.matrix.rooms import server_of
from connectors.messages import Incoming
from connectors.protocols import Inbox

KEY_WAIT_SECONDS = 10.0
"""A key travels apart from its message, and can come later."""
RETRY_SECONDS = 5.0
GIVE_UP_SECONDS = 300.0
"""How long a failing request is retried, while the homeserver still answers /sync."""

log = logging.getLogger(__name__)


class News(NamedTuple):
    """One room's part of a sync."""

    room: str
    body: Json
    since: str | None
    is_chat: bool
    came: float
    """When the sync came, by the monotonic clock."""


class _Unread(NamedTuple):
    news: News
    event: RoomEvent


class Backlog:
    def __init__(self, server: Homeserver, keys: Keys, reader: Reader) -> None:
        self._server = server
        self._keys = keys
        self._reader = reader
        self._news: list[News] = []
        self._unread: list[_Unread] = []
        self.awaits_keys = False
        """Whether the last delivery left a message in a chat waiting for its key."""

    def __bool__(self) -> bool:
        return bool(self._news or self._unread)

    @property
    def chats(self) -> set[str]:
        """The direct chats that hold something which has not been passed on."""
        waiting = chain(self._news, (unread.news for unread in self._unread))
        return {news.room for news in waiting if news.is_chat}

    @property
    def next_try(self) -> float | None:
        now = time.monotonic()
        keys_due = (unread.news.came + KEY_WAIT_SECONDS for unread in self._unread)
        return min([now + RETRY_SECONDS, *(due for due in keys_due if due > now)]) if self else None

    def add(self, news: News) -> None:
        self._news.append(news)

    def deliver(self, inbox: Inbox, started: datetime) -> None:
        """Pass on what can be read. A sender's later messages wait behind one that cannot."""
        self._unpack(inbox, started)
        blocked, self.awaits_keys = set(), False
        for unread in list(self._unread):
            thread = (unread.news.room, unread.event.sender)
            messages = None if thread in blocked else self._read(unread)
            if messages is None:
                blocked.add(thread)
                continue
            for message in messages:
                inbox.accept(message)
            self._unread.remove(unread)

    def _unpack(self, inbox: Inbox, started: datetime) -> None:
        by_room: dict[str, list[_Unread]] = {}
        stuck: dict[str, list[News]] = {}
        for news in self._news:
            events = None
            if news.room not in stuck:
                with tolerated(f"Could not read back in the room {news.room}."):
                    events = self._timeline(news, started, fill_gap=True)
                if events is None and time.monotonic() > news.came + GIVE_UP_SECONDS:
                    where = "a member's chat" if news.is_chat else f"the room {news.room}"
                    inbox.alert(
                        f"The homeserver keeps failing to give the history of {where}, so the bot "
                        "may have missed messages there. The homeserver's log may say why."
                    )
                    events = self._timeline(news, started, fill_gap=False)
            if events is None:
                stuck.setdefault(news.room, []).append(news)
            else:
                by_room.setdefault(news.room, []).extend(
                    _Unread(news, e) for e in events if self._reader.may_concern(news.room, e)
                )
        self._unread += heapq.merge(*by_room.values(), key=lambda unread: unread.event.time)
        self._news = list(chain(*stuck.values()))

    def _timeline(self, news: News, started: datetime, *, fill_gap: bool) -> list[RoomEvent]:
        """What is new in a room, oldest first, with the gap that /sync leaves filled in."""
        bot, timeline = self._server.account.user, news.body.get("timeline", {})
        arrived = any(e.state_key == bot and e.changes_to("join") for e in events_in(news.body))
        newest_first: Iterator[RoomEvent] = reversed(events_at(timeline, "events"))
        if fill_gap and (arrived or timeline.get("limited")) and "prev_batch" in timeline:
            earlier = pages(
                self._server,
                news.room,
                (*CONVERSATION, MEMBER),
                start=timeline["prev_batch"],
                # What was typed in a chat before the bot joined can be older than the last sync.
                stop=None if arrived else news.since,
            )
            newest_first = chain(newest_first, (e for page in earlier for e in page.events))
        entrance = "invite" if news.is_chat else "join"

        def is_new(event: RoomEvent) -> bool:
            # Another server's stamp may be far off, and must not hide the events behind it.
            trusted = server_of(event.sender) == server_of(bot) or not news.since
            too_old = trusted and event.time < started
            return not too_old and not (event.state_key == bot and event.changes_to(entrance))

        return [e for e in takewhile(is_new, newest_first) if e.time >= started][::-1]

    def _read(self, unread: _Unread) -> list[Incoming] | None:
        """A list with the message, or an empty one if it is not for the bot. None to try again."""
        (room, *_, came), event = unread
        if event.type == ENCRYPTED:
            opened = self._keys.decrypt(room, event)
            if not opened and time.monotonic() < came + KEY_WAIT_SECONDS:
                self.awaits_keys |= unread.news.is_chat
                return None
            event = opened or event
        with tolerated(f"Could not read a message in the room {room}."):
            message = self._reader.read(room, event, encrypted=unread.event.type == ENCRYPTED)
            return [message] if message else []
        if time.monotonic() < came + GIVE_UP_SECONDS:
            return None
        log.warning("Gave up on the message %s in the room %s.", event.id, room)
        unreadable = Incoming(event.id, event.sender, "", event.time, "unreadable")
        return [unreadable] if unread.news.is_chat else []


def events_in(news: Json) -> list[RoomEvent]:
    return events_at(news, "state", "events") + events_at(news, "timeline", "events")
