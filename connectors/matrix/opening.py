"""Opening a private room, for one person or for a few."""

from collections.abc import Collection

from connectors.errors import ConnectorError
from connectors.matrix.events import MEMBER, text_at, value_at
from connectors.matrix.homeserver import Homeserver, Json, account_data, path, tolerated
from connectors.matrix.rooms import Room, fetch_room, joined_rooms

OPENED_FOR = "foregather.person"
"""In the creation event of a room that the bot opened: the person or the group that it is for."""
DIRECT, GROUPS = "m.direct", "foregather.groups"
"""The account's lists of its chats. They outlive the store, and every process sees them."""

_ENCRYPTION = {"type": "m.room.encryption", "content": {"algorithm": "m.megolm.v1.aes-sha2"}}


def listed_rooms(server: Homeserver, name: str) -> dict[str, list[str]]:
    """By whom they are for, the latest in use last."""
    listed = server.find(account_data(server, name)) or {}
    return {whom: rooms for whom, rooms in listed.items() if isinstance(rooms, list)}


def list_room(server: Homeserver, name: str, whom: str, room: str) -> dict[str, list[str]]:
    listed = listed_rooms(server, name)
    listed[whom] = [*(old for old in listed.get(whom, []) if old != room), room]
    server.put(account_data(server, name), listed)
    return listed


def own_rooms(server: Homeserver) -> set[str]:
    """The bot's chats, none of which is ever a room of the community."""
    lists = (listed_rooms(server, name).values() for name in (DIRECT, GROUPS))
    return {room for each in lists for rooms in each for room in rooms}


def private_room(server: Homeserver, id: str, people: Collection[str]) -> Room | None:
    """The room, if the bot can write there and only these people could read it."""
    bot, room = server.account.user, fetch_room(server, id)
    usable = room and room.membership(bot) == "join" and not room.replacement
    return room if room and usable and room.is_private_to((bot, *people)) else None


def open_room(
    server: Homeserver, whom: str, community: Collection[str], labels: Json, *, encrypt: bool
) -> Room:
    """A room that holds only the bot so far. `labels` has its topic, and any name."""
    id = _unlisted_room(server, whom, community)
    if not id:
        request = labels | {
            # This preset shares history, so people can read what was sent before they joined.
            "preset": "private_chat",
            "creation_content": {OPENED_FOR: whom},
            "power_level_content_override": {"invite": 100},
            "initial_state": [_ENCRYPTION] if encrypt else [],
        }
        id = str(server.post(path("createRoom"), request)["room_id"])
    if not (room := private_room(server, id, [whom])):
        raise ConnectorError(f"The homeserver did not keep the new chat {id} private.")
    return room


def can_decrypt(server: Homeserver, people: Collection[str]) -> bool:
    keys = server.post(path("keys", "query"), {"device_keys": {person: [] for person in people}})
    return bool(keys.get("failures")) or all(value_at(keys, "device_keys", p) for p in people)


def invite(server: Homeserver, room: str, person: str, reason: str, *, direct: bool) -> None:
    """Unlike /invite, the state event can say that this is a direct chat."""
    invitation = {"membership": "invite", "is_direct": direct, "reason": reason}
    server.put(path("rooms", room, "state", MEMBER, person), invitation)


def _unlisted_room(server: Homeserver, whom: str, community: Collection[str]) -> str | None:
    """A room from an attempt that broke off. Creating one cannot be repeated safely."""
    for room in sorted(set(joined_rooms(server)) - own_rooms(server) - set(community)):
        with tolerated(f"Could not read the room {room}."):
            creation = server.find(path("rooms", room, "state", "m.room.create", ""))
            if text_at(creation, OPENED_FOR) == whom and private_room(server, room, [whom]):
                return room
    return None
