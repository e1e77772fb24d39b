"""Finding the community's rooms. One that fails is reported, and holds up no other."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import timedelta
from urllib.parse import quote

from connectors.errors import AccessDenied, BadInput, ConnectorError
from connectors.matrix.events import text_at, value_at
from connectors.matrix.homeserver import Homeserver, Refused, path
from connectors.matrix.last_known import LastKnown, Snapshot
from connectors.matrix.opening import own_rooms
from connectors.matrix.rooms import Room, admitting_spaces, fetch_room, joined_rooms, server_of
from connectors.matrix.settings import Address, Settings

GRACE = timedelta(days=14)
"""How long a room's members still count after the bot was shut out of it."""
RECENT_UPGRADE = timedelta(days=90)
"""For this long after an upgrade, the bot joins the old room too, to find who has not moved."""
NO_ROOMS = (
    "The bot is in no public room. Name the community's rooms in MATRIX_ROOMS, such as "
    "'#general:example.org', and it will join them."
)
_NO_ADDRESSES = "*"
"""Among the remembered addresses, it stands for a set-up without MATRIX_ROOMS."""


@dataclass
class Survey:
    rooms: dict[str, Room] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    """What the admin should hear, by the room's address or id."""
    stale: set[str] = field(default_factory=set)
    """The rooms that could not be read, and are given as they last were."""
    has_gaps: bool = False
    """A server failed on a room of which nothing is remembered, so members may be missing."""
    may_be_temporary: bool = False
    """The settings may be right despite the faults: they have worked before, or a server failed."""

    def require_rooms(self) -> None:
        """Raise if no room was found, since every member would then count as a stranger.

        Only settings that never worked stop the daemon. What a room's moderator did may be undone.
        """
        if not self.rooms:
            error = ConnectorError if self.may_be_temporary or self.has_gaps else BadInput
            raise error(" ".join(self.faults.values()) or NO_ROOMS)


def survey(
    server: Homeserver, settings: Settings, last_known: LastKnown, *, thorough: bool
) -> Survey:
    """The community's rooms as they are now. It joins those that the bot belongs in.

    Unless it is `thorough`, it trusts an address to lead where it did. Asking can take a minute.
    """
    return _Surveyor(server, last_known, thorough).run(settings.rooms)


class _Surveyor:
    def __init__(self, server: Homeserver, last_known: LastKnown, thorough: bool) -> None:
        self._server, self._last_known, self._thorough = server, last_known, thorough
        self._joined = set(joined_rooms(server))
        # Whoever opened a chat can make it public. That must not let their friends in.
        self._chats = own_rooms(server)
        self._ids = last_known.addresses()
        self._seen: dict[str, Snapshot | None] = {}
        self._found = Survey()

    def run(self, addresses: tuple[Address, ...]) -> Survey:
        found, before = self._found, dict(self._ids)
        if addresses:
            for id in self._enter_all(addresses):
                if room := self._read(id):
                    self._add(room, join_old=self._thorough)
        else:
            for id in sorted(self._joined - self._chats):
                room = self._read(id)
                # A room is often closed once it has been replaced.
                if room and (room.is_public or (room.replacement and self._last_known.room(id))):
                    self._add(room, join_old=False)
            found.rooms = {id: room for id, room in found.rooms.items() if room.latest.is_public}
            if found.rooms:
                self._ids[_NO_ADDRESSES] = ""
        names = [address.name for address in addresses] or [_NO_ADDRESSES]
        found.may_be_temporary |= any(name in self._ids for name in names)
        if self._ids != before:
            self._last_known.note_addresses(self._ids)
        if found.rooms:
            self._last_known.note_rooms(
                {id: seen for id in found.rooms if (seen := self._seen[id])}
            )
        return found

    def _enter_all(self, addresses: Iterable[Address]) -> list[str]:
        """A room may be listed before the space that admits to it, and so needs a second try."""
        waiting = list(addresses)
        while waiting:
            joined = len(self._joined)
            waiting = [address for address in waiting if not self._enter(address)]
            if len(self._joined) == joined:
                break
        return [id for address in addresses if (id := self._ids.get(address.name))]

    def _enter(self, address: Address) -> bool:
        name, bot = address.name, self._server.account.user
        self._found.faults.pop(name, None)
        id, via = self._resolve(name) if name.startswith("#") else (name, [])
        if id is None:
            return False
        advice = f"Check the address in MATRIX_ROOMS. If the room is private, invite {bot} to it."
        with self._noting(name, f"The bot cannot join {name}.", advice):
            self._join(id, [*address.via, *via])
            self._ids[name] = id
        return id in self._joined

    def _resolve(self, alias: str) -> tuple[str | None, list[str]]:
        """The room's id, and servers that are in it."""
        known = self._ids.get(alias)
        if known in self._joined and not self._thorough:
            return known, []
        try:
            answer = self._server.get(path("directory", "room", alias))
        except AccessDenied:
            raise
        except ConnectorError as error:
            known = known or self._room_with_alias(alias)
            self._found.has_gaps |= not (known or isinstance(error, Refused))
            self._found.faults[alias] = (
                f"The address {alias} cannot be looked up. {error} "
                + ("The bot goes on with the room that it led to. " if known else "")
                + "Check the address in MATRIX_ROOMS."
            )
            return known, [server_of(alias)]
        return answer["room_id"], answer.get("servers", [])[:5]

    def _room_with_alias(self, alias: str) -> str | None:
        for id in sorted(self._joined - self._chats):
            with suppress(ConnectorError):
                named = self._server.find(path("rooms", id, "state", "m.room.canonical_alias", ""))
                if text_at(named, "alias") == alias:
                    return id
        return None

    def _join(self, id: str, via: Iterable[str]) -> None:
        """An id alone does not say where a room is. Older servers know `via` by another name."""
        if id not in self._joined:
            servers = list(dict.fromkeys(filter(None, [*via, server_of(id)])))
            self._server.post(path("join", id), {}, {"via": servers, "server_name": servers})
            self._joined.add(id)

    def _read(self, id: str) -> Room | None:
        if id not in self._seen:
            self._seen[id] = self._fetch(id) or self._as_last_known(id)
        seen = self._seen[id]
        return seen.room if seen else None

    def _fetch(self, id: str) -> Snapshot | None:
        if id in self._joined:
            with self._noting(id, f"The bot cannot read the room {self._name(id)}."):
                if not (room := fetch_room(self._server, id)):
                    raise ConnectorError("The homeserver does not show it.")
                room.in_public_space = any(self._is_open(space, {id}) for space in room.spaces)
                return Snapshot(room, self._server.now().date())
        return None

    def _as_last_known(self, id: str) -> Snapshot | None:
        seen = self._last_known.room(id)
        if seen and (id in self._joined or self._server.now().date() - seen.day <= GRACE):
            self._found.stale.add(id)
            return seen
        self._found.has_gaps |= id in self._joined
        return None

    def _is_open(self, space: str, visited: set[str]) -> bool:
        """Whether anyone can join it, if need be by way of another space."""
        if space in visited:
            return False
        visited.add(space)
        if space in self._joined:
            rules = self._server.find(path("rooms", space, "state", "m.room.join_rules", ""))
        else:
            # A public space shows this much to those outside it.
            endpoint = f"/_matrix/client/v1/rooms/{quote(space, safe='')}/hierarchy"
            rules = None
            with suppress(Refused):
                listed = value_at(self._server.get(endpoint, {"max_depth": 0}), "rooms")
                rules = listed[0] if isinstance(listed, list) and listed else None
        return text_at(rules, "join_rule") == "public" or any(
            self._is_open(parent, visited) for parent in admitting_spaces(rules)
        )

    def _add(self, room: Room, *, join_old: bool) -> None:
        """Add it, and the rooms that it replaced or was replaced by: members move one by one."""
        rooms, newer, older = self._found.rooms, room, room
        rooms[room.id] = room
        while not newer.successor and (following := self._successor(newer)):
            newer.successor = following
            rooms[following.id] = newer = following
        while (earlier := self._predecessor(older, join=join_old)) and earlier.id not in rooms:
            earlier.successor = older
            rooms[earlier.id] = older = earlier

    def _successor(self, room: Room) -> Room | None:
        id, bot = room.replacement, self._server.account.user
        if not id or id in self._chats:
            return None
        problem = f"{room.label} was replaced by the room {id}, which the bot cannot join."
        with self._noting(id, problem, f"If it is private, invite {bot} to it."):
            self._join(id, [server_of(room.setter("m.room.tombstone"))])
        following = self._read(id)
        return following if following and following.latest is not room else None

    def _predecessor(self, room: Room, *, join: bool) -> Room | None:
        """Whoever makes a room can name any predecessor, so the old room must agree."""
        id = room.predecessor
        if not id or id in self._chats:
            return None
        if id not in self._joined and join and self._server.now() - room.created < RECENT_UPGRADE:
            with suppress(ConnectorError):
                if not fetch_room(self._server, id):  # or else the bot was there, and was sent away
                    self._join(id, [server_of(room.setter("m.room.create"))])
        earlier = self._read(id) if id in self._joined else None
        return earlier if earlier and earlier.replacement == room.id else None

    def _name(self, id: str) -> str:
        return next((name for name, known in self._ids.items() if known == id), id)

    @contextmanager
    def _noting(self, subject: str, problem: str, advice: str = "") -> Iterator[None]:
        """Record a failure of the block as a fault. `advice` is added if the server refused."""
        try:
            yield
        except AccessDenied:
            raise
        except Refused as refusal:
            self._found.faults[subject] = f"{problem} {refusal} {advice}".strip()
        except ConnectorError as error:
            self._found.faults[subject] = f"{problem} {error} It will try again."
            self._found.may_be_temporary = True
