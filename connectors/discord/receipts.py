"""What the connector itself says, where the bot cannot: under a command, and to a newcomer."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from weakref import WeakValueDictionary

import discord

from connectors.discord.api import InboxClosed, Quarantined, translated
from connectors.discord.posts import LONGEST_TEXT
from connectors.errors import AccessDenied, ConnectorError, Unreachable
from connectors.transport.skipping import cause_of

log = logging.getLogger(__name__)

_OPEN_SECONDS = 14 * 60
"""Discord lets the answer to a command be edited for 15 minutes."""


class Receipts:
    """The answers to commands, each of which only its sender sees. Each is named for its macro."""

    def __init__(self, say: Callable[[str], str]) -> None:
        self._say = say
        self._news: WeakValueDictionary[int, asyncio.Queue[str]] = WeakValueDictionary()

    def words(self, receipt: str) -> str:
        return self._say(receipt)[:LONGEST_TEXT]

    async def give(self, command: discord.Interaction, outcome: Awaitable[str]) -> None:
        """Show the outcome under the command, and update it if a direct message then fails."""
        news = self._news[command.user.id] = asyncio.Queue()
        shown = await outcome
        await quietly(command.edit_original_response(content=self.words(shown)))
        with suppress(TimeoutError):
            async with asyncio.timeout(_OPEN_SECONDS):
                while shown in ("taken", "delayed"):
                    if (receipt := await news.get()) != shown:
                        shown = receipt
                        await quietly(command.edit_original_response(content=self.words(shown)))

    def tell(self, person: int, fault: ConnectorError) -> None:
        """A direct message to them has met this fault."""
        if news := self._news.get(person):
            news.put_nowait(_receipt_for(fault))


def _receipt_for(fault: ConnectorError) -> str:
    match fault:
        case InboxClosed():
            return "closed"
        case Quarantined():
            return "quarantined"
        case Unreachable():
            return "undeliverable"
    return "delayed"


async def quietly(request: Awaitable[object]) -> None:
    """For a courtesy, whose failure must not cost the message that it is about."""
    try:
        with translated():
            await request
    except AccessDenied:
        pass  # an interaction's own token has run out, or else the gateway will say so
    except Exception as error:
        log.warning("Someone may not see that they were heard. %s", cause_of(error))
