"""Reading the direct messages that were typed while no session was open."""

import asyncio
import logging
import time
from collections.abc import Mapping

import discord

from connectors.discord.api import Refused, translated
from connectors.discord.chats import Chats
from connectors.discord.history import Typed, typed_after
from connectors.discord.members import Joined
from connectors.errors import AccessDenied, NoAnswer, Offline, RateLimited, Unreachable
from connectors.transport.skipping import cause_of

log = logging.getLogger(__name__)

_CHATS_A_SECOND = 25
"""Half of Discord's limit for the whole bot."""
_RETRY_SECONDS = (1, 2)


class Backlog:
    """A chat that Discord will not open or show holds up no other."""

    def __init__(self, client: discord.Client, joined: Joined, chats: Chats) -> None:
        self._client, self._joined, self._chats = client, joined, chats

    async def read(self, positions: Mapping[int, int]) -> dict[int, list[Typed] | None]:
        """What each person typed after their position. None where a later try may find it."""
        found: dict[int, list[Typed] | None] = {}
        next_round = 0.0
        for people in discord.utils.as_chunks(iter(positions), _CHATS_A_SECOND):
            await asyncio.sleep(next_round - time.monotonic())
            next_round = time.monotonic() + 1
            readings = (self._read_with_retries(person, positions[person]) for person in people)
            found |= zip(people, await asyncio.gather(*readings), strict=True)
            failed = [person for person in people if found[person] is None]
            if len(failed) == len(found) and sum(bool(self._joined.chat(p)) for p in failed) > 1:
                raise NoAnswer("Discord fails to show any chat.")
        return found

    async def _read_with_retries(self, person: int, after: int) -> list[Typed] | None:
        """Read a chat with retries. One try will do for someone the bot has never written to."""
        found = await self.read_one(person, after)
        for pause in _RETRY_SECONDS:
            if found is None and self._joined.chat(person):
                await asyncio.sleep(pause)
                found = await self.read_one(person, after)
        return found

    async def read_one(self, person: int, after: int) -> list[Typed] | None:
        try:
            with translated():
                return await typed_after(await self._chats.of(self._client, person), after)
        except (AccessDenied, Offline):
            raise
        except (Refused, Unreachable):
            return []
        except RateLimited:
            return None
        except Exception as error:
            log.warning("A chat was not read, and will be tried again. %s", cause_of(error))
            return None
