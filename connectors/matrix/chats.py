"""The private room in which the bot writes to each person."""

from collections.abc import Callable, Collection, MutableMapping
from datetime import datetime, timedelta
from threading import RLock

from connectors.errors import Unreachable
from connectors.matrix.homeserver import Homeserver
from connectors.matrix.notes import Notes
from connectors.matrix.opening import (
    DIRECT,
    OPENED_FOR,
    can_decrypt,
    invite,
    list_room,
    listed_rooms,
    open_room,
    private_room,
)
from connectors.matrix.rooms import Room

RESPITE = timedelta(days=30)
"""How long someone who turned down the bot's chat is left alone, unless they address the bot."""


class Chats:
    def __init__(
        self,
        server: Homeserver,
        memory: MutableMapping[str, str],
        say: Callable[[str], str],
        *,
        encrypt: bool,
    ) -> None:
        self._server = server
        self._say = say
        self._encrypt = encrypt
        self._plain = Notes(memory, "plain")
        self._listed: dict[str, list[str]] | None = None
        self._last_heard: dict[str, datetime] = {}
        self._lock = RLock()

    def of(self, person: str) -> list[str]:
        """Every chat that the person has had with the bot, the latest in use first."""
        return self._all().get(person, [])[::-1]

    def rooms(self) -> set[str]:
        return {room for rooms in self._all().values() for room in rooms}

    def prefer(self, person: str, room: str) -> None:
        with self._lock:
            if self.of(person)[:1] != [room]:
                self._listed = list_room(self._server, DIRECT, person, room)

    def heard(self, person: str, time: datetime) -> None:
        """Note that the person addressed the bot, and so expects an answer."""
        self._last_heard[person] = time

    def keep_plain(self, person: str) -> None:
        """Their app withholds its keys from the bot, and may hide what the bot encrypts too."""
        self._plain.put(person, "", self._server.now())

    def decrypted(self, person: str, time: datetime) -> None:
        """Note that their app shared its key for a message of this time."""
        if (since := self._plain.get(person)) and since < time:
            self._plain.remove(person)

    def open(self, person: str, community: Collection[str]) -> Room:
        """A room that only the bot and the person can read, by its state at this moment."""
        vacated = None
        for id in self.of(person):
            if room := self._private_room(id, person):
                if room.membership(person) == "join":
                    return room
                vacated = vacated or (room if _waits_for(room, person) else None)
        room = vacated or self._begin(person, community)
        if room.membership(person) not in ("join", "invite"):
            self._invite(room, person)
        return room

    def _all(self) -> dict[str, list[str]]:
        with self._lock:
            if self._listed is None:
                self._listed = listed_rooms(self._server, DIRECT)
            return self._listed

    def _private_room(self, id: str, person: str) -> Room | None:
        room = private_room(self._server, id, [person])
        return None if room and room.is_encrypted and self._plain.get(person) else room

    def _begin(self, person: str, community: Collection[str]) -> Room:
        wanted = self._encrypt and not self._plain.get(person)
        encrypt = wanted and can_decrypt(self._server, [person])
        labels = {"topic": self._say("chat_topic")}
        room = open_room(self._server, person, community, labels, encrypt=encrypt)
        self.prefer(person, room.id)
        return room

    def _invite(self, room: Room, person: str) -> None:
        last, heard = room.members.get(person), self._last_heard.get(person)
        if last and last.former_membership == "invite":
            asked_since = heard is not None and heard >= last.time
            if not asked_since and self._server.now() - last.time < RESPITE:
                raise Unreachable("They turned down the bot's invitation to chat.")
        reason = self._say("plain_chat_reason" if self._plain.get(person) else "chat_reason")
        invite(self._server, room.id, person, reason, direct=True)


def _waits_for(room: Room, person: str) -> bool:
    """Whether the bot may invite them here, and they would find what it wrote meanwhile."""
    ours = room.setting("m.room.create", OPENED_FOR) == person
    return ours and room.history_visibility != "joined" and room.membership(person) != "ban"
