"""Reading the bot's mailbox. Nothing in it is changed, not even marked as read."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from socket import IPPROTO_TCP, SHUT_RDWR, TCP_NODELAY
from typing import Any, NamedTuple, TypeVar

from imapclient import IMAPClient, SocketTimeout
from imapclient.exceptions import IMAPClientError, LoginError

from connectors.email import faults
from connectors.email.settings import Server
from connectors.errors import Offline
from connectors.transport.session import unless_stopped

T = TypeVar("T")

LARGEST_MAIL = 1_000_000
"""Only so many bytes are fetched. What someone typed comes before what they attached."""

_JUNK = re.compile(r"(?i)(?:inbox[./])?(?:junk(?: e-?mail)?|spam|bulk(?: mail)?)")
_PASSING = re.compile(
    r"(?i)\[(?:UNAVAILABLE|INUSE|LIMIT|SERVERBUG)\]|too many|try again|socket|EOF"
)


class Folder(NamedTuple):
    validity: int
    """When it changes, the folder's mail has been numbered anew."""
    next_uid: int | None


class Fetched(NamedTuple):
    content: bytes
    arrived: datetime
    """By the server's clock, to the second."""


class Imap:
    """One connection, for one thread. Within `ended_by`, a stop ends any wait."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._client: Any = None

    def __enter__(self) -> "Imap":
        try:
            self._ask(self._log_in)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        if self._client:
            # Not `logout`, which would wait for a server that may have stopped answering.
            with suppress(OSError):
                self._client.socket().shutdown(SHUT_RDWR)
            with suppress(OSError):
                self._client.shutdown()

    def folders(self) -> list[str]:
        """The inbox and the junk folders, since a bare "yes" can look like spam."""
        junk = [
            name
            for flags, _, name in self._ask(self._client.list_folders)
            if (b"\\Junk" in flags or _JUNK.fullmatch(name)) and b"\\Noselect" not in flags
        ]
        return ["INBOX", *junk]

    def open(self, name: str) -> Folder:
        state = self._ask(lambda: self._client.select_folder(name, readonly=True))
        return Folder(state[b"UIDVALIDITY"], state.get(b"UIDNEXT"))

    def after(self, uid: int) -> list[int]:
        found = self._ask(lambda: self._client.search(["UID", f"{uid + 1}:*"]))
        # The range takes in the newest mail, even if that is below it.
        return sorted(each for each in found if each > uid)

    def since(self, time: datetime) -> list[int]:
        # A search goes by whole days, in the server's own zone.
        recent = self._ask(lambda: self._client.search(["SINCE", time.date() - timedelta(days=1)]))
        dated = self._ask(lambda: self._client.fetch(recent, ["INTERNALDATE"]))
        return sorted(uid for uid, parts in dated.items() if _arrival(parts) >= time)

    def fetch(self, uid: int) -> Fetched | None:
        """None if it has been deleted meanwhile."""
        wanted = ["INTERNALDATE", f"BODY.PEEK[]<0.{LARGEST_MAIL}>"]
        parts = self._ask(lambda: self._client.fetch([uid], wanted)).get(uid, {})
        content = next((part for name, part in parts.items() if name.startswith(b"BODY[")), None)
        return Fetched(content, _arrival(parts)) if content else None

    def _log_in(self) -> None:
        server = self._server
        client = self._client = IMAPClient(
            server.host,
            server.port,
            ssl=server.tls_at_once,
            ssl_context=server.tls(),
            timeout=SocketTimeout(faults.CONNECT_SECONDS, faults.ANSWER_SECONDS),
        )
        client.normalise_times = False
        # A search is sent in two pieces, and the second would wait for the first to be confirmed.
        client.socket().setsockopt(IPPROTO_TCP, TCP_NODELAY, 1)
        if not server.tls_at_once and client.has_capability("STARTTLS"):
            client.starttls(server.tls())
        elif not (server.tls_at_once or server.on_loopback):
            raise faults.without_tls(server)
        try:
            if f"{server.user}{server.password}".isascii():
                client.login(server.user, server.password)
            else:
                client.plain_login(server.user, server.password)
        except LoginError as error:
            said = re.sub(r"^b['\"]|['\"]$", "", str(error))
            if _PASSING.search(said):
                raise Offline(f"{server} takes no login for now: {server.quote(said)}.") from None
            raise faults.login_refused(server, said) from None

    def _ask(self, call: Callable[[], T]) -> T:
        try:
            return unless_stopped(call)
        except (OSError, IMAPClientError) as error:
            raise faults.out_of_reach(self._server, error) from None


def _arrival(parts: dict[bytes, Any]) -> datetime:
    arrived: datetime = parts.get(b"INTERNALDATE") or datetime.now(UTC)
    return arrived.astimezone(UTC)
