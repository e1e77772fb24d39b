"""The state of one room: who is in it, and who may read it."""

import re
from collections.abc import Collection, Iterable
from datetime import datetime

from connectors.matrix.events import MEMBER, RoomEvent, text_at, value_at
from connectors.matrix.homeserver import Homeserver, Refused, path
from connectors.text import one_line


def localpart(address: str) -> str:
    """`ana` of @ana:example.org, and `games` of #games:example.org."""
    return address[1:].partition(":")[0]


def server_of(id: str) -> str:
    """Empty for the id of a room of version 12 or later, which names none."""
    return id.partition(":")[2]


def admitting_spaces(join_rules: object) -> list[str]:
    """The spaces whose members may join a room with these rules."""
    allowed = value_at(join_rules, "allow")
    restricted = text_at(join_rules, "join_rule") in ("restricted", "knock_restricted")
    if not (restricted and isinstance(allowed, list)):
        return []
    by_membership = (each for each in allowed if text_at(each, "type") == "m.room_membership")
    return [space for each in by_membership if (space := _room_id(text_at(each, "room_id")))]


def _room_id(text: str) -> str:
    return text if re.fullmatch(r"![!-~]{1,254}", text) else ""


class Room:
    def __init__(self, id: str, state: Iterable[RoomEvent]) -> None:
        self.id = id
        self.members: dict[str, RoomEvent] = {}
        """The latest membership event of everyone who has one, those who left included."""
        self.successor: Room | None = None
        """The room to which it was upgraded, once the bot is in that one."""
        self.in_public_space = False
        """Anyone can join a space whose members can join this room."""
        self._settings: dict[str, RoomEvent] = {}
        for event in state:
            self.apply(event)

    def apply(self, event: RoomEvent) -> None:
        if event.type == MEMBER and event.state_key:
            self.members[event.state_key] = event
        elif event.state_key == "":
            self._settings[event.type] = event

    def setting(self, type: str, key: str) -> str:
        event = self._settings.get(type)
        return event.text(key) if event else ""

    def setter(self, type: str) -> str:
        """Who made this setting."""
        return self._settings[type].sender if type in self._settings else ""

    def holds(self, user: str) -> bool:
        """Whether they are in this room, and have never been in one that replaced it."""
        later = self.successor
        while later and later.membership(user) not in ("join", "leave", "ban"):
            later = later.successor
        return self.membership(user) == "join" and not later

    def membership(self, user: str) -> str:
        return self.members[user].membership if user in self.members else ""

    def display_name(self, user: str) -> str:
        return one_line(self.members[user].text("displayname")) if user in self.members else ""

    def names_of(self, user: str) -> tuple[str, str]:
        """What others may type to mention them here."""
        return localpart(user), self.display_name(user)

    @property
    def held(self) -> list[str]:
        """Everyone for whom `holds` is true."""
        return list(filter(self.holds, self.members))

    @property
    def latest(self) -> "Room":
        return self.successor.latest if self.successor else self

    @property
    def replacement(self) -> str:
        return _room_id(self.setting("m.room.tombstone", "replacement_room"))

    @property
    def predecessor(self) -> str:
        return _room_id(self._creation.text("predecessor", "room_id"))

    @property
    def created(self) -> datetime:
        return self._creation.time

    @property
    def _creation(self) -> RoomEvent:
        return self._settings.get("m.room.create", RoomEvent({}))

    @property
    def spaces(self) -> list[str]:
        rules = self._settings.get("m.room.join_rules")
        return admitting_spaces(rules.value()) if rules else []

    @property
    def alias(self) -> str:
        return one_line(self.setting("m.room.canonical_alias", "alias"))

    @property
    def name(self) -> str:
        return one_line(self.setting("m.room.name", "name"))

    @property
    def label(self) -> str:
        """How the admin knows the room."""
        return self.alias or self.name or self.id

    @property
    def topic(self) -> str:
        return one_line(self.setting("m.room.topic", "topic"))

    @property
    def join_rule(self) -> str:
        return self.setting("m.room.join_rules", "join_rule") or "invite"

    @property
    def history_visibility(self) -> str:
        return self.setting("m.room.history_visibility", "history_visibility") or "shared"

    @property
    def is_public(self) -> bool:
        """Anyone can join it, and the room that has replaced it, if one has."""
        open_to_all = self.join_rule == "public" or self.in_public_space
        return open_to_all and (not self.successor or self.successor.is_public)

    @property
    def is_space(self) -> bool:
        return self._creation.text("type") == "m.space"

    @property
    def is_encrypted(self) -> bool:
        return "m.room.encryption" in self._settings

    def has_others(self, people: Collection[str], at: datetime | None = None) -> bool:
        """Whether anyone else is in the room or invited to it, and was by the time `at`."""
        return any(
            user not in people
            and event.membership in ("join", "invite")
            # A later change of name, say, hides the time at which they came.
            and (at is None or event.time <= at or event.former_membership == "join")
            for user, event in self.members.items()
        )

    def is_private_to(self, people: Collection[str]) -> bool:
        closed = self.join_rule == "invite" and self.history_visibility != "world_readable"
        return closed and not self.has_others(people)


def fetch_room(server: Homeserver, room: str) -> Room | None:
    """As it is now, or as it was when the bot left. None if the bot never joined."""
    try:
        return Room(room, map(RoomEvent, server.get_list(path("rooms", room, "state"))))
    except Refused as refusal:
        if refusal.status in (403, 404):
            return None
        raise


def joined_rooms(server: Homeserver) -> list[str]:
    return sorted(server.get(path("joined_rooms"))["joined_rooms"])
