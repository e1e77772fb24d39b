"""Time zones by the names that people type."""

from functools import cache
from zoneinfo import ZoneInfo, available_timezones


def find_zone(name: str) -> ZoneInfo | None:
    """`Europe/Berlin` in any case, or just the city: `berlin`, `new york`."""
    key = _zones().get("_".join(name.casefold().split()))
    return ZoneInfo(key) if key else None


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
