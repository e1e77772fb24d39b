"""What a command is, and how one is declared."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import ClassVar, Literal, NamedTuple, TypeVar

from bot.actions.turn import Result, Turn
from bot.chat.grammar.scanner import END, Scanner
from bot.domain.event import Event
from bot.errors import Refusal
from bot.messages import replies
from bot.store import members

Subject = Literal[
    "", "plan", "draft", "host", "sharing", "series", "invite", "guest", "rounds", "me"
]
"""A page of `help`. That for hosts also has the parts `draft`, `sharing` and `series`."""

SET = "(?:(?:set|change) )?(?:the |my )?"
GUESTS = "(?:(?:all )?(?:the |my )?guests|them(?: all)?|everyone|everybody)"
SHOW = "(?:(?:show|list) (?:me )?)?(?:my )?"

COMMANDS: dict[str, type["Command"]] = {}
"""By the name under which an open question stores them."""


@dataclass(frozen=True)
class Command:
    """Names are as typed, or mentions. Times carry the sender's zone."""

    urgent: ClassVar[bool] = False
    """It counts even beyond the sender's rate limit."""
    affects: ClassVar[Literal["nothing", "profile", "answer", "event"]] = "event"
    """What `undo` has to put back: the sender's own settings or answer, or an event of theirs."""

    def __init_subclass__(cls) -> None:
        COMMANDS[cls.__name__] = cls

    @classmethod
    def read(cls, line: "Line") -> "Command":
        """From the words that follow its verb. By default there may be none."""
        line.end()
        return cls()

    @property
    def brings_messages(self) -> bool:
        """The bot would have to write to the sender later, which their `stop` forbids."""
        return False

    def answered(self, reply: str, now: datetime) -> "Command | None":
        """With the detail that it lacked, or None if the reply is about something else."""
        return None

    def question(self, turn: Turn) -> "NeedsYes":
        """How to ask whether this is what the sender meant, if the bot has only guessed it."""
        raise NotImplementedError

    def carry_out(self, turn: Turn) -> Result:
        raise NotImplementedError


@dataclass(frozen=True)
class EventCommand(Command):
    event: int | None = field(default=None, kw_only=True)
    """The event's number, where the sender gave one."""


class NeedsYes(Exception):
    """Raised in place of a step that the sender must agree to. A yes carries out `command`."""

    def __init__(
        self, command: Command, about: str, event: Event | None = None, /, **facts: object
    ) -> None:
        super().__init__(about)
        self.command, self.message, self.event = command, replies.Confirm(about, facts), event


class Reread(Exception):
    """The command has been filled in from its context. Any question is to be about this one."""

    def __init__(self, command: Command) -> None:
        super().__init__()
        self.command = command


@dataclass(frozen=True)
class Offer(Command):
    """A guess, which is put to the sender as a question."""

    guess: Command

    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        raise self.guess.question(turn)


class Verb(NamedTuple):
    name: str
    words: str
    """A pattern for how a message opens. Of several verbs that fit, the longest counts."""
    usage: tuple[str, ...]
    """Examples, for someone who got it wrong."""
    subject: Subject
    command: type[Command]

    def misused(self) -> Refusal:
        return Refusal("usage", verb=self.name, usage=self.usage)


VERBS: dict[str, Verb] = {}
"""`@verb` adds to it."""

_Command = TypeVar("_Command", bound=type[Command])


def verb(
    name: str, subject: Subject, *usage: str, words: str | None = None
) -> Callable[[_Command], _Command]:
    """Declare words that open this command. By default they are its name, and so is its usage."""

    def declare(command: _Command) -> _Command:
        assert name not in VERBS, f"two verbs are called {name}"
        VERBS[name] = Verb(name, words or name, usage or (name,), subject, command)
        return command

    return declare


def whole(phrases: str) -> str:
    """A pattern for words that count only as the whole message."""
    return rf"(?:{phrases})(?=(?:,? please)?{END})"


class Line(Scanner):
    """A message whose verb has been read."""

    def __init__(self, text: str, position: int, opening: Verb, now: datetime) -> None:
        super().__init__(text, now)
        self.position, self.verb = position, opening

    def end(self) -> None:
        """Refuses if more than good manners is left."""
        self.finish("usage", verb=self.verb.name, usage=self.verb.usage)

    def event(self, pattern: str) -> int | None:
        """An event's number, from the pattern's first group."""
        match = self.take(pattern)
        return int(match[1]) if match else None

    def event_before_text(self) -> int | None:
        """`tell 12 we're upstairs`, but not `tell 10 minutes to go`."""
        opening = rf"(?:i|we|it|the)(?:'\w+)?|{GUESTS}|bring|please|sorry|see"
        return self.event(rf"(\d{{1,9}})(?= (?:{opening})\b)")

    def whole_event(self) -> int | None:
        """All that may follow `send` or `cancel`: words for the event, and its number."""
        self.take(r"(?:out )?(?:it|this|them|(?:the|my|this) (?:event|draft)|(?:the )?invit\w+)")
        event = self.event(r"(?:of |for )?(?:event |draft )?#?(\d{1,9})")
        self.take("out")
        self.take("now")
        self.end()
        return event

    @property
    def wonders(self) -> bool:
        """A question such as `cancel?` does nothing yet, where the deed cannot be taken back."""
        return self.text.endswith("?") and not re.match(r"(?i)(?:can|could) ", self.text)

    def surely(self, command: Command) -> Command:
        return Offer(command) if self.wonders else command


def carry_out(turn: Turn, command: Command) -> Result:
    member = members.find(turn.db, turn.sender)
    if member and member.consent == "stop" and command.brings_messages:
        raise Refusal("stopped")
    return command.carry_out(turn)
