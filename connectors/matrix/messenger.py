"""Writing to a person, a group or a public room, and keeping the listener connected."""

import json
import logging
from collections.abc import Iterator, MutableMapping, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from threading import Event

from nio.crypto import encrypt_attachment

from connectors.abilities import check_group
from connectors.errors import (
    AccessDenied,
    BadInput,
    ConnectorError,
    OutcomeUnknown,
    RateLimited,
    Unreachable,
)
from connectors.matrix.chats import Chats
from connectors.matrix.community import Community
from connectors.matrix.events import ENCRYPTED, MESSAGE, pages
from connectors.matrix.groups import Groups
from connectors.matrix.homeserver import Homeserver, Json, Locked, Refused, path
from connectors.matrix.keys import Keys
from connectors.matrix.listener import Listener, first_start
from connectors.matrix.reading import MARK
from connectors.matrix.rooms import Room
from connectors.matrix.unopened import Unopened
from connectors.messages import Attachment, Outgoing
from connectors.protocols import Inbox
from connectors.text import printable

PART_BYTES = 40_000
"""Of text as JSON. An event holds 65,536 bytes, and encryption adds a third."""
CLOCK_SKEW = timedelta(minutes=10)
_BLOCKED = ("M_FORBIDDEN", "M_INVITE_BLOCKED", "ORG.MATRIX.MSC4155.M_INVITE_BLOCKED")

log = logging.getLogger(__name__)


class MatrixMessenger:
    def __init__(
        self,
        server: Homeserver,
        community: Community,
        chats: Chats,
        groups: Groups,
        keys: Keys,
        memory: MutableMapping[str, str],
    ) -> None:
        self._server = server
        self._community = community
        self._chats = chats
        self._groups = groups
        self._keys = keys
        self._memory = memory
        self._unopened = Unopened(server, memory)
        self._posted: dict[str, set[tuple[str, str]]] = {}
        """Of each message that a rate limit cut short, the parts that a retry need not pay for."""

    def listen(self, inbox: Inbox, stop: Event) -> None:
        Listener(self._server, self._community, self._chats, self._keys, self._memory).run(
            inbox, stop
        )

    def send(self, message: Outgoing) -> None:
        if not self._is_member(message.to):
            raise Unreachable("They are in none of the community's rooms.")
        with _unless_blocked():
            room = self._chats.open(message.to, self._community.rooms)
            self._unopened.watch(room, message)
            self._write(room, [message.to], message)

    def was_sent(self, message: Outgoing, since: datetime) -> bool:
        return self._is_in(self._chats.of(message.to), message, since)

    def post(self, channel: str, message: Outgoing) -> None:
        room = self._community.channel(channel)
        if room.is_encrypted or room.is_space:
            what = "a space" if room.is_space else "encrypted"
            raise Unreachable(f"The bot cannot post in #{channel}, which is {what}.")
        try:
            self._write(room, [], message)
        except Refused as refusal:
            raise Unreachable(f"The bot may not post in #{channel}. {refusal}") from refusal

    def was_posted(self, channel: str, message: Outgoing, since: datetime) -> bool:
        try:
            latest = self._community.channel(channel)
        except Unreachable:
            return False
        rooms = [id for id, room in self._community.rooms.items() if room.latest.id == latest.id]
        return self._is_in(rooms, message, since)

    def send_to_group(self, people: Sequence[str], message: Outgoing) -> None:
        group = check_group(people)
        if not all(map(self._is_member, group)):
            raise Unreachable("One of them is in none of the community's rooms.")
        with _unless_blocked():
            self._write(self._groups.open(group, self._community.rooms), group, message)

    def was_sent_to_group(self, people: Sequence[str], message: Outgoing, since: datetime) -> bool:
        return self._is_in(self._groups.of(people), message, since)

    def _write(self, room: Room, readers: Sequence[str], message: Outgoing) -> None:
        # An answer may come before the listener has ever connected.
        first_start(self._server, self._memory)
        posted = self._posted.setdefault(message.key, set())
        for mark, content in self._parts(message, room):
            self._put(room, readers, mark, content)
            posted.add((room.id, mark))
        del self._posted[message.key]

    def _is_in(self, rooms: list[str], message: Outgoing, since: datetime) -> bool:
        earliest = since + (self._server.now() - datetime.now(UTC)) - CLOCK_SKEW
        return any(self._holds(room, message.key, earliest) for room in rooms)

    def _is_member(self, person: str) -> bool:
        if self._community.rooms_of(person):
            return True
        found = self._community.refresh()
        if self._community.rooms_of(person):
            return True
        if found.has_gaps and not self._community.has_left(person):
            raise ConnectorError("They may be in a room that cannot be read at the moment.")
        return False

    def _parts(self, message: Outgoing, room: Room) -> Iterator[tuple[str, Json]]:
        """Only the last is marked with the bare key, so finding that proves that all arrived."""
        posted = self._posted[message.key]
        if message.attachment and (room.id, f"{message.key}-file") not in posted:
            try:
                file = self._upload(message.attachment, encrypted=room.is_encrypted)
            except Refused as refusal:
                log.warning("A message goes without its attachment. %s", refusal)
            else:
                yield f"{message.key}-file", file
        texts = _split(printable(message.text))
        for number, text in enumerate(texts, 1):
            mark = message.key if number == len(texts) else f"{message.key}-{number}"
            if (room.id, mark) not in posted:
                # Not m.notice, which would notify nobody.
                yield mark, {"msgtype": "m.text", "body": text}

    def _upload(self, attachment: Attachment, *, encrypted: bool) -> Json:
        name, media_type, content = attachment
        info = {"mimetype": media_type, "size": len(content)}
        file: Json = {"msgtype": "m.file", "body": name, "filename": name, "info": info}
        if not encrypted:
            return file | {"url": self._server.upload(content, media_type)}
        sealed, secrets = encrypt_attachment(content)
        address = self._server.upload(sealed, "application/octet-stream")
        return file | {"file": secrets | {"url": address}}

    def _put(self, room: Room, readers: Sequence[str], mark: str, content: Json) -> None:
        # With an empty m.mentions, no name and no @room in the text pings anyone.
        type, content = MESSAGE, content | {"m.mentions": {}}
        if room.is_encrypted:
            self._keys.share(room.id, readers)
            type, content = ENCRYPTED, self._keys.encrypt(room.id, type, content)
        try:
            # The mark is also the transaction id, by which the homeserver drops a repeat.
            self._server.put(path("rooms", room.id, "send", type, mark), content | {MARK: mark})
        except (Refused, RateLimited, Locked, AccessDenied, BadInput):
            raise
        except ConnectorError as error:
            raise OutcomeUnknown(str(error)) from error

    def _holds(self, room: str, key: str, earliest: datetime) -> bool:
        bot = self._server.account.user
        for page in pages(self._server, room, (MESSAGE, ENCRYPTED), size=50, sender=bot):
            ours = [event for event in page.events if event.sender == bot]
            if any(event.text(MARK) == key for event in ours):
                return True
            if any(event.time < earliest for event in ours):
                break
        return False


@contextmanager
def _unless_blocked() -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        if refusal.code in _BLOCKED:
            raise Unreachable(str(refusal)) from refusal
        raise


def _split(text: str) -> list[str]:
    """Halve the text, between lines where it has them, until each part fits in an event."""
    if len(json.dumps(text)) <= PART_BYTES:
        return [text]
    middle = len(text) // 2
    cut = text.rfind("\n", middle // 2, middle) + 1 or middle
    return _split(text[:cut]) + _split(text[cut:])
