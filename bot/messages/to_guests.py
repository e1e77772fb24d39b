"""What a guest hears about an event. None of it names another guest."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Literal, Self

from bot.domain.event import Event, EventStage, GuestState
from bot.domain.guest_list import Evidence
from bot.domain.people import PersonId
from bot.messages.policy import (
    Message,
    Policy,
    after_feedback,
    at_deadline,
    at_end,
    at_start,
    kind,
)

GUEST = Policy(reader="guest", report_loss=True)
SEAT = replace(GUEST, voided_by="new state", calendar=True)
"""Where the guest stands. It is true only until that changes."""
NEWS = replace(GUEST, pressing=True, expires=at_end)
SEAT_NEWS = replace(SEAT, pressing=True, expires=at_end)
ASKING = replace(SEAT, question="invitation", expires=at_start, buttons="answer", promised=True)


@kind("invitation", ASKING)
class Invite(Message):
    """The same for a first choice and a replacement, so that nobody can tell which they are."""

    patience: timedelta | None = None
    """How long they have to answer, at least."""
    deadline: datetime | None = None
    kept: bool = True
    """Whether a seat is held for them until then."""
    why: Evidence | None = None
    named: bool = False
    """The host asked for them."""
    cohost: bool = False

    def as_of(self, event: Event, reader: str) -> Self:
        theirs = event.invitations[reader]
        return replace(
            self,
            patience=theirs.patience,
            deadline=theirs.answer_by,
            kept=event.keeps_seat_for(reader),
            why=theirs.why.sign if theirs.why else None,
            named=reader in event.wish.required,
            cohost=reader in event.arrangements.cohosts,
        )


@kind("poll", ASKING)
class Poll(Invite):
    pass


@kind("moved", replace(SEAT_NEWS, question="again", buttons="answer"))
class Moved(Message):
    patience: timedelta | None = None
    """None for someone who held no seat, and need not answer."""
    deadline: datetime | None = None

    def as_of(self, event: Event, reader: str) -> Self:
        theirs = event.invitations[reader]
        if theirs.state is not GuestState.INVITED:
            return self
        return replace(self, patience=theirs.patience, deadline=theirs.answer_by)


@kind(
    "nudge",
    replace(ASKING, question="reminder", expires=at_deadline, calendar=False, report_loss=False),
)
class Nudge(Message):
    deadline: datetime | None = None
    kept: bool = True
    """Whether a seat is held for them until then."""

    def as_of(self, event: Event, reader: str) -> Self | None:
        deadline = event.invitations[reader].deadline
        return (
            replace(self, deadline=deadline, kept=event.keeps_seat_for(reader))
            if deadline
            else None
        )


@kind("confirmed", replace(SEAT, expires=at_end, promised=True))
class Confirmed(Message):
    pass


@kind("declined", replace(SEAT, promised=True))
class Declined(Message):
    pass


@kind("maybe", SEAT)
class Maybe(Message):
    deadline: datetime | None
    """Until when a seat is held for them, if one is."""


@kind("voted", GUEST)
class Voted(Message):
    times: tuple[datetime, ...]


@kind("waiting", replace(SEAT, expires=at_start, promised=True))
class Waiting(Message):
    pass


@kind("seated", replace(SEAT, expires=at_end, promised=True))
class Seated(Message):
    """From the waiting list."""


@kind("settled", replace(SEAT, expires=at_end))
class Settled(Message):
    """A poll has ended on a time that suits them."""


@kind("lapsed", replace(SEAT, expires=at_start))
class Lapsed(Message):
    pass


@kind("filled", replace(SEAT, expires=at_start, report_loss=False))
class Filled(Message):
    """The table filled while they were deciding."""


@kind("answer_undone", SEAT)
class AnswerUndone(Message):
    state: GuestState

    def awaits_reply(self) -> bool:
        return self.state is GuestState.INVITED


@kind("still_asking", replace(SEAT, question="reminder", buttons="answer", calendar=False))
class StillAsking(Message):
    """In reply to a message that may have been meant as an answer, and was not taken for one."""

    puzzled: bool = False


@kind("requested", SEAT)
class Requested(Message):
    """They have asked to join, and the host decides."""


@kind("not_this_time", replace(SEAT, expires=at_start))
class NotThisTime(Message):
    pass


@kind("plus_one", GUEST)
class PlusOne(Message):
    bringing: bool


@kind("cohosting", replace(GUEST, expires=at_end))
class Cohosting(Message):
    pass


@kind("new_host", replace(GUEST, expires=at_end, calendar=True))
class NewHost(Message):
    former: bool = False
    """The reader is the one who handed it over."""


@kind("details", GUEST)
class Particulars(Message):
    """The answer to where, when, how long or who."""

    asked: Literal["where", "when", "length", "who", "why"]
    why: Evidence | None = None
    named: bool = False
    undecided: bool = False

    def awaits_reply(self) -> bool:
        return self.undecided

    def as_of(self, event: Event, reader: str) -> Self:
        theirs = event.invitations.get(reader)
        return replace(
            self,
            why=theirs.why.sign if theirs and theirs.why else None,
            named=reader in event.wish.required,
            undecided=reader in event.guests(GuestState.INVITED),
        )


@kind("open_table", Policy("channel", expires=at_start, buttons="join"))
class OpenTable(Message):
    free: int = 0

    def as_of(self, event: Event, reader: str) -> Self | None:
        is_open = event.stage is EventStage.OPEN and event.arrangements.joining != "closed"
        return replace(self, free=event.wish.size - event.coming) if is_open else None


@kind("not_free", SEAT_NEWS)
class NotFree(Message):
    pass


@kind("new_time", replace(SEAT_NEWS, merges=True))
class NewTime(Message):
    """A move so small that their answer stands."""

    coming: bool = False

    def as_of(self, event: Event, reader: str) -> Self:
        return replace(self, coming=event.invitations[reader].state is GuestState.CONFIRMED)


@kind("new_place", replace(SEAT_NEWS, merges=True))
class NewPlace(Message):
    pass


@kind("message", NEWS)
class HostSays(Message):
    text: str
    sender: PersonId

    def writer(self) -> str:
        return self.sender


@kind("reminder", replace(SEAT, expires=at_start, promised=True))
class Reminder(Message):
    """The host gets one too."""

    def as_of(self, event: Event, reader: str) -> Self | None:
        return self if event.stage is EventStage.OPEN else None


@kind("cancelled", replace(NEWS, calendar=True, promised=True))
class Cancelled(Message):
    pass


@kind(
    "feedback",
    Policy("guest", question="reminder", expires=after_feedback, buttons="rating", promised=True),
)
class Feedback(Message):
    pass


@kind("rated", GUEST)
class Rated(Message):
    rating: int


@kind("introduction", Policy(promised=True))
class Introduction(Message):
    """Goes below the first message that someone ever gets."""
