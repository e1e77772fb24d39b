"""The admin's MATRIX_ settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from fnmatch import fnmatchcase

from connectors.transport.settings import HOST, SettingReader


@dataclass(frozen=True)
class Settings:
    homeserver: str
    token: str = field(repr=False)
    rooms: tuple[str, ...]
    """Aliases or ids. With none, the community is the public rooms that the bot has joined."""
    ignored: tuple[str, ...]
    history: timedelta
    encrypt_chats: bool

    def ignores(self, user: str) -> bool:
        return any(fnmatchcase(user, pattern) for pattern in self.ignored)


def read_settings(given: Mapping[str, str]) -> Settings:
    read = SettingReader(given, "docs/matrix.md")
    address = read.text(
        "MATRIX_HOMESERVER",
        rf"https?://{HOST}(/[^\s?#]*)?",
        "an address such as https://matrix.example.org",
    )
    encrypt = read.text("MATRIX_ENCRYPT_CHATS", "(?i)on|off", "on or off", "off")
    return Settings(
        homeserver=address.rstrip("/"),
        token=read.token("MATRIX_ACCESS_TOKEN"),
        rooms=read.words(
            "MATRIX_ROOMS",
            r"#[^\s,:]+:[^\s,]+|![^\s,]+",
            "room addresses or ids, such as '#general:example.org,#games:example.org'",
        ),
        ignored=read.words(
            "MATRIX_IGNORE", r"@[^\s,]+", "user ids, such as @rss:example.org,@irc_*"
        ),
        history=read.days("MATRIX_HISTORY_DAYS", 365),
        encrypt_chats=encrypt.lower() == "on",
    )
