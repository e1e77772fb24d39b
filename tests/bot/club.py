"""A small club around the real engine and a real store. The platform and the clock are fakes."""

import tempfile
import uuid
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from itertools import combinations
from pathlib import Path
from zoneinfo import ZoneInfo

from bot.clock import MovableClock
from bot.settings import Settings
from bot.store import events
from bot.store.community.sync import sync
from bot.store.database import Store, open_store
from bot.wiring import open_engine
from connectors.errors import OutcomeUnknown
from connectors.messages import Incoming
from connectors.records import Batch, Friendship, Interest, Person

BERLIN = ZoneInfo("Europe/Berlin")
MONDAY = datetime(2027, 1, 4, 10, tzinfo=BERLIN)
PLAYERS = ["ana", "ben", "chloe", "dev", "eli", "fay", "gus", "hana", "ivo", "jo"]
PLAN = "plan board games for {size} on {when} at the library"


class Roster:
    """Ten friends who like board games, and two Sams who know nobody."""

    def __init__(self):
        self.people = {person: Person(person, person.title()) for person in PLAYERS}
        self.people |= {f"sam.{n}": Person(f"sam.{n}", "Sam", f"sam.{n}") for n in ("lee", "ray")}

    def read(self, cursors):
        players = [person for person in PLAYERS if person in self.people]
        yield Batch(
            "club",
            people=list(self.people.values()),
            friendships=[Friendship(*pair) for pair in combinations(players, 2)],
            interests=[Interest(person, "board games") for person in players],
        )


class Platform:
    """Keeps what arrives. `faults` holds, for each person, what their next sends will raise."""

    def __init__(self):
        self.arrived = []
        self.faults = defaultdict(list)

    def send(self, message):
        fault = self.faults[message.to].pop(0) if self.faults[message.to] else None
        if fault is None or isinstance(fault, ArrivedUnseen):
            self.arrived.append(message)
        if fault:
            raise fault

    def post(self, channel, message):
        self.send(message)

    def was_posted(self, channel, message, since):
        return self.was_sent(message, since)

    def was_sent(self, message, since):
        return any(each.key == message.key for each in self.arrived)


class ArrivedUnseen(OutcomeUnknown):
    """The message gets through, and the connection drops before the bot can know."""


class Messages(list):
    def to(self, person):
        return Messages(message for message in self if message.to == person)

    def of(self, kind):
        return Messages(message for message in self if message.kind == kind)

    @property
    def kinds(self):
        return [message.kind for message in self]

    @property
    def readers(self):
        return [message.to for message in self]

    @property
    def one(self):
        assert len(self) == 1, [(message.to, message.text) for message in self]
        return self[0]


@cache
def _empty_store():
    """Copying it is much quicker than running the migrations for each test."""
    with tempfile.TemporaryDirectory() as folder:
        open_store(Path(folder, "empty.db")).close()
        return Path(folder, "empty.db").read_bytes()


class Club:
    """It invites one at a time, unless a test asks for `waves`."""

    def __init__(self, path, start=MONDAY, roster=None, **settings):
        self.settings = replace(Settings(db=path, timezone=BERLIN, waves=False), **settings)
        if not path.exists():
            path.touch(mode=0o600)
            path.write_bytes(_empty_store())
        self.clock = MovableClock.stopped_at(start)
        self.roster, self.platform = roster or Roster(), Platform()
        self._stack, self._seen = ExitStack(), 0
        self.restart()
        self.sync()

    def restart(self):
        self.close()
        self.store = Store(self.settings.db)
        self.store.db.execute("PRAGMA synchronous=OFF")  # no test cuts the power
        self.engine = self._stack.enter_context(
            open_engine(self.settings, self.store, self.platform, "mock", self.clock)
        )
        self.engine.caught_up(True)

    def close(self):
        self._stack.close()

    def sync(self, confirmed=False):
        sync(self.store.db, self.roster, "mock", self.clock(), confirmed=confirmed)
        return self.settle()

    def type(self, person, text, **fields):
        """Put a message in the inbox, without handling it."""
        message = Incoming(uuid.uuid4().hex, person, text, self.clock(), **fields)
        self.engine.accept(message)
        return message

    def say(self, person, text, **fields):
        """Gives every message that arrives because of it."""
        self.type(person, text, **fields)
        return self.settle()

    def ask(self, person, text):
        """Gives the text of the one reply."""
        return self.say(person, text).to(person).one.text

    def settle(self):
        self.engine.settle()
        return self._news()

    def wait(self, **length):
        self.engine.wait(self.clock, self.clock() + timedelta(**length))
        return self._news()

    def sleep_through(self, **length):
        """Time passes while the bot is down."""
        self.clock.advance_to(self.clock() + timedelta(**length))
        self.restart()

    def draft(self, size=4, when="friday 7pm", host="ana", more=""):
        draft = self.say(host, f"{PLAN.format(size=size, when=when)} {more}").one
        assert draft.kind == "draft", draft.text
        return draft.data["guests"]

    def invite(self, size=4, when="friday 7pm", host="ana", more=""):
        guests = self.draft(size, when, host, more)
        self.say(host, "send")
        return guests

    def fill(self, size=4, when="friday 7pm", host="ana", more=""):
        guests = self.invite(size, when, host, more)
        for guest in guests:
            self.say(guest, "yes")
        return guests

    def event(self, number=1):
        return events.find(self.store.db, number)

    def state(self, person, number=1):
        return self.event(number).invitations[person].state

    def outsider(self, number=1):
        """A player who has nothing to do with this event."""
        event = self.event(number)
        return next(p for p in PLAYERS if p != event.host and p not in event.invitations)

    def _news(self):
        news = Messages(self.platform.arrived[self._seen :])
        self._seen = len(self.platform.arrived)
        return news
