"""Staying connected to Discord, and sending messages that each arrive once."""

import asyncio
import logging
import random
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from threading import Event
from typing import TypeVar

import discord

from connectors.discord.api import (
    QUARANTINED,
    SENDING_OFF,
    AllLimited,
    Quarantined,
    Refused,
    SendingOff,
    one_attempt,
    stop_heartbeats,
)
from connectors.discord.channels import public_channel
from connectors.discord.chats import Chats
from connectors.discord.members import Joined
from connectors.discord.posts import key_of, post
from connectors.discord.session import Session
from connectors.discord.settings import SNOWFLAKE, Settings
from connectors.errors import (
    AccessDenied,
    BadInput,
    ConnectorError,
    NoAnswer,
    Offline,
    OutcomeUnknown,
    RateLimited,
    Unreachable,
)
from connectors.messages import Outgoing
from connectors.protocols import Inbox

log = logging.getLogger(__name__)

T = TypeVar("T")

_POLL_SECONDS = 0.05
_CLOSE_SECONDS = 1
_TIMEOUT_SECONDS = 20
_STEADY_SECONDS = 600
"""After a session that lasted this long, the back-off starts afresh."""
_CLOCK_SKEW = timedelta(hours=1)
_UNKNOWN_CHANNEL = 10003


class DiscordMessenger:
    """It is also a `Poster`. Requests run on the event loop of `listen`, and share its client."""

    def __init__(self, settings: Settings, joined: Joined, say: Callable[[str], str]) -> None:
        self._settings, self._joined, self._say = settings, joined, say
        self._chats = Chats(joined)
        self._alert: Callable[[str], None] = log.warning
        self._open: tuple[Session, asyncio.AbstractEventLoop] | None = None
        self._limited_until = 0.0

    def listen(self, inbox: Inbox, stop: Event) -> None:
        self._alert = inbox.alert
        asyncio.run(self._listen(inbox, stop))

    def send(self, message: Outgoing) -> None:
        person = _person(message)

        async def attempt(session: Session) -> None:
            if message.kind == "started":
                # The bot may have carried out a `forget me` only after this `start` was taken.
                self._joined.add(person, discord.utils.time_snowflake(datetime.now(UTC)))
            await post(await self._chats.of(session, person), message)

        try:
            self._send(attempt)
        except ConnectorError as error:
            if isinstance(error, Refused) and error.code == _UNKNOWN_CHANNEL:
                self._joined.forget_chat(person)  # the next attempt opens it again
            if opened := self._open:
                with suppress(RuntimeError):  # the loop has just closed
                    opened[1].call_soon_threadsafe(opened[0].receipts.tell, person, error)
            raise

    def was_sent(self, message: Outgoing, since: datetime) -> bool:
        async def search(session: Session) -> bool:
            chat = await self._chats.of(session, _person(message))
            return await _holds(chat, session, message, since)

        try:
            return self._run(search)
        except Unreachable:
            return False

    def post(self, channel: str, message: Outgoing) -> None:
        async def attempt(session: Session) -> None:
            await post(await public_channel(session, session.server, channel), message)

        try:
            self._send(attempt)
        except Refused as refusal:
            raise Unreachable(f"The bot may not post in #{channel}. {refusal}") from None

    def was_posted(self, channel: str, message: Outgoing, since: datetime) -> bool:
        async def search(session: Session) -> bool:
            found = await public_channel(session, session.server, channel)
            return await _holds(found, session, message, since)

        try:
            return self._run(search)
        except (Refused, Unreachable):
            return False

    def _send(self, attempt: Callable[[Session], Awaitable[None]]) -> None:
        try:
            self._run(attempt)
        except NoAnswer as error:
            raise OutcomeUnknown(str(error)) from None
        except (Quarantined, SendingOff) as error:
            self._alert(QUARANTINED if isinstance(error, Quarantined) else SENDING_OFF)
            raise

    def _run(self, job: Callable[[Session], Awaitable[T]]) -> T:
        if (pause := self._limited_until - time.monotonic()) > 0:
            raise RateLimited(pause)
        if not (opened := self._open) or not opened[0].user:
            raise Offline("The bot is not connected to Discord.")
        session, loop = opened

        async def attempt() -> T:
            with one_attempt():
                return await job(session)

        try:
            result = asyncio.run_coroutine_threadsafe(attempt(), loop)
            return result.result(_TIMEOUT_SECONDS)
        except AllLimited as limit:
            self._limited_until = time.monotonic() + limit.retry_after
            raise
        except TimeoutError:
            result.cancel()
            raise NoAnswer(f"Discord did not answer in {_TIMEOUT_SECONDS} s.") from None
        except (CancelledError, RuntimeError):
            if self._open is opened and not session.is_closed():
                raise
            raise NoAnswer("The connection to Discord was closed.") from None

    async def _listen(self, inbox: Inbox, stop: Event) -> None:
        work = asyncio.create_task(self._stay_connected(inbox))
        while not (work.done() or stop.is_set()):
            await asyncio.sleep(_POLL_SECONDS)
        work.cancel()
        with suppress(asyncio.CancelledError):
            await work

    async def _stay_connected(self, inbox: Inbox) -> None:
        failures = 0
        inbox.caught_up(False)
        while True:
            began = time.monotonic()
            try:
                await self._serve(
                    Session(self._settings, self._joined, self._chats, inbox, self._say)
                )
            except (AccessDenied, BadInput):
                raise
            except Exception as error:
                failures = failures + 1 if time.monotonic() - began < _STEADY_SECONDS else 1
                asked = error.retry_after if isinstance(error, RateLimited) else 0
                pause = max(asked, back_off(failures))
                unforeseen = not isinstance(error, ConnectorError)
                log.warning("%s Trying again in %.0f s.", error, pause, exc_info=unforeseen)
                await asyncio.sleep(pause)

    async def _serve(self, session: Session) -> None:
        self._open = session, asyncio.get_running_loop()
        try:
            await session.serve()
        finally:
            self._open = None
            try:
                with suppress(TimeoutError):
                    await asyncio.wait_for(session.close(), _CLOSE_SECONDS)
                await session.http.close()
            finally:
                stop_heartbeats()


async def _holds(
    chat: discord.abc.Messageable, session: Session, message: Outgoing, since: datetime
) -> bool:
    async for posted in chat.history(limit=None):
        if posted.created_at < since - _CLOCK_SKEW:
            break
        if posted.author == session.user and key_of(posted) == message.key:
            return True
    return False


def _person(message: Outgoing) -> int:
    if not SNOWFLAKE.fullmatch(message.to):
        raise Unreachable("This person's id is not one of Discord's.")
    return int(message.to)


def back_off(failures: int) -> float:
    """From the 5 s that Discord asks between sessions, up to a pace of under 1,000 a day."""
    return min(90, 5 * 2.0 ** min(failures - 1, 5)) * random.uniform(1, 1.25)
