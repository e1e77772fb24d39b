"""Whom a host's words are for, when they open with names: `tell Ben the door is open`."""

import re

from bot.actions.turn import Turn
from bot.chat import lookup
from bot.chat.grammar.scanner import unquote
from bot.chat.grammar.spelling import closest
from bot.domain.event import SENT

_LONGEST_NAME = 3
"""In words."""
_AFTER_A_NAME = r"(?i)(?:i|we|that|the|to)\b"
_OPENERS = (
    r"(?i)sorry|hi|hey|hello|so|ok|okay|fyi|btw|oops|\w{4,}ly|now|\w+day|tonight|tomorrow|please|"
    "remember|reminder|note|yes|no|thanks|if|when|as|hope|bring|meet|come|go|use|take|ring|find|"
    "we|the|it"
)
"""Words that have a capital only because they come first."""


def opening_names(turn: Turn, text: str) -> tuple[tuple[str, ...], str]:
    """The names that a text opens with, and the rest of it."""
    names: list[str] = []
    words = text.split(" ")
    while length := _name_length(turn, words):
        names.append(" ".join(words[:length]).rstrip(",:"))
        last, words = words[length - 1], words[length:]
        joined = words[:1] in (["and"], ["&"]) and _name_length(turn, words[1:])
        if not (joined or (last.endswith(",") and _name_length(turn, words))):
            break
        words = words[1:] if joined else words
    if not names and _may_be_a_name(turn, words):
        names, words = [words[0].rstrip(",:")], words[1:]
    rest = re.sub(r"^that (?=\w+\b.* )", "", " ".join(words)) if names else text
    return tuple(names), unquote(rest)


def _name_length(turn: Turn, words: list[str]) -> int:
    """How many of the first words are someone's name. At least one word must be left to tell."""
    for length in range(min(_LONGEST_NAME, len(words) - 1), 0, -1):
        name = " ".join(words[:length]).rstrip(",:")
        if (
            len(name) > 1
            and re.search(r"\w", words[length - 1])
            and not re.search(r"['’]", words[length - 1][-3:])
            and lookup.matching(turn, name)
        ):
            return length
    return 0


def _may_be_a_name(turn: Turn, words: list[str]) -> bool:
    """The first word is no member's name, but may be a slip, or that of a guest who has left."""
    first, rest = words[0].rstrip(",:"), " ".join(words[1:])
    if re.match(r"<?@\S", first):
        return True
    asked = (p for event in lookup.run_by_sender(turn, stages=SENT) for p in event.invitations)
    guests = [word for person in asked for word in turn.name(person).lower().split()[:1]]
    if rest and first.lower() in guests:
        return True
    if not re.match(_AFTER_A_NAME, rest) or re.fullmatch(_OPENERS, first):
        return False
    return bool(re.fullmatch("[A-Z][a-z]+", first) or closest(first.lower(), guests))
