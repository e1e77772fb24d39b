"""A question is a command with something missing, such as a yes, an event or a topic."""

import json
import re
from dataclasses import dataclass, fields, is_dataclass, replace
from datetime import datetime, timedelta
from typing import Literal, Self, cast

from bot.actions.turn import Turn
from bot.chat import lookup
from bot.chat.commands.answering import Answer, Answers
from bot.chat.commands.base import COMMANDS, Command, EventCommand, Offer
from bot.chat.reading import parse
from bot.errors import Refusal
from bot.store import dialogue, events
from bot.store.encoding import structure, unstructure

LIFE = timedelta(hours=12)

Slot = Literal["yes", "event", "person", "topic", "choice", "detail"]

_SHORT_REPLY = 4
"""In words."""
_ALL_OF_THEM = re.compile(r"(?i)(?:both|all)(?: of them)?(?:,? please)?\W*")
_POSITIONS = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}


@dataclass(frozen=True)
class Gap:
    slot: Slot
    events: tuple[int, ...] = ()
    """To choose among."""
    name: str = ""
    """As typed. It could be any of `people`."""
    people: tuple[str, ...] = ()
    guessed: bool = False
    """Once it is filled, the command still needs a yes."""


@dataclass(frozen=True)
class Question:
    command: Command
    gap: Gap
    age: dialogue.Age = dialogue.Age.FRESH

    @classmethod
    def about(cls, command: Command, gap: Gap) -> Self:
        """A guess that lacks something stays a guess once that is filled in."""
        if isinstance(command, Offer):
            return cls(command.guess, replace(gap, guessed=True))
        return cls(command, gap)

    def answered(self, turn: Turn, reply: str, now: datetime) -> Command | None:
        """The command with the reply in its gap, or None if the reply is about something else."""
        filled = self._filled(turn, reply, now)
        return Offer(filled) if filled and self.gap.guessed else filled

    def again(self) -> Command | None:
        """The command as it stands, where carrying it out can do nothing but ask once more.

        Where there was a choice, only one candidate may be left by now, and it would go ahead.
        """
        if self.gap.slot not in ("topic", "detail"):
            return None
        return Offer(self.command) if self.gap.guessed else self.command

    def _filled(self, turn: Turn, reply: str, now: datetime) -> Command | None:
        if self.gap.slot == "event" and _ALL_OF_THEM.fullmatch(reply) and not self.gap.guessed:
            return _for_each(self.command, self.gap.events)
        if self.gap.slot == "event" and isinstance(self.command, EventCommand):
            number = self._event(turn, reply)
            return replace(self.command, event=number) if number else None
        if self.gap.slot == "person":
            person = self._person(turn, reply)
            return _naming(self.command, self.gap.name, person) if person else None
        fresh = self.age is dialogue.Age.FRESH
        if self.gap.slot == "topic" and not (fresh or len(reply.split()) <= _SHORT_REPLY):
            return None  # most sentences hold something that could pass for a topic
        return None if self.gap.slot == "yes" else self.command.answered(reply, now)

    def _event(self, turn: Turn, reply: str) -> int | None:
        numbers = self.gap.events
        if typed := re.fullmatch(r"(?i)(?:event |draft |number )?#?(\d{1,9})\W*", reply):
            return int(typed[1]) if int(typed[1]) in numbers else None
        if (index := _position(reply, len(numbers))) is not None:
            return numbers[index]
        candidates = [event for number in numbers if (event := events.find(turn.db, number))]
        short = len(reply.split()) <= 4 and not _is_command(reply, turn.now)
        meant = lookup.by_topic(candidates, reply, turn, or_day=True) if short else []
        return meant[0].id if len(meant) == 1 else None

    def _person(self, turn: Turn, reply: str) -> str | None:
        people = self.gap.people
        if reply.isdecimal() and 1 <= int(reply) <= len(people) and reply not in people:
            return people[int(reply) - 1]
        if (index := _position(reply, len(people))) is not None:
            return people[index]
        meant = set(people).intersection(lookup.matching(turn, reply.strip(" .!"), among=people))
        return meant.pop() if len(meant) == 1 else None


def ask(turn: Turn, command: Command, gap: Gap) -> None:
    """It takes the place of any earlier question."""
    asked = Question.about(command, gap)
    name = type(asked.command).__name__
    record = json.dumps([name, unstructure(asked.command), unstructure(asked.gap)])
    dialogue.ask(turn.db, turn.sender, record, turn.now, turn.now + LIFE)


def pending(turn: Turn) -> Question | None:
    found = dialogue.pending(turn.db, turn.sender, turn.now)
    if found is None:
        return None
    if found.record is None:
        return _from_text(found, turn)
    name, command, gap = json.loads(found.record)
    return Question(structure(command, COMMANDS[name]), structure(gap, Gap), found.age)


def drop_if_settled(turn: Turn, command: Command) -> None:
    """Someone who has typed the whole command again, or answered outright, owes no reply."""
    question = pending(turn)
    if question and type(question.command) is type(command):
        dialogue.drop_question(turn.db, turn.sender)


def _from_text(found: dialogue.Pending, turn: Turn) -> Question | None:
    """Version 0.1 kept the message that it asked about."""
    try:
        command = parse(found.text, found.typed.astimezone(turn.zone(turn.sender)))
    except Refusal:
        return None
    return Question(
        command, Gap("event" if found.events else "detail", tuple(found.events)), found.age
    )


def _for_each(command: Command, numbers: tuple[int, ...]) -> Command | None:
    """Only an answer can be given for several events at once."""
    if not isinstance(command, Answer):
        return None
    return Answers(tuple(replace(command, event=number) for number in numbers))


def _is_command(text: str, now: datetime) -> bool:
    try:
        return bool(parse(text, now))
    except Refusal:
        return False


def _position(reply: str, count: int) -> int | None:
    match = re.fullmatch(rf"(?:the )?({'|'.join(_POSITIONS)})(?: one)?\W*", reply.lower())
    return _POSITIONS[match[1]] if match and _POSITIONS[match[1]] < count else None


def _naming(command: Command, typed: str, person: str) -> Command:
    """The command with an id wherever it had the name that was in doubt."""

    def swapped(value: object) -> object:
        if is_dataclass(value) and not isinstance(value, type):
            names = (
                each.name
                for each in fields(value)
                if each.name.endswith(("name", "names")) or is_dataclass(getattr(value, each.name))
            )
            return replace(value, **{name: swapped(getattr(value, name)) for name in names})
        if isinstance(value, tuple):
            return tuple(map(swapped, value))
        return person if value == typed else value

    return cast(Command, swapped(command))
