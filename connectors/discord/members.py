"""Who has joined, and of which server. Nothing is kept on anyone else."""

import re
from collections.abc import Collection, MutableMapping

import discord

from connectors.discord.api import NO_MEMBERS_INTENT
from connectors.discord.settings import Settings
from connectors.errors import BadInput
from connectors.records import Person
from connectors.text import one_line

_SERVER = "discord/server"
_JOINED = re.compile(r"person/([0-9]+)/discord/joined")
_PAGE = 1000


class Joined:
    """The record in memory. `forget me` erases a person's part, and so undoes their joining."""

    def __init__(self, memory: MutableMapping[str, str]) -> None:
        self.memory = memory

    def __contains__(self, person: int) -> bool:
        return _entry(person, "joined") in self.memory

    def everyone(self) -> dict[int, int]:
        """Each person, with the snowflake at which they joined."""
        entries = filter(None, map(_JOINED.fullmatch, self.memory))
        return {int(entry[1]): at for entry in entries if (at := self.since(int(entry[1])))}

    def since(self, person: int) -> int | None:
        return int(self.memory.get(_entry(person, "joined"), 0)) or None

    def add(self, person: int, at: int) -> None:
        self.memory.setdefault(_entry(person, "joined"), str(at))

    def remove(self, person: int) -> None:
        for name in ("chat", "joined"):
            self.memory.pop(_entry(person, name), None)

    async def chat(self, client: discord.Client, person: int) -> discord.PartialMessageable:
        """Discord limits how many chats a bot opens, so a member's is opened only once."""
        chat = self.memory.get(_entry(person, "chat"))
        if chat is None:
            chat = str((await client.create_dm(discord.Object(person))).id)
            if person in self:
                self.memory[_entry(person, "chat")] = chat
        return client.get_partial_messageable(int(chat), type=discord.ChannelType.private)


def _entry(person: int, name: str) -> str:
    return f"person/{person}/discord/{name}"


async def find_server(client: discord.Client, settings: Settings, joined: Joined) -> discord.Guild:
    """The one that is set, or else the one served so far, or else the bot's only one."""
    servers = {server.id: server.name async for server in client.fetch_guilds(limit=None)}
    wanted = settings.server or int(joined.memory.get(_SERVER, 0))
    if not wanted and len(servers) == 1:
        (wanted,) = servers
    if wanted in servers:
        return await client.fetch_guild(wanted)
    link = discord.utils.oauth_url(client.application_id or 0, permissions=discord.Permissions())
    if not servers:
        raise BadInput(f"The bot is in no server. Add it to yours: {link}")
    choice = ", ".join(f"{id} ({one_line(name)})" for id, name in servers.items())
    if not wanted:
        raise BadInput(f"The bot is in several servers. Set DISCORD_SERVER to one of: {choice}.")
    raise BadInput(
        f"The bot is not in the server {wanted}. Set DISCORD_SERVER to one of: {choice}. "
        f"Or add it to that server: {link}"
    )


def keep_to(server: discord.Guild, joined: Joined) -> None:
    """So that whoever adds the bot to another server changes nothing."""
    joined.memory[_SERVER] = str(server.id)


async def present(server: discord.Guild, people: Collection[int]) -> list[discord.Member]:
    """Those who are still in the server. Each page starts at the next of them, in order of id."""
    found, unseen = [], sorted(people)
    while unseen:
        pages = server.fetch_members(limit=_PAGE, after=discord.Object(unseen[0] - 1))
        try:
            page = [member async for member in pages]
        except discord.Forbidden:
            raise BadInput(NO_MEMBERS_INTENT) from None
        found += [member for member in page if member.id in people]
        last = max(member.id for member in page) if page else unseen[-1]
        unseen = [person for person in unseen if person > last]
    return sorted(found, key=lambda member: member.id)


def read_person(member: discord.Member) -> Person:
    roles = tuple(one_line(role.name) for role in member.roles if not role.is_default())
    return Person(
        id=str(member.id),
        name=one_line(member.display_name),
        handle=member.name,
        attributes={"role": roles} if roles else {},
        opted_in=True,
    )
