"""How long a host waits in a large community: in the running daemon, and on the command line."""

import argparse
import os
import subprocess
import sys
import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from queue import Queue
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from bot.engine.daemon import Daemon
from bot.settings import Settings
from bot.store.community import last_sync
from bot.store.community.sync import sync
from bot.store.database import Store
from bot.wiring import open_engine
from connectors.files import open_source
from connectors.messages import Incoming, Outgoing
from connectors.mock import MockCommunity
from connectors.protocols import Connector, Inbox

TOPICS = ("jazz", "metal", "pop", "rock", "reggae", "classical", "blues", "dance")
RUNS = 3
HOSTS = 24


class Wire:
    """A platform without a network."""

    def __init__(self) -> None:
        self._arrivals: Queue[Outgoing] = Queue()
        self._inboxes: Queue[Inbox] = Queue()
        self._inbox: Inbox | None = None

    def listen(self, inbox: Inbox, stop: threading.Event) -> None:
        inbox.caught_up(True)
        self._inboxes.put(inbox)
        stop.wait()

    def send(self, message: Outgoing) -> None:
        self._arrivals.put(message)

    def was_sent(self, message: Outgoing, since: datetime) -> bool:
        return False

    def ask(self, person: str, text: str, *kinds: str) -> tuple[Outgoing, float]:
        """The first message of these kinds, and the seconds until it was sent."""
        self._inbox = self._inbox or self._inboxes.get()
        time.sleep(0.3)
        while not self._arrivals.empty():
            self._arrivals.get()
        began = time.perf_counter()
        self._inbox.accept(Incoming(uuid.uuid4().hex, person, text, datetime.now(UTC)))
        while (message := self._arrivals.get(timeout=300)).kind not in kinds:
            pass
        return message, time.perf_counter() - began


@contextmanager
def running(community: Path, folder: Path) -> Iterator[Wire]:
    settings = Settings(connector="mock", db=folder / "daemon.db", quiet_hours=None, web_port=None)
    wire, stop = Wire(), threading.Event()
    connector = Connector(open_source(community), wire, examine=list)
    with open_engine(settings, Store(settings.db), wire, "mock") as engine:
        daemon = threading.Thread(target=Daemon(engine, connector, stop).run)
        daemon.start()
        try:
            yield wire
        finally:
            stop.set()
            daemon.join()


def in_daemon(community: Path, folder: Path, hosts: Sequence[str]) -> None:
    seconds: dict[str, list[float]] = {"help": [], "draft": [], "replan": []}
    with running(community, folder) as wire:
        wait_for_sync(folder / "daemon.db")
        wire.ask(hosts[0], "plan jazz for 8", "draft", "error")
        for number, host in enumerate(hosts[1:]):
            seconds["help"].append(wire.ask(host, "help", "help")[1])
            plan = f"plan {TOPICS[number % len(TOPICS)]} for 8 on friday 7pm one at a time"
            draft, taken = wire.ask(host, plan, "draft")
            seconds["draft"].append(taken)
            wire.ask(host, "send", "sent")
            seconds["replan"].append(wire.ask(draft.data["guests"][0], "no", "replan")[1])
    report("Daemon: `help`, the baseline", seconds["help"])
    report("Daemon: a draft of 8", seconds["draft"])
    report("Daemon: from a no to the host's news of a replacement", seconds["replan"])


def wait_for_sync(path: Path) -> None:
    store = Store(path)
    while not last_sync(store.db):
        time.sleep(0.5)
    store.close()


def as_processes(community: Path, folder: Path, host: str) -> None:
    def timed(*arguments: object) -> float:
        command = [sys.executable, "-m", "bot", *map(str, arguments)]
        clean = {name: text for name, text in os.environ.items() if "FOREGATHER" not in name}
        began = time.perf_counter()
        subprocess.run(command, cwd=folder, env=clean, check=True, capture_output=True)
        return time.perf_counter() - began

    syncs = [("sync", "--from", community.resolve(), "--db", f"{run}.db") for run in range(RUNS)]
    plans = [("plan", topic, "--size", 8, "--db", "0.db") for topic in TOPICS[:RUNS]]
    report("Process: `--help`, the baseline", [timed("--help") for _ in range(RUNS)])
    report("Process: `sync` into a new store", [timed(*each) for each in syncs])
    report("Process: `sync` again", [timed(*each) for each in syncs])
    report("Process: `plan --size 8`", [timed(*plan) for plan in plans])
    report("Process: the same with `--host`", [timed(*plan, "--host", host) for plan in plans])

    with closing(Store(folder / "club.db")) as store:
        sync(store.db, MockCommunity(datetime.now(UTC)), "mock", datetime.now(UTC))
    club = ("plan", "jazz", "--size", 8, "--host", "ana", "--db", "club.db")
    report("Process: the same in a club of 300", [timed(*club) for _ in range(RUNS)])


def report(what: str, seconds: Sequence[float]) -> None:
    print(
        f"| {what} | {len(seconds)} | {median(seconds):.3f} s | {max(seconds):.3f} s |", flush=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds deezer/")
    community = parser.parse_args().data / "deezer"
    people = [person.id for batch in open_source(community).read({}) for person in batch.people]
    hosts = Random(0).sample(people, HOSTS + 1)
    print("| What | Runs | Median | Slowest |\n|---|---|---|---|")
    with TemporaryDirectory() as folder:
        in_daemon(community, Path(folder), hosts)
        as_processes(community, Path(folder), hosts[0])


if __name__ == "__main__":
    main()
