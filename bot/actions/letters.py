"""Putting a message into words at the last moment, so that it is still true and still allowed."""

from dataclasses import replace
from datetime import timedelta

from bot.actions import rounds, welcoming
from bot.actions.turn import Turn
from bot.domain.event import INVOLVED, Event, GuestState
from bot.domain.views import event_view
from bot.events import posting, seats
from bot.messages import (
    Message,
    Notice,
    Policy,
    first_day,
    of_rounds,
    to_guests,
    to_hosts,
    to_tables,
)
from bot.store import dialogue, events, members
from bot.store.outbox import Queued
from bot.templating.compose import Composer
from bot.templating.rendering import Style

PROMPT_LIFE = timedelta(days=3)


def write(turn: Turn, queued: Queued, event: Event | None) -> Queued | None:
    """The message with its words, or None if it no longer holds."""
    if not (queued.reply or queued.policy.for_many or turn.may_write_to(queued.to)):
        return None
    if not (queued.reply or _still_to_ask(turn, queued.message, queued.to)):
        return None
    worded = queued.worded
    if queued.message and event and queued.policy.starts_clock and queued.to in event.invitations:
        if _called_back(turn, queued, event):
            return None
        event = turn.apply(posting.asking(event, queued.to, turn))
    composer = _composer(turn, queued.to, queued.policy, event, queued.asker)
    if queued.message:
        message = _still_true(turn, queued.message, event, queued.to)
        if message is None:
            return None
        worded = composer.outgoing(queued.key, message, event_view(event) if event else None)
        if event and not queued.reply:
            _note_prompt(turn, queued.to, message, event)
    assert worded, "a queued message has a record or words"
    worded = replace(worded, text=_introduced(turn, composer, worded.text))
    return replace(queued, worded=worded)


def text_of(turn: Turn, notice: Notice) -> str:
    """For a reply that the page shows. Empty if it no longer holds."""
    event = events.find(turn.db, notice.event) if notice.event else None
    message = _still_true(turn, notice.message, event, notice.to)
    composer = _composer(turn, notice.to, notice.message.policy, event, notice.to)
    return composer.text(message, event_view(event) if event else None) if message else ""


def preview(turn: Turn, event: Event, guests: list[str]) -> to_hosts.Preview:
    """Exactly what each of these guests would read, if the event were sent now."""

    def letter(guest: str) -> to_hosts.Letter:
        asked = posting.as_if_asked(event, guest, turn)
        # One that waits for the morning says `today` of another day than now.
        then = replace(turn, now=turn.awake(guest, turn.now))
        composer = _composer(then, guest, to_guests.Invite.policy, asked)
        text = composer.text(seats.invitation_to(asked).as_of(asked, guest), event_view(asked))
        return to_hosts.Letter(guest, _introduced(turn, composer, text))

    return to_hosts.Preview(tuple(map(letter, guests)))


def _still_to_ask(turn: Turn, message: Message | None, reader: str) -> bool:
    """For the questions that are about no event. Any other message passes."""
    if isinstance(message, of_rounds.AreYouIn):
        holds = rounds.still_to_ask(turn, message.round.number, reader)
    elif isinstance(message, first_day.Welcome):
        holds = welcoming.still_to_ask(turn, reader)
    else:
        return True
    if holds:
        dialogue.overtake(turn.db, reader)
    return holds


def _note_prompt(turn: Turn, reader: str, message: Message, event: Event) -> None:
    """A short reply goes to whatever was asked last."""
    if message.awaits_reply():
        dialogue.grow_old(turn.db, reader, dialogue.Age.OVERTAKEN)
    if message.awaits_reply() or message.writer():
        yes, no = message.meaning_of(True), message.meaning_of(False)
        prompt = dialogue.Prompt(event.id, yes, no, message.writer())
        dialogue.set_prompt(turn.db, reader, prompt, turn.now + PROMPT_LIFE)


def _called_back(turn: Turn, queued: Queued, event: Event) -> bool:
    guest = queued.to
    if queued.policy.question != "invitation":
        return False
    if posting.may_invite(event, guest, turn.unavailable(event, [guest]), turn):
        return False
    turn.apply(seats.release(event, guest, turn))
    return True


def _still_true(turn: Turn, message: Message, event: Event | None, reader: str) -> Message | None:
    if (writer := message.writer()) and writer in turn.foes(reader):
        return None
    if event is None:
        return message
    people = event.company if isinstance(message, to_tables.GroupChat) else []
    if any(not turn.foes(person).isdisjoint(people) for person in people):
        return None
    if message.policy.reader == "host" and not turn.role(reader, event).sees_guests:
        return to_hosts.Done() if isinstance(message, to_hosts.Changed | to_hosts.Sent) else None
    if message.policy.reader == "guest" and reader not in (event.host, *event.invitations):
        return None
    if reader != event.host and isinstance(message, to_hosts.Changed | to_hosts.Draft):
        message = replace(message, clashes=())  # where else the host goes is their own affair
    return message.as_of(event, reader)


def _composer(
    turn: Turn, reader: str, policy: Policy, event: Event | None, asker: str | None = None
) -> Composer:
    def name(person: str) -> str:
        plain = policy.reader in ("guest", "channel", "group") or person == reader
        return turn.name(person) if plain else turn.distinct_name(person)

    zone = turn.zone(reader)
    others = (turn.settings.timezone, event.zone) if event else (turn.settings.timezone,)
    in_doubt = any(
        turn.now.astimezone(each).utcoffset() != turn.now.astimezone(zone).utcoffset()
        for each in others
    )
    style = Style(turn.now.astimezone(zone), turn.settings.clock_hours, in_doubt)
    takes_part = event and reader in (event.host, *event.guests(GuestState.DRAFTED, *INVOLVED))
    company = (
        turn.company(event, reader) if event and takes_part and policy.reader == "guest" else None
    )
    return Composer(turn.renderer, reader, zone, name, style, asker, company)


def _introduced(turn: Turn, composer: Composer, text: str) -> str:
    member = members.find(turn.db, composer.reader)
    return composer.with_introduction(text) if member and not member.introduced else text
