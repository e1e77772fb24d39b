"""Between Discord's markdown and plain text."""

import re

import discord

from connectors.messages import mention

_LINK_OR_MARK = re.compile(
    r"(?P<link>https?://[^\s<>]*[^\s<>.,;:!?'\")\]])"
    r"|[\\*_~|`<\[@]|^[ \t]*(?:[-+>#]|[0-9]+[.)])",
    re.MULTILINE,
)
_TAG = re.compile(r"<(@[!&]?|#|a?:\w+:)([0-9]+)>")
_INVISIBLE = re.compile("[\u200b-\u200d\u2060]{8,}")


def escape(text: str) -> str:
    """An address stays a link that shows where it goes. The brackets keep its preview away."""
    return _LINK_OR_MARK.sub(
        lambda found: f"<{found[0]}>" if found["link"] else f"{found[0][:-1]}\\{found[0][-1]}", text
    )


def typed(text: str, bot: int, server: discord.Guild) -> str:
    """A message to the bot as its author saw it, without the mention of the bot."""

    def seen(tag: re.Match[str]) -> str:
        sigil, number = tag[1], int(tag[2])
        if sigil in ("@", "@!"):
            return mention(tag[2])
        if sigil == "@&":
            return f"@{server.get_role(number) or number}"
        if sigil == "#":
            return f"#{server.get_channel(number) or number}"
        return sigil.removeprefix("a")

    # What is copied from one of the bot's messages may hold that message's key.
    text = re.sub(rf"<@!?{bot}>[:,]?\s*", "", _INVISIBLE.sub("", text))
    return _TAG.sub(seen, text).strip()
