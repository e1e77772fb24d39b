"""Which rooms make up the community, and so who its members are."""

import logging
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from threading import RLock

from connectors.errors import BadInput, ConnectorError
from connectors.matrix.chats import direct_rooms
from connectors.matrix.events import RoomEvent, text_at
from connectors.matrix.homeserver import Homeserver, Refused, path
from connectors.matrix.rooms import Room, fetch_room, joined_rooms, localpart
from connectors.matrix.settings import Settings
from connectors.records import Person
from connectors.zones import find_zone

NO_ROOMS = (
    "The bot is in no public room. Name the community's rooms in MATRIX_ROOMS, such as "
    "'#general:example.org', and it will join them."
)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Survey:
    rooms: dict[str, Room]
    faults: dict[str, str]
    """Why the bot is not in a room of MATRIX_ROOMS, by the address given there."""

    def require_rooms(self) -> None:
        """Going on without any would take every member for a stranger."""
        if not self.rooms:
            raise BadInput(" ".join(self.faults.values()) or NO_ROOMS)


def survey(server: Homeserver, settings: Settings) -> Survey:
    """The community's rooms as they are now. It joins configured ones that the bot is not in."""
    bot = server.account.user
    joined = joined_rooms(server)
    if not settings.rooms:
        # Whoever opened a chat can make it public. That must not let their friends in.
        chats = {room for rooms in direct_rooms(server).values() for room in rooms}
        found = (fetch_room(server, room) for room in joined if room not in chats)
        return Survey({room.id: room for room in found if room and room.is_public}, {})
    rooms, faults = {}, {}
    for address in settings.rooms:
        try:
            if room := fetch_room(server, _enter(server, address, joined)):
                rooms[room.id] = room
        except Refused as refusal:
            faults[address] = (
                f"The bot cannot join {address}: {refusal.reason}. Check the address in "
                f"MATRIX_ROOMS. If the room is private, invite {bot} to it."
            )
    return Survey(rooms, faults)


def _enter(server: Homeserver, address: str, joined: list[str]) -> str:
    is_alias = address.startswith("#")
    room: str = server.get(path("directory", "room", address))["room_id"] if is_alias else address
    if room not in joined:
        server.post(path("join", address), {})
    return room


def channel_names(room: Room) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, (localpart(room.alias), room.name))))


def handles(users: Collection[str]) -> dict[str, str]:
    """`ben`, or `ben:example.org` where the community has a ben from another server too."""
    count = Counter(map(localpart, users))
    return {user: localpart(user) if count[localpart(user)] == 1 else user[1:] for user in users}


def describe(user: str, handle: str, rooms: list[Room], timezone: str | None) -> Person:
    """A member of `rooms`. Private ones go unnamed, or a draft could give them away."""
    public = [room for room in rooms if room.is_public]
    names = (room.display_name(user) for room in public or rooms)
    channels = dict.fromkeys(name for room in public for name in channel_names(room))
    return Person(
        id=user,
        name=next(filter(None, names), localpart(user)),
        handle=handle,
        timezone=timezone,
        attributes={"channel": tuple(channels)} if channels else {},
    )


def fetch_timezone(server: Homeserver, user: str) -> str | None:
    profile = server.find(path("profile", user))
    zone = find_zone(text_at(profile, "m.tz") or text_at(profile, "us.cloke.msc4175.tz"))
    return zone.key if zone else None


class Community:
    """The messenger's view of the community, which the listener keeps up to date."""

    def __init__(self, server: Homeserver, settings: Settings) -> None:
        self._server = server
        self._settings = settings
        self._survey: Survey | None = None
        self._lock = RLock()

    @property
    def rooms(self) -> Mapping[str, Room]:
        with self._lock:
            return (self._survey or self.refresh()).rooms

    def refresh(self) -> Survey:
        with self._lock:
            found = survey(self._server, self._settings)
            found.require_rooms()
            if not self._survey or self._survey.faults != found.faults:
                for fault in found.faults.values():
                    log.warning("%s", fault)
            self._survey = found
            return found

    def notice_invitation(self) -> None:
        """It may be to a configured room that the bot could not join so far."""
        with self._lock:
            if self._survey and self._survey.faults:
                self.refresh()

    def update(self, changes: Mapping[str, Iterable[RoomEvent]]) -> None:
        """Take in new events, by room."""
        bot, redrawn = self._server.account.user, False
        with self._lock:
            for room, events in changes.items():
                for event in events:
                    if room in self.rooms:
                        self.rooms[room].apply(event)
                    is_rule = event.type == "m.room.join_rules" and event.state_key == ""
                    redrawn |= is_rule or event.state_key == bot
            if redrawn:
                self.refresh()

    def rooms_of(self, user: str) -> list[Room]:
        """Empty for a stranger, an ignored account and the bot itself."""
        if user == self._server.account.user or self._settings.ignores(user):
            return []
        return [room for room in self.rooms.values() if room.membership(user) == "join"]

    def profile(self, user: str) -> Person | None:
        rooms, timezone = self.rooms_of(user), None
        if not rooms:
            return None
        with suppress(ConnectorError):  # an answer must not wait for a time zone
            timezone = fetch_timezone(self._server, user)
        everyone = {member for room in self.rooms.values() for member in room.joined}
        return describe(user, handles(everyone | {user})[user], rooms, timezone)

    def has_left(self, user: str) -> bool:
        gone = any(room.membership(user) in ("leave", "ban") for room in self.rooms.values())
        return gone and not self._settings.ignores(user) and not self.rooms_of(user)
