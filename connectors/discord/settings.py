"""The `DISCORD_` settings. No message here repeats a value, which may be a misplaced token."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from connectors.errors import BadInput

WHERE_TO_FIND = (
    "At discord.com/developers/applications, open the app's Bot page and press Reset Token."
)
SNOWFLAKE = re.compile("[0-9]{1,19}")


@dataclass(frozen=True)
class Settings:
    token: str = field(repr=False)
    server: int | None


def read_settings(given: Mapping[str, str]) -> Settings:
    token, server = (given.get(name, "").strip() for name in ("DISCORD_TOKEN", "DISCORD_SERVER"))
    if not token:
        raise BadInput(f"DISCORD_TOKEN is not set. {WHERE_TO_FIND}")
    if not re.fullmatch(r"[\w-]+(\.[\w-]+)+", token, re.ASCII):
        raise BadInput(f"DISCORD_TOKEN is not a bot's token, which has dots in it. {WHERE_TO_FIND}")
    if server and not SNOWFLAKE.fullmatch(server):
        raise BadInput(
            "DISCORD_SERVER must be a server's id, which is a number. "
            "Without the setting, `foregather doctor` lists the bot's servers."
        )
    return Settings(token, int(server) if server else None)
