"""What a guest says: yes, no or maybe, a change of mind, and afterwards how it was."""

from dataclasses import replace

from bot.domain.event import DECIDING, SEATED, SENT, Event, EventStage, GuestState, Invitation, Rsvp
from bot.errors import Refusal
from bot.events import polls, seats
from bot.events.change import Change, World
from bot.messages import to_guests


def answer(event: Event, person: str, reply: Rsvp, world: World, *, busy: bool = False) -> Change:
    """`busy` says that a no is about the time."""
    if event.stage is EventStage.POLL and reply == "yes":
        return polls.vote(event, person, tuple(range(1, len(event.times) + 1)), world)
    require_upcoming(event, world)
    change = Change(event, world)
    if change[person].behind and reply != "no":
        # They are answering for the old time. As a reply, the news need not wait for the morning.
        change.withdrawn.add(person)
        change.tell(person, to_guests.Moved())
    elif seats.note_answer(change, person):
        {"yes": _yes, "no": _no, "maybe": _maybe}[reply](change, person)
        change.update(person, busy=busy and reply == "no")
        seats.seat_the_waiting(change)
    return change


def require_upcoming(event: Event, world: World) -> None:
    if event.stage is EventStage.CANCELLED:
        raise Refusal("was_cancelled", event=event.id, topic=event.wish.topic)
    if event.stage not in SENT or event.times[-1] <= world.now:
        raise Refusal("has_begun", event=event.id, topic=event.wish.topic)


def take_back(event: Event, old: Invitation, world: World) -> Change:
    """Put a guest's invitation back as it was, if the seat that it had is still to be had."""
    require_upcoming(event, world)
    change, person = Change(event, world), old.person
    needs = max(old.seats, old.state in DECIDING)
    now = event.invitations[person]
    closed_others = event.full and now.state is GuestState.CONFIRMED
    no_room = needs > event.free_seats + now.seats
    if (
        closed_others
        or no_room
        or (needs and not now.seats and seats.sits_with_foe(change, person))
    ):
        raise Refusal("others_know", host=False)
    change.become(person, old.state)
    change.put(replace(old, answered=world.typed, delivered=change[person].delivered))
    if old.state in DECIDING and (old.deadline is None or old.deadline <= world.now):
        seats.start_clock(change, person, None, nudge=False)
    change.tell(person, to_guests.AnswerUndone(old.state))
    if old.state is GuestState.CONFIRMED:
        seats.close_if_full(change)
    seats.seat_the_waiting(change)
    return change


def bring_someone(event: Event, person: str, bringing: bool, world: World) -> Change:
    """A plus-one takes a free seat, like anyone else."""
    require_upcoming(event, world)
    change, was = Change(event, world), event.invitations[person]
    if bringing and not event.arrangements.plus_ones:
        raise Refusal("no_plus_ones")
    if bringing and not was.plus_one and not event.free_seats:
        raise Refusal("no_seat_for_plus_one")
    change.update(person, plus_one=bringing)
    change.tell(person, to_guests.PlusOne(bringing))
    if bringing and not was.plus_one:
        seats.close_if_full(change)
    change.note(needs_review=True, news=True)
    seats.seat_the_waiting(change)
    return change


def rate(event: Event, person: str, rating: int, world: World) -> Change:
    change = Change(event, world)
    change.update(person, rating=rating)
    change.tell(person, to_guests.Rated(rating))
    return change


def can_rate(event: Event, person: str, world: World) -> bool:
    held = event.stage in (EventStage.OPEN, EventStage.OVER) and event.starts <= world.now
    return held and event.invitations[person].state is GuestState.CONFIRMED


def _yes(change: Change, person: str) -> None:
    state = change[person].state
    event = change.event
    keeps_seat = state in DECIDING and 0 < change[person].seats <= event.wish.size - event.coming
    if state is GuestState.CONFIRMED:
        change.tell(person, to_guests.Confirmed())
    elif keeps_seat or (event.free_seats and (state in DECIDING or seats.has_room(change, person))):
        seats.confirm(change, person, to_guests.Confirmed())
    else:
        if state is not GuestState.WAITING:
            change.become(person, GuestState.WAITING)
        change.tell(person, to_guests.Waiting())


def _no(change: Change, person: str) -> None:
    if change[person].state is not GuestState.DECLINED:
        change.become(person, GuestState.DECLINED, unreported=_host_should_hear(change, person))
    change.tell(person, to_guests.Declined())


def _host_should_hear(change: Change, person: str) -> bool:
    return change[person].state in SEATED or change[person].unreported


def _maybe(change: Change, person: str) -> None:
    was = change[person]
    if was.state in DECIDING and was.deadline:
        if was.state is not GuestState.MAYBE:
            change.become(person, GuestState.MAYBE, deadline=was.deadline, nudge=was.nudge)
    elif was.state in SEATED:
        change.become(person, GuestState.MAYBE)
        seats.start_clock(change, person, None, nudge=was.state is GuestState.INVITED)
    elif was.state is GuestState.WAITING:
        change.become(person, GuestState.RELEASED)
    kept_until = change[person].deadline if change.event.keeps_seat_for(person) else None
    change.tell(person, to_guests.Maybe(kept_until))
