"""Getting a file from an address that a member chose, without reaching into the bot's network.

This is built on `http.client`, because the socket must be ours: the address that is checked is
the one that is dialled, and no proxy, `.netrc` or logger comes between. The address is a secret,
so no exception that might quote it leaves this module.
"""

import socket
import ssl
import threading
import time
import zlib
from base64 import b64encode
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPResponse
from ipaddress import IPv6Address, ip_address, ip_network
from typing import NamedTuple
from urllib.parse import quote, unquote, urljoin, urlsplit

from bot.errors import Refusal

MOST_BYTES = 10 * 2**20
"""The largest calendar that is read, both as sent and as unpacked."""
MOST_REDIRECTS = 5

_REDIRECTS = (301, 302, 303, 307, 308)
_SECURE = {"https": True, "webcal": True, "webcals": True, "http": False}
_DIAL_SECONDS = 5
_OUTLOOK = (".office365.com", ".office365.us", ".office.com", ".outlook.com", ".live.com")
_BROWSER = (
    "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) "
    "Chrome/139.0.0.0 Safari/537.36 Foregather"
)
"""Outlook answers an agent that names no known browser with a 500, or with endless redirects."""
_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Older Pythons take parts of these for global. The last two tunnel to an IPv4 address.
_SPECIAL = [ip_network(net) for net in ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16")]


class _Target(NamedTuple):
    secure: bool
    host: str
    port: int
    path: str
    headers: dict[str, str]


def download(address: str, *, seconds: float, allow_private: bool) -> bytes:
    """The file's content. Raises `TimeoutError` after `seconds`, however the server stalls."""
    deadline = time.monotonic() + seconds
    body = None
    with suppress(OSError, HTTPException, ValueError, zlib.error):
        body = _follow(address, deadline, allow_private)
    # A connection that was cut at the deadline can look like one that ended.
    if time.monotonic() >= deadline:
        raise TimeoutError
    if body is None:
        raise Refusal("calendar_unreachable")
    return body


def is_public(address: str) -> bool:
    ip = ip_address(address)
    if isinstance(ip, IPv6Address):
        if ip.ipv4_mapped or ip in _NAT64:
            return is_public(str(ip_address(ip.packed[-4:])))
        if ip not in _GLOBAL_UNICAST:
            return False
    return ip.is_global and not ip.is_multicast and not any(ip in net for net in _SPECIAL)


def _follow(address: str, deadline: float, allow_private: bool) -> bytes | None:
    secure = False
    for _ in range(1 + MOST_REDIRECTS):
        target = _target(address)
        if target is None:
            raise Refusal("calendar_address")
        if secure and not target.secure:
            return None
        secure = target.secure
        with _get(target, deadline, allow_private) as response:
            location = response.getheader("Location")
            if response.status == HTTPStatus.OK:
                return _body(response)
            if response.status not in _REDIRECTS or not location:
                raise Refusal("calendar_refused", status=response.status)
        # urljoin does not know webcal.
        base = urlsplit(address)._replace(scheme="https" if secure else "http")
        address = urljoin(base.geturl(), location)
    return None


def _target(address: str) -> _Target | None:
    try:
        url = urlsplit(address)
        host, port = (url.hostname or "").encode("idna").decode(), url.port
    except ValueError:
        return None
    if url.scheme not in _SECURE or not host:
        return None
    secure = _SECURE[url.scheme]
    headers = {
        "Host": (f"[{host}]" if ":" in host else host) + (f":{port}" if port else ""),
        "User-Agent": _BROWSER if _is_outlook(host, url.path) else "Foregather",
        "Accept": "text/calendar, */*",
        "Accept-Encoding": "gzip",
    }
    if url.username:
        login = unquote(f"{url.username}:{url.password or ''}")
        headers["Authorization"] = f"Basic {b64encode(login.encode()).decode()}"
    path = (url.path or "/") + (f"?{url.query}" if url.query else "")
    path = quote(path, safe="%/?=&:@!$'()*+,;[]")
    return _Target(secure, host, port or (443 if secure else 80), path, headers)


def _is_outlook(host: str, path: str) -> bool:
    """Whether Outlook serves this. Exchange uses the same path on a company's own domain."""
    return f".{host.rstrip('.')}".endswith(_OUTLOOK) or path.lower().startswith("/owa/calendar/")


@contextmanager
def _get(target: _Target, deadline: float, allow_private: bool) -> Iterator[HTTPResponse]:
    addresses = _resolve(target, deadline)
    if not allow_private and not all(map(is_public, addresses)):
        raise Refusal("calendar_private")
    with (
        _dial(addresses, target.port, deadline) as line,
        _cut_at(deadline, line),
        closing(HTTPConnection(target.host, target.port)) as connection,
    ):
        connection.sock = line
        if target.secure:
            context = ssl.create_default_context()
            connection.sock = context.wrap_socket(line, server_hostname=target.host)
        connection.request("GET", target.path, headers=target.headers)
        with connection.getresponse() as response:
            yield response


def _resolve(target: _Target, deadline: float) -> list[str]:
    # A look-up takes no time-out, so it is left behind in a thread if it outlasts ours.
    pool = ThreadPoolExecutor(1)
    lookup = pool.submit(socket.getaddrinfo, target.host, target.port, type=socket.SOCK_STREAM)
    pool.shutdown(wait=False)
    return [str(found[4][0]) for found in lookup.result(deadline - time.monotonic())]


def _dial(addresses: list[str], port: int, deadline: float) -> socket.socket:
    for address in addresses:
        with suppress(OSError):
            seconds = min(_DIAL_SECONDS, deadline - time.monotonic())
            line = socket.create_connection((address, port), seconds)
            line.settimeout(None)
            return line
    raise ConnectionError


@contextmanager
def _cut_at(deadline: float, line: socket.socket) -> Iterator[None]:
    """Close the connection at the deadline.

    A time-out on each read would let a server drip a byte at a time for ever.
    """

    def cut() -> None:
        with suppress(OSError):
            twin.shutdown(socket.SHUT_RDWR)

    with line.dup() as twin:  # TLS takes over the original
        timer = threading.Timer(deadline - time.monotonic(), cut)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()


def _body(response: HTTPResponse) -> bytes | None:
    """The response, unpacked if it is gzip. None if it was cut short."""
    body = response.read(MOST_BYTES + 1)
    whole = not response.length
    if len(body) <= MOST_BYTES and body.startswith(b"\x1f\x8b"):
        unpacker = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
        body = unpacker.decompress(body, MOST_BYTES + 1)
        whole = unpacker.eof
    if len(body) > MOST_BYTES:
        raise Refusal("calendar_too_large")
    return body if whole else None
