"""One message, from its text to its command."""

import re
from dataclasses import replace
from datetime import datetime

from bot import limits
from bot.chat.commands import Command, EventCommand, Numbers, Stop
from bot.chat.grammar.moments import read_when
from bot.chat.grammar.replies import read_farewell, read_reply
from bot.chat.grammar.scanner import END, Scanner, unquote
from bot.chat.grammar.spelling import closest
from bot.chat.grammar.values import within
from bot.chat.grammar.verbs import EVENT, VERBS, WORDS
from bot.errors import Refusal
from connectors.text import printable

_PREAMBLE = (
    r"(?:please|pls|plz|hi|hey|hello|ok|okay|yes|actually|great|perfect|looks good|thanks|"
    r"(?:can|could) you|let'?s|i(?:'d like| would like| want) to(?= plan))[,.!]*|[/!]"
)
_LAST_EVENT = re.compile(
    r"(?i)(?:(?<!\S)(?:(?:to|from|for|of) )?(?:event |draft )?\(?#(\d{1,9})\)?)[.!]?$"
)
_HAS_ITS_OWN_NUMBER = re.compile(
    r"(?i)\b(?:room|table|gate|door|flat|apt\.?|apartment|suite|unit|court|lane|platform|pier|"
    r"bus|series) #\d+\W?$"
)
_BUTTON = r"(yes|no|maybe|great|okay|bad|all|none)(?: (?:to|for))?(?: event)? (\d{1,9})[.!]*$"
_KEYCAPS = {":one:": "1 ", ":two:": "2 ", ":three:": "3 ", ":four:": "4 ", "\u20e3": " "}
_NUMBERS = re.compile(
    r"(?i)(?:(?:yes|only|just|options?|numbers?|i can do)[ ,:]+)*"
    r"(\d{1,9}(?:(?:[\s,;&+/]|and|or)+\d{1,9})*)"
    r"(?:,? (?:only|please|works?(?: for me)?|suits?(?: me)?|thanks))*[.!)]*"
)


def parse(text: str, now: datetime) -> Command:
    """`now` is in the sender's zone, and so is every time in the command."""
    text = _tidy(within(text.strip(), limits.MESSAGE_LENGTH, "message"))
    event, bare = _split_event(text)
    if event is not None and not bare:
        return Numbers((event,))
    if event is None:
        return _read(text, now)
    command = _read(bare, now)
    if not isinstance(command, EventCommand):
        # `like #1` and `plan a talk for 6 in #2027` have a number of their own.
        return command if text.startswith("#") else _read(text, now)
    if command.event not in (None, event):
        raise Refusal("said_twice", what="event")
    return replace(command, event=event)


def _tidy(text: str) -> str:
    """Without invisible characters, runs of blanks, or marks around the whole of it."""
    text = re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", printable(text))
    text = re.sub(r"[^\S\n]+", " ", text)
    text = re.sub(r" ?\n ?(\n)?\s*", lambda gap: "\n\n" if gap[1] else "\n", text).strip()
    if marked := re.fullmatch(r"([*_`]{1,3})([^*_`]+)\1", text):
        text = marked[2].strip()
    return unquote(text)


def _split_event(text: str) -> tuple[int | None, str]:
    """`#12` at the start, after the first word, or at the end."""
    scanner = Scanner(text)
    if match := scanner.take(rf"{EVENT}[:,.]?"):
        return int(match[1]), scanner.rest
    if (match := scanner.take(rf"((?!series)[a-z]+) {EVENT}[:,]?")) and (
        scanner.rest or match[1] not in ("like", "dislike", "unlike", "undislike")
    ):
        return int(match[2]), f"{match[1]} {scanner.rest}".strip()
    if (match := _LAST_EVENT.search(text)) and not _HAS_ITS_OWN_NUMBER.search(text):
        return int(match[1]), text[: match.start()].strip()
    return None, text


def _read(text: str, now: datetime) -> Command:
    if button := Scanner(text).sees(_BUTTON):
        reply = read_reply(button[1])
        assert isinstance(reply, EventCommand)
        return replace(reply, event=int(button[2]))
    command = (
        _read_numbers(text) or _read_verb(text, now) or read_farewell(text) or _read_stop(text)
    )
    command = command or read_reply(text)
    if command is None:
        raise _puzzled(text)
    return command


def _read_verb(text: str, now: datetime) -> Command | None:
    scanner = Scanner(text)
    while True:
        for pattern, read in VERBS.items():
            if scanner.take(rf"(?:{pattern})(?:\s*:(?!\S+:))?"):
                return read(scanner, now)
        if not scanner.take(_PREAMBLE):
            return None


def _read_numbers(text: str) -> Numbers | None:
    for keycap, digit in _KEYCAPS.items():
        text = text.replace(keycap, digit)
    match = _NUMBERS.fullmatch(text.replace("\ufe0f", "").strip())
    if not match:
        return None
    return Numbers(tuple(dict.fromkeys(map(int, re.findall(r"\d+", match[1])))))


def _read_stop(text: str) -> Stop | None:
    """Whatever else opens with the word is taken at its word, since `start` undoes it."""
    scanner = Scanner(text)
    if not scanner.take("(?:please )?stop") or scanner.sees("by|over|in|at"):
        return None
    if scanner.sees(rf"#?\d+{END}|(?:the |this |my )?(?:event|draft)"):
        raise Refusal("stop_what")
    return Stop()


def _puzzled(text: str) -> Refusal:
    """The text itself is not repeated: it may be long, or a calendar's secret address."""
    scanner = Scanner(text)
    if scanner.sees(r"<?(?:https?|webcals?)://"):
        return Refusal("usage", verb="calendar")
    if read_when(scanner) and scanner.sees(END):
        return Refusal("time_alone")
    word = re.match(r"(?:please )?\W*([^\W\d_]{3,20})\b", text.lower())
    if word and word[1] not in _EVERYDAY and (meant := closest(word[1], WORDS)):
        return Refusal("mistyped", verb="forget me" if meant == "forget" else meant)
    return Refusal("not_understood")


_EVERYDAY = frozenset(("and", "not", "well", "yet", "more", "love", "live", "none", "one", "end"))
