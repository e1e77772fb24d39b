"""Slack's Web API through its SDK, with every failure put as a `ConnectorError`."""

import logging
import re
import socket
import ssl
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus
from http.client import HTTPException
from typing import NamedTuple
from urllib.error import URLError

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError, SlackClientError
from slack_sdk.web import SlackResponse

from connectors.errors import (
    AccessDenied,
    BadInput,
    ConnectorError,
    NoAnswer,
    Offline,
    RateLimited,
    Unreachable,
)
from connectors.messages import Attachment
from connectors.slack.payload import Malformed, Payload
from connectors.slack.settings import APP_TOKEN, BOT_TOKEN, LOOPBACK, WHERE_TO_FIND, Settings, unset

SDK_LOG = logging.Logger("slack_sdk", logging.CRITICAL + 1)
"""It logs nothing: the SDK would log what members type, and the ticket to the socket."""

_PAGE = 200
_TIMEOUT_SECONDS = 15
_USUAL_PAUSE_SECONDS = 30.0
_DENIED = ("invalid_auth", "not_authed", "token_expired", "token_revoked")
_PERHAPS_DENIED = ("account_inactive", "not_allowed_token_type")
"""These mean a dead token only where nothing but the token was asked about."""
_ABOUT_THE_TOKEN = ("auth.test", "apps.connections.open")
_SET_UP = {
    "messages_tab_disabled": "The Slack app's Messages Tab is off. Turn it on under App Home.",
    "accesslimited": "Slack takes no calls from this network (accesslimited). "
    "Add this machine's address to the allowed ones under OAuth & Permissions.",
}
_UNREACHABLE = (
    "app_access_restricted",
    "cannot_dm_bot",
    "invalid_user_combination",
    "user_disabled",
    "user_not_found",
    "user_not_visible",
)
_LIMITS = ("message_limit_exceeded", "rate_limited", "ratelimited")
_MIGRATING = ("org_login_required", "team_added_to_org")
_OUTAGES = ("fatal_error", "internal_error", "request_timeout", "service_unavailable")
_NEVER_CONNECTED = (ConnectionRefusedError, socket.gaierror, ssl.SSLCertVerificationError)


PASSING = (RateLimited, Offline, NoAnswer)
"""The failures that a later attempt may not meet."""


class Refused(ConnectorError):
    def __init__(self, method: str, code: str) -> None:
        super().__init__(f"Slack refused {method}: {code}.")
        self.code = code


class Identity(NamedTuple):
    user: str
    name: str
    team: str
    workspace: str
    scopes: frozenset[str] | None
    """None where the server does not tell."""


class Api:
    """Each method makes one attempt."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        # The SDK's own retry handler would post a message twice when a connection drops.
        self._client = WebClient(
            settings.bot_token,
            settings.api_url,
            timeout=_TIMEOUT_SECONDS,
            logger=SDK_LOG,
            retry_handlers=[],
        )
        if LOOPBACK.fullmatch(settings.api_url):
            self._client.proxy = None
        self.proxy = self._client.proxy

    def call(self, method: str, **arguments: object) -> Payload:
        try:
            with _translated(method):
                return Payload(self._client.api_call(method, params=arguments).data, lenient=True)
        except Refused as refusal:
            if refusal.code in _PERHAPS_DENIED:
                self.identify()
            raise

    def identify(self) -> Identity:
        with _translated("auth.test"):
            response = self._client.auth_test()
        answer, scopes = Payload(response.data), _header(response, "x-oauth-scopes")
        return Identity(
            user=answer.text("user_id"),
            name=answer.text("user"),
            team=answer.text("team_id"),
            workspace=answer.text("team"),
            scopes=frozenset(scopes.replace(",", " ").split()) if scopes else None,
        )

    def socket_address(self) -> str:
        if not self.settings.app_token:
            raise unset(APP_TOKEN)
        with _translated("apps.connections.open", APP_TOKEN):
            response = self._client.apps_connections_open(app_token=self.settings.app_token)
        return Payload(response.data).text("url")

    def upload(self, channel: str, file: Attachment) -> None:
        with _translated("the upload"):
            self._client.files_upload_v2(channel=channel, filename=file.name, file=file.content)


def listed(
    call: Callable[..., Payload], method: str, field: str, **arguments: object
) -> Iterator[Payload]:
    for page in pages(call, method, field, **arguments):
        yield from page.parts(field)


def pages(
    call: Callable[..., Payload], method: str, field: str, **arguments: object
) -> Iterator[Payload]:
    """A page may be short or empty. Only an empty cursor marks the end.

    A page without its list is refused, since an empty one would erase what is stored.
    """
    cursor, followed = None, set()
    while cursor != "":
        page = call(method, **{"limit": _PAGE, **arguments}, cursor=cursor)
        if not isinstance(page.fields.get(field), list):
            raise Malformed(f"Slack's answer to {method} has no list of {field}.")
        yield page
        cursor = page.part("response_metadata").text("next_cursor")
        if cursor in followed:
            raise Malformed(f"Slack's pages of {method} go round in a circle.")
        followed.add(cursor)


@contextmanager
def _translated(method: str, token: str = BOT_TOKEN) -> Iterator[None]:
    """The SDK's errors are not chained: they hold the request, and so the token."""
    try:
        yield
    except SlackApiError as error:
        raise _refusal(method, token, error.response) from None
    except (
        OSError,
        HTTPException,
        SlackClientError,
        ValueError,
        AttributeError,
        Malformed,
    ) as error:
        cause = error.reason if isinstance(error, URLError) else error
        words = getattr(cause, "strerror", None) or type(cause).__name__
        if isinstance(cause, _NEVER_CONNECTED):
            raise Offline(f"Cannot reach Slack: {words}. Check the network.") from None
        raise NoAnswer(f"Slack did not answer {method}: {words}.") from None


def _refusal(method: str, token: str, response: SlackResponse) -> ConnectorError:
    answer = Payload(response.data if isinstance(response.data, Mapping) else {})
    code = answer.text("error") if re.fullmatch(r"\w+", answer.text("error")) else ""
    if response.status_code == HTTPStatus.TOO_MANY_REQUESTS or code in _LIMITS:
        pause = _header(response, "retry-after")
        return RateLimited(float(pause) if pause.isdecimal() else _USUAL_PAUSE_SECONDS)
    if code in _DENIED or (code in _PERHAPS_DENIED and method in _ABOUT_THE_TOKEN):
        return AccessDenied(
            f"Slack does not accept {token} ({code}): it is wrong or was revoked. "
            + WHERE_TO_FIND[token]
        )
    if code == "missing_scope" and token == APP_TOKEN:
        return BadInput(f"{token} lacks its scope. {WHERE_TO_FIND[token]}")
    if code == "missing_scope":
        return BadInput(lacking(answer.text("needed") or f"that {method} needs"))
    if code in _SET_UP:
        return BadInput(_SET_UP[code])
    if code in _MIGRATING:
        return Offline(f"Slack is moving the workspace into an organisation: {code}.")
    if code in _UNREACHABLE:
        return Unreachable(f"Slack cannot reach this person: {code}.")
    if not code or code in _OUTAGES or response.status_code >= HTTPStatus.INTERNAL_SERVER_ERROR:
        return NoAnswer(f"Slack failed at {method}: {code or f'HTTP {response.status_code}'}.")
    return Refused(method, code)


def lacking(scope: str) -> str:
    return (
        f"The Slack app lacks the scope {scope}. "
        "Add it under OAuth & Permissions at api.slack.com/apps, and reinstall the app."
    )


def _header(response: SlackResponse, name: str) -> str:
    return next((str(value) for key, value in response.headers.items() if key.lower() == name), "")
