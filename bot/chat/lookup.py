"""Which person and which event a command means. Where two fit, the bot asks."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from bot.actions.turn import Turn
from bot.chat.commands.base import EventCommand
from bot.domain.event import INVOLVED, LIVE, SENT, Event, EventStage
from bot.errors import Refusal
from bot.events.answers import can_rate, require_upcoming
from bot.limits import NAMES_OFFERED
from bot.messages.policy import FEEDBACK_WINDOW
from bot.scoring.words import terms
from bot.store import events, members
from bot.store.availability import Occasion
from bot.store.community import find_people
from connectors.messages import MENTION


class WhichEvent(Exception):
    def __init__(self, candidates: Sequence[Event]) -> None:
        super().__init__()
        self.candidates = candidates


class WhichPerson(Refusal):
    def __init__(
        self, why: Refusal, typed: str, people: tuple[str, ...], offers: tuple[str, ...]
    ) -> None:
        super().__init__(why.cause, **why.facts)
        self.typed, self.people, self.offers = typed, people, offers


def only(candidates: Sequence[Event], otherwise: Refusal) -> Event:
    if not candidates:
        raise otherwise
    return one_of(candidates)


def one_of(candidates: Sequence[Event]) -> Event:
    if len(candidates) > 1:
        raise WhichEvent(candidates)
    return candidates[0]


def matching(turn: Turn, typed: str, among: Iterable[str] = ()) -> list[str]:
    """Of several Bens, `drop Ben` means the one who is `among` the draft's guests."""
    found = find_people(turn.db, typed)
    return sorted(set(among).intersection(found)) or found


def named_in(turn: Turn, text: str) -> tuple[str, ...]:
    """The other members' names amid ordinary words. A name with a capital is surer than `will`."""
    typed = [re.sub(r"['’]s$", "", word) for word in re.findall(r"<@[^<>\s]+>|@?[\w'’-]+", text)]
    names: list[str] = []
    while typed:
        length = next((n for n in (2, 1) if len(typed) >= n and _is_other(turn, typed[:n])), 0)
        names += [" ".join(typed[:length])] if length else []
        typed = typed[max(length, 1) :]
    return tuple(name for name in names if not name[0].islower()) or tuple(names)


def _is_other(turn: Turn, words: list[str]) -> bool:
    name = " ".join(words)
    return len(name) > 2 and bool(set(find_people(turn.db, name)) - {turn.sender})


def person(turn: Turn, typed: str, likely: Iterable[str] = ()) -> str:
    found = matching(turn, typed, likely)
    if not found and typed.casefold() in ("me", "myself"):
        return turn.sender
    if not found:
        raise Refusal("unknown_mention" if MENTION.search(typed) else "unknown_name", typed=typed)
    if len(found) > 1:
        raise which_person(turn, "which_person", typed, found)
    return found[0]


def which_person(turn: Turn, cause: str, typed: str, found: Sequence[str]) -> WhichPerson:
    offered = list(filter(None, (members.find(turn.db, each) for each in found[:NAMES_OFFERED])))
    # On Slack, two people may have one handle.
    by_handle = all(find_people(turn.db, each.handle) == [each.id] for each in offered)
    people = [{"id": each.id, "name": each.name, "handle": each.handle} for each in offered]
    facts = {"people": people, "by_handle": by_handle, "more": len(found) > NAMES_OFFERED}
    offers = [each.handle if by_handle else each.id for each in offered]
    return WhichPerson(Refusal(cause, typed=typed, **facts), typed, tuple(found), tuple(offers))


def others(
    turn: Turn, names: Iterable[str], besides: str | None, likely: Iterable[str] = ()
) -> list[str]:
    found = list(dict.fromkeys(person(turn, typed, likely) for typed in names))
    if besides in found:
        raise Refusal("yourself")
    return found


def spelled_out(turn: Turn, text: str) -> str:
    """Guests read text as plain text, so a mention in it becomes a name."""

    def name(mention: re.Match[str]) -> str:
        member = members.find(turn.db, mention[1])
        return member.name if member else "someone"

    return MENTION.sub(name, text)


def numbered(turn: Turn, number: int) -> Event:
    """Someone else's event gets the same answer as one that does not exist."""
    event = events.find(turn.db, number)
    if event is None or not turn.role(turn.sender, event).may_change:
        raise _unless_guest(turn, Refusal("not_your_event", event=number), number)
    return event


def with_guests(turn: Turn, event: Event) -> Event:
    """For a command whose reply would tell who was asked."""
    if not turn.role(turn.sender, event).sees_guests:
        raise Refusal("admin_is_guest", event=event.id)
    return event


def draft(turn: Turn, command: EventCommand) -> Event:
    if command.event is None:
        event = only(own_drafts(turn) or _upcoming(turn)[-1:], Refusal("no_draft"))
    else:
        event = numbered(turn, command.event)
    if _changeable(turn, event).stage is not EventStage.DRAFT:
        raise Refusal("already_sent", event=event.id)
    return event


def hosted(
    turn: Turn, command: EventCommand, *, drafts_first: bool = False, until_end: bool = False
) -> Event:
    """A draft, or an event that is yet to begin or, with `until_end`, to end.

    `drafts_first` is for edits that hosts make to a draft, where a wrong guess sends nothing.
    """
    if command.event is not None:
        return _changeable(turn, numbered(turn, command.event), until_end)
    candidates = _upcoming(turn, until_end)
    drafts = [event for event in candidates if drafts_first and event.stage is EventStage.DRAFT]
    return _changeable(turn, _only_hosted(turn, drafts or candidates), until_end)


def sent(turn: Turn, command: EventCommand) -> Event:
    """An event whose invitations are out, even if it has begun."""
    if command.event is None:
        live = run_by_sender(turn)
        event = _only_hosted(turn, [each for each in live if each.stage in SENT] or live[-1:])
    else:
        event = numbered(turn, command.event)
    if event.stage is EventStage.DRAFT:
        raise Refusal("not_sent", event=event.id)
    return event if event.stage in SENT else _changeable(turn, event)


def run_by_sender(
    turn: Turn, number: int | None = None, stages: Collection[EventStage] = LIVE
) -> list[Event]:
    """The events of which the sender is host or co-host. With a number, only that one."""
    theirs = events.run_by(turn.db, turn.sender, stages)
    return [event for event in theirs if number in (None, event.id)]


def own_drafts(turn: Turn) -> list[Event]:
    return events.in_stages(turn.db, [EventStage.DRAFT], turn.sender)


def invited_to(turn: Turn, number: int | None = None) -> list[Event]:
    """The events, still on, whose invitation has reached the sender. With a number, only it."""
    return [event for event in _told_of(turn, number, turn.now) if event.stage in SENT]


def lately_invited_to(turn: Turn, number: int | None = None) -> list[Event]:
    """The same, with those that were cancelled, or have ended in the last few days."""
    return _told_of(turn, number, turn.now - FEEDBACK_WINDOW)


def _told_of(turn: Turn, number: int | None, since: datetime) -> list[Event]:
    return [
        event
        for event in events.inviting(turn.db, turn.sender, since)
        if event.invitations[turn.sender].told and number in (None, event.id)
    ]


def attending(turn: Turn, number: int | None = None) -> list[Event]:
    """The events that the sender is invited to, and has not turned down or lost a seat at."""
    return [e for e in invited_to(turn, number) if e.invitations[turn.sender].state in INVOLVED]


def unrated(turn: Turn, candidates: Iterable[Event]) -> list[Event]:
    """Those that the sender could rate, and has not."""
    return [
        event
        for event in candidates
        if can_rate(event, turn.sender, turn) and event.invitations[turn.sender].rating is None
    ]


def awaiting_rating(turn: Turn, candidates: Iterable[Event]) -> list[Event]:
    """Those about which the sender has been asked how it was, and has not said."""
    return [event for event in unrated(turn, candidates) if event.stage is EventStage.OVER]


def is_booked(turn: Turn, event: Event) -> bool:
    """Whether the sender hosts or attends another event at that time."""
    return bool(turn.availability([turn.sender]).booked(Occasion.of(event)))


def by_topic(
    candidates: Sequence[Event], text: str, turn: Turn, *, or_day: bool = False
) -> list[Event]:
    """Those whose topic shares most words with the text. A weekday decides between them.

    With `or_day`, the weekday alone will do.
    """
    typed, zone = set(terms(text)), turn.zone(turn.sender)

    def fit(event: Event) -> tuple[int, bool]:
        days = {f"{time.astimezone(zone):%A}".lower() for time in event.times}
        return len(typed.intersection(terms(event.wish.topic))), any(
            d in text.lower() for d in days
        )

    best = max(map(fit, candidates), default=(0, False))
    return [
        event for event in candidates if (any(best) if or_day else best[0]) and fit(event) == best
    ]


def _only_hosted(turn: Turn, candidates: Sequence[Event]) -> Event:
    if not candidates:
        raise _unless_guest(turn, Refusal("no_event"))
    return one_of(candidates)


def _unless_guest(turn: Turn, refusal: Refusal, number: int | None = None) -> Refusal:
    """A guest who types `cancel` most likely wants to give up their seat."""
    for event in attending(turn, number):
        return Refusal("not_the_host", event=event.id, topic=event.wish.topic)
    return refusal


def _upcoming(turn: Turn, until_end: bool = False) -> list[Event]:
    return [
        event
        for event in run_by_sender(turn)
        if event.stage is EventStage.DRAFT
        or (event.ends if until_end else event.times[-1]) > turn.now
    ]


def _changeable(turn: Turn, event: Event, until_end: bool = False) -> Event:
    if event.redraft and event.stage is EventStage.DRAFT:
        raise Refusal("still_drafting", event=event.id)
    if event.stage is EventStage.DISCARDED:
        raise Refusal("was_discarded", event=event.id)
    under_way = until_end and event.stage is EventStage.OPEN and event.ends > turn.now
    if event.stage is not EventStage.DRAFT and not under_way:
        require_upcoming(event, turn)
    return event
