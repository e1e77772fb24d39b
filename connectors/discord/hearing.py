"""What members type and press, as the `Incoming` that the bot takes."""

import asyncio
import logging
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

import discord
from discord.utils import snowflake_time

from connectors.discord.api import translated
from connectors.discord.backlog import Backlog
from connectors.discord.chats import Chats
from connectors.discord.commands import JOIN, TYPED_JOIN
from connectors.discord.history import Typed, typed_after
from connectors.discord.markup import typed
from connectors.discord.members import Joined, find_member, present
from connectors.discord.posts import key_of
from connectors.errors import AccessDenied, ConnectorError
from connectors.messages import Incoming
from connectors.protocols import Inbox
from connectors.records import Person
from connectors.transport.skipping import cause_of

log = logging.getLogger(__name__)

HEARD = "discord/heard"
"""In memory: a snowflake up to which every direct message has been accepted."""

_OVERLAP = 60_000 << 22
"""A minute as a snowflake. Events of different chats need not arrive in order."""


class Hearing:
    """Its caller makes one call at a time, in the order of the events, and `catch_up` first.

    The methods that take something give the name of its receipt.
    """

    def __init__(
        self,
        client: discord.Client,
        server: discord.Guild,
        joined: Joined,
        chats: Chats,
        inbox: Inbox,
    ) -> None:
        self._client, self._fetched, self._joined, self._inbox = client, server, joined, inbox
        self._backlog = Backlog(client, joined, chats)
        self._edited: set[int] = set()

    @property
    def server(self) -> discord.Guild:
        """As the gateway keeps it up to date, once it has sent it."""
        cached = self._client.get_guild(self._fetched.id)
        return cached if cached and not cached.unavailable else self._fetched

    async def take_interaction(
        self, event: discord.Interaction, text: str, reply_to: str | None = None
    ) -> str:
        sent, words = snowflake_time(event.id), self._words(text)
        heard = Incoming(f"discord/{event.id}", str(event.user.id), words, sent, "text", reply_to)
        if event.message and event.guild_id and event.user.id in self._joined:
            with suppress(ConnectorError):  # a press in a channel counts without it too
                heard = replace(heard, profile=await self._profile(event.user.id))
        return await self._take(heard, event.id)

    async def take_message(self, said: Typed) -> str:
        message = said.message
        if said.is_edit:
            self._edited.add(message.id)
        elif message.id in self._edited:
            return "taken"  # the history has already given its author's later words
        answered = message.reference.resolved if message.reference else None
        heard = Incoming(
            f"discord/{message.id}" + (f"/{said.at}" if said.is_edit else ""),
            str(message.author.id),
            message.content and self._words(message.content),
            snowflake_time(said.at),
            "text" if message.content else "not_text",
            key_of(answered) if isinstance(answered, discord.Message) else None,
        )
        return await self._take(heard, said.at, message.channel.id)

    async def take_edit(self, message: discord.Message) -> None:
        """Take an edit as a new message, if the history shows that it was to their latest."""
        edit, person = Typed(message, is_edit=True), message.author.id
        if edit.at <= self._position(person):
            return  # an old edit, which comes again when its message is pinned
        try:
            with translated():
                later = await typed_after(message.channel, message.id)
        except AccessDenied:
            raise
        except Exception as error:
            log.warning("An edit will be read later. %s", cause_of(error))
            self._joined.note_unread(person, edit.at - 1)
            return
        if not any(message.id < each.message.id < edit.at for each in later):
            await self.take_message(edit)

    async def report_left(self, person: int) -> None:
        if since := self._joined.since(person):
            now = datetime.now(UTC)
            await self._accept(Incoming(f"discord/left/{since}", str(person), "", now, "left"))
            self._joined.remove(person)

    def note(self, event: int) -> None:
        """This event came live, so all that came before it has been taken."""
        if event - int(self._joined.memory.get(HEARD, 0)) > _OVERLAP:
            self._joined.memory[HEARD] = str(event)

    async def catch_up(self) -> None:
        """A new session is told nothing of the gap before it: who left, or what was typed."""
        everyone = self._joined.everyone()
        staying = await present(self._client, self.server, everyone)
        for person in everyone.keys() - staying:
            await self.report_left(person)
        positions = {person: self._position(person) for person in staying}
        found = await self._backlog.read(positions)
        for person, missed in found.items():
            if missed is None:
                self._joined.note_unread(person, positions[person])
        # Across chats too, since the first yes gets the last seat.
        await self._take_missed([each for missed in found.values() for each in missed or ()])
        for person, missed in found.items():
            if missed is not None:
                self._joined.note_read(person)

    async def read_again(self, person: int) -> None:
        """Try again to read their chat, if Discord has failed to show it."""
        after = self._joined.unread_after(person)
        if after and (missed := await self._backlog.read_one(person, after)) is not None:
            await self._take_missed(missed)
            self._joined.note_read(person)

    async def read_first(self, person: int) -> None:
        """A last try before their new message, since an old "yes" must not follow a new "no"."""
        await self.read_again(person)
        self._joined.note_read(person)

    async def _take_missed(self, missed: list[Typed]) -> None:
        for said in sorted(missed, key=lambda said: said.at):
            await self.take_message(said)

    async def _take(self, heard: Incoming, event: int, chat: int | None = None) -> str:
        """Nothing is stored of someone who has not joined, and does not do so by this."""
        sender = int(heard.sender)
        if TYPED_JOIN.fullmatch(heard.text):
            try:
                if not (profile := await self._profile(sender)):
                    return "not_a_member"
            except AccessDenied:
                raise
            except ConnectorError as error:
                log.warning("Discord did not tell whether someone is in the server. %s", error)
                if sender not in self._joined:
                    return "failed"
                profile = None
            self._joined.add(sender, event)
            heard = replace(heard, text=JOIN, profile=profile)
        elif sender not in self._joined:
            return "not_joined"
        if chat:
            self._joined.note_chat(sender, chat)
        await self._accept(heard)
        return "taken"

    async def _profile(self, person: int) -> Person | None:
        with translated():
            return await find_member(self._client, self.server, person)

    def _position(self, person: int) -> int:
        """The snowflake up to which their chat has been read."""
        heard = int(self._joined.memory.get(HEARD, 0)) - _OVERLAP
        return self._joined.unread_after(person) or max(heard, self._joined.since(person) or 0)

    def _words(self, text: str) -> str:
        return typed(text, self._client.user.id if self._client.user else 0, self.server) or "help"

    async def _accept(self, message: Incoming) -> None:
        """On a thread, so that a busy store cannot make a deferral late."""
        await asyncio.to_thread(self._inbox.accept, message)
