"""What is wrong with an override, and where."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple


class Mistake(NamedTuple):
    path: Path
    line: int
    """0 if it is about the whole file."""
    cause: str

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        return f"{self.path}{line}: {self.cause}"


def suggestion(typed: str, known: Iterable[str], otherwise: str = "") -> str:
    """A sentence to add to a cause."""
    for close in get_close_matches(typed.lower(), list(known), n=1, cutoff=0.7):
        return f" Did you mean {close}?"
    return otherwise and f" {otherwise}"
