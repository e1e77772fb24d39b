"""Giving a round's members the seats that a search has found.

Answers go on arriving during a search, so each seat is checked against the store as it now is.
"""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from bot.actions import rounds as lifecycle
from bot.actions.turn import Turn
from bot.domain.event import Event
from bot.domain.rounds import Part, Round, RoundStage, Turnout, round_view
from bot.domain.seating import Shared, Table
from bot.events import tables
from bot.events.change import Change
from bot.messages import of_rounds, to_tables
from bot.store import new_tables, preferences, rounds
from connectors.abilities import LARGEST_GROUP

Arrivals = Mapping[str, to_tables.News]
"""Who comes to a table, and how each is told."""


class Laid(NamedTuple):
    """A table that is ready to be stored."""

    number: int
    people: tuple[str, ...]
    offered: Sequence[datetime]
    rows: new_tables.Rows


def wanting_seats(turn: Turn, it: Round) -> list[str]:
    """Whoever has become busy since their yes is left out, unless they say yes again."""
    people = rounds.people(turn.db, it.id, Part.IN, Part.WAITING)
    barred = lifecycle.unavailable(turn, it, people) - rounds.in_despite(turn.db, it.id)
    return [person for person in people if person not in barred]


def lay(
    turn: Turn,
    it: Round,
    number: int,
    table: Table,
    offered: Sequence[datetime],
    moved: frozenset[str] = frozenset(),
) -> Laid:
    """It only reads, so the bulk of a round's work needs no lock."""
    event = tables.empty(it, number, offered, str(uuid.uuid4()), turn.now)
    change = take_in(turn, event, arrivals(table.people, moved), table.shared)
    return Laid(number, table.people, offered, new_tables.encode(change))


def arrivals(people: Sequence[str], moved: frozenset[str]) -> Arrivals:
    return {person: "moved" if person in moved else "seated" for person in people}


def take_in(turn: Turn, event: Event, people: Arrivals, shared: Shared) -> Change:
    change = tables.take_in(event, people, shared, turn)
    if turn.abilities.group_chats and len(change.event.company) <= LARGEST_GROUP:
        tables.open_group_chat(change)
    return change


def seat_all(turn: Turn, it: Round, found: Sequence[Laid]) -> None:
    """Whoever is in, and gets no seat here, is left to the mending."""
    wanting, foes = sort_out(turn, it), preferences.avoidances(turn.db)
    kept = []
    for table in found:
        people = without_foes([person for person in table.people if person in wanting], foes)
        if people == table.people:
            kept.append(table)
        elif len(people) > 1:
            kept.append(lay(turn, it, table.number, Table(people), table.offered))
    new_tables.create(turn.db, (table.rows for table in kept))
    placed = [person for table in kept for person in table.people]
    rounds.set_part(turn.db, it.id, placed, Part.SEATED)
    it = replace(it, needs_mending=len(placed) < len(wanting))
    following = lifecycle.close(turn, it, RoundStage.SEATED)
    turnout = Turnout(sum(rounds.count(turn.db, it.id).values()), len(placed), len(kept))
    ahead = round_view(following) if following else None
    news = of_rounds.RoundNews("seated", round_view(it), turnout, ahead)
    lifecycle.tell_organiser(turn, it, news)


def sort_out(turn: Turn, it: Round) -> set[str]:
    """Gives those who want a seat and can take one. The others are out, and hear so."""
    wanting = set(wanting_seats(turn, it))
    if left_out := set(rounds.people(turn.db, it.id, Part.IN, Part.WAITING)) - wanting:
        told = rounds.people(turn.db, it.id, Part.IN, Part.WAITING, only_told=True)
        lifecycle.tell_members(turn, it, sorted(left_out.intersection(told)), "not free")
        rounds.set_part(turn.db, it.id, left_out, Part.OUT)
    return wanting


def without_foes(people: Sequence[str], foes: set[tuple[str, str]]) -> tuple[str, ...]:
    """Of two who must sit apart, the first stays."""
    kept: list[str] = []
    for person in people:
        if not any((person, other) in foes or (other, person) in foes for other in kept):
            kept.append(person)
    return tuple(kept)
