"""Following /sync from a stored position, so that no message is lost or read out of order."""

import json
import time
from collections.abc import Iterator, MutableMapping
from datetime import datetime
from threading import Event
from uuid import uuid4

from connectors.matrix.backlog import Backlog, News, events_in
from connectors.matrix.chats import Chats
from connectors.matrix.community import Community
from connectors.matrix.events import events_at
from connectors.matrix.homeserver import Homeserver, Json, path, tolerated
from connectors.matrix.invitations import Invitations
from connectors.matrix.keys import Keys
from connectors.matrix.reading import Reader
from connectors.matrix.rooms import Room
from connectors.matrix.signing import UNSIGNED
from connectors.matrix.survey import Survey
from connectors.matrix.unopened import Unopened
from connectors.protocols import Inbox
from connectors.transport.reconnecting import keep_following

POLL_SECONDS = 30.0
CATCH_UP_SECONDS = 600
"""How long the homeserver gets for a connection's first sync, which may be a large one."""
TIMELINE_SIZE = 20
WITHHELD = (
    "A member's app refuses to share encryption keys with the bot's device, so the bot cannot "
    "read what they encrypt. In place of an encrypted direct chat it now uses a plain one. Run "
    "`foregather doctor`: if the device is not cross-signed, `foregather login` mends that."
)
_WITHHELD_TYPES = ("m.room_key.withheld", "org.matrix.room_key.withheld")


def first_start(server: Homeserver, memory: MutableMapping[str, str]) -> datetime:
    """When the bot first listened or wrote from this account. What is older is no command."""
    name = f"matrix/{server.account.user}/started"
    if name not in memory:
        memory[name] = server.now().isoformat(timespec="milliseconds")
    return datetime.fromisoformat(memory[name])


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
        self._backlog = Backlog(server, keys, Reader(server, community, chats))
        self._invitations = Invitations(server, community, chats, memory)
        self._unopened = Unopened(server, memory)
        self._position: str | None = None
        self._reported: Survey | None = None
        # Synapse answers a repeated request from a cache. That lets a retry pick up a slow sync,
        # but after a restart it would pass for having caught up. So each process marks its own.
        self._mark = f"foregather.{uuid4().hex}"
        self._last_request: tuple[str | None, float] | None = None

    def run(self, inbox: Inbox, stop: Event) -> None:
        keep_following(lambda: self._follow(inbox), inbox, stop)

    def _follow(self, inbox: Inbox) -> Iterator[None]:
        """One connection, which yields after each sync that went well."""
        started = first_start(self._server, self._memory)
        if not self._keys.publish():
            inbox.alert(UNSIGNED)
        self._community.refresh()
        stored = f"matrix/{self._server.account.user}/position"
        self._position = self._position or self._memory.get(stored)
        server, live, hurry = self._server.waiting(CATCH_UP_SECONDS), False, True
        while True:
            seconds = 0 if hurry else self._longest_wait()
            maybe_cached = self._last_request == (self._position, seconds)
            self._take(self._sync(server, seconds), inbox)
            server, joined = self._server, self._invitations.accept_due()
            self._backlog.deliver(inbox, started)
            # Until all is dealt with, a restart must come back to the position before it.
            if self._position and not self._backlog and self._memory.get(stored) != self._position:
                self._memory[stored] = self._position
            self._do_upkeep(inbox)
            behind = joined or (maybe_cached and not live)
            if not (live or behind or self._may_hold_an_answer(inbox)):
                live = True
                inbox.caught_up(True)
            hurry = behind or not (live or self._backlog)
            yield

    def _longest_wait(self) -> float:
        """How long a sync may wait for news before a retry falls due."""
        now = time.monotonic()
        tries = (self._invitations.next_try, self._backlog.next_try)
        return max(min([now + POLL_SECONDS, *(due for due in tries if due is not None)]) - now, 0)

    def _sync(self, server: Homeserver, seconds: float) -> Json:
        nothing = {"not_types": ["*"]}
        room = {
            "timeline": {"limit": TIMELINE_SIZE, "not_types": [self._mark]},
            # The members are known already. After that, each change among them is wanted.
            "state": {"lazy_load_members": not self._position},
            "ephemeral": nothing,
            "account_data": nothing,
        }
        wanted = json.dumps({"presence": nothing, "account_data": nothing, "room": room})
        self._last_request = (self._position, seconds)
        query = {"since": self._position, "filter": wanted, "timeout": int(seconds * 1000)}
        return server.get(path("sync"), query)

    def _take(self, sync: Json, inbox: Inbox) -> None:
        """Queue what a sync holds. If this fails, the same sync can be taken again."""
        position, sections = sync["next_batch"], sync.get("rooms", {})
        changed: Json = sections.get("leave", {}) | sections.get("join", {})
        others = (changed.keys() - self._chats.rooms()) | (changed.keys() & self._community.rooms)
        self._community.update({room: events_in(changed[room]) for room in others})
        for room, news in sections.get("invite", {}).items():
            self._invitations.consider(Room(room, events_at(news, "invite_state", "events")))
        self._note_withheld_keys(sync, inbox)
        self._keys.receive(sync)
        chats, rooms = self._chats.rooms(), self._community.rooms
        for room, news in changed.items():
            if room in chats or room in rooms:
                self._backlog.add(
                    News(room, news, self._position, room not in rooms, time.monotonic())
                )
        self._position, self._last_request = position, None

    def _note_withheld_keys(self, sync: Json, inbox: Inbox) -> None:
        for event in events_at(sync, "to_device", "events"):
            distrusted = event.text("code") in ("m.unverified", "m.blacklisted")
            if event.type in _WITHHELD_TYPES and distrusted:
                if event.text("room_id") in self._chats.of(event.sender):
                    self._chats.keep_plain(event.sender)
                elif event.text("room_id") not in self._community.rooms:
                    continue
                if self._community.rooms_of(event.sender):
                    inbox.alert(WITHHELD)

    def _do_upkeep(self, inbox: Inbox) -> None:
        with tolerated("Could not renew the bot's encryption keys."):
            self._keys.maintain()
        self._community.refresh_if_old()
        if (found := self._community.survey) is not self._reported:
            self._reported = found
            for fault in found.faults.values():
                inbox.alert(fault)
        self._unopened.report(inbox)

    def _may_hold_an_answer(self, inbox: Inbox) -> bool:
        """Whether the backlog may hold an awaited answer, for which deadlines have to wait."""
        waiting = self._backlog.chats
        awaited = inbox.awaited() if waiting else ()
        return self._backlog.awaits_keys or any(
            room in waiting for person in awaited for room in self._chats.of(person)
        )
