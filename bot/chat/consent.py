"""Whether the bot may write to someone at all: start, pause, stop, leaving and being forgotten."""

from dataclasses import replace

from bot.chat import commands
from bot.events import hosting, seats
from bot.events.model import INVOLVED, LIVE, SENT, Event, Stage
from bot.scoring.request import Wish
from bot.store import calendars, events, members, memory, outbox, series
from bot.store.community import erase_person
from bot.turn import Turn


def start(turn: Turn, _: commands.Start) -> None:
    members.update(turn.db, turn.sender, consent="start", paused_until=None)
    turn.reply("started")


def pause(turn: Turn, command: commands.Pause) -> None:
    """Invitations that have arrived stand. One that is still on its way is called back."""
    members.update(turn.db, turn.sender, paused_until=command.until.timestamp())
    for event in events.inviting(turn.db, turn.sender, turn.now):
        if not event.invitations[turn.sender].told:
            turn.apply(seats.release(event, turn.sender, turn))
    turn.reply("paused", until=command.until)


def stop(turn: Turn, _: commands.Stop) -> None:
    """Their seats go too: they could no longer be told of a change or a cancellation."""
    members.update(turn.db, turn.sender, consent="stop", introduced=True)
    released = _release_seats(turn, turn.sender)
    own_series = series.hosted_by(turn.db, turn.sender)
    for each in own_series:
        series.save(turn.db, replace(each, paused=True))
    hosting_any = bool(events.in_stages(turn.db, SENT, turn.sender))
    turn.reply("stopped", released=released, hosting=hosting_any, series=bool(own_series))


def depart(turn: Turn, person: str) -> None:
    """They have left the community. Their seats are freed, and their events called off."""
    members.mark_absent(turn.db, person)
    _release_seats(turn, person)
    calendars.delete(turn.db, person)
    for each in series.hosted_by(turn.db, person):
        series.delete(turn.db, each.id)
    for event in events.in_stages(turn.db, LIVE, person):
        if event.stage is Stage.DRAFT or event.times[-1] > turn.now:
            change = hosting.cancel(event, turn)
            change.notices = [notice for notice in change.notices if notice.to != person]
            turn.apply(change)


def forget(turn: Turn, _: commands.ForgetMe) -> None:
    person = turn.sender
    depart(turn, person)
    for event in events.naming(turn.db, person):
        events.save(turn.db, event, _event_without(event, person))
    for each in series.naming(turn.db, person):
        series.save(turn.db, replace(each, wish=_wish_without(each.wish, person)))
    outbox.erase(turn.db, person)
    memory.erase(turn.db, person)
    erase_person(turn.db, person)
    turn.reply("forgotten")


def _release_seats(turn: Turn, person: str) -> int:
    """Gives the number of seats that they knew of."""
    outbox.silence(turn.db, person)
    held = [
        event
        for event in events.inviting(turn.db, person, turn.now)
        if event.stage in SENT and event.times[-1] > turn.now
        if event.invitations[person].state in INVOLVED
    ]
    for event in held:
        turn.apply(seats.release(event, person, turn))
    return sum(event.invitations[person].told for event in held)


def _event_without(event: Event, person: str) -> Event:
    if event.host == person:
        event = replace(event, host=None, note="", place="", redraft=None)
    if redraft := event.redraft:
        redraft = replace(
            redraft,
            wish=_wish_without(redraft.wish, person),
            asker=None if redraft.asker == person else redraft.asker,
            keep=redraft.keep - {person},
            prefer=redraft.prefer - {person},
            passed_over=redraft.passed_over - {person},
        )
    return replace(
        event,
        wish=_wish_without(event.wish, person),
        passed_over=event.passed_over - {person},
        redraft=redraft,
        invitations={p: i for p, i in event.invitations.items() if p != person},
    )


def _wish_without(wish: Wish, person: str) -> Wish:
    return replace(wish, required=wish.required - {person}, excluded=wish.excluded - {person})
