"""Time zones by the names that people type, and that Slack, Zoom and Windows show."""

import re
from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_OFFSET = re.compile(r"\(?(?:utc|gmt) ?(?:([+-]) ?(\d\d?)(?::(\d\d))?)?(?:\) ?|(?<=\d) )(?=\w)")
_TIME = re.compile(r"( standard| daylight( savings?)?| summer)? time\b")
_SEASONS = [datetime(2026, month, 15, tzinfo=UTC) for month in (1, 7)]
_OTHER_LABELS = {
    "alaska time": "America/Anchorage",
    "australian central time": "Australia/Adelaide",
    "australian eastern time": "Australia/Sydney",
    "australian western time": "Australia/Perth",
    "brasilia time": "America/Sao_Paulo",
    "british time": "Europe/London",
    "central africa time": "Africa/Maputo",
    "coordinated universal time": "UTC",
    "east africa time": "Africa/Nairobi",
    "eastern european time": "Europe/Athens",
    "greenwich mean time": "Europe/London",
    "gulf time": "Asia/Dubai",
    "indiana (east)": "America/Indiana/Indianapolis",
    "indochina time": "Asia/Bangkok",
    "irish time": "Europe/Dublin",
    "japan time": "Asia/Tokyo",
    "philippine time": "Asia/Manila",
    "west africa time": "Africa/Lagos",
    "western european time": "Europe/Lisbon",
    "western indonesia time": "Asia/Jakarta",
}
"""Those that Windows has under another name."""


def find_zone(name: str | None) -> ZoneInfo | None:
    """`Europe/Berlin` in any case, just the city (`new york`), or a program's label for a zone:

    `Pacific Standard Time`, `Eastern Time (US & Canada)`, `(UTC+01:00) Amsterdam, Berlin, Rome`.
    """
    if not name:  # as for most members, and the list of zones is slow to load
        return None
    name = " ".join(name.casefold().replace("−", "-").split())
    key = _zones().get(name.replace(" ", "_"))
    return ZoneInfo(key) if key else _labelled(name)


def _labelled(label: str) -> ZoneInfo | None:
    offset = None
    if stated := _OFFSET.match(label):
        sign, hours, minutes = stated.groups("0")
        offset = timedelta(hours=int(hours), minutes=int(minutes)) * (-1 if sign == "-" else 1)
        label = label[stated.end() :]
    label = _TIME.sub(" time", label)
    bare = re.sub(r" ?\([^()]*\)", "", label)
    places = [part.strip() for part in re.split(r"[,:]| - ", bare)]
    keys = [_labels().get(label), *map(_labels().get, places), *map(_city, places)]
    zones = [ZoneInfo(key) for key in keys if key]
    if offset is not None:
        return next((zone for zone in zones if offset in _offsets(zone)), None)
    # "London, Ontario" is no list of cities that share a zone.
    if len(places) == 2 and len(zones) < 2:
        return None
    return zones[0] if zones and (keys[0] or _agree(zones)) else None


def _city(name: str) -> str | None:
    return _zones().get(name.removesuffix(" time").replace(" ", "_"))


def _agree(zones: list[ZoneInfo]) -> bool:
    return len({min(_offsets(zone)) for zone in zones}) == 1


def _offsets(zone: ZoneInfo) -> set[timedelta]:
    return {moment.astimezone(zone).utcoffset() or timedelta() for moment in _SEASONS}


@cache
def _zones() -> dict[str, str]:
    # Etc/GMT+2 is two hours *behind* Greenwich, and EST has no summer time. Nobody means those.
    keys = [
        key
        for key in sorted(available_timezones(), reverse=True)
        if key in ("UTC", "GMT", "Etc/UTC") or ("/" in key and not key.startswith("Etc/"))
    ]
    cities = {key.rpartition("/")[2].casefold(): key for key in keys}
    return cities | {key.casefold(): key for key in keys}


@cache
def _labels() -> dict[str, str]:
    from tzlocal.windows_tz import win_tz

    known = set(_zones().values())
    windows = {_TIME.sub(" time", name.casefold()): key for name, key in win_tz.items()}
    return {label: key for label, key in (windows | _OTHER_LABELS).items() if key in known}
