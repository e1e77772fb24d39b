"""The admin's EMAIL_ settings."""

import re
import ssl
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import unquote

from connectors.email.addresses import sendable_address
from connectors.errors import BadInput
from connectors.text import one_line
from connectors.transport.settings import SettingReader

MANUAL = "docs/email.md"
DAILY_LIMIT = 400
"""A free Gmail account may send about 500."""

_PORTS = {"smtps": 465, "smtp": 587, "imaps": 993, "imap": 143}
_URL = (
    r"(?i)(?P<scheme>{protocol}s?)://(?:(?P<user>[^:]*)(?::(?P<password>.*))?@)?"
    r"(?P<host>[a-z0-9_-]{{1,63}}(?:\.[a-z0-9_-]{{1,63}})*|\[[0-9a-f:]+\])"
    r"(?::(?P<port>[0-9]{{1,5}}))?/?"
)


@dataclass(frozen=True)
class Server:
    setting: str
    host: str
    port: int
    tls_at_once: bool
    """Otherwise it begins in the clear, and goes on with STARTTLS."""
    user: str
    password: str = field(repr=False)

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def on_loopback(self) -> bool:
        try:
            return ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    @property
    def plain_login(self) -> str:
        """For SASL PLAIN, which takes any character."""
        return b64encode(f"\0{self.user}\0{self.password}".encode()).decode()

    def tls(self) -> ssl.SSLContext:
        """A bridge on this machine signs its own certificate, and nobody can come between."""
        if not self.on_loopback:
            return ssl.create_default_context()
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
        return context

    def quote(self, said: object) -> str:
        """The server's words, made fit for a log."""
        text = said.decode(errors="replace") if isinstance(said, bytes) else str(said)
        for secret in (self.plain_login, b64encode(self.password.encode()).decode(), self.password):
            text = text.replace(secret, "<password>")
        return one_line(text)[:200].rstrip(".")


@dataclass(frozen=True)
class Settings:
    address: str
    smtp: Server
    imap: Server
    members: Path
    columns: tuple[str, ...]
    daily_limit: int
    poll_seconds: float


def read_settings(given: Mapping[str, str]) -> Settings:
    read = SettingReader(given, MANUAL)
    wanted = "the bot's own address alone, such as events@club.example"
    address = sendable_address(read.text("EMAIL_ADDRESS", r"\S+@\S+", wanted))
    if not address:
        raise BadInput(f"EMAIL_ADDRESS is wrong. It must be {wanted}. See {MANUAL}.")
    smtp, imap = _server(read, "EMAIL_SMTP", address), _server(read, "EMAIL_IMAP", address)
    members = read.text("EMAIL_MEMBERS", ".+", "the file or folder that lists the members")
    limit = read.text(
        "EMAIL_DAILY_LIMIT", "[1-9][0-9]{0,6}", "a whole number from 1 up", str(DAILY_LIMIT)
    )
    return Settings(
        address=address,
        smtp=smtp,
        imap=imap,
        members=Path(members).expanduser(),
        columns=tuple(filter(None, map(str.strip, given.get("EMAIL_COLUMNS", "").split(";")))),
        daily_limit=int(limit),
        poll_seconds=read.seconds("EMAIL_POLL_SECONDS", 0.5 if imap.on_loopback else 15),
    )


def _server(read: SettingReader, name: str, address: str) -> Server:
    """A login inside the URL wins, for a bot that sends through another provider."""
    protocol = name.rpartition("_")[2].lower()
    pattern = _URL.format(protocol=protocol)
    wanted = (
        f"a URL such as {protocol}s://mail.example:{_PORTS[f'{protocol}s']}, or "
        f"{protocol}://mail.example:{_PORTS[protocol]} for STARTTLS"
    )
    url = re.fullmatch(pattern, read.text(name, pattern, wanted))
    assert url
    scheme = url["scheme"].lower()
    port = int(url["port"] or _PORTS[scheme])
    if not 0 < port < 2**16:
        raise BadInput(f"{name} has a port that is not from 1 to 65535. See {MANUAL}.")
    return Server(
        setting=name,
        host=url["host"].lower().strip("[]"),
        port=port,
        tls_at_once=scheme.endswith("s"),
        user=unquote(url["user"] or "") or read.text("EMAIL_USER", ".+", "one line", address),
        password=unquote(url["password"] or "")
        or read.text("EMAIL_PASSWORD", ".+", "the mailbox's password, or an app password"),
    )
