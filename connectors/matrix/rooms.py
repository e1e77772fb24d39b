"""The state of one room: who is in it, and who may read it."""

from collections.abc import Iterable
from datetime import datetime

from connectors.matrix.events import MEMBER, RoomEvent
from connectors.matrix.homeserver import Homeserver, Refused, path
from connectors.text import one_line


def localpart(address: str) -> str:
    """`ana` of @ana:example.org, and `games` of #games:example.org."""
    return address[1:].partition(":")[0]


class Room:
    def __init__(self, id: str, state: Iterable[RoomEvent]) -> None:
        self.id = id
        self.members: dict[str, RoomEvent] = {}
        """The latest membership event of everyone who has one, those who left included."""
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

    def membership(self, user: str) -> str:
        return self.members[user].membership if user in self.members else ""

    def display_name(self, user: str) -> str:
        return one_line(self.members[user].text("displayname")) if user in self.members else ""

    @property
    def joined(self) -> list[str]:
        return [user for user, event in self.members.items() if event.membership == "join"]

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
        return self.join_rule == "public"

    @property
    def is_encrypted(self) -> bool:
        return "m.room.encryption" in self._settings

    def has_others(self, pair: tuple[str, str], at: datetime | None = None) -> bool:
        """Whether anyone else is in the room or invited to it, and was by the time `at`."""
        return any(
            user not in pair
            and event.membership in ("join", "invite")
            # A later change of name, say, hides the time at which they came.
            and (at is None or event.time <= at or event.former_membership == "join")
            for user, event in self.members.items()
        )

    def is_private_to(self, pair: tuple[str, str]) -> bool:
        closed = self.join_rule == "invite" and self.history_visibility != "world_readable"
        return closed and not self.has_others(pair)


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
