"""The bot in a terminal, on a clock that the person at the keyboard can move."""

import re
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from bot.clock import Clock, MovableClock, system_clock
from bot.engine.core import Engine
from bot.limits import NAMES_OFFERED
from bot.store import members
from bot.store.community import find_people, is_forgotten
from bot.store.database import Store
from bot.store.memory import Memory
from connectors.errors import BadInput
from connectors.messages import Incoming
from connectors.terminal import Terminal

MESSENGER = "chat"
UNITS = {"m": timedelta(minutes=1), "h": timedelta(hours=1), "d": timedelta(days=1)}
LONGEST_WAIT = timedelta(days=3660)
_LEAD = "clock lead"


def resumed_clock(store: Store) -> MovableClock:
    """As far from the real time as the last rehearsal left it."""
    lead = float(Memory(store, MESSENGER).get(_LEAD, 0))
    return MovableClock(system_clock, timedelta(seconds=lead))


def clock_of(store: Store) -> Clock:
    """The time by which this store's events run."""
    rehearsed = Memory(store, "bot").get("messenger") == MESSENGER
    return resumed_clock(store) if rehearsed else system_clock


class Rehearsal:
    """The terminal's `Inbox`. It finishes each line's work before the next line is read."""

    def __init__(self, engine: Engine, clock: MovableClock) -> None:
        self._engine, self._clock = engine, clock

    def run(self, terminal: Terminal, lines: Iterable[str], warn: Callable[[str], None]) -> int:
        """Until the lines end. Gives the number that could not be read."""
        remaining, mistakes = iter(lines), 0
        while True:
            terminal.lines = self._without_waits(remaining)
            try:
                terminal.listen(self, threading.Event())
            except BadInput as error:
                warn(str(error))
                mistakes += 1
            else:
                return mistakes

    def accept(self, message: Incoming) -> None:
        self._engine.accept(replace(message, sender=self._speaker(message.sender)))
        self._advance(timedelta())

    def caught_up(self, live: bool) -> None:
        self._engine.caught_up(live)
        self._advance(timedelta())

    def awaited(self) -> Sequence[str]:
        return self._engine.awaited()

    def alert(self, problem: str) -> None:
        self._engine.alert(problem)

    def _speaker(self, typed: str) -> str:
        """A handle or a name will do, where it is nobody's id."""
        db = self._engine.services.store.db
        if members.find(db, typed) or is_forgotten(db, typed):
            return typed
        found = find_people(db, typed)
        if len(found) > 1:
            offered = ", ".join(found[:NAMES_OFFERED])
            raise BadInput(f"{typed!r} could be {offered}. Type one of those ids.")
        return found[0] if found else typed

    def _without_waits(self, lines: Iterator[str]) -> Iterator[str]:
        for line in lines:
            if line.startswith("/"):
                self._advance(read_wait(line))
            else:
                yield line

    def _advance(self, length: timedelta) -> None:
        self._engine.wait(self._clock, self._clock() + length)
        lead = self._clock() - system_clock()
        Memory(self._engine.services.store, MESSENGER)[_LEAD] = str(lead.total_seconds())


def read_wait(line: str) -> timedelta:
    match = re.fullmatch(r"/wait\s+([0-9]{1,7}(?:\.[0-9]+)?)\s*([mhd])", line.lower())
    if not match or (length := float(match[1]) * UNITS[match[2]]) > LONGEST_WAIT:
        raise BadInput(f"Cannot read {line[:60]!r}. Type /wait 30m, /wait 2h or /wait 3d.")
    return length
