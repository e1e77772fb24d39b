"""Invitations to the bot. It accepts a member's direct chat, and enters no other room."""

import logging
import time
from contextlib import suppress

from connectors.errors import AccessDenied, ConnectorError, RateLimited
from connectors.matrix.chats import Chats
from connectors.matrix.community import Community
from connectors.matrix.homeserver import Homeserver, Refused, path
from connectors.matrix.rooms import Room

RETRY_SECONDS = 30.0
GIVE_UP_SECONDS = 3600.0

log = logging.getLogger(__name__)


class Invitations:
    def __init__(self, server: Homeserver, community: Community, chats: Chats) -> None:
        self._server = server
        self._community = community
        self._chats = chats
        self._waiting: dict[str, tuple[float, float]] = {}
        """For each room to join: when to try next, and when to give up."""

    @property
    def next_try(self) -> float | None:
        """By the monotonic clock."""
        return min((due for due, _ in self._waiting.values()), default=None)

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
        if self._community.rooms_of(invitation.sender):
            # Listed before it is joined, so that it never counts as a room of the community.
            self._chats.prefer(invitation.sender, room.id)
            self._waiting[room.id] = (time.monotonic(), time.monotonic() + GIVE_UP_SECONDS)
        else:
            # Turned down, so that they can open a chat anew once they are a member.
            self._attempt("leave", room.id)

    def accept_due(self) -> bool:
        """Whether a chat was joined. One that fails holds up no other message."""
        joined = False
        for room, (due, deadline) in list(self._waiting.items()):
            if due <= time.monotonic():
                pause = self._attempt("join", room)
                joined |= pause is None
                if pause is None or time.monotonic() > deadline:
                    del self._waiting[room]
                else:
                    self._waiting[room] = (time.monotonic() + pause, deadline)
        return joined

    def _attempt(self, action: str, room: str) -> float | None:
        """How long to wait before another, or None if there is nothing more to try."""
        try:
            with suppress(Refused):  # the invitation was withdrawn
                self._server.post(path("rooms", room, action), {})
        except AccessDenied:
            raise
        except RateLimited as limit:
            return limit.retry_after
        except ConnectorError as error:
            log.warning("Could not %s a chat. %s", action, error)
            return RETRY_SECONDS
        return None
