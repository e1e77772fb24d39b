"""One message, from its text to its command."""

import re
from dataclasses import replace
from datetime import datetime
from typing import cast

from bot import limits
from bot.chat.commands import Answer, Command, EventCommand, Numbers, Offer
from bot.chat.grammar.scanner import Scanner, unquote
from bot.chat.grammar.values import within
from bot.chat.reading.farewells import read_farewell
from bot.chat.reading.numbers import read_numbered_reply, read_numbers
from bot.chat.reading.replies import read_reply
from bot.chat.reading.verbs import read_verb
from bot.domain.event import Rsvp
from bot.errors import Refusal
from connectors.text import printable

_EVENT = r"(?:(?:event|draft) #?|#)(\d{1,9})"
_LAST_EVENT = re.compile(
    r"(?i)(?:(?<!\S)(?:(?:to|from|for|of) )?(?:event |draft )?\(?#(\d{1,9})\)?)[.!]?$"
)
_HAS_ITS_OWN_NUMBER = re.compile(
    r"(?i)\b(?:room|table|gate|door|flat|apt\.?|apartment|suite|unit|court|lane|platform|pier|"
    r"bus|series|at|in|is|are|re|number) #\d+\W?$"
)


def parse(text: str, now: datetime) -> Command:
    """`now` is in the sender's zone, and so is every time in the command."""
    text = tidy(text)
    event, bare = split_event(text)
    if event is not None and not bare:
        return Numbers((event,))
    if event is None:
        return _read(text, now)
    if remark := re.fullmatch(r"(?is)(yes|no|maybe) #\d+[,:] (.+)", text):
        reply = cast(Rsvp, remark[1].lower())
        return Answer(reply, remark=remark[2], event=event)
    command = _read(bare, now)
    if isinstance(command, Offer):
        return about_event(command, event)
    if not isinstance(command, EventCommand):
        # `like #1` and `plan a talk for 6 in #2027` have a number of their own.
        return command if text.startswith("#") else _read(text, now)
    if command.event not in (None, event):
        raise Refusal("said_twice", what="event")
    return replace(command, event=event)


def about_event(command: Command, number: int | None) -> Command:
    """With this event's number, if it is about an event and names none."""
    if isinstance(command, Offer):
        return Offer(about_event(command.guess, number))
    if isinstance(command, EventCommand) and command.event is None:
        return replace(command, event=number)
    return command


def tidy(text: str) -> str:
    """Without invisible characters, runs of blanks, or marks around the whole of it."""
    within(text.strip(), limits.MESSAGE_LENGTH, "message")
    text = re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", printable(text))
    text = re.sub(r"[^\S\n]+", " ", text)
    text = re.sub(r" ?\n ?(\n)?\s*", lambda gap: "\n\n" if gap[1] else "\n", text).strip()
    if marked := re.fullmatch(r"([*_`]{1,3})([^*_`]+)\1", text):
        text = marked[2].strip()
    return unquote(text)


def split_event(text: str) -> tuple[int | None, str]:
    """`#12` at the start, after the first word, or at the end. `tell 12: …` needs no sign."""
    scanner = Scanner(text)
    if match := scanner.take(rf"{_EVENT}[:,.]?"):
        return int(match[1]), scanner.rest
    match = scanner.take(rf"((?!series)[a-z]+) (?:{_EVENT}[:,]?|(\d{{1,9}}):(?=\s))")
    if match and (scanner.rest or not match[1].endswith("like")):
        return int(match[2] or match[3]), f"{match[1]} {scanner.rest}".strip()
    if (match := _LAST_EVENT.search(text)) and not _HAS_ITS_OWN_NUMBER.search(text):
        return int(match[1]), text[: match.start()].strip()
    return None, text


def _read(text: str, now: datetime) -> Command:
    command = (
        read_numbered_reply(text)
        or read_numbers(text)
        or read_verb(text, now)
        or read_farewell(text)
        or read_reply(text)
    )
    if not command:
        raise Refusal("not_understood")
    return command
