"""The `foregather` command, with discord.py pointed at the address in its first argument."""

import sys

import discord
import yarl

from bot.cli import main


def addresses(url):
    """What to set on discord.py, so that it talks to this server and to no other."""
    return [
        (discord.http.Route, "BASE", f"{url}/api/v10"),
        (discord.gateway.DiscordWebSocket, "DEFAULT_GATEWAY", yarl.URL(f"{url}/gateway")),
    ]


if __name__ == "__main__":
    for setting in addresses(sys.argv.pop(1)):
        setattr(*setting)
    main()
