"""Requests to the homeserver: one attempt each, with failures as the connectors' errors."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from datetime import UTC, datetime, timedelta
from functools import cached_property
from time import sleep
from typing import Any, NamedTuple
from urllib.parse import quote

import requests

from connectors.errors import AccessDenied, BadInput, ConnectorError, RateLimited
from connectors.transport.session import Session, json_of, time_of

Json = dict[str, Any]
Query = Mapping[str, str | int | list[str] | None]

USUAL_PAUSE_SECONDS = 5.0
MOST_PAUSES = 10
"""How often one request waits out a rate limit, which may be another server's and never lift."""
CLOCK_SLACK = timedelta(seconds=10)
_DEAD_TOKEN = {"M_UNKNOWN_TOKEN", "M_MISSING_TOKEN", "M_USER_DEACTIVATED"}
_SHUT_OUT = {"M_USER_LOCKED": "locked", "M_USER_SUSPENDED": "suspended"}
_NO_HOMESERVER = (
    "does not answer as a Matrix homeserver. MATRIX_HOMESERVER must be the base_url in "
    "https://YOUR-DOMAIN/.well-known/matrix/client."
)

log = logging.getLogger(__name__)


class Refused(ConnectorError):
    """The homeserver understood the request, and did not carry it out."""

    def __init__(self, status: int, code: str, reason: str, details: Json) -> None:
        super().__init__(f"The homeserver refused: {reason}.")
        self.status = status
        self.code = code
        self.details = details


class Locked(ConnectorError):
    """The homeserver's admin has locked or suspended the account. The token stays valid."""


class Account(NamedTuple):
    user: str
    device: str


def path(*segments: str) -> str:
    """An endpoint of the client-server API. Ids are quoted, so that each stays one segment."""
    return "/_matrix/client/v3/" + "/".join(quote(segment, safe="") for segment in segments)


def account_data(server: "Homeserver", name: str) -> str:
    return path("user", server.account.user, "account_data", name)


@contextmanager
def tolerated(problem: str) -> Iterator[None]:
    """For work on one room or message. If it fails, that is logged and all else goes on."""
    try:
        yield
    except (AccessDenied, BadInput):
        raise
    except Exception as error:
        log.warning("%s %s", problem, error, exc_info=not isinstance(error, ConnectorError))


class Homeserver:
    def __init__(self, address: str, token: str, *, patient: bool = False) -> None:
        """The token is empty for logging in."""
        self.address = address
        self._token = token
        self._patient = patient
        self._clock_lead = timedelta()
        self._session = Session(address, token)

    def patient(self) -> "Homeserver":
        """The same server, but waiting out its rate limits."""
        return Homeserver(self.address, self._token, patient=True)

    def waiting(self, seconds: float) -> "Homeserver":
        """The same server, but given this long for each answer."""
        server = copy(self)
        server._session = Session(self.address, self._token, seconds)
        return server

    @cached_property
    def account(self) -> Account:
        answer = self.find(path("account", "whoami")) or {}
        if "user_id" not in answer:
            raise BadInput(f"{self.address} {_NO_HOMESERVER}")
        return Account(answer["user_id"], answer.get("device_id", ""))

    def get(self, endpoint: str, query: Query | None = None) -> Json:
        return _object(self._request("GET", endpoint, params=query))

    def find(self, endpoint: str, query: Query | None = None) -> Json | None:
        """Like `get`, with None for what does not exist or is hidden from the bot."""
        try:
            return self.get(endpoint, query)
        except Refused as refusal:
            if refusal.status in (403, 404):
                return None
            raise

    def get_list(self, endpoint: str) -> list[Json]:
        return list(self._request("GET", endpoint))

    def post(self, endpoint: str, body: Json, query: Query | None = None) -> Json:
        return _object(self._request("POST", endpoint, json=body, params=query))

    def put(self, endpoint: str, body: Json) -> Json:
        return _object(self._request("PUT", endpoint, json=body))

    def upload(self, content: bytes, media_type: str) -> str:
        headers = {"Content-Type": media_type}
        answer = self._request("POST", "/_matrix/media/v3/upload", data=content, headers=headers)
        return str(answer["content_uri"])

    def now(self) -> datetime:
        """The time by the homeserver's clock, which stamps the events."""
        local = datetime.now(UTC)
        # HTTP dates are coarse, so they only correct a clock that is plainly off.
        return local + self._clock_lead if abs(self._clock_lead) > CLOCK_SLACK else local

    def _request(self, method: str, endpoint: str, **options: Any) -> Any:
        for _ in range(MOST_PAUSES if self._patient else 0):
            try:
                return self._read(self._session.request(method, endpoint, **options))
            except RateLimited as limit:
                log.debug("%s", limit)
                sleep(limit.retry_after)
        return self._read(self._session.request(method, endpoint, **options))

    def _read(self, response: requests.Response) -> Any:
        status, body = response.status_code, json_of(response)
        self._clock_lead = time_of(response) - datetime.now(UTC)
        if status == 200 and body is not None:
            return body
        if status < 400:
            # Not fatal: a proxy may show a page of its own while the homeserver is down.
            raise ConnectorError(f"{self.address} {_NO_HOMESERVER}")
        details = _object(body)
        code = str(details.get("errcode", ""))
        reason = self._session.quote(f"{details.get('error', response.reason)} ({code or status})")
        if status == 429:
            raise RateLimited(_pause(response, details))
        if code in _DEAD_TOKEN:
            raise AccessDenied(
                f"The homeserver does not accept MATRIX_ACCESS_TOKEN: {reason}. Log the bot in "
                "again with `foregather login`."
            )
        if code in _SHUT_OUT:
            raise Locked(
                f"The bot's account is {_SHUT_OUT[code]}: {reason}. Ask the homeserver's admin to "
                "lift that. The token stays valid, and the bot then carries on by itself."
            )
        if 400 <= status < 500:
            raise Refused(status, code, reason, details)
        raise ConnectorError(f"{self.address} answered: {reason}.")


def _object(body: object) -> Json:
    return body if isinstance(body, dict) else {}


def _pause(response: requests.Response, details: Json) -> float:
    milliseconds = details.get("retry_after_ms")
    if isinstance(milliseconds, int) and milliseconds > 0:
        return milliseconds / 1000
    seconds = response.headers.get("Retry-After", "")
    return max(float(seconds), 1.0) if seconds.isdecimal() else USUAL_PAUSE_SECONDS
