"""What the community's rooms were when they could last be read, for the times when they cannot.

It is kept in the account's data on the homeserver, which knows all of it anyway. There every
process sees it, and the store need hold nothing of a member who has asked to be forgotten.
"""

from copy import copy
from datetime import date
from typing import NamedTuple

from connectors.matrix.events import MEMBER, RoomEvent, text_at, value_at
from connectors.matrix.homeserver import Homeserver, Json, account_data, tolerated
from connectors.matrix.rooms import Room

_ADDRESSES, _ROOMS = "foregather.addresses", "foregather.rooms"


class Snapshot(NamedTuple):
    room: Room
    day: date
    """When the room was last read."""


class LastKnown:
    def __init__(self, server: Homeserver) -> None:
        self._server = server
        self._seen: dict[str, Snapshot] = {}
        self._saved: Json | None = None

    def addresses(self) -> dict[str, str]:
        """The id to which each address last led."""
        listed = self._server.find(account_data(self._server, _ADDRESSES)) or {}
        return {address: text_at(listed, address) for address in listed}

    def note_addresses(self, addresses: dict[str, str]) -> None:
        self._save(_ADDRESSES, addresses)

    def room(self, id: str) -> Snapshot | None:
        """This process's own view is the better one, as the listener keeps it up to date."""
        if seen := self._seen.get(id):
            room = copy(seen.room)
            room.successor = None
            return Snapshot(room, seen.day)
        saved = value_at(self._server.find(account_data(self._server, _ROOMS)), id)
        return _unpacked(id, saved) if isinstance(saved, dict) else None

    def note_rooms(self, seen: dict[str, Snapshot]) -> None:
        self._seen = seen
        packed = {id: _packed(snapshot) for id, snapshot in seen.items()}
        if packed != self._saved:
            self._save(_ROOMS, packed)
            self._saved = packed

    def _save(self, name: str, content: Json) -> None:
        # A homeserver may limit the size. A sync then fails rather than lose a room's members.
        with tolerated("Could not keep a record of the community's rooms."):
            self._server.put(account_data(self._server, name), content)


def _packed(snapshot: Snapshot) -> Json:
    room = snapshot.room
    # Who has left a room matters only if they may still be in the one that it replaced.
    wanted = ("join", "leave", "ban") if room.predecessor else ("join",)
    return {
        "day": snapshot.day.isoformat(),
        "in_public_space": room.in_public_space,
        "settings": {
            "m.room.create": {"predecessor": {"room_id": room.predecessor}},
            "m.room.tombstone": {"replacement_room": room.replacement},
            "m.room.canonical_alias": {"alias": room.alias},
            "m.room.name": {"name": room.name},
            "m.room.topic": {"topic": room.topic},
            "m.room.join_rules": {"join_rule": room.join_rule},
        },
        "members": {
            user: [event.membership, room.display_name(user)]
            for user, event in room.members.items()
            if event.membership in wanted
        },
    }


def _unpacked(id: str, saved: Json) -> Snapshot:
    state = [(type, "", content) for type, content in saved["settings"].items()]
    state += [
        (MEMBER, user, {"membership": membership, "displayname": name})
        for user, (membership, name) in saved["members"].items()
    ]
    fields = ("type", "state_key", "content")
    room = Room(id, (RoomEvent(dict(zip(fields, each, strict=True))) for each in state))
    room.in_public_space = saved["in_public_space"]
    return Snapshot(room, date.fromisoformat(saved["day"]))
