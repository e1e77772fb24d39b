"""Who has joined, and of which server. Nothing is kept on anyone else."""

import re
from collections.abc import Collection, MutableMapping
from dataclasses import replace
from typing import NamedTuple

import discord

from connectors.discord.api import NO_MEMBERS_INTENT
from connectors.discord.settings import SNOWFLAKE, Settings
from connectors.errors import BadInput
from connectors.records import Person
from connectors.text import one_line
from connectors.transport.shapes import fitted

_SERVER = "discord/server"
_ENTRY = re.compile(r"person/([0-9]+)/discord/(\w+)")
_PAGE = 1000
_MEMBER = {"user": {"id": "", "username": "", "global_name": ""}, "nick": "", "roles": [""]}


class Member(NamedTuple):
    person: Person
    roles: list[discord.Role]


class Joined:
    """The record in memory. `forget me` erases a person's part, and so undoes their joining."""

    def __init__(self, memory: MutableMapping[str, str]) -> None:
        self.memory = memory

    def __contains__(self, person: int) -> bool:
        return _entry(person, "joined") in self.memory

    def everyone(self) -> dict[int, int]:
        """Each person, with the snowflake at which they joined."""
        return {person: at for person in self._having("joined") if (at := self.since(person))}

    def since(self, person: int) -> int | None:
        return self._number(person, "joined")

    def add(self, person: int, at: int) -> None:
        self.memory.setdefault(_entry(person, "joined"), str(at))

    def remove(self, person: int) -> None:
        for name in ("chat", "unread", "joined"):
            self.memory.pop(_entry(person, name), None)

    def chat(self, person: int) -> int | None:
        return self._number(person, "chat")

    def note_chat(self, person: int, chat: int) -> None:
        if person in self and chat != self.chat(person):
            self.memory[_entry(person, "chat")] = str(chat)

    def forget_chat(self, person: int) -> None:
        self.memory.pop(_entry(person, "chat"), None)

    def unread(self) -> list[int]:
        """Those whose chat Discord has failed to show."""
        return self._having("unread")

    def unread_after(self, person: int) -> int | None:
        return self._number(person, "unread")

    def note_unread(self, person: int, after: int) -> None:
        if person in self:
            self.memory.setdefault(_entry(person, "unread"), str(after))

    def note_read(self, person: int) -> None:
        self.memory.pop(_entry(person, "unread"), None)

    def _having(self, name: str) -> list[int]:
        entries = filter(None, map(_ENTRY.fullmatch, self.memory))
        return [int(entry[1]) for entry in entries if entry[2] == name]

    def _number(self, person: int, name: str) -> int | None:
        return int(self.memory.get(_entry(person, name), 0)) or None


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


def remember_server(server: discord.Guild, joined: Joined) -> None:
    """Keep to this server, so that adding the bot to another does not widen the community."""
    joined.memory[_SERVER] = str(server.id)


async def present(
    client: discord.Client, server: discord.Guild, people: Collection[int]
) -> dict[int, Member]:
    """Those who are still in the server. Each page starts at the next of them, in order of id.

    It reads Discord's JSON itself, as discord.py would fail a whole page at one odd entry.
    """
    found: dict[int, Member] = {}
    unseen = sorted(people)
    while unseen:
        try:
            page = await client.http.get_members(server.id, _PAGE, unseen[0] - 1)
        except discord.Forbidden:
            raise BadInput(NO_MEMBERS_INTENT) from None
        members = (_read_member(entry, server) for entry in page)
        by_id = {int(m.person.id): m for m in members if SNOWFLAKE.fullmatch(m.person.id)}
        found |= {id: member for id, member in by_id.items() if id in people}
        last = max(unseen[0], *by_id) if by_id else unseen[-1]
        unseen = [person for person in unseen if person > last]
    return dict(sorted(found.items()))


async def find_member(client: discord.Client, server: discord.Guild, person: int) -> Person | None:
    """Someone who has yet to accept the server's rules is not in it yet."""
    try:
        entry = fitted(await client.http.get_member(server.id, person), {"pending": False})
    except discord.NotFound:
        return None
    return None if entry["pending"] else replace(_read_member(entry, server).person, id=str(person))


def _read_member(entry: object, server: discord.Guild) -> Member:
    member = fitted(entry, _MEMBER)
    user, given = member["user"], set(member["roles"])
    roles = [role for role in server.roles if str(role.id) in given and not role.is_default()]
    person = Person(
        id=user["id"],
        name=one_line(member["nick"] or user["global_name"] or user["username"]),
        handle=user["username"],
        attributes={"role": tuple(one_line(role.name) for role in roles)} if roles else {},
        opted_in=True,
    )
    return Member(person, roles)
