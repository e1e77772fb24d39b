"""Who the community's members are, by the rooms that they are in."""

import time
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from threading import RLock

from connectors.errors import ConnectorError, Unreachable
from connectors.matrix.events import RoomEvent, text_at
from connectors.matrix.homeserver import Homeserver, path
from connectors.matrix.last_known import LastKnown
from connectors.matrix.opening import OPENED_FOR
from connectors.matrix.rooms import Room, localpart
from connectors.matrix.settings import Settings
from connectors.matrix.survey import Survey, survey
from connectors.records import Person
from connectors.zones import find_zone

REFRESH_SECONDS = 3600.0
RETRY_SECONDS = 300.0
"""While some room has a fault."""
_REDRAWING = ("m.room.join_rules", "m.room.tombstone")


def channel_names(room: Room) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, (localpart(room.alias), room.name))))


def handles(users: Collection[str]) -> dict[str, str]:
    """`ben`, or `ben:example.org` where the community has a ben from another server too."""
    count = Counter(map(localpart, users))
    return {user: localpart(user) if count[localpart(user)] == 1 else user[1:] for user in users}


def describe(user: str, handle: str, rooms: list[Room], timezone: str | None) -> Person:
    """A member of `rooms`. Private ones go unnamed, or a draft could give them away."""
    public = [room for room in rooms if room.latest.is_public]
    names = (room.display_name(user) for room in public or rooms)
    channels = dict.fromkeys(name for room in public for name in channel_names(room.latest))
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
        self._last_known = LastKnown(server)
        self._surveyed = 0.0
        self._survey: Survey | None = None
        self._lock = RLock()

    @property
    def survey(self) -> Survey:
        with self._lock:
            return self._survey or self.refresh()

    @property
    def rooms(self) -> Mapping[str, Room]:
        return self.survey.rooms

    def refresh(self, *, thorough: bool = False) -> Survey:
        with self._lock:
            found = survey(self._server, self._settings, self._last_known, thorough=thorough)
            found.require_rooms()
            self._survey, self._surveyed = found, time.monotonic()
            return found

    def refresh_if_old(self) -> None:
        """No event tells that a server is back, or that a space the bot is not in has closed."""
        pause = RETRY_SECONDS if self.survey.faults else REFRESH_SECONDS
        if time.monotonic() > self._surveyed + pause:
            self.refresh()

    def notice_invitation(self) -> None:
        """The bot was invited, perhaps to a configured room that it could not join so far."""
        with self._lock:
            if self._survey and self._survey.faults:
                self.refresh()

    def update(self, changes: Mapping[str, Collection[RoomEvent]]) -> None:
        """Take in new events, by room."""
        bot, redrawn, entered = self._server.account.user, False, False
        with self._lock:
            for room, events in changes.items():
                if any(event.sender == bot and event.text(OPENED_FOR) for event in events):
                    continue  # a chat that the bot has just opened
                for event in events:
                    if room in self.rooms:
                        self.rooms[room].apply(event)
                        redrawn |= event.state_key == bot
                    elif event.state_key == bot and event.changes_to("join"):
                        entered = True  # a sync may have found that an address now leads here
                    redrawn |= event.type in _REDRAWING and event.state_key == ""
            if redrawn or entered:
                self.refresh(thorough=entered)

    def rooms_of(self, user: str) -> list[Room]:
        """Empty for a stranger, an ignored account and the bot itself."""
        if user == self._server.account.user or self._settings.ignores(user):
            return []
        return [room for room in self.rooms.values() if room.holds(user)]

    def channel(self, name: str) -> Room:
        """The public room that members know by this name. An address wins over a room's name."""
        public = [room for room in self.rooms.values() if room.is_public and not room.successor]
        wanted = name.casefold()
        found = [
            room
            for room in public
            if wanted in (localpart(room.alias).casefold(), room.alias[1:].casefold())
        ] or [room for room in public if wanted == room.name.casefold()]
        if not name or not found:
            raise Unreachable(f"The community has no public room #{name}.")
        if len(found) > 1:
            raise Unreachable(f"The community has several rooms called #{name}.")
        return found[0]

    def profile(self, user: str) -> Person | None:
        rooms, timezone = self.rooms_of(user), None
        if not rooms:
            return None
        with suppress(ConnectorError):  # an answer must not wait for a time zone
            timezone = fetch_timezone(self._server, user)
        everyone = {member for room in self.rooms.values() for member in room.held}
        return describe(user, handles(everyone | {user})[user], rooms, timezone)

    def has_left(self, user: str) -> bool:
        gone = any(room.membership(user) in ("leave", "ban") for room in self.rooms.values())
        return gone and not self._settings.ignores(user) and not self.rooms_of(user)
