"""Requests to the homeserver: one attempt each, with failures as the connectors' errors."""

import logging
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import cached_property, partial
from threading import Event, Thread
from time import sleep
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote

import requests

from connectors.errors import AccessDenied, BadInput, ConnectorError, RateLimited
from connectors.text import one_line

Json = dict[str, Any]
Query = Mapping[str, str | int | None]
T = TypeVar("T")

CONNECT_SECONDS = 10
ANSWER_SECONDS = 60
DEFAULT_PAUSE_SECONDS = 5.0
CLOCK_SLACK = timedelta(seconds=10)
_DEAD_TOKEN = {"M_UNKNOWN_TOKEN", "M_MISSING_TOKEN", "M_USER_DEACTIVATED", "M_USER_LOCKED"}
_NO_HOMESERVER = (
    "does not answer as a Matrix homeserver. MATRIX_HOMESERVER must be the base_url in "
    "https://YOUR-DOMAIN/.well-known/matrix/client."
)

log = logging.getLogger(__name__)
_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


class Refused(ConnectorError):
    """The homeserver understood the request, and did not carry it out."""

    def __init__(self, status: int, code: str, reason: str) -> None:
        super().__init__(f"The homeserver refused: {reason}.")
        self.status = status
        self.code = code
        self.reason = reason


class Stopped(Exception):
    """A request was abandoned inside `interrupted_by`."""


class Account(NamedTuple):
    user: str
    device: str


def path(*segments: str) -> str:
    """An endpoint of the client-server API. Ids are quoted, so that each stays one segment."""
    return "/_matrix/client/v3/" + "/".join(quote(segment, safe="") for segment in segments)


@contextmanager
def interrupted_by(stop: Event) -> Iterator[None]:
    """Make this thread's requests raise `Stopped` soon after `stop` is set."""
    previous = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(previous)


class Homeserver:
    def __init__(self, address: str, token: str, *, patient: bool = False) -> None:
        self.address = address
        self._token = token
        self._patient = patient
        self._clock_lead = timedelta()
        self._session = requests.Session()
        # As a plain header, the token would lose to an entry in the admin's .netrc.
        self._session.auth = self._authorise

    def patient(self) -> "Homeserver":
        """The same server, but waiting out its rate limits."""
        return Homeserver(self.address, self._token, patient=True)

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

    def _authorise(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._token}"
        return request

    def _request(self, method: str, endpoint: str, **options: Any) -> Any:
        attempt = partial(
            self._session.request,
            method,
            self.address + endpoint,
            timeout=(CONNECT_SECONDS, ANSWER_SECONDS),
            allow_redirects=False,
            **options,
        )
        while True:
            try:
                return self._read(_unless_stopped(attempt))
            except requests.RequestException as error:
                raise ConnectorError(f"Cannot reach {self.address}: {_cause(error)}.") from None
            except RateLimited as limit:
                if not self._patient:
                    raise
                log.debug("%s", limit)
                sleep(limit.retry_after)

    def _read(self, response: requests.Response) -> Any:
        status = response.status_code
        with suppress(ValueError, TypeError):
            stamp = parsedate_to_datetime(response.headers.get("Date", ""))
            self._clock_lead = stamp - datetime.now(UTC)
        try:
            body = response.json()
        except ValueError:
            body = None
        if status == 200 and body is not None:
            return body
        if status < 400:
            # Not fatal: a proxy may show a page of its own while the homeserver is down.
            raise ConnectorError(f"{self.address} {_NO_HOMESERVER}")
        details = _object(body)
        code = str(details.get("errcode", ""))
        said = f"{details.get('error', response.reason)} ({code or status})"
        reason = one_line(said.replace(self._token, "TOKEN"))[:300]
        if status == 429:
            raise RateLimited(_pause(response, details))
        if code in _DEAD_TOKEN:
            raise AccessDenied(
                f"The homeserver does not accept MATRIX_ACCESS_TOKEN: {reason}. Log the bot in "
                "again with the same device id, as docs/matrix.md shows, and set the new token."
            )
        if 400 <= status < 500:
            raise Refused(status, code, reason)
        raise ConnectorError(f"{self.address} answered: {reason}.")


def _object(body: object) -> Json:
    return body if isinstance(body, dict) else {}


def _pause(response: requests.Response, details: Json) -> float:
    milliseconds = details.get("retry_after_ms")
    if isinstance(milliseconds, int) and milliseconds > 0:
        return milliseconds / 1000
    seconds = response.headers.get("Retry-After", "")
    return max(float(seconds), 1.0) if seconds.isdecimal() else DEFAULT_PAUSE_SECONDS


def _cause(error: requests.RequestException) -> str:
    if isinstance(error, requests.exceptions.SSLError):
        return "TLS failed, so check the address and its certificate"
    if isinstance(error, requests.Timeout):
        return "it did not answer in time"
    return "the connection failed"


def _unless_stopped(call: Callable[[], T]) -> T:
    """A blocked socket cannot be woken, so the call runs on a thread that can be left behind."""
    stop = _stop.get()
    if stop is None:
        return call()
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    if not stop.is_set():
        Thread(target=run, name="matrix-request", daemon=True).start()
    while not stop.is_set():
        if wait([outcome], timeout=0.1).done:
            return outcome.result()
    raise Stopped
