"""The admin's MATRIX_ settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from fnmatch import fnmatchcase

from connectors.errors import BadInput

_ADDRESS = r"https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:[0-9]{1,5})?(/[^\s?#]*)?"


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
    def text(name: str, pattern: str, wanted: str, default: str = "") -> str:
        value = given.get(name, "").strip() or default
        if not re.fullmatch(pattern, value):
            # The value is not repeated, as it may be a token that was pasted in the wrong place.
            state = "is wrong" if value else "is not set"
            raise BadInput(f"{name} {state}. It must be {wanted}. See docs/matrix.md.")
        return value

    def words(name: str, pattern: str, wanted: str) -> tuple[str, ...]:
        listed = text(name, rf"[\s,]*(({pattern})([\s,]+|$))*", f"a list of {wanted}")
        return tuple(listed.replace(",", " ").split())

    address = text("MATRIX_HOMESERVER", _ADDRESS, "an address such as https://matrix.example.org")
    token = text("MATRIX_ACCESS_TOKEN", "[!-~]+", "the bot's access token, without spaces")
    days = text("MATRIX_HISTORY_DAYS", "[0-9]{1,4}", "a whole number from 0 to 9999", "365")
    encrypt = text("MATRIX_ENCRYPT_CHATS", "(?i)on|off", "on or off", "off")
    return Settings(
        homeserver=address.rstrip("/"),
        token=token,
        rooms=words(
            "MATRIX_ROOMS",
            r"#[^\s,:]+:[^\s,]+|![^\s,]+",
            "room addresses or ids, such as '#general:example.org,#games:example.org'",
        ),
        ignored=words("MATRIX_IGNORE", r"@[^\s,]+", "user ids, such as @rss:example.org,@irc_*"),
        history=timedelta(days=int(days)),
        encrypt_chats=encrypt.lower() == "on",
    )
