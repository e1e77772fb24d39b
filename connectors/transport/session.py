"""Requests with a bearer token to one server, which a listener can walk away from."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from threading import Event, Thread
from typing import Any, TypeVar

import requests

from connectors.errors import ConnectorError
from connectors.text import one_line

T = TypeVar("T")

CONNECT_SECONDS = 10
ANSWER_SECONDS = 60
_POLL_SECONDS = 0.1
"""How often a request that waits checks whether the listener has been told to stop."""

_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


class Stopped(BaseException):
    """A request was abandoned. Only `ended_by` catches this."""


@contextmanager
def ended_by(stop: Event) -> Iterator[None]:
    """Leave the block soon after `stop` is set, even from the middle of a request."""
    previous = _stop.set(stop)
    try:
        with suppress(Stopped):
            yield
    finally:
        _stop.reset(previous)


class Session:
    def __init__(self, address: str, token: str, answer_seconds: float | None = None) -> None:
        """With an empty token, as for logging in, requests carry none."""
        self._address = address
        self._token = token
        self._answer_seconds = answer_seconds
        self._session = requests.Session()
        # As a plain header, the token would lose to an entry in the admin's .netrc.
        self._session.auth = self._authorise

    def request(self, method: str, endpoint: str, **options: Any) -> requests.Response:
        """One attempt. It follows no redirect, so the token goes to no other address."""
        attempt = partial(
            self._session.request,
            method,
            self._address + endpoint,
            timeout=(CONNECT_SECONDS, self._answer_seconds or ANSWER_SECONDS),
            allow_redirects=False,
            **options,
        )
        try:
            return unless_stopped(attempt)
        except requests.RequestException as error:
            raise ConnectorError(f"Cannot reach {self._address}: {_cause(error)}.") from None

    def quote(self, said: str) -> str:
        """The server's words, made fit for a log."""
        return one_line(said.replace(self._token, "TOKEN") if self._token else said)[:300]

    def _authorise(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if self._token:
            request.headers["Authorization"] = f"Bearer {self._token}"
        return request


def json_of(response: requests.Response) -> Any:
    """None for anything else, such as a proxy's error page."""
    try:
        return response.json()
    except ValueError:
        return None


def time_of(response: requests.Response) -> datetime:
    """By the server's clock if it tells, to the second."""
    try:
        return parsedate_to_datetime(response.headers.get("Date", "")).astimezone(UTC)
    except ValueError:
        return datetime.now(UTC)


def _cause(error: requests.RequestException) -> str:
    if isinstance(error, requests.exceptions.SSLError):
        return "TLS failed, so check the address and its certificate"
    if isinstance(error, requests.Timeout):
        return "it did not answer in time"
    return "the connection failed"


def unless_stopped(call: Callable[[], T]) -> T:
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
        Thread(target=run, name="request", daemon=True).start()
    while not stop.is_set():
        if wait([outcome], timeout=_POLL_SECONDS).done:
            return outcome.result()
    raise Stopped
