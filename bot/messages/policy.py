"""What a kind of message is, and the table of all kinds."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from typing import ClassVar, Literal, NamedTuple, Self, TypeVar, dataclass_transform

from bot.domain.event import Event

FEEDBACK_WINDOW = timedelta(days=3)
NEEDED_AHEAD = timedelta(hours=1)
"""Guests must hear of a change this long before the start, even in their quiet hours."""

Expiry = Callable[[Event, str], datetime | None]
"""From the event and the reader, the time after which a message is better not sent at all."""


def at_start(event: Event, _: str) -> datetime:
    return event.starts


def at_end(event: Event, _: str) -> datetime:
    return event.ends


def at_deadline(event: Event, guest: str) -> datetime | None:
    return event.invitations[guest].deadline


def after_feedback(event: Event, _: str) -> datetime:
    return event.ends + FEEDBACK_WINDOW


@dataclass(frozen=True)
class Policy:
    reader: Literal["guest", "host", "channel", "group", "anyone"] = "anyone"
    """A host's message names guests, so it goes only to a role that may see them. One for a
    channel is a public post, and one for a group opens a chat among the people at a table."""
    question: Literal["invitation", "again", "reminder"] | None = None
    """It asks a guest something, and a reaction answers it.

    An `invitation` is the first that they hear of the event. Its delivery starts their time to
    answer, and so does that of a question that is asked `again`.
    """
    asks: bool = False
    """It awaits a reply, though it is no such question."""
    pressing: bool = False
    """It goes out in quiet hours, if the morning would be too late. Others wait."""
    expires: Expiry | None = None
    voided_by: Literal["new state", "next of its kind"] | None = None
    """What takes it back while it is unsent: a change in the reader's state as a guest, or a
    later message of the same kind about the same event."""
    merges: bool = False
    """It tells how things stand as it is sent, so several that wait together go as one."""
    buttons: str | None = None
    """The name of a set in `parts/buttons.j2`."""
    calendar: bool = False
    """It carries a calendar file, if the reader's last one is out of date."""
    report_loss: bool = False
    """If it cannot be delivered, the host is asked to pass it on."""
    promised: bool = False
    """Later versions keep its template's variables, and `preview --all` shows a sample."""

    @property
    def for_many(self) -> bool:
        return self.reader in ("channel", "group")

    @property
    def starts_clock(self) -> bool:
        return self.question in ("invitation", "again")


@dataclass(frozen=True)
class Message:
    """Its fields and properties are the variables of its template."""

    kind: ClassVar[str]
    """The name of its template."""
    policy: ClassVar[Policy]

    def as_of(self, event: Event, reader: str) -> Self | None:
        """What is still true of it, now that it is being delivered. None if nothing is."""
        return self

    def awaits_reply(self) -> bool:
        return self.policy.asks or self.policy.question is not None

    def meaning_of(self, agrees: bool) -> str | None:
        """The command that a plain yes or no to this message stands for, as it would be typed."""
        return None

    def writer(self) -> str | None:
        """The member whose own words it passes on, to whom a reply would go."""
        return None


def variables_of(record: type) -> list[str]:
    """The names of a dataclass's fields and properties, which a template may use."""
    derived = [name for name in dir(record) if isinstance(getattr(record, name), property)]
    return [field.name for field in fields(record)] + derived


KINDS: dict[str, type[Message]] = {}
"""The table of kinds. `@kind` adds a row."""

_Kind = TypeVar("_Kind", bound=type[Message])


@dataclass_transform(frozen_default=True)
def kind(name: str, policy: Policy | None = None) -> Callable[[_Kind], _Kind]:
    """Make a class a frozen dataclass, and enter it in the table under its template's name."""

    def enter(record: _Kind) -> _Kind:
        assert name not in KINDS, f"two kinds of message are called {name}"
        record.kind, record.policy = name, policy or Policy()
        KINDS[name] = dataclass(frozen=True)(record)
        return record

    return enter


def kinds_that(holds: Callable[[Policy], object]) -> list[str]:
    return [name for name, record in KINDS.items() if holds(record.policy)]


class Notice(NamedTuple):
    """A message, addressed."""

    to: str
    message: Message
    event: int | None = None
    expires: datetime | None = None
    needed_by: datetime | None = None
    """It goes out in quiet hours, if those last beyond this."""
    round: int | None = None
    """If it is about a round as a whole, and no table of it."""

    @classmethod
    def about(cls, event: Event, to: str, message: Message, before: Event | None = None) -> Self:
        """Pressing news must reach a guest before they set out, for the old time or the new."""
        policy = message.policy
        if not (policy.pressing and policy.expires):
            return cls(to, message, event.id, policy.expires(event, to) if policy.expires else None)
        both = (event, before or event)
        expires = max(filter(None, (policy.expires(each, to) for each in both)))
        return cls(to, message, event.id, expires, min(e.starts for e in both) - NEEDED_AHEAD)
