"""Guests whose invitation waits in a chat that they have not accepted."""

import time
from collections.abc import MutableMapping
from datetime import timedelta

from connectors.matrix.events import MEMBER, text_at
from connectors.matrix.homeserver import Homeserver, path, tolerated
from connectors.matrix.notes import Notes
from connectors.matrix.rooms import Room
from connectors.messages import Incoming, Outgoing
from connectors.protocols import Inbox

WAIT = timedelta(hours=3)
CHECK_SECONDS = 60.0
ANNOUNCE = (
    "A guest has not accepted the bot's chat, and so has not seen their invitation. People are "
    "wary of an account that they do not know. If you have not yet done so, introduce {bot} in "
    "the community's rooms."
)
_INVITING = ("invitation", "poll")


class Unopened:
    def __init__(self, server: Homeserver, memory: MutableMapping[str, str]) -> None:
        self._server = server
        self._memory = memory
        self._notes = Notes(memory, "unopened")
        self._next_check = 0.0

    def watch(self, room: Room, message: Outgoing) -> None:
        if message.kind in _INVITING and room.membership(message.to) != "join":
            self._notes.put(message.to, f"{message.key} {room.id}", self._server.now())

    def report(self, inbox: Inbox) -> None:
        """Report each unopened chat once, however many invitations wait in it."""
        if time.monotonic() < self._next_check:
            return
        self._next_check = time.monotonic() + CHECK_SECONDS
        notes = self._notes.oldest_first()
        for (person, subject), sent in notes.items():
            if sent + WAIT <= self._server.now() and self._notes.get(person, subject):
                key, _, room = subject.partition(" ")
                with tolerated("Could not see whether a guest has opened their chat."):
                    if not self._has_opened(person, room):
                        inbox.accept(
                            Incoming(f"unopened/{key}", person, "", sent + WAIT, "unopened")
                        )
                        self._alert_once(inbox)
                    for note in notes:
                        if note[0] == person and note[1].endswith(room):
                            self._notes.remove(*note)

    def _has_opened(self, person: str, room: str) -> bool:
        event = self._server.find(path("rooms", room, "state", MEMBER, person), {"format": "event"})
        # A homeserver that does not know `format` gives the content alone.
        ways = (("content",), ("unsigned", "prev_content"), ())
        return any(text_at(event, *way, "membership") == "join" for way in ways)

    def _alert_once(self, inbox: Inbox) -> None:
        bot = self._server.account.user
        if (told := f"matrix/{bot}/advised") not in self._memory:
            inbox.alert(ANNOUNCE.format(bot=bot))
            self._memory[told] = "announce"
