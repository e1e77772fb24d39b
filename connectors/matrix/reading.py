"""Which room events are meant for the bot, and what they say."""

import re
from itertools import dropwhile, islice
from typing import Literal

from connectors.matrix.chats import Chats
from connectors.matrix.community import Community
from connectors.matrix.events import (
    CONVERSATION,
    ENCRYPTED,
    MEMBER,
    MESSAGE,
    RoomEvent,
    fetch_event,
    pages,
)
from connectors.matrix.homeserver import Homeserver
from connectors.matrix.rooms import Room, fetch_room
from connectors.matrix.wording import addressed_to, own_words
from connectors.messages import Incoming, mention, speaks_of
from connectors.text import one_line

MARK = "foregather.key"
"""In the content of each event that the bot sends, outside the encryption: the message's key."""

Kind = Literal["text", "reaction", "unreadable", "not_text"]
_LOOK_BACK = 100
"""How many events of a chat are searched for the message that an edit changes."""


class Reader:
    def __init__(self, server: Homeserver, community: Community, chats: Chats) -> None:
        self._server = server
        self._community = community
        self._chats = chats

    def may_concern(self, room: str, event: RoomEvent) -> bool:
        """A first sieve, so that nothing else is decrypted or waited for."""
        in_community = room in self._community.rooms
        if event.type == MEMBER:
            # Whoever leaves a room that was replaced may be on their way to the new one.
            current = in_community and not self._community.rooms[room].replacement
            return current and event.membership != "join" and event.former_membership == "join"
        is_member = self._community.rooms_of(event.sender)
        return (
            event.type in CONVERSATION
            and bool(event.value())  # empty once deleted
            and not (in_community and event.is_edit)
            and (in_community or room in self._chats.of(event.sender))
            # Someone who has left may still ask to be forgotten.
            and bool(is_member or self._community.has_left(event.sender))
        )

    def read(self, room: str, event: RoomEvent, *, encrypted: bool) -> Incoming | None:
        """`encrypted` says how it was sent. If `event` is still encrypted, its key never came."""
        if event.type == MEMBER:
            return self._departure(event)
        if known := self._community.rooms.get(room):
            words = self._addressed(known, event)
            if words is None:
                return None
            return self._incoming(event, "text", "help" if self._spoken_of(known, event) else words)
        if encrypted and event.type != ENCRYPTED:
            self._chats.decrypted(event.sender, event.time)
        chat = fetch_room(self._server, room)
        return self._in_chat(chat, event) if chat else None

    def _departure(self, event: RoomEvent) -> Incoming | None:
        person = event.state_key
        if person and self._community.has_left(person):
            return Incoming(event.id, person, "", event.time, "left")
        return None

    def _in_chat(self, chat: Room, event: RoomEvent) -> Incoming | None:
        pair = (self._server.account.user, event.sender)
        alone = not chat.has_others(pair, at=event.time)
        if event.is_edit and event.type == MESSAGE and (original := self._latest(chat.id, event)):
            event = event.as_edited(original)
        key = self._key_of(chat.id, event.target)
        words = self._addressed(chat, event)
        if words is not None:
            message = self._incoming(event, "text", words, key)
        elif event.is_typed and (alone or key) and own_words(event):
            message = self._incoming(event, "text", own_words(event), key)
        elif event.emoji and key:
            message = self._incoming(event, "reaction", one_line(event.emoji), key)
        elif event.type == ENCRYPTED and alone:
            message = self._incoming(event, "unreadable", "", key)
        elif (event.is_wordless or _rewords(event)) and (alone or key):
            message = self._incoming(event, "not_text", "", key)
        else:
            return None
        if chat.is_private_to(pair):
            self._chats.prefer(event.sender, chat.id)
        return message

    def _latest(self, room: str, edit: RoomEvent) -> RoomEvent | None:
        """The message that an edit changes, if its sender had written nothing since."""
        history = (
            e for page in pages(self._server, room, (MESSAGE, ENCRYPTED)) for e in page.events
        )
        earlier = dropwhile(lambda event: event.id != edit.id, islice(history, _LOOK_BACK))
        theirs = (e for e in earlier if e.sender == edit.sender and _is_message(e))
        latest = next(theirs, None)
        return latest if latest and latest.id == edit.text("m.relates_to", "event_id") else None

    def _addressed(self, room: Room, event: RoomEvent) -> str | None:
        bot = self._server.account.user
        return addressed_to(bot, room.names_of(bot), event) if event.is_typed else None

    def _spoken_of(self, room: Room, event: RoomEvent) -> bool:
        bot, words = self._server.account.user, own_words(event)
        ways = [mention(bot)] if mention(bot) in words else filter(None, room.names_of(bot))
        return speaks_of(f"(?i){'|'.join(map(re.escape, ways))}", words)

    def _key_of(self, room: str, id: str) -> str | None:
        event = fetch_event(self._server, room, id)
        if event and event.sender == self._server.account.user:
            return event.text(MARK).partition("-")[0] or None
        return None

    def _incoming(
        self, event: RoomEvent, kind: Kind, text: str, key: str | None = None
    ) -> Incoming:
        self._chats.heard(event.sender, event.time)
        profile = self._community.profile(event.sender)
        return Incoming(event.id, event.sender, text, event.time, kind, key, profile)


def _is_message(event: RoomEvent) -> bool:
    """Not deleted, and no edit or reaction. Even an encrypted event shows that much."""
    relation = event.text("m.relates_to", "rel_type")
    return bool(event.value()) and relation not in ("m.replace", "m.annotation")


def _rewords(event: RoomEvent) -> bool:
    """Whether it edits a text. An edit of an older message gets a hint, and is not acted on."""
    return event.is_edit and event.text("m.new_content", "msgtype") == "m.text"
