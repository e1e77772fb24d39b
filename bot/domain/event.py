"""An event and its invitations. Every time in here is in UTC, where arithmetic is exact."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any, Literal
from zoneinfo import ZoneInfo

from bot.domain.guest_list import Reason
from bot.domain.people import PersonId
from bot.domain.table import AtRound
from bot.domain.wish import Wish

DEFAULT_DURATION = timedelta(hours=2)
DEFAULT_TONE = "plain"


class EventStage(StrEnum):
    DRAFT = "draft"
    POLL = "poll"
    OPEN = "open"
    OVER = "over"
    CANCELLED = "cancelled"
    DISCARDED = "discarded"  # a draft that was never sent, or a table that broke up without a time
    CHOOSING = "choosing"  # a round's table that has no time yet
    UNTIMED = "untimed"  # one whose round ended before it had told the bot a time


class GuestState(StrEnum):
    DRAFTED = "drafted"
    INVITED = "invited"
    MAYBE = "maybe"
    VOTED = "voted"
    CONFIRMED = "confirmed"
    WAITING = "waiting"
    DECLINED = "declined"
    SILENT = "silent"
    UNREACHABLE = "unreachable"
    UNDECIDED = "undecided"  # their time ran out on a maybe
    UNNEEDED = "unneeded"  # the table filled before they had decided
    REQUESTED = "requested"  # they asked to join, and the host has yet to say
    RELEASED = "released"  # they stopped or left, or the time no longer suits


Rsvp = Literal["yes", "no", "maybe"]
"""A guest's answer to an invitation."""

SENT = (EventStage.POLL, EventStage.OPEN)
LIVE = (EventStage.DRAFT, *SENT)
AHEAD_AT_TABLE = (EventStage.CHOOSING, EventStage.OPEN)

DECIDING = (GuestState.INVITED, GuestState.MAYBE)
SEATED = (GuestState.DRAFTED, *DECIDING, GuestState.VOTED, GuestState.CONFIRMED)
"""At the table, or expected to be if they say yes."""
INVOLVED = (*DECIDING, GuestState.VOTED, GuestState.CONFIRMED, GuestState.WAITING)
"""They must hear of any change."""


@dataclass(frozen=True)
class Invitation:
    person: PersonId
    state: GuestState
    since: datetime
    """When it entered this state. The waiting list goes by it."""
    newcomer: bool = False
    held: bool = True
    """A seat is kept while they decide. Otherwise it is an offer, and the first to say yes sit."""
    chance: float | None = None
    """Of a yes, as predicted when they were chosen."""
    why: Reason | None = None
    """Why they were chosen. They may be told its `sign`, and only the host the rest."""
    asked: datetime | None = None
    delivered: datetime | None = None
    in_flight: bool = False
    """The invitation may have reached them, though no delivery is recorded."""
    behind: bool = False
    """The event has moved, and the message that says so has not gone out to them yet."""
    answered: datetime | None = None
    """When their latest answer was typed. A platform may hand over an earlier one after it."""
    patience: timedelta | None = None
    """How long they have to answer, at least."""
    answer_by: datetime | None = None
    """What the question that is going out names. It becomes the deadline once that has arrived."""
    deadline: datetime | None = None
    nudge: datetime | None = None
    reminder: datetime | None = None
    votes: tuple[int, ...] = ()
    """The poll's times that suit them, counted from 1."""
    unreported: bool = False
    """They lost their seat, and the host is yet to hear it."""
    for_old_time: bool = False
    """They were out before the event moved, so the host may ask them again."""
    on_calendar: bool = False
    """The last calendar file that they got put the event in their calendar."""
    was_in: bool = False
    """They had said yes, before the event moved or before they dropped out."""
    busy: bool = False
    """Their no was about the time, so it is no sign of dislike."""
    joined: bool = False
    """They came to an open table by themselves."""
    plus_one: bool = False
    rating: int | None = None
    attended: bool | None = None
    """Only the host's word sets it, or at a round's table their own."""

    @property
    def told(self) -> bool:
        return self.delivered is not None or self.in_flight

    @property
    def seats(self) -> int:
        """How many they take, or have kept for them."""
        holds = self.state in SEATED and (self.held or self.state not in DECIDING)
        return 1 + self.plus_one if holds else 0


@dataclass(frozen=True)
class Redraft:
    """A draft that waits for its search. If none is found, the present draft stands."""

    wish: Wish
    times: tuple[datetime, ...]
    asker: PersonId | None
    """Who typed the command. None when a series came due."""
    keep: frozenset[PersonId] = frozenset()
    """Guests who stay, while the other seats are filled."""
    prefer: frozenset[PersonId] = frozenset()
    """Guests to choose among, if that gives a group."""
    passed_over: frozenset[PersonId] = frozenset()
    duration: timedelta | None = None
    """A new length, if one came with the new times."""
    first: bool = False
    then_send: bool = False


@dataclass(frozen=True)
class Arrangements:
    """How the host wants the table filled, and what its guests may see and do."""

    waves: bool = False
    """More people may be asked than there are seats. Otherwise it is one at a time."""
    inviting: bool = True
    joining: Literal["closed", "open", "approval"] = "closed"
    """Whether members see it in `what's on`, and take a seat directly or by the host's word."""
    channel: str = ""
    """Where an open table is announced."""
    guests_hidden: bool = False
    plus_ones: bool = False
    least: int | None = None
    """Below this size, the host is asked whether to go on."""
    cohosts: frozenset[PersonId] = frozenset()


Stuck = Literal["nobody left", "limit", "too late"]


@dataclass(frozen=True)
class Filling:
    """How the search for guests stands."""

    needs_review: bool = False
    """Something has changed since the offers were last counted."""
    look_again: datetime | None = None
    stuck: Stuck | None = None
    """Why seats are empty with nobody asked for them. The host has been told."""
    waves_from: datetime | None = None
    """The end of the head start that the draft's guests get."""
    limit: int | None = None
    """How many people may be asked in all, before the host has a say."""
    digests: tuple[datetime, ...] = ()
    """When the host is to hear how it is going."""
    news: bool = False
    """Someone has answered since the host last heard."""
    check_size: datetime | None = None
    """When to see whether it has reached its least size."""


@dataclass(frozen=True, kw_only=True)
class Details:
    """What a host decides. A series hands all of it on to each of its events."""

    wish: Wish
    zone: ZoneInfo
    duration: timedelta = DEFAULT_DURATION
    place: str = ""
    note: str = ""
    tone: str = DEFAULT_TONE
    arrangements: Arrangements = field(default_factory=Arrangements)

    def details(self) -> dict[str, Any]:
        """As keyword arguments, for another event or series."""
        return {each.name: getattr(self, each.name) for each in fields(Details)}


@dataclass(frozen=True, kw_only=True)
class Event(Details):
    id: int = 0
    """0 until it is stored."""
    uid: str
    host: PersonId | None
    """None for a round's table, and once the host has asked to be forgotten."""
    times: tuple[datetime, ...]
    """In order: none while undecided, several for a poll, or else one."""
    created: datetime
    series: int | None = None
    stage: EventStage = EventStage.DRAFT
    invitations: Mapping[PersonId, Invitation] = field(default_factory=dict)
    passed_over: frozenset[PersonId] = frozenset()
    redraft: Redraft | None = None
    filling: Filling = field(default_factory=Filling)
    renewed: datetime | None = None
    """When the host last sent, moved, resized or added to it."""
    heir: PersonId | None = None
    """Who has been asked to take it over."""
    host_reminder: datetime | None = None
    round: int | None = None
    """With this and `at_round`, it is a round's table, and goes by `bot.events.tables`."""
    at_round: AtRound | None = None

    @property
    def table(self) -> AtRound:
        assert self.at_round, "only a round's table has this"
        return self.at_round

    @property
    def company(self) -> list[str]:
        """Who sits at a round's table."""
        return self.guests(GuestState.CONFIRMED)

    @property
    def starts(self) -> datetime:
        return self.times[0]

    @property
    def ends(self) -> datetime:
        return self.times[-1] + self.duration

    @property
    def seats(self) -> int:
        """For guests: the size counts the host."""
        return self.wish.size - (self.round is None)

    @property
    def taken(self) -> int:
        return sum(invitation.seats for invitation in self.invitations.values())

    @property
    def free_seats(self) -> int:
        """Those that a yes can take."""
        return max(0, self.seats - self.taken)

    @property
    def offers(self) -> list[Invitation]:
        """Of those who are deciding with no seat kept for them."""
        return [i for i in self.invitations.values() if i.state in DECIDING and not i.held]

    @property
    def empty_seats(self) -> int:
        """Those for which nobody has even been asked."""
        return max(0, self.free_seats - len(self.offers))

    @property
    def coming(self) -> int:
        """With the host and any plus-ones."""
        guests = sum(self.invitations[guest].seats for guest in self.guests(GuestState.CONFIRMED))
        return guests + (self.round is None)

    @property
    def full(self) -> bool:
        return self.coming >= self.wish.size

    @property
    def hosts(self) -> list[str]:
        """The host, and the co-hosts who know of the event and have not turned it down."""
        cohosts = (p for p in self.guests(*INVOLVED) if p in self.arrangements.cohosts)
        return [*filter(None, [self.host]), *(p for p in cohosts if self.invitations[p].told)]

    def keeps_seat_for(self, guest: str) -> bool:
        """After the host shrinks the table, more seats may have been promised than there are."""
        return self.invitations[guest].held and self.taken <= self.seats

    def guests(self, *states: GuestState) -> list[str]:
        return [i.person for i in self.invitations.values() if i.state in states]

    def voters(self, option: int) -> list[str]:
        """Whom one of a poll's times suits. The times count from 1."""
        return [p for p in self.guests(GuestState.VOTED) if option in self.invitations[p].votes]
