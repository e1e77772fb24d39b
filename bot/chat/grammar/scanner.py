"""Reading a message from left to right, one phrase at a time."""

import re
import string
from collections.abc import Callable
from functools import cache, wraps
from typing import Concatenate, ParamSpec, TypeVar

from bot.errors import Refusal
from connectors.text import one_line

_P = ParamSpec("_P")
_T = TypeVar("_T")

QUOTED = r"""(?:"[^"]*"|[“„][^“”]*[“”]|«[^»]*»|['‘].*?['’](?!\w))"""
END = r"[\s.,;!?]*$"
OFF = rf"(?:off|none|clear|remove|reset|default|delete){END}"

_NUMBER_WORDS = (
    "zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|thirteen|fourteen|"
    "fifteen|sixteen|seventeen|eighteen|nineteen|twenty"
)
_VALUES = {word: value for value, word in enumerate(_NUMBER_WORDS.split("|"))}
_VALUES |= {"thirty": 30, "forty": 40, "fifty": 50, "a dozen": 12, "a": 1, "an": 1}
NUMBER = rf"(?:\d{{1,9}}|thirty|forty|fifty|a dozen|{_NUMBER_WORDS})"

# One character for one, so that a position means the same in the text and in its folded copy.
_FOLD = str.maketrans(string.ascii_uppercase + "’‘–—−：，", string.ascii_lowercase + "''---:,")
_EXCERPT_LENGTH = 60


class Scanner:
    """Patterns see the text in lower case, match whole words, and take a space for any gap."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self._folded = text.translate(_FOLD)

    def sees(self, pattern: str) -> re.Match[str] | None:
        return _compile(pattern).match(self._folded, self.position)

    def take(self, pattern: str) -> re.Match[str] | None:
        if match := self.sees(pattern):
            self.position = match.end()
        return match

    def follows(self, word: str) -> bool:
        return self._folded[: self.position].split()[-1:] == [word]

    def since(self, position: int) -> str:
        return self.text[position : self.position].strip()

    @property
    def rest(self) -> str:
        return self.text[self.position :].strip()

    def finish(self, cause: str, **facts: object) -> None:
        """Refuses if more than good manners is left, so that no word is ignored."""
        if not self.sees(rf"(?:[\s,.!]*(?:please|pls|plz|thanks|thank you|thx|instead))*{END}"):
            raise Refusal(cause, text=excerpt(self.rest), **facts)


def attempt(
    read: Callable[Concatenate[Scanner, _P], _T],
) -> Callable[Concatenate[Scanner, _P], _T]:
    """A reader that finds nothing leaves the scanner where it was."""

    @wraps(read)
    def tried(scanner: Scanner, /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        start = scanner.position
        found = read(scanner, *args, **kwargs)
        if not found:
            scanner.position = start
        return found

    return tried


def number(text: str) -> int:
    """The value of what `NUMBER` matched, or of `a`."""
    return int(text) if text.isdecimal() else _VALUES[" ".join(text.split())]


def unquote(text: str) -> str:
    quoted = re.match(QUOTED, text, re.DOTALL)
    return text[1:-1].strip() if quoted and quoted.end() == len(text) else text


def phrase(text: str) -> str:
    """A topic, place or name, without the quotes and punctuation that set it off."""
    text = one_line(text).lstrip(" ,;:").rstrip(" ,;:-–—")
    text = re.sub(r"(?i),? (?:please|pls|plz)[.!]*$", "", text)
    if text.endswith(".") and not re.search(r"\.\w\.$", text):  # D.C. keeps its dot
        text = text.rstrip(".")
    return unquote(text.strip())


def excerpt(text: str) -> str:
    """Short enough to quote back."""
    text = one_line(text).strip(" ,;")
    return text if len(text) <= _EXCERPT_LENGTH else f"{text[:_EXCERPT_LENGTH]}…"


@cache
def _compile(pattern: str) -> re.Pattern[str]:
    spaced = pattern.replace(" ", r"\s+")
    return re.compile(rf"\s*(?:{spaced})(?:(?<!\w)|(?!'?\w))", re.DOTALL)
