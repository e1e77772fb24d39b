"""Reading a connector's settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from connectors.errors import BadInput

HOST = r"([\w.-]+|\[[0-9a-fA-F:]+\])(:[0-9]{1,5})?"


@dataclass(frozen=True)
class SettingReader:
    given: Mapping[str, str]
    manual: str

    def text(self, name: str, pattern: str, wanted: str, default: str = "") -> str:
        value = self.given.get(name, "").strip() or default
        if not re.fullmatch(pattern, value):
            # The value is not repeated, as it may be a token that was pasted in the wrong place.
            state = "is wrong" if value else "is not set"
            raise BadInput(f"{name} {state}. It must be {wanted}. See {self.manual}.")
        return value

    def words(self, name: str, pattern: str, wanted: str) -> tuple[str, ...]:
        listed = self.text(name, rf"[\s,]*(({pattern})([\s,]+|$))*", f"a list of {wanted}")
        return tuple(listed.replace(",", " ").split())

    def token(self, name: str) -> str:
        return self.text(name, "[!-~]+", "the bot's access token, without spaces")

    def seconds(self, name: str, default: float) -> float:
        pattern = r"[1-9][0-9]{0,2}(\.[0-9]+)?|0\.[1-9][0-9]*"
        return float(self.text(name, pattern, "a number from 0.1 to 999", str(default)))

    def days(self, name: str, default: int) -> timedelta:
        days = self.text(name, "[0-9]{1,4}", "a whole number from 0 to 9999", str(default))
        return timedelta(days=int(days))
