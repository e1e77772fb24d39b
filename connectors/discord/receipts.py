"""What the connector itself says, where the bot cannot: under a command, and to a newcomer."""

import asyncio
import logging
from collections.abc import Awaitable
from contextlib import suppress
from weakref import WeakValueDictionary

import discord

from connectors.discord.api import translated
from connectors.errors import AccessDenied, ConnectorError

log = logging.getLogger(__name__)

TAKEN = "Got it. I'll answer by direct message."
NOT_JOINED = (
    "I help people get together, and only those who ask me to. "
    "To take part, type `/foregather join`."
)
NOT_A_MEMBER = "Sorry, I only work for the members of one server, and I can't see you there."
FAILED = "Sorry, that didn't get through to me. Please try again in a minute."
CLOSED = (
    "I can't send you direct messages. Allow them in this server's Privacy Settings, "
    "then try again."
)

_OPEN_SECONDS = 14 * 60
"""Discord lets the answer to a command be edited for 15 minutes."""


class Receipts:
    """The answers to commands, each of which only its sender sees."""

    def __init__(self) -> None:
        self._closed: WeakValueDictionary[int, asyncio.Event] = WeakValueDictionary()

    async def give(self, command: discord.Interaction, outcome: Awaitable[str]) -> None:
        """It is also the one place where someone whose inbox is closed can be told so."""
        closed = self._closed[command.user.id] = asyncio.Event()
        text = await outcome
        await quietly(command.edit_original_response(content=text))
        with suppress(TimeoutError):
            if text == TAKEN:
                await asyncio.wait_for(closed.wait(), _OPEN_SECONDS)
                await quietly(command.edit_original_response(content=CLOSED))

    def tell_closed(self, person: int) -> None:
        if closed := self._closed.get(person):
            closed.set()


async def quietly(request: Awaitable[object]) -> None:
    """For a courtesy, whose failure must not cost the message that it is about."""
    try:
        with translated():
            await request
    except AccessDenied:
        pass  # an interaction's own token has run out, or else the gateway will say so
    except ConnectorError as error:
        log.warning("Someone may not see that they were heard. %s", error)
