"""One gateway session. discord.py resumes it after a short break, and a longer one ends it."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

import discord
from discord import app_commands

from connectors.discord.api import Client, translated
from connectors.discord.chats import Chats
from connectors.discord.commands import Commands
from connectors.discord.hearing import Hearing
from connectors.discord.history import Typed, is_typed
from connectors.discord.members import Joined, find_server, remember_server
from connectors.discord.posts import read_press, with_tick
from connectors.discord.receipts import Receipts, quietly
from connectors.discord.settings import Settings
from connectors.errors import Offline
from connectors.protocols import Inbox

log = logging.getLogger(__name__)

_LOOK_BACK = 50
_APOLOGY_SECONDS = 3
_READ_AGAIN_SECONDS = 60


class Session(Client):
    """discord.py starts a task for each event. They take turns, in the order of the events."""

    _hearing: Hearing

    def __init__(
        self,
        settings: Settings,
        joined: Joined,
        chats: Chats,
        inbox: Inbox,
        say: Callable[[str], str],
    ) -> None:
        super().__init__()
        self.receipts = Receipts(say)
        self._settings, self._joined, self._chats, self._inbox = settings, joined, chats, inbox
        self._turn = asyncio.Lock()
        self._fault: asyncio.Future[BaseException] = asyncio.get_running_loop().create_future()
        self._linked = False
        self._unanswered: set[asyncio.Future[None]] = set()
        self._tree = _Tree(self)
        self._tree.add_command(Commands(self._take_command, say))

    @property
    def server(self) -> discord.Guild:
        if not hasattr(self, "_hearing"):
            raise Offline("The bot is not connected to Discord.")
        return self._hearing.server

    async def serve(self) -> None:
        """It ends only by raising."""
        with translated():
            await self.login(self._settings.token)
            server = await find_server(self, self._settings, self._joined)
            remember_server(server, self._joined)
            self._hearing = Hearing(self, server, self._joined, self._chats, self._inbox)
            await self._tree.sync()
            link = asyncio.create_task(self.connect(reconnect=False))
            link.add_done_callback(self._link_ended)
            try:
                fault = await asyncio.shield(self._fault)
                self._inbox.caught_up(False)
                if self._unanswered:
                    await asyncio.wait(self._unanswered, timeout=_APOLOGY_SECONDS)
                raise fault
            finally:
                self.end(Offline("The session is over."))
                link.cancel()

    def end(self, fault: BaseException) -> None:
        if not self._fault.done():
            self._fault.set_result(fault)

    async def on_connect(self) -> None:
        self._linked = True
        async with self._in_turn():
            await self._hearing.catch_up()
            self._report()
        while not (await asyncio.wait([self._fault], timeout=_READ_AGAIN_SECONDS))[0]:
            for person in self._joined.unread():
                async with self._in_turn():
                    await self._hearing.read_again(person)

    async def on_resumed(self) -> None:
        self._linked = True
        async with self._in_turn():  # behind the events that Discord has just replayed
            self._report()

    async def on_disconnect(self) -> None:
        if not (self.ws and self.ws.session_id) and not self.is_closed():
            # discord.py would start anew every 5 s. After 1,000 in a day, Discord resets the token.
            self.end(Offline("Discord would not resume the session."))
        elif self._linked:
            self._linked = False
            self._report()

    async def on_message(self, message: discord.Message) -> None:
        if not is_typed(message):
            return
        async with self._in_turn():
            await self._hearing.read_first(message.author.id)
            if (receipt := await self._hearing.take_message(Typed(message))) == "taken":
                self._hearing.note(message.id)
        if receipt == "failed":
            await quietly(message.channel.send(self.receipts.words(receipt)))
        elif receipt != "taken":
            await quietly(self._greet(message.channel, receipt))

    async def on_raw_message_edit(self, event: discord.RawMessageUpdateEvent) -> None:
        """It also comes when a link gets its preview."""
        if event.message.edited_at and is_typed(event.message):
            async with self._in_turn():
                await self._hearing.take_edit(event.message)

    async def on_interaction(self, interaction: discord.Interaction) -> None:
        pressed = str(interaction.data.get("custom_id", "")) if interaction.data else ""
        if not (interaction.message and (press := read_press(pressed))):
            return
        if interaction.guild_id:  # the post is everyone's, so the answer goes beside it
            await self._take_command(interaction, press.text, press.key)
        elif (receipt := await self._take(interaction, press.text, press.key)) == "taken":
            view = with_tick(interaction.message, pressed)
            await quietly(interaction.edit_original_response(view=view))
        else:
            await quietly(interaction.followup.send(self.receipts.words(receipt), ephemeral=True))

    async def on_raw_member_remove(self, event: discord.RawMemberRemoveEvent) -> None:
        if event.guild_id == self._hearing.server.id:
            async with self._in_turn():
                await self._hearing.report_left(event.user.id)

    async def on_guild_remove(self, server: discord.Guild) -> None:
        if server.id == self._hearing.server.id:
            self.end(Offline("The bot was removed from its server."))

    async def on_error(self, event: str, /, *_args: object, **_kwargs: object) -> None:
        """A fault in taking something has ended the session. Any other concerns one event."""
        if not self._fault.done():
            log.warning("Discord's %s was passed over.", event, exc_info=True)

    async def _take_command(
        self, command: discord.Interaction, text: str, key: str | None = None
    ) -> None:
        await self.receipts.give(command, self._take(command, text, key))

    async def _take(self, event: discord.Interaction, text: str, key: str | None = None) -> str:
        """Defer at once, as Discord allows 3 s, but without losing the place in the queue."""
        receipt_follows = bool(event.guild_id)  # or else a press is answered by a tick
        deferring = event.response.defer(ephemeral=True, thinking=receipt_follows)
        deferral = asyncio.create_task(quietly(deferring))
        self._unanswered.add(answered := asyncio.get_running_loop().create_future())
        try:
            async with self._in_turn():
                await self._hearing.read_first(event.user.id)
                if (receipt := await self._hearing.take_interaction(event, text, key)) == "taken":
                    self._hearing.note(event.id)
        except Exception:
            await deferral
            await quietly(event.followup.send(self.receipts.words("failed"), ephemeral=True))
            raise
        finally:
            self._unanswered.remove(answered)
            answered.set_result(None)
        await deferral
        return receipt

    async def _greet(self, chat: "discord.abc.MessageableChannel", receipt: str) -> None:
        """Say how to join, unless the bot has written in this chat before. Nothing is stored."""
        if not [post async for post in chat.history(limit=_LOOK_BACK) if post.author.bot]:
            await chat.send(self.receipts.words(receipt), nonce=chat.id)

    @asynccontextmanager
    async def _in_turn(self) -> AsyncIterator[None]:
        """Nothing is taken after a fault, or the next session would read on from beyond it."""
        async with self._turn:
            if self._fault.done():
                raise Offline("The session is over.")
            try:
                yield
            except Exception as fault:
                self.end(fault)
                raise

    def _link_ended(self, link: asyncio.Task[None]) -> None:
        fault = None if link.cancelled() else link.exception()
        self.end(fault or Offline("Discord closed the connection."))

    def _report(self) -> None:
        if not self._fault.done():
            log.info("Listening to Discord." if self._linked else "Reconnecting to Discord.")
            self._inbox.caught_up(self._linked)


class _Tree(app_commands.CommandTree[Session]):
    async def on_error(
        self, interaction: discord.Interaction[Session], error: app_commands.AppCommandError, /
    ) -> None:
        """A fault in taking a command has ended the session, and is told with that."""
        if not (interaction.response.is_done() or self.client.is_closed()):
            log.warning("A command could not be read: %s", type(error).__name__)
            failed = self.client.receipts.words("failed")
            await quietly(interaction.response.send_message(failed, ephemeral=True))
