"""One event on the mock community. Only what members type is scripted: the rest is the bot's."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from bot.clock import MovableClock, system_clock
from bot.engine.core import Engine
from bot.events.model import Stage, State
from bot.settings import Settings
from bot.store import events
from bot.store.database import Store
from bot.sync import sync
from bot.wiring import open_engine
from connectors.messages import Outgoing
from connectors.mock import MockCommunity, MockMessenger
from connectors.terminal import speech

HOST = "ana"
ZONE = ZoneInfo("Europe/Berlin")
PAUSE = timedelta(minutes=7)


@dataclass
class Play:
    engine: Engine
    messenger: MockMessenger
    clock: MovableClock
    show: Callable[[str], None]

    def board_games(self) -> None:
        self.say(HOST, "plan board games for 5 on friday 7pm at the library")
        self.say(HOST, "send")
        first, second, *_ = self.deciding()
        self.say(first, "yes")
        self.say(second, "sorry, can't make it")
        while deciding := self.deciding():
            self.say(deciding[0], "yes")

    def deciding(self) -> list[str]:
        *_, latest = events.in_stages(self.engine.shop.store.db, [Stage.OPEN], HOST)
        return latest.guests(State.INVITED)

    def say(self, person: str, text: str) -> None:
        self.engine.wait(self.clock, self.clock() + PAUSE)
        seen = len(self.messenger.sent)
        self.messenger.say(person, text)
        for message in self.messenger.take():
            self.engine.accept(message)
        self.engine.settle()
        self.show(f"\n{speech(person, text)}")
        for readers, said in _by_text(self.messenger.sent[seen:]):
            self.show(speech(f"bot → {', '.join(readers)}", said))


@contextmanager
def stage(show: Callable[[str], None]) -> Iterator[Play]:
    """The bot on a store of its own, on the coming Monday morning."""
    clock = MovableClock.stopped_at(_monday_morning(system_clock()))
    community = MockCommunity(clock())
    messenger = MockMessenger(community.names, clock)
    for person in community.names:
        messenger.decide(person, "silence")
    with tempfile.TemporaryDirectory(prefix="foregather-") as folder:
        settings = Settings(db=Path(folder, "demo.db"), timezone=ZONE)
        store = Store(settings.db)
        with open_engine(settings, store, messenger, "mock", clock) as engine:
            report = sync(store.db, community, "mock", clock())
            show(f"A made-up community of {report.people} people. Ana would like a games night.")
            engine.caught_up(True)
            yield Play(engine, messenger, clock, show)


def _monday_morning(now: datetime) -> datetime:
    today = now.astimezone(ZONE).date()
    monday = today + timedelta(days=-today.weekday() % 7)
    return datetime.combine(monday, time(10), ZONE).astimezone(UTC)


def _by_text(messages: list[Outgoing]) -> list[tuple[list[str], str]]:
    readers: dict[str, list[str]] = {}
    for message in messages:
        file = f" [{message.attachment.name}]" if message.attachment else ""
        readers.setdefault(message.text.replace("\n\n", "\n") + file, []).append(message.to)
    return [(people, text) for text, people in readers.items()]
