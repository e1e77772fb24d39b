"""Slack's JSON, in which any field may be absent or null."""

from datetime import UTC, datetime
from typing import TypeVar

from connectors.errors import ConnectorError

T = TypeVar("T")
_SHAPES: dict[type, str] = {str: "text", list: "a list", dict: "an object"}


class Malformed(ConnectorError):
    """A field holds something that Slack never puts there."""


class Payload:
    """A JSON object. What is absent reads as empty, and what has the wrong shape is refused."""

    __slots__ = ("fields",)

    def __init__(self, fields: object) -> None:
        self.fields: dict[str, object] = _shaped(fields, dict, "an entry")

    def has(self, name: str) -> bool:
        return bool(self.fields.get(name))

    def text(self, name: str) -> str:
        return _shaped(self.fields.get(name) or "", str, name)

    def texts(self, name: str) -> list[str]:
        return [_shaped(item, str, f"each of {name}") for item in self._list(name)]

    def part(self, name: str) -> "Payload":
        return Payload(_shaped(self.fields.get(name) or {}, dict, name))

    def parts(self, name: str) -> list["Payload"]:
        return [Payload(item) for item in self._list(name)]

    def time(self, name: str) -> datetime:
        stamp = self.fields.get(name)
        try:
            return datetime.fromtimestamp(float(str(stamp)), UTC)
        except (ValueError, OverflowError, OSError):
            raise Malformed(f"{name} should be a time in seconds") from None

    def _list(self, name: str) -> list[object]:
        return _shaped(self.fields.get(name) or [], list, name)


def stamp(time: datetime) -> str:
    """A time as Slack writes it."""
    return f"{time.timestamp():.6f}"


def _shaped(value: object, shape: type[T], name: str) -> T:
    if not isinstance(value, shape):
        raise Malformed(f"{name} should be {_SHAPES[shape]}")
    return value
