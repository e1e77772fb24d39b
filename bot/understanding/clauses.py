"""A message's clauses, and what their form says whatever the model makes of their words."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import dropwhile
from typing import NamedTuple

from bot.understanding.words import PAUSE, QUESTION, listed, word_lists

_CONDITIONS = r"\b(?:(?:as|so) long as|on condition|depending|only when)\b"
_AGREEING_QUESTION = ["why", "not"]


class Clause(NamedTuple):
    start: int
    end: int
    """Where it is in the message, with its closing punctuation."""
    words: list[str]
    """Without punctuation, or an opening `but`."""
    asks: bool

    @property
    def conditional(self) -> bool:
        plainly = not listed("classes", "condition").isdisjoint(self.words)
        return plainly or bool(re.search(_CONDITIONS, " ".join(self.words)))


def clauses_of(text: str, words_of: Callable[[str], list[str]]) -> list[Clause]:
    clauses = []
    for start, end in _spans(text):
        marked = words_of(text[start:end])
        words = [word for word in marked if word not in (PAUSE, QUESTION)]
        if words := list(dropwhile(listed("clauses", "linking").__contains__, words)):
            asks = QUESTION in marked or _opens_as_question(words)
            clauses.append(Clause(start, end, words, asks and words[-2:] != _AGREEING_QUESTION))
    return clauses


def without_linking_words(remark: str) -> str:
    """Trim a remark's edges: `but I'm vegetarian,` becomes `I'm vegetarian`."""
    linking = "|".join(word_lists("clauses")["linking"])
    opening = rf"(?i)^(?:(?:{linking})\b[\s,]*)+"
    return re.sub(opening, "", remark.strip()).rstrip(" \n,;:-–—")


def _spans(text: str) -> Iterator[tuple[int, int]]:
    start = 0
    for border in _borders().finditer(text):
        yield start, border.end()
        start = border.end()
    yield start, len(text)


@cache
def _borders() -> re.Pattern[str]:
    joining = "|".join(word_lists("clauses")["joining"])
    answer = "y+e+s+|yeah|yep|yup|sure|no+|nope|nah|maybe"
    return re.compile(
        rf"""
          [.,;:!?]+ (?=\s|$) | [,;!?]+ (?=[^\W\d]) | \.\.+ | [\n—…。、？] | \s[-–]\s
        | \s (?=(?:{joining})\s+\w)
        | ^\s*(?:{answer})\s (?=(?:{answer}|i|im|ill|we|and|can|could|is)\b)
        """,
        re.VERBOSE | re.IGNORECASE,
    )


def _opens_as_question(words: list[str]) -> bool:
    """`may i bring a friend` and `where is it`, but not `do it` or `what a good idea`."""
    if len(words) < 2:
        return False
    first, second = words[:2]
    if first in listed("classes", "asking"):
        return second != "a" and (second in listed("classes", "auxiliary") or len(words) > 2)
    if first in ("do", "have"):
        return second in ("i", "we", "you", "they")
    return first in listed("classes", "auxiliary") and second in listed("clauses", "subject")
