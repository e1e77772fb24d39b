"""What members type and press, as the `Incoming` that the bot takes."""

import asyncio
import time
from contextlib import suppress
from datetime import UTC, datetime

import discord
from discord.utils import snowflake_time

from connectors.discord.api import Refused, translated
from connectors.discord.commands import JOIN, TYPED_JOIN
from connectors.discord.markup import typed
from connectors.discord.members import Joined, present, read_person
from connectors.discord.posts import key_of
from connectors.errors import RateLimited, Unreachable
from connectors.messages import Incoming
from connectors.protocols import Inbox

HEARD = "discord/heard"
"""In memory: a snowflake up to which every direct message has been accepted."""

_OVERLAP = 60_000 << 22
"""A minute as a snowflake. Events of different chats need not arrive in order."""
_CHATS_A_SECOND = 25
"""Half of Discord's limit for the whole bot."""
_WRITTEN = (discord.MessageType.default, discord.MessageType.reply)


class Hearing:
    """Its caller makes one call at a time, in the order of the events, and `catch_up` first."""

    def __init__(
        self, client: discord.Client, server: discord.Guild, joined: Joined, inbox: Inbox
    ) -> None:
        self._client, self._fetched, self._joined, self._inbox = client, server, joined, inbox

    @property
    def server(self) -> discord.Guild:
        """As the gateway keeps it up to date, once it has sent it."""
        cached = self._client.get_guild(self._fetched.id)
        return cached if cached and not cached.unavailable else self._fetched

    async def take(self, event: int, sender: int, text: str, reply_to: str | None = None) -> bool:
        """False, with nothing stored, for someone who has not joined and cannot do so by this."""
        text, profile = typed(text, self._bot, self.server) or "help", None
        if TYPED_JOIN.fullmatch(text):
            if not (member := await self._member(sender)):
                return False
            self._joined.add(sender, event)
            text, profile = JOIN, read_person(member)
        elif sender not in self._joined:
            return False
        sent = snowflake_time(event)
        await self._accept(
            Incoming(f"discord/{event}", str(sender), text, sent, "text", reply_to, profile)
        )
        return True

    async def take_message(self, message: discord.Message) -> bool:
        answered = message.reference.resolved if message.reference else None
        key = key_of(answered) if isinstance(answered, discord.Message) else None
        return await self.take(message.id, message.author.id, message.content, key)

    async def see_off(self, person: int) -> None:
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
        staying = [member.id for member in await present(self.server, everyone)]
        for person in everyone.keys() - staying:
            await self.see_off(person)
        heard = int(self._joined.memory.get(HEARD, 0)) - _OVERLAP
        missed: list[discord.Message] = []
        next_round = 0.0
        for people in discord.utils.as_chunks(staying, _CHATS_A_SECOND):
            await asyncio.sleep(next_round - time.monotonic())
            next_round = time.monotonic() + 1
            chats = (self._typed_after(person, max(heard, everyone[person])) for person in people)
            missed += (message for chat in await asyncio.gather(*chats) for message in chat)
        # Across chats too, since the first yes gets the last seat.
        for message in sorted(missed, key=lambda message: message.id):
            await self.take_message(message)

    async def _typed_after(self, person: int, after: int) -> list[discord.Message]:
        """A chat that Discord will not open or show must not hold up the others."""
        try:
            with translated():
                chat = await self._joined.chat(self._client, person)
        except (RateLimited, Refused, Unreachable):
            return []  # the bot has never written there, so it awaits no answer
        found = []
        with suppress(Refused, Unreachable), translated():
            async for message in chat.history(limit=None):
                if message.id <= after:
                    break
                if is_typed(message):
                    found.append(message)
        return found

    async def _member(self, person: int) -> discord.Member | None:
        """Someone who has yet to accept the server's rules is not in it yet."""
        with suppress(discord.NotFound):
            member = await self.server.fetch_member(person)
            return None if member.pending else member
        return None

    async def _accept(self, message: Incoming) -> None:
        """On a thread, so that a busy store cannot make a deferral late."""
        await asyncio.to_thread(self._inbox.accept, message)

    @property
    def _bot(self) -> int:
        return self._client.user.id if self._client.user else 0


def is_typed(message: discord.Message) -> bool:
    """Words from a person in a direct chat, and not a call, a pin or a picture alone."""
    by_person = not (message.author.bot or message.author.system)
    return by_person and not message.guild and message.type in _WRITTEN and bool(message.content)
