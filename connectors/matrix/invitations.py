"""Invitations to the bot. It accepts a member's direct chat, and enters no other room."""

import logging
import time
from collections.abc import MutableMapping
from contextlib import suppress
from datetime import timedelta

from connectors.errors import AccessDenied, ConnectorError, RateLimited
from connectors.matrix.chats import Chats
from connectors.matrix.community import Community
from connectors.matrix.homeserver import Homeserver, Refused, path
from connectors.matrix.notes import Notes
from connectors.matrix.rooms import Room, server_of

RETRY_SECONDS = 30.0
LONGEST_RETRY_SECONDS = 3600.0
MOST_WAITING = 5
"""So many of one person's chats may wait, so that nobody can use up the bot's joins."""
GIVE_UP = timedelta(days=7)
"""How long a chat is tried whose server keeps failing. A rate limit is waited out for ever."""

log = logging.getLogger(__name__)


class Invitations:
    """/sync tells of an invitation once, so a chat is noted in the store until it is joined."""

    def __init__(
        self,
        server: Homeserver,
        community: Community,
        chats: Chats,
        memory: MutableMapping[str, str],
    ) -> None:
        self._server = server
        self._community = community
        self._chats = chats
        self._notes = Notes(memory, "invited")
        self._waiting: dict[tuple[str, str], float] = dict.fromkeys(self._notes.oldest_first(), 0.0)
        """For each person and room, when to try next, by the monotonic clock."""

    @property
    def next_try(self) -> float | None:
        return min(self._waiting.values(), default=None)

    def consider(self, room: Room) -> None:
        self._community.notice_invitation()
        invitation = room.members.get(self._server.account.user)
        if not invitation or room.id in self._community.rooms:
            return
        # Not every client says that a chat is direct, but none gives a direct chat a name.
        direct = invitation.value("is_direct") is True or not (room.name or room.alias)
        if not direct or room.is_public:
            # It stays open, in case the admin is about to add the room to MATRIX_ROOMS.
            return
        if sum(person == invitation.sender for person, _ in self._waiting) >= MOST_WAITING:
            log.warning("Passed over a chat from a member who has several waiting already.")
        elif self._community.rooms_of(invitation.sender):
            # Listed before it is joined, so that it never counts as a room of the community.
            self._chats.prefer(invitation.sender, room.id)
            self._notes.put(invitation.sender, room.id, self._server.now())
            self._waiting.setdefault((invitation.sender, room.id), 0.0)
        elif not self._community.survey.has_gaps:
            # Turned down, so that they can open a chat anew once they are a member.
            with suppress(ConnectorError):
                self._server.post(path("rooms", room.id, "leave"), {})

    def accept_due(self) -> bool:
        """Whether a chat was joined. One that fails holds up no other message."""
        due = (chat for chat in list(self._waiting) if self._waiting[chat] <= time.monotonic())
        return sum(self._accept(*chat) for chat in due) > 0

    def _accept(self, person: str, room: str) -> bool:
        try:
            self._server.post(path("rooms", room, "join"), {})
        except AccessDenied:
            raise
        except RateLimited as limit:
            self._hold_back(self._is_local(person), limit.retry_after)
        except ConnectorError as error:
            self._try_later(person, room, error)
        else:
            self._stop_waiting(person, room)
            return True
        return False

    def _hold_back(self, local: bool, seconds: float) -> None:
        """Synapse has one limit for joining its own rooms, and one for those of other servers."""
        until = time.monotonic() + seconds
        for (person, room), due in self._waiting.items():
            if self._is_local(person) == local:
                self._waiting[person, room] = max(due, until)

    def _try_later(self, person: str, room: str, error: ConnectorError) -> None:
        since = self._notes.get(person, room)
        waited = self._server.now() - since if since else GIVE_UP
        if isinstance(error, Refused) or waited >= GIVE_UP:
            log.warning("Gave up on joining a member's chat. %s", error)
            self._stop_waiting(person, room)
        else:
            log.warning("Could not join a member's chat, and will try again. %s", error)
            pause = min(max(RETRY_SECONDS, waited.total_seconds() / 4), LONGEST_RETRY_SECONDS)
            self._waiting[person, room] = time.monotonic() + pause

    def _stop_waiting(self, person: str, room: str) -> None:
        self._notes.remove(person, room)
        del self._waiting[person, room]

    def _is_local(self, person: str) -> bool:
        return server_of(person) == server_of(self._server.account.user)
