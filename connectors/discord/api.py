"""Discord through discord.py, with every failure put as a `ConnectorError`."""

import asyncio
import logging
import threading
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from contextvars import ContextVar
from http import HTTPStatus

import aiohttp
import discord
from discord.gateway import KeepAliveHandler

from connectors.discord.settings import WHERE_TO_FIND, Settings
from connectors.errors import (
    AccessDenied,
    BadInput,
    ConnectorError,
    NoAnswer,
    Offline,
    RateLimited,
    Unreachable,
)

NO_MEMBERS_INTENT = (
    "The Discord app may not see who is in the server. At discord.com/developers/applications, "
    "turn on Server Members Intent on its Bot page."
)

QUARANTINED = (
    "Discord's anti-spam system has quarantined the bot (code 20026), so it cannot write to anyone "
    "for the first time. The app's owner must appeal at https://dis.gd/report."
)
SENDING_OFF = "Discord has turned off the bot's sending for a while (code 40004). Messages wait."

_UNREACHABLE = {
    10013: "Discord knows no such person.",
    50033: "Discord will not open a chat with this person.",
}
_CLOSED_INBOX = {
    50007: "This person's direct messages are closed to the bot.",
    50278: "This person shares no server with the bot.",
}
_QUARANTINE, _OPENING_TOO_FAST, _SENDING_OFF = 20026, 40003, 40004
_USUAL_PAUSE_SECONDS = 60.0
_CLOSED_FOR_TOKEN, _CLOSED_FOR_INTENT = 4004, 4014

_impatient = ContextVar("impatient", default=False)

# Below this level, discord.py speaks of voice libraries and of what members type.
logging.getLogger("discord").setLevel(logging.ERROR)


class Refused(ConnectorError):
    """Discord turned down this request, and may well take others."""

    def __init__(self, status: int, code: int) -> None:
        super().__init__(f"Discord refused a request: HTTP {status}, code {code}.")
        self.code = code


class InboxClosed(Unreachable):
    """Only this person can mend it."""


class Quarantined(Unreachable):
    """Only an appeal can mend it. The chats that are open go on working."""


class AllLimited(RateLimited):
    """The limit is on the whole bot, and not on one chat."""


class SendingOff(AllLimited):
    """Discord does not say for how long."""


class Client(discord.Client):
    """It gets no message from any channel of the server, and caches no member."""

    def __init__(self) -> None:
        trace = aiohttp.TraceConfig()
        trace.on_request_end.append(_give_up_if_impatient)
        super().__init__(
            intents=discord.Intents(guilds=True, members=True, dm_messages=True),
            member_cache_flags=discord.MemberCacheFlags.none(),
            chunk_guilds_at_startup=False,
            max_messages=None,
            allowed_mentions=discord.AllowedMentions.none(),
            http_trace=trace,
        )


def stop_heartbeats() -> None:
    """End the threads that discord.py started for this event loop's gateway connections.

    Closing a client misses the thread of a connection that was still being opened.
    """
    loop = asyncio.get_running_loop()
    for thread in threading.enumerate():
        if isinstance(thread, KeepAliveHandler) and thread.ws.loop is loop:
            thread.stop()


@asynccontextmanager
async def logged_in(settings: Settings) -> AsyncIterator[Client]:
    """For requests alone. It opens no gateway session, so it takes nothing from a daemon."""
    with translated():
        async with Client() as client:
            await client.login(settings.token)
            yield client


@contextmanager
def one_attempt() -> Iterator[None]:
    """Left to itself, discord.py waits out a 429 and repeats a request that met a 5xx."""
    before = _impatient.set(True)
    try:
        with translated():
            yield
    finally:
        _impatient.reset(before)


@contextmanager
def translated() -> Iterator[None]:
    """The errors are not chained: they hold the request, and so the token."""
    try:
        yield
    except discord.LoginFailure:
        raise _denied() from None
    except discord.HTTPException as error:
        raise _refusal(error) from None
    except discord.ConnectionClosed as closed:
        if closed.code == _CLOSED_FOR_TOKEN:
            raise _denied() from None
        if closed.code == _CLOSED_FOR_INTENT:
            raise BadInput(NO_MEMBERS_INTENT) from None
        raise Offline(f"Discord closed the connection with code {closed.code}.") from None
    except aiohttp.ClientConnectorError as error:
        cause = type(error.os_error).__name__
        raise Offline(f"Cannot reach Discord: {cause}. Check the network.") from None
    except (aiohttp.ClientError, OSError) as error:
        raise NoAnswer(f"Discord did not answer: {type(error).__name__}.") from None


def _denied() -> AccessDenied:
    return AccessDenied(
        f"Discord does not accept DISCORD_TOKEN: it is wrong or was reset. {WHERE_TO_FIND}"
    )


def _refusal(error: discord.HTTPException) -> ConnectorError:
    if error.status == HTTPStatus.UNAUTHORIZED:
        return _denied()
    if error.code in _UNREACHABLE:
        return Unreachable(_UNREACHABLE[error.code])
    if error.code in _CLOSED_INBOX:
        return InboxClosed(_CLOSED_INBOX[error.code])
    if error.code == _QUARANTINE:
        return Quarantined(QUARANTINED)
    if error.code == _SENDING_OFF:
        return SendingOff(_USUAL_PAUSE_SECONDS)
    if error.code == _OPENING_TOO_FAST:
        return RateLimited(_USUAL_PAUSE_SECONDS)
    if isinstance(error.response, aiohttp.ClientResponse) and (fault := _passing(error.response)):
        return fault
    return Refused(error.status, error.code)


def _passing(response: aiohttp.ClientResponse) -> ConnectorError | None:
    if response.status == HTTPStatus.TOO_MANY_REQUESTS:
        pause = response.headers.get("Retry-After", "")
        kind = RateLimited if "X-RateLimit-Bucket" in response.headers else AllLimited
        return kind(float(pause) if pause.replace(".", "", 1).isdecimal() else _USUAL_PAUSE_SECONDS)
    if response.status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        return NoAnswer(f"Discord failed: HTTP {response.status}.")
    return None


async def _give_up_if_impatient(
    _session: object, _context: object, request: aiohttp.TraceRequestEndParams
) -> None:
    if _impatient.get() and (fault := _passing(request.response)):
        request.response.release()
        raise fault
