"""Finding seats after the cut-off, for whoever has joined late or been left alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from bot.actions import free_slots, seating
from bot.actions import rounds as lifecycle
from bot.actions.turn import Turn
from bot.domain.event import Event
from bot.domain.rounds import Part, Round
from bot.domain.seating import Mended, Table
from bot.events import tables
from bot.events.table_news import tell
from bot.messages import to_tables
from bot.store import events, new_tables, preferences, rounds
from bot.store import tables as stored


class Place(NamedTuple):
    """A table or, with no event, someone who has none."""

    event: int | None
    people: tuple[str, ...]


def places(turn: Turn, it: Round) -> list[Place]:
    """What a mending starts from. Empty if nobody needs a seat.

    Those without one come first, so that they move before anyone else. A table that has chosen
    its time is left out if one who needs a seat is busy then.
    """
    unseated, ahead = seating.wanting_seats(turn, it), _ahead(turn, it)
    strays = [*unseated, *(table.people[0] for table in ahead if len(table.people) == 1)]
    if not (strays and it.is_open(turn.now)):
        return []
    availability = turn.availability(strays)
    own_times = {table.time for table in ahead if table.timed and it.window}
    barred = {time for time in own_times if availability.busy(time, time + it.duration)}
    suitable = (t for t in ahead if len(t.people) == 1 or not (t.timed and t.time in barred))
    return [*(Place(None, (p,)) for p in unseated), *(Place(t.event, t.people) for t in suitable)]


def mend(turn: Turn, it: Round, before: Sequence[Place], mended: Mended) -> None:
    """If anything that the moves rest on has changed, nothing is done, and it is tried again."""
    wanting, foes = seating.sort_out(turn, it), preferences.avoidances(turn.db)
    touched = {at for move in mended.moves for at in (move.source, move.target) if at is not None}
    was = {at: before[at] if at < len(before) else Place(None, ()) for at in sorted(touched)}
    old = {at: event for at in was if (event := events.find(turn.db, was[at].event or 0))}
    for at, (_, people) in was.items():
        if at in old:
            holds = tables.is_ahead(old[at], turn.now) and set(old[at].company) == set(people)
        else:
            holds = wanting.issuperset(people)
        after = mended.tables[at].people
        if not holds or seating.without_foes(after, foes) != after:
            return
    had_seat = frozenset(person for event in old.values() for person in event.company)
    unplaced = [move.person for move in mended.moves if move.target is None]
    for at in was:
        table = mended.tables[at]
        if at in old:
            _rearrange(turn, old[at], table, had_seat, unplaced)
        elif table.people:
            (offered,) = free_slots.offers(turn, it, [table])
            number = stored.last_number(turn.db, it.id) + 1
            laid = seating.lay(turn, it, number, table, offered, had_seat)
            new_tables.create(turn.db, [laid.rows])
        rounds.set_part(turn.db, it.id, table.people, Part.SEATED)
    knew = {*had_seat, *rounds.people(turn.db, it.id, Part.WAITING)}
    lifecycle.tell_members(turn, it, [p for p in unplaced if p not in knew], "no table yet")
    rounds.set_part(turn.db, it.id, unplaced, Part.WAITING)
    rounds.save(turn.db, replace(it, needs_mending=_has_new_strays(turn, it)))


def _ahead(turn: Turn, it: Round) -> list[stored.Seated]:
    return [t for t in stored.of_round(turn.db, it.id) if not t.timed or t.time > turn.now]


def _rearrange(
    turn: Turn, event: Event, table: Table, had_seat: frozenset[str], unplaced: list[str]
) -> None:
    going = [person for person in event.company if person not in table.people]
    if coming := [person for person in table.people if person not in event.company]:
        arrivals = seating.arrivals(coming, had_seat)
        event = turn.apply(seating.take_in(turn, event, arrivals, table.shared))
    if going:
        change = tables.leave(event, going, turn)
        for person in going:
            why: Literal["alone", "moved"] = "alone" if person in unplaced else "moved"
            tell(change, person, to_tables.SeatGone(why))
        turn.apply(change)


def _has_new_strays(turn: Turn, it: Round) -> bool:
    alone = any(len(table.people) == 1 for table in _ahead(turn, it))
    return it.is_open(turn.now) and (alone or bool(rounds.people(turn.db, it.id, Part.IN)))
