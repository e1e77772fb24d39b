"""For a sync, which can afford to wait."""

from collections.abc import Callable
from typing import TypeVar

from connectors.errors import NoAnswer, Offline, RateLimited

T = TypeVar("T")

RETRY_SECONDS = (1, 4, 15)


def patiently(read: Callable[[], T], sleep: Callable[[float], None]) -> T:
    """Wait out every rate limit, and a short outage."""
    pauses = list(RETRY_SECONDS)
    while True:
        try:
            return read()
        except RateLimited as limit:
            sleep(limit.retry_after)
        except (Offline, NoAnswer):
            if not pauses:
                raise
            sleep(pauses.pop(0))
