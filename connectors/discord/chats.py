"""The bot's direct chat with each person. Discord bars a bot that opens many of them fast."""

import time

import discord

from connectors.discord.members import Joined
from connectors.errors import RateLimited

_AT_ONCE = 10
_THEN_EVERY_SECONDS = 5.0
"""Discord publishes no limit, so this pace is a cautious guess."""


class Chats:
    def __init__(self, joined: Joined) -> None:
        self._joined = joined
        self._busy_until = 0.0
        """When the chats that were opened lately would be done, one at a time at the slow pace."""

    async def of(self, client: discord.Client, person: int) -> discord.PartialMessageable:
        """Their chat, which is opened if need be. Raises `RateLimited` if that must wait."""
        if not (chat := self._joined.chat(person)):
            self._take_turn()
            chat = (await client.create_dm(discord.Object(person))).id
            self._joined.note_chat(person, chat)
        return client.get_partial_messageable(chat, type=discord.ChannelType.private)

    def _take_turn(self) -> None:
        now = time.monotonic()
        busy_until = max(now, self._busy_until) + _THEN_EVERY_SECONDS
        if (wait := busy_until - now - _AT_ONCE * _THEN_EVERY_SECONDS) > 0:
            raise RateLimited(wait)
        self._busy_until = busy_until
