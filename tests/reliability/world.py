"""The real engine on a real store, one step at a time, with the promises checked at each."""

import logging
import shutil
import tempfile
from datetime import timedelta
from functools import cache
from pathlib import Path

from bot.clock import MovableClock
from bot.domain.event import EventStage
from bot.engine import ticks
from bot.engine.core import Engine
from bot.engine.services import Services
from bot.settings import Settings
from bot.store import events
from bot.store.community.sync import sync
from bot.store.database import Store, column
from bot.templating.rendering import Renderer
from connectors.messages import Incoming
from connectors.records import Batch, Friendship, Interest, Person
from tests.bot.club import BERLIN, MONDAY, PLAYERS, Roster
from tests.reliability import audit
from tests.reliability.flaky import Crash, FlakyPlatform
from tests.reliability.reading import LATECOMERS
from tests.reliability.wishes import ADMIN
from tests.reliability.witness import Witness

STEPS = ("hear", "draft", "replan", "tick", "deliver")
MOST_STEPS = 2000

renderer = cache(Renderer)


class Faults(logging.Handler):
    """The engine outlives its own faults by logging them."""

    def __init__(self):
        super().__init__(logging.ERROR)
        self.errors = []

    def emit(self, record):
        self.errors.append(record.exc_info[1] if record.exc_info else AssertionError(record.msg))


class GrowingRoster(Roster):
    def grow(self):
        """False if it has grown already."""
        new = {person: Person(person, person.title()) for person in LATECOMERS}
        grown, self.people = not new.keys().isdisjoint(self.people), self.people | new
        return not grown

    def read(self, cursors):
        yield from super().read(cursors)
        if new := [person for person in LATECOMERS if person in self.people]:
            friends = [Friendship(a, b) for a in new for b in PLAYERS if b in self.people]
            interests = [Interest(person, "board games") for person in new]
            yield Batch("latecomers", friendships=friends, interests=interests)


class Overtaken:
    """A chooser whose result is ready before the world moves on, and used after."""

    def __init__(self, chooser, meanwhile):
        self._chooser, self._meanwhile = chooser, meanwhile

    def choose(self, *arguments):
        return self._late(self._chooser.choose(*arguments))

    def describe(self, *arguments):
        return self._late(self._chooser.describe(*arguments))

    def _late(self, plan):
        self._meanwhile([guest.id for guest in plan.guests])
        return plan


class World:
    def __init__(self, witness=Witness):
        self.folder = Path(tempfile.mkdtemp())
        self.settings = Settings(
            db=self.folder / "club.db",
            timezone=BERLIN,
            weekly_cap=witness.weekly_cap,
            admins=frozenset([ADMIN]),
        )
        self.clock = MovableClock.stopped_at(MONDAY)
        self.roster, self.witness, self.faults = GrowingRoster(), witness(), Faults()
        self.platform = FlakyPlatform(self.clock, self.witness)
        self.during_search = lambda guests: None
        self.expect = lambda chooser: chooser
        self.store, self.events, self.running = Store(self.settings.db), {}, set()
        self.online, self.backlog = True, []
        self.last_answers, self.muted, self.avoids = {}, set(), set()
        self.typed = 0
        logging.getLogger("bot").addHandler(self.faults)
        self.restart()
        self.sync()

    @property
    def db(self):
        return self.store.db

    def close(self):
        logging.getLogger("bot").removeHandler(self.faults)
        self.store.close()
        shutil.rmtree(self.folder)

    def restart(self):
        self.store.close()
        # No test cuts the power, and waiting for the disk would cost most of the time.
        self.db.execute("PRAGMA synchronous=OFF")
        self.engine = Engine(
            Services(self.store, self.settings, renderer(), self.clock), self.platform
        )
        chooser = self.engine.searcher.chooser
        self.engine.searcher.chooser = lambda: Overtaken(self.expect(chooser()), self.during_search)
        self.engine.caught_up(self.online)

    def sync(self, roster=None):
        """The admin confirms the true list, and never one that is short by mistake."""
        self.witness.log(self.clock(), "a short sync" if roster else "sync")
        sync(self.db, roster or self.roster, "mock", self.clock(), confirmed=not roster)
        ticks.see_off_the_departed(self.engine.services)
        self._audit(unread=())

    def write(self, person, text, kind="text"):
        """A message as the platform stamps it. It has yet to reach the bot."""
        self.skip(timedelta(seconds=1))
        self.typed += 1
        profile = Person(person, person.title()) if kind == "text" else None
        return Incoming(str(self.typed), person, text, self.clock(), kind, profile=profile)

    def hand_over(self, message, again=False):
        if not self.online:
            self.backlog += [] if again else [message]
            return
        self.engine.accept(message)
        if not again:
            self.witness.typed(message)
            self._note(message)

    def connect(self, online):
        self.witness.log(self.clock(), "online" if online else "offline")
        self.online = online
        while online and self.backlog:
            self.hand_over(self.backlog.pop(0))
        self.engine.caught_up(online)

    def step(self, name):
        """A step that is under way is not run again: the daemon has one thread for each."""
        if name in self.running:
            return False
        unread = {m.sender for m in self.backlog} | {*column(self.db, "SELECT sender FROM inbox")}
        self.running.add(name)
        try:
            worked = getattr(self.engine, name)()
        except Crash:
            if len(self.running) > 1:
                raise
            self.restart()
            worked = True
        finally:
            self.running.discard(name)
        if worked:
            self._audit(unread if name == "tick" else ())
        return worked

    def settle(self, steps=STEPS):
        for _ in range(MOST_STEPS):
            if not any(self.step(name) for name in steps):
                if self.online and not self.running and set(steps) == set(STEPS):
                    audit.at_rest(self)
                return
        raise AssertionError("the engine never comes to rest")

    def skip(self, length):
        self.clock.advance_to(self.clock() + length)

    def wait(self, length, steps=STEPS):
        until = self.clock() + length
        self.settle(steps)
        while self.online and (due := self.engine.next_due()) and self.clock() < due <= until:
            self.clock.advance_to(due)
            self.settle(steps)
        self.clock.advance_to(until)
        self.settle(steps)

    def may_be_passed_over(self, person):
        return self.witness.wishes.busy[person] or any(person in pair for pair in self.avoids)

    def _note(self, message):
        person = message.sender
        match message.text.split():
            case ["yes" | "no" | "maybe" as text, number] if number.startswith("#"):
                self._note_answer(message, int(number[1:]), text)
            case [*_, number] if message.text[0].isdigit():
                self._note_answer(message, int(number[1:]), None)
            case ["join" | "great", number] | [*_, "plus", "one", number] | [_, "over", number]:
                self._note_answer(message, int(number[1:]), None)
            case ["undo"]:  # the times stay, so that an older answer that comes late is not last
                self.last_answers |= {
                    key: (typed, None)
                    for key, (typed, _) in self.last_answers.items()
                    if key[0] == person
                }
            case ["yes" | "no" | "maybe" | "ok"]:
                for number in self.events:
                    self._note_answer(message, number, None)
            case ["add" | "cohost", number, other]:  # after a move, that is a new question
                self.last_answers.pop((other, int(number[1:])), None)
            case ["avoid", other]:
                self.avoids.add((person, other))
            case ["stop"] | ["forget", "me"] | []:
                self.mute(person)

    def _note_answer(self, message, number, text):
        """Only an answer that the bot cannot rightly refuse is held against it."""
        key, event = (message.sender, number), self.events.get(number)
        if message.time > self.last_answers.get(key, (MONDAY,))[0]:
            in_time = event and event.starts - self.clock() > timedelta(hours=1)
            was_asked = self.witness.letters.get(key)
            self.last_answers[key] = message.time, text if in_time and was_asked else None

    def mute(self, person):
        """The bot may tell them nothing more about their events."""
        self.muted |= {(person, number) for number in self.events}

    def _audit(self, unread):
        if self.faults.errors:
            raise self.faults.errors[0]
        before = self.events
        stages = [EventStage.DRAFT, EventStage.POLL, EventStage.OPEN, EventStage.CANCELLED]
        self.events = {event.id: event for event in events.in_stages(self.db, stages)}
        audit.after_every_step(self.db, before, self.events, unread)
