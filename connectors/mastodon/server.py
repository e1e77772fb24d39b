"""Requests to the bot's own server, with failures as the connectors' errors."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import cached_property
from time import monotonic, sleep
from typing import Any
from urllib.parse import parse_qsl, quote, urlsplit

import requests

from connectors.errors import AccessDenied, ConnectorError, RateLimited
from connectors.mastodon.entities import OWN_ACCOUNT, STATUS
from connectors.transport.session import Session, json_of, time_of
from connectors.transport.shapes import fitted

Json = dict[str, Any]
Shape = Mapping[str, object]
Query = Mapping[str, str | int | Sequence[str]]

SCOPES = ("read:accounts", "read:follows", "read:notifications", "read:statuses", "write:statuses")
USUAL_PAUSE_SECONDS = 60.0
LONGEST_PAUSE_SECONDS = 3 * 3600.0
"""The longest of Mastodon's windows that the bot can meet, the one on posting."""
_BOUNDS = ("max_id", "min_id", "since_id")
# The API has no error codes. These words are not translated.
_BAD_TOKEN = {
    401: re.compile(""),
    403: re.compile("authorized scopes|insufficient scope|Your login"),
    422: re.compile("^This method requires an authenticated user"),
}

log = logging.getLogger(__name__)


class Refused(ConnectorError):
    """The server understood the request, and did not carry it out."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(f"The Mastodon server refused: {reason}.")
        self.status = status

    @property
    def is_gone(self) -> bool:
        return self.status in (404, 410)


class Failed(ConnectorError):
    """The server broke down over the request, or gave an answer that makes no sense."""


def path(*segments: str) -> str:
    return "/api/v1/" + "/".join(quote(segment, safe="") for segment in segments)


def rank(id: str) -> tuple[int, str]:
    """Sorts ids from old to new. They are not always numbers."""
    return len(id), id


class Server:
    def __init__(self, url: str, token: str, *, patient: bool = False) -> None:
        """A patient one waits out rate limits, and leaves half of each to the conversation."""
        self.url = url
        self._session = Session(url, token)
        self._patient = patient
        self._resume_at = 0.0

    @cached_property
    def bot(self) -> str:
        """The id of the bot's account."""
        return str(self.credentials()["id"])

    def credentials(self) -> Json:
        return self.get(path("accounts", "verify_credentials"), OWN_ACCOUNT)

    def get(self, endpoint: str, shape: Shape) -> Json:
        return dict(fitted(self._body(self._request("GET", endpoint), dict), shape))

    def post(self, endpoint: str, body: Json, key: str) -> Json:
        response = self._request("POST", endpoint, json=body, headers={"Idempotency-Key": key})
        return dict(fitted(self._body(response, dict), STATUS))

    def pages(
        self, endpoint: str, query: Query, shape: Shape, then: Query | None = None
    ) -> Iterator[list[Json]]:
        """Newest first, until one has no next link. `then` changes the query after the first.

        An item without an id is left out.
        """
        bounds: dict[str, str] = {}
        while True:
            later = {**(then or {}), **bounds} if bounds else {}
            response = self._request("GET", endpoint, params={**query, **later})
            yield [item for item in fitted(self._body(response, list), [shape]) if item["id"]]
            # Only the bounds are taken: a link may name another host, or drop a filter.
            link = urlsplit(response.links.get("next", {}).get("url", ""))
            following = {name: value for name, value in parse_qsl(link.query) if name in _BOUNDS}
            if following in ({}, bounds):
                return
            bounds = following

    def items(self, endpoint: str, query: Query, shape: Shape) -> Iterator[Json]:
        return (item for page in self.pages(endpoint, query, shape) for item in page)

    def _request(self, method: str, endpoint: str, **options: Any) -> requests.Response:
        while True:
            if (pause := self._resume_at - monotonic()) > 0:
                log.info("The sync waits %.0f s for Mastodon's rate limit.", pause)
                sleep(pause)
            response = self._session.request(method, endpoint, **options)
            limited = response.status_code == 429
            must_wait = self._patient and (limited or _is_half_spent(response))
            self._resume_at = monotonic() + _until_reset(response) if must_wait else 0.0
            if not (limited and must_wait):
                self._check(response)
                return response

    def _check(self, response: requests.Response) -> None:
        status = response.status_code
        if status == 429:
            raise RateLimited(_until_reset(response))
        if status < 400:
            return
        body = json_of(response)
        said = body.get("error") if isinstance(body, dict) else None
        reason = self._session.quote(f"{said or response.reason} ({status})")
        if status >= 500:
            raise Failed(f"{self.url} answered: {reason}.")
        if said and status in _BAD_TOKEN and _BAD_TOKEN[status].search(reason):
            raise AccessDenied(
                f"The server does not accept MASTODON_ACCESS_TOKEN: {reason}. Log in as the bot, "
                f"open Preferences, Development, give its application {', '.join(SCOPES)}, and "
                "set the token that it then shows."
            )
        raise Refused(status, reason)

    def _body(self, response: requests.Response, shape: type) -> Any:
        body = json_of(response)
        if response.status_code >= 300 or not isinstance(body, shape):
            raise Failed(
                f"{self.url} does not answer as a Mastodon server. MASTODON_URL must be the "
                "address at which the bot logs in."
            )
        return body


def _is_half_spent(response: requests.Response) -> bool:
    left, limit = (response.headers.get(f"X-RateLimit-{n}", "") for n in ("Remaining", "Limit"))
    return left.isdecimal() and limit.isdecimal() and 2 * int(left) <= int(limit)


def _until_reset(response: requests.Response) -> float:
    """Mastodon sends a timestamp, some of its kin send epoch seconds, and a proxy a duration."""
    reset, wait = (response.headers.get(n, "") for n in ("X-RateLimit-Reset", "Retry-After"))
    if reset.isdecimal():
        seconds = float(reset) - time_of(response).timestamp()
    elif at := moment(reset):
        seconds = (at - time_of(response)).total_seconds()
    else:
        seconds = float(wait) if wait.isdecimal() else USUAL_PAUSE_SECONDS
    return min(max(seconds, 1.0), LONGEST_PAUSE_SECONDS)


def moment(stamp: str) -> datetime | None:
    """None for what is no time."""
    try:
        time = datetime.fromisoformat(stamp)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        return None


def earliest(*stamps: str) -> datetime:
    """Never later than now. Another server stamps its own statuses, and may be ahead."""
    return min([datetime.now(UTC), *filter(None, map(moment, stamps))])
