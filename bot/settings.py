"""The admin's settings, from the environment and from `.env` in the working folder."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from dotenv import dotenv_values

from bot.domain.quiet import QuietHours
from bot.errors import UsageError
from connectors import ALWAYS_OPT_IN, PLATFORMS
from connectors.zones import find_zone

ENV_FILE = Path(".env")


@dataclass(frozen=True)
class Settings:
    connector: str | None = None
    db: Path = Path("foregather.db")
    timezone: ZoneInfo = field(default_factory=lambda: ZoneInfo("UTC"))
    opt_in: bool = False
    quiet_hours: QuietHours | None = field(default_factory=lambda: QuietHours(time(22), time(8)))
    admins: frozenset[str] = frozenset()
    weekly_cap: int = 3
    waves: bool = True
    guest_list_shown: bool | None = None
    """None leaves it to the store: shown in a new community, and hidden in an older one."""
    clock_hours: int = 12
    messages_per_minute: int = 60
    sync_interval: timedelta = timedelta(hours=6)
    private_calendars: bool = False
    semantic: bool = False
    templates: Path | None = None
    web_host: str = "127.0.0.1"
    web_port: int | None = 8377
    web_url: str | None = None
    environment: Mapping[str, str] = field(default_factory=dict, repr=False)
    """Every variable, for the connector to take its own from. It holds tokens."""

    @property
    def web_address(self) -> str:
        """Where a browser finds the page."""
        if self.web_url:
            return self.web_url
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.web_host, self.web_host)
        return f"http://{f'[{host}]' if ':' in host else host}:{self.web_port}"

    def require_page(self) -> None:
        if self.web_port is None:
            raise UsageError("The review page is off. Set FOREGATHER_WEB_PORT to a port, as 8377.")


def load_settings(db: Path | None = None) -> Settings:
    """The environment wins over `.env`, and a `--db` flag over both."""
    try:
        saved = dotenv_values(ENV_FILE, encoding="utf-8-sig", interpolate=False)
    except (OSError, UnicodeDecodeError) as error:
        raise UsageError(f"Cannot read .env. Save it as UTF-8 text. ({error})") from error
    environment = {name: value or "" for name, value in saved.items()} | dict(os.environ)
    if db:
        environment["FOREGATHER_DB"] = str(db)
    return parse_settings(environment)


def parse_settings(environment: Mapping[str, str]) -> Settings:
    given = {name: value.strip() for name, value in environment.items() if value.strip()}
    read, default = _Reader(given), Settings()
    connector, templates = read.choice("CONNECTOR", PLATFORMS), read.text("TEMPLATES")
    consent = read.choice("CONSENT", ("opt-in", "opt-out"))
    guest_list = read.choice("GUEST_LIST", ("shown", "hidden"))
    return Settings(
        connector=connector,
        db=Path(read.text("DB") or default.db).expanduser(),
        timezone=read.zone("TIMEZONE") or default.timezone,
        opt_in=consent == "opt-in" or connector in ALWAYS_OPT_IN,
        quiet_hours=read.hours("QUIET_HOURS", default.quiet_hours),
        admins=frozenset(read.text("ADMINS").replace(",", " ").split()),
        weekly_cap=read.number("WEEKLY_CAP", default.weekly_cap, 1, 1000),
        messages_per_minute=read.number(
            "MESSAGES_PER_MINUTE", default.messages_per_minute, 1, 10**6
        ),
        waves=read.choice("INVITE", ("waves", "one-at-a-time")) != "one-at-a-time",
        guest_list_shown=None if guest_list is None else guest_list == "shown",
        clock_hours=int(read.choice("CLOCK", ("12", "24")) or default.clock_hours),
        sync_interval=timedelta(minutes=read.number("SYNC_MINUTES", 360, 1, 10**6)),
        private_calendars=read.choice("PRIVATE_CALENDARS", ("on", "off")) == "on",
        semantic=read.choice("SEMANTIC", ("on", "off")) == "on",
        templates=Path(templates).expanduser() if templates else None,
        web_host=read.text("WEB_HOST") or default.web_host,
        web_port=None if read.is_off("WEB_PORT") else read.number("WEB_PORT", 8377, 1, 65535),
        web_url=read.address("WEB_URL"),
        environment=given,
    )


class _Reader:
    def __init__(self, given: Mapping[str, str]) -> None:
        self._given = given

    def text(self, name: str) -> str:
        return self._given.get(f"FOREGATHER_{name}", "")

    def is_off(self, name: str) -> bool:
        return self.text(name).lower() == "off"

    def choice(self, name: str, choices: tuple[str, ...]) -> str | None:
        value = "-".join(self.text(name).lower().split())
        if value and value not in choices:
            raise self._wrong(name, f"one of {', '.join(choices)}")
        return value or None

    def number(self, name: str, default: int, low: int, high: int) -> int:
        value = self.text(name) or str(default)
        if not re.fullmatch("[0-9]{1,9}", value) or not low <= int(value) <= high:
            raise self._wrong(name, f"a whole number from {low} to {high}")
        return int(value)

    def zone(self, name: str) -> ZoneInfo | None:
        value = self.text(name)
        zone = find_zone(value)
        if value and not zone:
            raise self._wrong(name, "a time zone such as Europe/Berlin")
        return zone

    def hours(self, name: str, default: QuietHours | None) -> QuietHours | None:
        if not self.text(name):
            return default
        if self.is_off(name):
            return None
        clock = "([01]?[0-9]|2[0-3]):([0-5][0-9])"
        if match := re.fullmatch(rf"{clock}\s*[-–]\s*{clock}", self.text(name)):
            start, end = time(int(match[1]), int(match[2])), time(int(match[3]), int(match[4]))
            if start != end:
                return QuietHours(start, end)
        raise self._wrong(name, "two different times such as 22:00-08:00, or off")

    def address(self, name: str) -> str | None:
        value = self.text(name)
        if value and not re.fullmatch(r"https?://[^\s/?#@]+/?", value):
            raise self._wrong(name, "an address without a path, such as https://events.example.org")
        return value.rstrip("/") or None

    def _wrong(self, name: str, wanted: str) -> UsageError:
        return UsageError(f"FOREGATHER_{name} is {self.text(name)!r}. It must be {wanted}.")
