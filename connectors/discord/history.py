"""What a person typed or edited in their chat with the bot, by Discord's own record."""

from typing import NamedTuple

import discord
from discord.utils import time_snowflake

_WRITTEN = (discord.MessageType.default, discord.MessageType.reply)
_LOOK_BACK = 50
"""How many older posts are searched for someone's latest message, in case it was edited."""


class Typed(NamedTuple):
    message: discord.Message
    is_edit: bool = False

    @property
    def at(self) -> int:
        """When it was said, as a snowflake."""
        edited = self.message.edited_at
        return time_snowflake(edited, high=True) if self.is_edit and edited else self.message.id


def is_typed(message: discord.Message) -> bool:
    """From a person in a direct chat, and not a call or a pin."""
    by_person = not (message.author.bot or message.author.system)
    return by_person and not message.guild and message.type in _WRITTEN


async def typed_after(chat: discord.abc.Messageable, after: int) -> list[Typed]:
    """Newest first. An edit counts as a new message if it was made to the latest one."""
    found: list[Typed] = []
    following, passed = None, 0
    async for message in chat.history(limit=None):
        if is_typed(message):
            edit = Typed(message, is_edit=True)
            is_edit = bool(message.edited_at) and (following is None or edit.at < following)
            found.append(edit if is_edit else Typed(message))
            following = message.id
        passed += message.id <= after
        if (following and following <= after) or passed >= _LOOK_BACK:
            break
    return [each for each in found if each.at > after]
