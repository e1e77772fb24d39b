"""The `SLACK_` settings. No message here repeats a value, which may be a misplaced token."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from connectors.errors import BadInput

BOT_TOKEN = "SLACK_BOT_TOKEN"
APP_TOKEN = "SLACK_APP_TOKEN"
WHERE_TO_FIND = {
    BOT_TOKEN: "At api.slack.com/apps, install the app under OAuth & Permissions, "
    "and copy its Bot User OAuth Token (xoxb-...).",
    APP_TOKEN: "At api.slack.com/apps, under Basic Information, generate an App-Level Token "
    "(xapp-...) with the scope connections:write.",
}
LOOPBACK = re.compile(
    r"http://(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?(/[\w./-]*)?", re.ASCII
)

_SECURE = re.compile(r"https://[\w-]+(\.[\w-]+)*(:[0-9]{1,5})?(/[\w./-]*)?", re.ASCII)
_MOST_DAYS = 3650


@dataclass(frozen=True)
class Settings:
    bot_token: str = field(repr=False)
    app_token: str = field(repr=False)
    """Empty where it is not set. Only listening needs it."""
    api_url: str
    history_days: int
    restrict_guests: bool


def read_settings(given: Mapping[str, str]) -> Settings:
    bot_token, app_token = _token(given, BOT_TOKEN, "xoxb-"), _token(given, APP_TOKEN, "xapp-")
    if not bot_token:
        raise unset(BOT_TOKEN)
    url = given.get("SLACK_API_URL") or "https://slack.com/api/"
    if not (_SECURE.fullmatch(url) or LOOPBACK.fullmatch(url)):
        raise BadInput(
            "SLACK_API_URL must be an https address such as https://slack.com/api/, "
            "or an http address on this machine."
        )
    days = given.get("SLACK_HISTORY_DAYS") or "365"
    if not re.fullmatch("[0-9]{1,4}", days) or not 1 <= int(days) <= _MOST_DAYS:
        raise BadInput(f"SLACK_HISTORY_DAYS must be a whole number from 1 to {_MOST_DAYS}.")
    return Settings(bot_token, app_token, url, int(days), restricts_guests(given))


def restricts_guests(given: Mapping[str, str]) -> bool:
    guests = given.get("SLACK_GUESTS", "").strip().lower() or "restricted"
    if guests not in ("restricted", "full"):
        raise BadInput("SLACK_GUESTS must be restricted or full.")
    return guests == "restricted"


def unset(token: str) -> BadInput:
    return BadInput(f"{token} is not set. {WHERE_TO_FIND[token]}")


def _token(given: Mapping[str, str], name: str, prefix: str) -> str:
    token = given.get(name, "").strip()
    if token and not re.fullmatch(rf"{prefix}[\w-]+", token, re.ASCII):
        raise BadInput(f"{name} is not a token of the right kind. {WHERE_TO_FIND[name]}")
    return token
