"""The admin's MASTODON_ settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta

from connectors.transport.settings import HOST, SettingReader

_ADDRESS = rf"(https://{HOST}|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]{{1,5}})?)/?"


@dataclass(frozen=True)
class Settings:
    url: str
    token: str = field(repr=False)
    history: timedelta
    poll_seconds: float


def read_settings(given: Mapping[str, str]) -> Settings:
    read = SettingReader(given, "docs/mastodon.md")
    url = read.text(
        "MASTODON_URL", _ADDRESS, "the server's address alone, such as https://mastodon.example"
    )
    return Settings(
        url=url.rstrip("/"),
        token=read.token("MASTODON_ACCESS_TOKEN"),
        history=read.days("MASTODON_HISTORY_DAYS", 365),
        poll_seconds=read.seconds("MASTODON_POLL_SECONDS", 5),
    )
