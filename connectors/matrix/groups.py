"""Rooms that the bot opens for a few people together. It writes there, and never listens."""

from collections.abc import Callable, Collection, Sequence
from hashlib import sha256

from connectors.matrix.homeserver import Homeserver, Refused, path, tolerated
from connectors.matrix.opening import (
    GROUPS,
    can_decrypt,
    invite,
    list_room,
    listed_rooms,
    open_room,
    private_room,
)
from connectors.matrix.rooms import Room

_NOT_GONE = ("", "invite", "join")
"""The memberships of someone who has not left, declined or been banned."""


class Groups:
    def __init__(self, server: Homeserver, say: Callable[[str], str], *, encrypt: bool) -> None:
        self._server = server
        self._say = say
        self._encrypt = encrypt

    def of(self, people: Collection[str]) -> list[str]:
        """Every room that exactly these people have had, the latest first."""
        return listed_rooms(self._server, GROUPS).get(_name(people), [])[::-1]

    def open(self, people: Sequence[str], community: Collection[str]) -> Room:
        """A room in which all of them are, or are invited. One that somebody left is not reused."""
        latest = (private_room(self._server, id, people) for id in self.of(people)[:1])
        room = next(latest, None)
        if not room or any(room.membership(person) not in _NOT_GONE for person in people):
            labels = {"name": self._say("group_name"), "topic": self._say("group_topic")}
            encrypt = self._encrypt and can_decrypt(self._server, people)
            room = open_room(self._server, _name(people), community, labels, encrypt=encrypt)
            list_room(self._server, GROUPS, _name(people), room.id)
        self._invite_all(room, people)
        return room

    def _invite_all(self, room: Room, people: Sequence[str]) -> None:
        """If one cannot be invited, the others are not left with a room in which nothing comes."""
        invited = [person for person in people if room.membership(person) == "invite"]
        try:
            for person in people:
                if not room.membership(person):
                    invite(self._server, room.id, person, self._say("group_reason"), direct=False)
                    invited.append(person)
        except Refused:
            with tolerated("Could not take back an invitation to a group's room."):
                for person in invited:
                    self._server.post(path("rooms", room.id, "kick"), {"user_id": person})
            raise


def _name(people: Collection[str]) -> str:
    return f"group {sha256(ascii(sorted(set(people))).encode()).hexdigest()[:24]}"
