"""The engine: every step, and a way to run them all to rest."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from bot.actions import alerts
from bot.chat import conversation
from bot.chat.commands import Answer, AnswerRound, Numbers
from bot.chat.interpreting import Reading, interpret
from bot.chat.reading import parse
from bot.clock import MovableClock
from bot.engine import fetching, routing, ticks
from bot.engine.delivery import Courier
from bot.engine.faults import contained
from bot.engine.first_day import Greeter
from bot.engine.rounds import Usher
from bot.engine.searches import Searcher
from bot.engine.services import Services
from bot.errors import Refusal
from bot.store import events, inbox, outbox, rounds, series
from bot.store.database import transaction
from connectors.messages import Incoming
from connectors.protocols import Messenger

LEARN_EVERY = timedelta(minutes=1)


class Engine:
    """It is also the messenger's `Inbox`. Each step gives False when it finds nothing to do."""

    def __init__(self, services: Services, messenger: Messenger) -> None:
        self.services = services = replace(services, abilities=routing.abilities_of(messenger))
        self.searcher = Searcher(services)
        self._usher = Usher(services, self.searcher.chooser)
        self._greeter = Greeter(services, self.searcher.chooser)
        self.on_work: Callable[[], None] = lambda: None
        """Called when a step may have something new to do."""
        self.live = threading.Event()
        self._courier = Courier(services, messenger, self.live.is_set)
        self.drafting = threading.Lock()
        """Whoever holds it looks for a draft's guests, and so gets to tell its host."""
        self._learnt: datetime | None = None

    def accept(self, message: Incoming) -> None:
        inbox.accept(self.services.store.db, message)
        self.on_work()

    def caught_up(self, live: bool) -> None:
        if live:
            self.live.set()
        else:
            self.live.clear()
        self.on_work()

    def awaited(self) -> Sequence[str]:
        db = self.services.store.db
        return list(dict.fromkeys([*events.awaited(db), *rounds.awaited(db)]))

    def alert(self, problem: str) -> None:
        with self.services.writing() as turn:
            alerts.tell_admins(turn, problem)
        self.on_work()

    def hear(self) -> bool:
        """The message is read first, and only then is the write lock taken."""
        message = inbox.next_message(self.services.store.db, _is_answer)
        if message is None:
            return False
        reading = Reading(Refusal("fault"))
        with contained("Reading a message", lambda: None), self.services.reading() as turn:
            turn = replace(turn, asker=message.sender, asked_at=message.time)
            reading = interpret(turn, message)
        with self.services.writing() as turn:
            turn = replace(turn, asker=message.sender, asked_at=message.time)
            inbox.remove(turn.db, message)
            apologise = partial(turn.refuse, Refusal("fault"))
            with contained("A message", apologise), transaction(turn.db):
                conversation.hear(turn, message, reading)
        return True

    def draft(self) -> bool:
        with self.drafting:
            return self.searcher.step("draft") or self._greeter.suggest()

    def replan(self) -> bool:
        return self.live.is_set() and self.searcher.step("poll", "fill")

    def advance_round(self) -> bool:
        return self.live.is_set() and self._usher.step()

    def welcome(self) -> bool:
        return self.live.is_set() and self._greeter.welcome()

    def deliver(self) -> bool:
        return self._courier.step()

    def tick(self) -> bool:
        return self.live.is_set() and (
            ticks.advance_event(self.services) or ticks.advance_series(self.services)
        )

    def fetch_calendar(self) -> bool:
        return fetching.refresh_calendar(self.services)

    def settle(self, *, learning: bool = False) -> None:
        """Run the steps on the calling thread, until none has anything to do."""
        ticks.see_off_the_departed(self.services)
        searches = (self.draft, self.replan, self.advance_round, self.welcome)
        steps = [self.hear, *searches, self.tick, self.fetch_calendar, self.deliver]
        if learning:
            steps.insert(1, self._learn)
        while any(step() for step in steps):
            pass

    def wait(self, clock: MovableClock, until: datetime) -> None:
        """Move the clock, stopping wherever something falls due, as the daemon would."""
        self.settle(learning=True)
        while (due := self.next_due()) and clock() < due <= until:
            clock.advance_to(due)
            self.settle(learning=True)
        clock.advance_to(until)
        self.settle(learning=True)

    def _learn(self) -> bool:
        """The daemon refits each minute. On one thread, that can wait until a search needs it."""
        now = self.services.clock()
        if self._learnt and now - self._learnt < LEARN_EVERY:
            return False
        if events.next_to_search(self.services.store.db, ("draft", "poll", "fill")):
            self._learnt = now
            self.searcher.learn()
        return False

    def next_due(self) -> datetime | None:
        db = self.services.store.db
        times = (table.earliest_due(db) for table in (events, series, rounds, outbox))
        return min(filter(None, times), default=None)


def _is_answer(message: Incoming) -> bool:
    try:
        return isinstance(parse(message.text, message.time), Answer | AnswerRound | Numbers)
    except Refusal:
        return False
