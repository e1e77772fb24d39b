"""What a host hears about an event, or an admin who acts for them."""

from collections.abc import Mapping
from dataclasses import field, replace
from datetime import datetime
from typing import Literal, NamedTuple, Self

from bot.domain.event import INVOLVED, SENT, Arrangements, Event, EventStage, GuestState
from bot.domain.guest_list import Guest, Remark
from bot.domain.people import PersonId
from bot.domain.series import Series
from bot.domain.views import QUEUED, EventView, host_view
from bot.messages.policy import Message, Policy, after_feedback, at_start, kind

HOST = Policy(reader="host")
DECISION = replace(
    HOST, asks=True, buttons="yes or no", expires=at_start, voided_by="next of its kind"
)
WITH_CALENDAR = replace(HOST, calendar=True)


@kind("draft", replace(HOST, asks=True, voided_by="next of its kind", buttons="draft"))
class Draft(Message):
    guests: tuple[Guest, ...]
    remarks: tuple[Remark, ...]
    free: int
    """Seats for which nobody was found."""
    series: Series | None
    sending: bool
    """Its series sends it without the host's word."""
    unchanged: bool
    missing: tuple[PersonId, ...] = ()
    """Asked for by name, and not available."""
    clashes: tuple[EventView, ...] = ()
    """The host's other events at that time."""
    host_busy: bool = False
    arrangements: Arrangements = field(default_factory=Arrangements)

    def as_of(self, event: Event, reader: str) -> Self:
        return replace(self, arrangements=event.arrangements)


@kind("unsent", DECISION)
class Unsent(Message):
    """A series' draft, while there is still time to send it."""

    guests: tuple[PersonId, ...] = ()

    def as_of(self, event: Event, reader: str) -> Self | None:
        waiting = event.stage is EventStage.DRAFT
        return replace(self, guests=tuple(event.invitations)) if waiting else None

    def meaning_of(self, agrees: bool) -> str:
        return "send" if agrees else "cancel?"


@kind("skipped", HOST)
class Skipped(Message):
    """A series' date for which no group was found. The draft is gone, so this describes it."""

    event: EventView
    cause: str
    facts: Mapping[str, object]


@kind("sent", WITH_CALENDAR)
class Sent(Message):
    guests: tuple[PersonId, ...]
    skipped: tuple[PersonId, ...]
    """In the draft, but no longer available."""
    held: int
    """How many of the guests are in their quiet hours."""
    until: datetime | None


Alteration = Literal[
    "time", "hour", "place", "size", "note", "tone", "added", "dropped", "message", "discarded",
    "cancelled", "replaced", "kept", "attended", "cohost", "no cohost", "offered", "not taken over",
]  # fmt: skip


@kind("changed", WITH_CALENDAR)
class Changed(Message):
    what: Alteration
    guests: tuple[PersonId, ...] = ()
    """Whom it concerns."""
    clashes: tuple[EventView, ...] = ()
    """After a move, the host's other events at that time."""


@kind("done")
class Done(Message):
    """In place of any message that names guests, for an admin who is one of them."""


@kind("replan", HOST)
class Replan(Message):
    declined: tuple[PersonId, ...]
    silent: tuple[PersonId, ...]
    unreachable: tuple[PersonId, ...]
    asked: tuple[Guest, ...]
    empty: int
    too_late: bool
    undecided: tuple[PersonId, ...] = ()

    def as_of(self, event: Event, reader: str) -> Self | None:
        """Someone may have changed their mind since, or an invitation been called back."""
        involved = set(event.guests(*INVOLVED))

        def still_out(people: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(person for person in people if person not in involved)

        now = replace(
            self,
            declined=still_out(self.declined),
            silent=still_out(self.silent),
            unreachable=still_out(self.unreachable),
            asked=tuple(guest for guest in self.asked if guest.id in involved),
            empty=min(self.empty, event.empty_seats),
            undecided=still_out(self.undecided),
        )
        news = any((now.declined, now.silent, now.unreachable, now.undecided, now.asked, now.empty))
        return now if news and event.stage in SENT else None


@kind("full", replace(WITH_CALENDAR, voided_by="next of its kind"))
class Full(Message):
    guests: tuple[PersonId, ...] = ()
    plus_ones: tuple[PersonId, ...] = ()

    def as_of(self, event: Event, reader: str) -> Self | None:
        view = host_view(event)
        now = replace(self, guests=view.who(GuestState.CONFIRMED), plus_ones=view.plus_ones)
        return now if event.full and event.stage in SENT else None


@kind("poll_closed", WITH_CALENDAR)
class PollClosed(Message):
    guests: tuple[PersonId, ...] = ()
    full: bool = False

    def as_of(self, event: Event, reader: str) -> Self | None:
        guests = tuple(event.guests(GuestState.CONFIRMED))
        return replace(self, guests=guests, full=event.full) if event.stage in SENT else None


@kind("poll_failed", HOST)
class PollFailed(Message):
    pass


@kind("undelivered", HOST)
class Undelivered(Message):
    guest: PersonId


@kind("not_posted", HOST)
class NotPosted(Message):
    channel: str


@kind("unopened", HOST)
class Unopened(Message):
    guest: PersonId

    def as_of(self, event: Event, reader: str) -> Self | None:
        return self if self.guest in event.guests(GuestState.INVITED) else None


@kind("status", HOST)
class Status(Message):
    stage: EventStage = EventStage.DRAFT
    guests: Mapping[str, tuple[PersonId, ...]] = field(default_factory=dict)
    """By their answer."""
    votes: tuple[tuple[PersonId, ...], ...] = ()
    free: int = 0
    coming: int = 1
    plus_ones: tuple[PersonId, ...] = ()
    attended: tuple[PersonId, ...] | None = None

    def as_of(self, event: Event, reader: str) -> Self | None:
        view = host_view(event)
        return replace(
            self,
            stage=view.stage,
            guests={str(answer): view.who(answer) for answer in (*GuestState, QUEUED)},
            votes=view.votes if view.stage is EventStage.POLL else (),
            free=view.free_seats,
            coming=view.coming,
            plus_ones=view.plus_ones,
            attended=view.attended,
        )


@kind("digest", replace(HOST, expires=at_start, voided_by="next of its kind"))
class Digest(Status):
    def as_of(self, event: Event, reader: str) -> Self | None:
        return super().as_of(event, reader) if event.stage in SENT and not event.full else None


@kind("restored", HOST)
class Restored(Status):
    """After `undo`."""


@kind("arranged", HOST)
class Arranged(Message):
    what: str
    """The verb that was typed."""
    arrangements: Arrangements
    full: bool = False

    def as_of(self, event: Event, reader: str) -> Self:
        return replace(self, full=event.full)


@kind("ask_more", DECISION)
class AskMore(Message):
    """The limit on people asked is reached, and seats are empty."""

    asked: int = 0
    coming: int = 1

    def as_of(self, event: Event, reader: str) -> Self | None:
        stuck = event.stage in SENT and event.filling.stuck == "limit"
        return replace(self, asked=len(event.invitations), coming=event.coming) if stuck else None

    def meaning_of(self, agrees: bool) -> str:
        return "keep inviting" if agrees else "stop inviting"


@kind("too_few", DECISION)
class TooFew(Message):
    coming: int = 1
    least: int = 0

    def as_of(self, event: Event, reader: str) -> Self | None:
        least = event.arrangements.least or 0
        short = event.stage in SENT and event.coming < least
        return replace(self, coming=event.coming, least=least) if short else None

    def meaning_of(self, agrees: bool) -> str:
        return "no minimum" if agrees else "cancel?"


def unconfirmed(event: Event) -> tuple[str, ...]:
    """Who was in before a move, and has let the time to answer pass."""
    invited = (event.invitations[person] for person in event.guests(GuestState.INVITED))
    return tuple(
        i.person for i in invited if i.was_in and not (i.deadline or i.behind or i.answer_by)
    )


@kind("unconfirmed", DECISION)
class Unconfirmed(Message):
    guests: tuple[PersonId, ...] = ()

    def as_of(self, event: Event, reader: str) -> Self | None:
        guests = unconfirmed(event) if event.stage in SENT else ()
        return replace(self, guests=guests) if guests else None

    def meaning_of(self, agrees: bool) -> str:
        return "replace them" if agrees else "keep their seats"


@kind("join_request", replace(DECISION, voided_by=None))
class JoinRequest(Message):
    guest: PersonId
    was_open: bool = True
    """Otherwise they do not know whether the event exists, and hear nothing of a no."""

    def as_of(self, event: Event, reader: str) -> Self | None:
        return self if event.stage in SENT and self.guest not in event.guests(*INVOLVED) else None

    def meaning_of(self, agrees: bool) -> str:
        return f'{"add" if agrees else "drop"} "{self.guest}"'

    def writer(self) -> str:
        return self.guest


@kind("handover", replace(DECISION, reader="anyone"))
class Handover(Message):
    def as_of(self, event: Event, reader: str) -> Self | None:
        return self if event.stage in SENT and event.heir == reader else None

    def meaning_of(self, agrees: bool) -> str:
        return "take over" if agrees else "don't take over"


@kind("took_over", Policy(calendar=True))
class TookOver(Message):
    accepted: bool


@kind("who_came", replace(DECISION, expires=after_feedback))
class WhoCame(Message):
    guests: tuple[PersonId, ...] = ()

    def as_of(self, event: Event, reader: str) -> Self | None:
        view = host_view(event)
        guests = view.who(GuestState.CONFIRMED)
        return replace(self, guests=guests) if guests and view.attended is None else None

    def meaning_of(self, agrees: bool) -> str:
        return "everyone came" if agrees else "absent"


@kind("relayed", HOST)
class GuestSays(Message):
    text: str
    sender: PersonId
    answer: str | None = None
    """Their state, if the words came with their answer."""

    def writer(self) -> str:
        return self.sender


@kind("reasons", HOST)
class Reasons(Message):
    """Why these guests were chosen."""

    guests: tuple[Guest, ...]


class Letter(NamedTuple):
    reader: PersonId
    text: str


@kind("preview", HOST)
class Preview(Message):
    letters: tuple[Letter, ...]

    @property
    def versions(self) -> list[tuple[str, list[str]]]:
        """Each text of the invitation, with those who would read it."""
        readers: dict[str, list[str]] = {}
        for reader, text in self.letters:
            readers.setdefault(text, []).append(reader)
        return list(readers.items())
