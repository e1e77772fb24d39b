"""Replies that are about no single event: a member's settings, lists, help and refusals."""

from collections.abc import Mapping
from dataclasses import field
from datetime import datetime, timedelta
from typing import Literal, NamedTuple, Self

from bot.domain.busy import Busy, Hours, by_hours
from bot.domain.event import Event, EventStage
from bot.domain.people import Holdings, PersonId, Preferences
from bot.domain.series import Series
from bot.domain.views import EventView, GuestView, event_view
from bot.errors import Refusal
from bot.messages.of_rounds import Listed
from bot.messages.policy import Message, Policy, kind


@kind("error", Policy(buttons="offers"))
class Refused(Message):
    cause: str
    facts: Mapping[str, object] = field(default_factory=dict)
    offers: tuple[str, ...] | None = None
    """If it is a question, some answers as they would be typed."""

    def awaits_reply(self) -> bool:
        return self.offers is not None

    @classmethod
    def of(cls, refusal: Refusal) -> Self:
        return cls(refusal.cause, refusal.facts)


@kind("which", Policy(asks=True, buttons="events"))
class WhichEvent(Message):
    events: tuple[EventView, ...]


@kind("question", Policy(asks=True, buttons="confirm"))
class Confirm(Message):
    """A guess, or a step that cannot be taken back. A yes carries it out."""

    about: str
    """Which case of the template it is."""
    facts: Mapping[str, object] = field(default_factory=dict)


@kind("dropped")
class Dropped(Message):
    """The bot has let its question go."""

    had_question: bool = True


@kind("undone")
class Undone(Message):
    """The member's settings are as they were."""


@kind("passed_on")
class PassedOn(Message):
    to: tuple[PersonId, ...]
    remark: str = ""
    """If it was only a part of their message."""


@kind("help")
class Help(Message):
    subject: str
    tones: tuple[str, ...]
    examples: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """One of each command, by the part of the page on which it stands."""


class Hosted(NamedTuple):
    event: EventView
    stage: EventStage
    coming: int
    """With the host."""


@kind("events")
class Agenda(Message):
    hosting: tuple[Hosted, ...] = ()
    series: tuple[Series, ...] = ()
    invitations: tuple[GuestView, ...] = ()
    rounds: tuple[Listed, ...] = ()


class OpenSeat(NamedTuple):
    event: EventView
    free: int
    by_approval: bool

    @classmethod
    def of(cls, event: Event) -> Self:
        return cls(event_view(event), event.free_seats, event.arrangements.joining == "approval")


@kind("whats_on", Policy(buttons="tables"))
class WhatsOn(Message):
    tables: tuple[OpenSeat, ...]
    passed_on: bool = False
    """They asked to join something that is not open. If it exists, its host has been asked."""
    rounds: tuple[Listed, ...] = ()


@kind("series")
class SeriesList(Message):
    action: str
    series: tuple[Series, ...]


@kind("review")
class ReviewLink(Message):
    link: str
    life: timedelta
    admin: bool
    local: bool
    """It opens only on the bot's own machine."""


@kind("my_page")
class MemberLink(Message):
    link: str
    life: timedelta
    local: bool


@kind("preference")
class Preference(Message):
    what: str
    topics: tuple[str, ...]
    people: tuple[PersonId, ...]
    undo: bool
    mutual: bool

    @property
    def values(self) -> tuple[str, ...]:
        return self.topics or self.people


@kind("setting")
class Setting(Message):
    what: Literal["balance", "timezone", "busy", "hidden", "shown"]
    balance: float | None = None
    local_time: datetime | None = None
    busy: tuple[Busy, ...] = ()
    standing: tuple[EventView, ...] = ()
    """Invitations that fall in the busy times, and hold all the same."""

    @property
    def value(self) -> object:
        return {"balance": self.balance, "timezone": self.local_time, "busy": self.busy}.get(
            self.what
        )


@kind("calendar")
class CalendarNews(Message):
    outcome: Literal["read", "failing", "removed"]
    count: int = 0
    skipped: int = 0
    """Entries that could not be read."""


@kind("me")
class Me(Message):
    stopped: bool
    paused: datetime | None
    said: Preferences
    mutual: bool
    busy: tuple[Busy, ...]
    calendar: bool
    synced: Holdings
    invitations: Mapping[str, int]
    hidden: bool = False
    avoids_gone: int = 0
    """People whom they avoid, and whose names the bot no longer knows."""
    usually_free: tuple[Busy, ...] = ()
    always: tuple[str, ...] = ()
    """With `never`, the topics of the rounds for which they have a standing answer."""
    never: tuple[str, ...] = ()
    rounds: Mapping[str, int] = field(default_factory=dict)

    @property
    def usual_hours(self) -> tuple[Hours, ...]:
        return by_hours(self.usually_free)


@kind("started")
class Started(Message):
    pass


@kind("paused")
class Paused(Message):
    until: datetime


@kind("stopped")
class Stopped(Message):
    released: int
    hosting: bool
    series: bool


@kind("forgotten")
class Forgotten(Message):
    pass


@kind("alert")
class Alert(Message):
    """For the admins. It is worded by whatever found the problem, as a line of the log is."""

    problem: str
