"""An event as each role sees it. Templates get these, and never the event itself."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from bot.domain.event import SEATED, Arrangements, Event, EventStage, GuestState, Invitation
from bot.domain.fingerprint import fingerprint
from bot.domain.people import PersonId

QUEUED = "queued"
"""The answer of a guest whose invitation has not gone out yet."""


@dataclass(frozen=True)
class EventView:
    """What all who take part may know. It holds no guest, so no template can give one away."""

    number: int
    topic: str
    host: PersonId | None
    size: int
    times: tuple[datetime, ...]
    duration: timedelta
    place: str
    note: str
    tone: str
    series: int | None
    stage: EventStage
    cohosts: tuple[PersonId, ...] = ()

    @property
    def the_topic(self) -> str:
        """For a reader who has heard of it: `a hike` becomes `the hike`."""
        article, _, rest = self.topic.partition(" ")
        return f"the {rest}" if article in ("a", "an") and rest else self.topic


class Company(NamedTuple):
    """Who else is coming, as far as a guest may know."""

    named: tuple[PersonId, ...] = ()
    unnamed: int = 0
    """Plus-ones, and members who keep their name to themselves."""


class GuestView(NamedTuple):
    event: EventView
    state: GuestState
    """Their own."""


@dataclass(frozen=True)
class InvitationView:
    """All that a guest may know of their own invitation."""

    event: EventView
    state: GuestState
    deadline: datetime | None
    kept: bool
    """A seat is held for them until then."""
    votes: tuple[int, ...]
    plus_one: bool
    plus_ones_allowed: bool
    rating: int | None
    asked_to_take_over: bool


@dataclass(frozen=True, kw_only=True)
class HostView(EventView):
    answers: Mapping[PersonId, str]
    """Each guest's state, as far as a host may know it, or `QUEUED`."""
    seated: tuple[PersonId, ...]
    votes: tuple[tuple[PersonId, ...], ...]
    """For each of a poll's times, whom it suits."""
    deadlines: Mapping[PersonId, datetime]
    plus_ones: tuple[PersonId, ...]
    attended: tuple[PersonId, ...] | None
    """None until the host has said who came."""
    coming: int
    """With the host and any plus-ones."""
    free_seats: int
    """Those for which nobody has been asked."""
    full: bool
    exhausted: bool
    """The bot is asking nobody for those."""
    arrangements: Arrangements
    version: str
    """Changes with anything that a host would want to see again before sending."""

    def who(self, answer: str) -> tuple[str, ...]:
        return tuple(person for person, theirs in self.answers.items() if theirs == answer)

    @property
    def tally(self) -> Counter[str]:
        """How many of those who hold a seat have given each answer."""
        return Counter(self.answers[person] for person in self.seated)


def event_view(event: Event) -> EventView:
    return EventView(
        number=event.id,
        topic=event.wish.topic,
        host=event.host,
        size=event.wish.size,
        times=event.times,
        duration=event.duration,
        place=event.place,
        note=event.note,
        tone=event.tone,
        series=event.series,
        stage=event.stage,
        cohosts=tuple(person for person in event.hosts if person != event.host),
    )


def guest_view(event: Event, guest: str) -> GuestView:
    return GuestView(event_view(event), event.invitations[guest].state)


def invitation_view(event: Event, guest: str) -> InvitationView:
    theirs = event.invitations[guest]
    return InvitationView(
        event=event_view(event),
        state=theirs.state,
        deadline=theirs.deadline,
        kept=event.keeps_seat_for(guest),
        votes=theirs.votes,
        plus_one=theirs.plus_one,
        plus_ones_allowed=event.arrangements.plus_ones,
        rating=theirs.rating,
        asked_to_take_over=event.heir == guest,
    )


def company_of(event: Event, guest: str, shy: Collection[str]) -> Company:
    """Only for an event whose guest list is shown. `shy` members have asked not to be named."""
    others = [person for person in event.guests(GuestState.CONFIRMED) if person != guest]
    named = tuple(sorted(person for person in others if person not in shy))
    return Company(named, sum(event.invitations[person].seats for person in others) - len(named))


def host_view(event: Event) -> HostView:
    """Only for a role that `sees_guests`."""
    options = range(1, len(event.times) + 1) if len(event.times) > 1 else ()
    invitations = event.invitations.values()
    counted = any(each.attended is not None for each in invitations)
    seen = event.wish.topic, event.times, event.place, event.note, event.tone
    return HostView(
        **vars(event_view(event)),
        answers={person: _answer(each) for person, each in event.invitations.items()},
        seated=tuple(event.guests(*SEATED)),
        votes=tuple(tuple(event.voters(option)) for option in options),
        deadlines={each.person: each.deadline for each in invitations if each.deadline},
        plus_ones=tuple(each.person for each in invitations if each.plus_one),
        attended=tuple(each.person for each in invitations if each.attended) if counted else None,
        coming=event.coming,
        free_seats=event.empty_seats,
        full=event.full,
        exhausted=bool(event.filling.stuck) or not event.arrangements.inviting,
        arrangements=event.arrangements,
        version=fingerprint((seen, sorted(event.invitations))),
    )


def discreet(state: str) -> str:
    """That someone told the bot to stop is their own affair: it reads like any other no."""
    return str(GuestState.DECLINED if state == GuestState.RELEASED else state)


def _answer(invitation: Invitation) -> str:
    if invitation.state is GuestState.INVITED and not invitation.told:
        return QUEUED
    return discreet(invitation.state)
