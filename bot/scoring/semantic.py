"""Matching by meaning."""

from pathlib import Path

from bot.errors import UsageError
from bot.scoring.interest import Meaning


def open_meaning(store: Path | None = None) -> Meaning:
    raise UsageError("FOREGATHER_SEMANTIC is not available yet.")
