"""Who follows the bot. Mastodon announces a follow, but an unfollow shows only as an absence."""

from collections.abc import Callable, MutableMapping
from datetime import UTC, datetime
from time import monotonic
from typing import Literal
from uuid import uuid4

from connectors.mastodon import accounts
from connectors.mastodon.server import Json, Server, path
from connectors.messages import Incoming

ROLL_CALL_SECONDS = 900.0
"""The list is read this often, and besides whenever its length is not as expected."""

_FOLLOWS, _NOBOT, _LEFT = "follows", "nobot", "left"


class Followers:
    """Only a follow or the first start notes someone, so `forget me` is not undone."""

    def __init__(self, server: Server, memory: MutableMapping[str, str]) -> None:
        self._server = server
        self._memory = memory
        self._listed: dict[str, Json] = {}
        self._count: int | None = None
        self._next_call = 0.0

    def handle(self, person: str) -> str | None:
        """None unless they follow the bot at this moment."""
        if person not in accounts.still_following(self._server, [person]):
            return None
        account = self._listed.get(person) or self._server.get(path("accounts", person))
        return str(account["acct"])

    def note(self, account: Json) -> None:
        self._memory[_name(account["id"])] = _standing(account)

    def expect(self, follows: int) -> None:
        """Every follow counts, a bot's too: one that is left out would hide an unfollow."""
        if self._count is not None:
            self._count += follows

    def has_followed(self, person: str) -> bool:
        return _name(person) in self._memory

    def call_roll(self, accept: Callable[[Incoming], None]) -> None:
        """Report who has left, and who has put #nobot in their profile."""
        count = self._server.credentials()["followers_count"]
        if count == self._count and monotonic() < self._next_call:
            return
        self._listed = accounts.followers(self._server)
        noted = [name.split("/")[1] for name in self._memory if name.endswith("/standing")]
        for person in noted:
            before = self._memory.get(_name(person))
            now = _standing(self._listed[person]) if person in self._listed else _LEFT
            if before in (None, now):
                continue
            if now == _LEFT:
                accept(_news(person, "left", ""))
            elif (before, now) == (_FOLLOWS, _NOBOT):
                accept(_news(person, "text", "stop"))
            self._memory[_name(person)] = now
        self._count, self._next_call = count, monotonic() + ROLL_CALL_SECONDS


def _name(person: str) -> str:
    return f"person/{person}/standing"


def _standing(account: Json) -> str:
    return _NOBOT if accounts.says_nobot(account) else _FOLLOWS


def _news(person: str, kind: Literal["text", "left"], text: str) -> Incoming:
    return Incoming(uuid4().hex, person, text, datetime.now(UTC), kind)
