"""The time, which everything that needs it is handed."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

Clock = Callable[[], datetime]


def system_clock() -> datetime:
    return datetime.now(UTC)


class MovableClock:
    """Follows another clock at a distance, for `chat`, `demo` and the tests."""

    def __init__(self, base: Clock, offset: timedelta = timedelta()) -> None:
        self._base, self._offset = base, offset

    @classmethod
    def stopped_at(cls, time: datetime) -> "MovableClock":
        return cls(lambda: time.astimezone(UTC))

    def __call__(self) -> datetime:
        return self._base() + self._offset

    def advance_to(self, time: datetime) -> None:
        self._offset += max(time - self(), timedelta())
