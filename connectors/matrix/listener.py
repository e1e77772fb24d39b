"""Following /sync from a stored position, so that no message is lost or read out of order."""

import heapq
import json
import time
from collections.abc import Iterator, MutableMapping
from datetime import datetime
from itertools import chain, takewhile
from threading import Event
from typing import NamedTuple
from uuid import uuid4

from connectors.matrix.chats import Chats
from connectors.matrix.community import Community
from connectors.matrix.events import (
    ENCRYPTED,
    MEMBER,
    MESSAGE,
    REACTION,
    RoomEvent,
    events_at,
    pages,
)
from connectors.matrix.homeserver import Homeserver, Json, path
from connectors.matrix.invitations import Invitations
from connectors.matrix.keys import Keys
from connectors.matrix.reading import Reader
from connectors.matrix.rooms import Room
from connectors.protocols import Inbox
from connectors.transport.reconnecting import keep_following

POLL_SECONDS = 30.0
TIMELINE_SIZE = 20
KEY_WAIT_SECONDS = 10.0
"""A key travels apart from its message, and can come later."""


def first_start(server: Homeserver, memory: MutableMapping[str, str]) -> datetime:
    """When the bot first listened or wrote from this account. What is older is no command."""
    name = f"matrix/{server.account.user}/started"
    if name not in memory:
        memory[name] = server.now().isoformat(timespec="milliseconds")
    return datetime.fromisoformat(memory[name])


class _Unread(NamedTuple):
    room: str
    event: RoomEvent
    deadline: float
    """When to stop waiting for its key, by the monotonic clock."""


class Listener:
    def __init__(
        self,
        server: Homeserver,
        community: Community,
        chats: Chats,
        keys: Keys,
        memory: MutableMapping[str, str],
    ) -> None:
        self._server = server
        self._community = community
        self._chats = chats
        self._keys = keys
        self._memory = memory
        self._reader = Reader(server, community, chats)
        self._invitations = Invitations(server, community, chats)
        self._unread: list[_Unread] = []
        self._position: str | None = None

    def run(self, inbox: Inbox, stop: Event) -> None:
        keep_following(lambda: self._follow(inbox), inbox, stop)

    def _follow(self, inbox: Inbox) -> Iterator[None]:
        """One connection, which yields after each sync that went well."""
        started = first_start(self._server, self._memory)
        self._keys.publish()
        self._community.refresh()
        stored = f"matrix/{self._server.account.user}/position"
        self._position = self._position or self._memory.get(stored)
        wanted, live, joined = _filter(), False, True
        while True:
            hurry = joined or not (live or self._unread)
            sync = self._sync(wanted, 0 if hurry else self._patience())
            self._take(sync, started)
            self._position = sync["next_batch"]
            joined = self._invitations.accept_due()
            self._deliver(inbox)
            # Until all is dealt with, a restart must come back to the position before it.
            settled = not self._unread and self._invitations.next_try is None
            if settled and self._memory.get(stored) != self._position:
                self._memory[stored] = sync["next_batch"]
            self._keys.maintain()
            awaited = any(unread.room not in self._community.rooms for unread in self._unread)
            if not (live or joined or awaited):
                live = True
                inbox.caught_up(True)
            yield

    def _patience(self) -> float:
        now = time.monotonic()
        deadlines = (unread.deadline for unread in self._unread if unread.deadline > now)
        due = min(now + POLL_SECONDS, self._invitations.next_try or now + POLL_SECONDS, *deadlines)
        return max(due - now, 0)

    def _sync(self, wanted: str, seconds: float) -> Json:
        query = {"since": self._position, "filter": wanted, "timeout": int(seconds * 1000)}
        return self._server.get(path("sync"), query)

    def _take(self, sync: Json, started: datetime) -> None:
        """Queue what a sync holds. If this fails, the same sync can be taken again."""
        sections = sync.get("rooms", {})
        changed: Json = sections.get("leave", {}) | sections.get("join", {})
        chats = self._chats.partners()
        others = (changed.keys() - chats) | (changed.keys() & self._community.rooms)
        self._community.update({room: _events(changed[room]) for room in others})
        for room, news in sections.get("invite", {}).items():
            self._invitations.consider(Room(room, events_at(news, "invite_state", "events")))
        deadline = time.monotonic() + KEY_WAIT_SECONDS
        timelines = [
            [
                _Unread(room, event, deadline)
                for event in self._timeline(room, news, started)
                if self._reader.may_concern(room, event)
            ]
            for room, news in changed.items()
            if room in chats or room in self._community.rooms
        ]
        self._keys.receive(sync)
        self._unread += heapq.merge(*timelines, key=lambda unread: unread.event.time)

    def _timeline(self, room: str, news: Json, started: datetime) -> list[RoomEvent]:
        """What is new in a room, oldest first, with the gap that /sync leaves filled in."""
        bot, timeline = self._server.account.user, news.get("timeline", {})
        arrived = any(e.state_key == bot and _is_change(e, "join") for e in _events(news))
        newest_first: Iterator[RoomEvent] = reversed(events_at(timeline, "events"))
        if (arrived or timeline.get("limited")) and "prev_batch" in timeline:
            earlier = pages(
                self._server,
                room,
                (MESSAGE, ENCRYPTED, REACTION, MEMBER),
                start=timeline["prev_batch"],
                # What was typed in a chat before the bot joined can be older than the last sync.
                stop=None if arrived else self._position,
            )
            newest_first = chain(newest_first, (e for page in earlier for e in page.events))
        entrance = "join" if room in self._community.rooms else "invite"
        home = bot.partition(":")[2]

        def is_new(event: RoomEvent) -> bool:
            # Another server's stamp may be far off, and must not hide the events behind it.
            trusted = event.sender.partition(":")[2] == home or not self._position
            too_old = trusted and event.time < started
            return not too_old and not (event.state_key == bot and _is_change(event, entrance))

        return [e for e in takewhile(is_new, newest_first) if e.time >= started][::-1]

    def _deliver(self, inbox: Inbox) -> None:
        """Pass on what can be read. A sender's later messages wait behind one that has no key."""
        blocked = set()
        for unread in list(self._unread):
            room, event, deadline = unread
            if (room, event.sender) in blocked:
                continue
            if event.type == ENCRYPTED:
                opened = self._keys.decrypt(room, event)
                if not opened and time.monotonic() < deadline:
                    blocked.add((room, event.sender))
                    continue
                event = opened or event
            if message := self._reader.read(room, event):
                inbox.accept(message)
            self._unread.remove(unread)


def _events(news: Json) -> list[RoomEvent]:
    return events_at(news, "state", "events") + events_at(news, "timeline", "events")


def _is_change(event: RoomEvent, membership: str) -> bool:
    return event.membership == membership != event.former_membership


def _filter() -> str:
    nothing = {"not_types": ["*"]}
    # Synapse answers a repeated request from a cache, which after a restart would pass for having
    # caught up. A type that no event has makes each connection's requests its own.
    timeline = {"limit": TIMELINE_SIZE, "not_types": [f"foregather.{uuid4().hex}"]}
    room = {"timeline": timeline, "ephemeral": nothing, "account_data": nothing}
    return json.dumps({"presence": nothing, "account_data": nothing, "room": room})
