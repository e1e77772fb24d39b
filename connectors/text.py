"""Making text fit for a screen: free of control characters, on one line, or shortened."""

import re
from collections.abc import Sequence

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Without escape codes, direction overrides and broken characters. Lines and tabs stay."""
    return _CONTROLS.sub("", text)


def one_line(text: str) -> str:
    return " ".join(printable(" ".join(text.split())).split())


def some(things: Sequence[str], separator: str = ", ", shown: int = 3) -> str:
    """The first few and a count of the rest, such as `Ana, Ben, Chloe and 4 more`."""
    listed, more = separator.join(things[:shown]), len(things) - shown
    before_rest = {", ": " and ", "; ": "; and "}.get(separator, separator)
    return f"{listed}{before_rest}{more:,} more" if more > 0 else listed
