"""How soon the real daemon acknowledges answers under load, and what memory it takes (Linux)."""

import argparse
import re
import tempfile
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np

from tests.e2e.daemon import Daemon, wait_for
from tests.reliability import town
from tests.reliability.launcher import daemon_on
from tests.reliability.relay import Relay

GUESTS = 10
NO_SHARE = 0.2
REPLIES = ("confirmed", "declined")
ECHOED = 500
MEMORY_SAMPLES = 5

Answer = tuple[str, str]
"""Who types it, and what."""


class Stretch(NamedTuple):
    """Seconds from each answer's turn to be typed, and MB held along the way."""

    stored: list[float]
    replied: list[float]
    memory: list[int]


def open_events(relay: Relay, count: int) -> None:
    today = datetime.now(UTC).date()
    for number in range(count):
        host = number * (relay.people // count)
        day = today + timedelta(days=7 + number % 28)
        plan = f"plan {town.pastime(host)} for {GUESTS + 1} on {day} 19:00"
        relay.say(town.person(host), plan)
        relay.say(town.person(host), "send")
    wait_for(lambda: len(relay.received("invitation")) >= count * GUESTS, "invitations", 1800)


def answers_to(relay: Relay, random: Random) -> list[Answer]:
    answers = [
        (each.to, f"{'no' if random.random() < NO_SHARE else 'yes'} #{each.data['event']}")
        for each in relay.received("invitation")
    ]
    random.shuffle(answers)
    return answers


def answer(
    relay: Relay, daemon: Daemon, answers: Sequence[Answer], rate: float, random: Random
) -> Stretch:
    """Arrivals are a Poisson process, which does not wait for the bot."""
    first, due, typed, memory = len(relay.arrivals), time.monotonic(), [], []
    for number, (person, text) in enumerate(answers):
        due += random.expovariate(rate)
        time.sleep(max(0, due - time.monotonic()))
        typed.append((relay.say(person, text), person, due))
        if number % (len(answers) // MEMORY_SAMPLES) == 0:
            memory.append(megabytes(daemon, "VmRSS"))

    def replies() -> list:
        return [each for each in relay.arrivals[first:] if each.message.kind in REPLIES]

    wait_for(lambda: len(replies()) >= len(answers) and not relay.unacknowledged, "replies", 600)
    reply_times: dict[str, deque[float]] = defaultdict(deque)
    for reply in replies():
        reply_times[reply.message.to].append(reply.time)
    return Stretch(
        stored=[relay.acknowledged[identity] - due for identity, _, due in typed],
        replied=[reply_times[person].popleft() - due for _, person, due in typed],
        memory=[*memory, megabytes(daemon, "VmRSS")],
    )


def after_a_sync(relay: Relay, daemon: Daemon) -> int:
    """Taken as the next one asks to begin, when the community has been loaded again."""
    begun = relay.tally["sync"]
    with relay.holding("sync"):
        wait_for(lambda: relay.tally["sync"] > begun, "the next sync", 600)
        held = megabytes(daemon, "VmRSS")
    wait_for(lambda: not relay.under_way["pass_gate"], "the sync to go on")
    return held


def megabytes(daemon: Daemon, field: str) -> int:
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) // 1024


def report(name: str, stretch: Stretch) -> None:
    print(f"{name}: {len(stretch.stored):,} answers; MB held {stretch.memory}")
    for what, seconds in (("stored", stretch.stored), ("replied", stretch.replied)):
        median, p99, worst = np.percentile(seconds, [50, 99, 100]) * 1000
        within = np.mean(np.array(seconds) <= 1)
        print(
            f"  {what:8} median {median:.0f} ms, 99% {p99:.0f} ms, worst {worst:.0f} ms; "
            f"{within:.2%} within 1 s",
            flush=True,
        )


@contextmanager
def killing(daemon: Daemon) -> Iterator[Daemon]:
    try:
        yield daemon
    finally:
        daemon.kill()
    if " ERROR " in daemon.log:
        raise SystemExit(daemon.log)


def timed(what: str, job: Callable[[], object]) -> None:
    began = time.monotonic()
    job()
    print(f"{what} in {time.monotonic() - began:.0f} s", flush=True)


def run(folder: Path, people: int, events: int, rate: float, syncs: int) -> None:
    random = Random(0)
    with closing(Relay(people)) as relay, killing(daemon_on(relay, folder)) as daemon:
        # A sync is due every minute, and the relay decides when it may read.
        daemon.settings["FOREGATHER_SYNC_MINUTES"] = "1"
        timed(f"Started on {people:,} people", daemon.start)
        with relay.holding("sync"):
            timed(f"Drafted and sent {events} events", lambda: open_events(relay, events))
            answers = answers_to(relay, random)
            split = len(answers) * 3 // 10
            report("Without a sync", answer(relay, daemon, answers[:split], rate, random))
            wait_for(lambda: relay.under_way["pass_gate"], "a sync to fall due")
        report("With syncs", answer(relay, daemon, answers[split:], rate, random))
        print(f"Syncs finished meanwhile: {daemon.log.count('Synced') - 1}")
        refusals = len(relay.received("declined"))
        wanted = len(answers) + refusals
        timed(
            f"The last of {refusals} replacements was asked",
            lambda: wait_for(lambda: len(relay.received("invitation")) >= wanted, "replans", 900),
        )
        held = [after_a_sync(relay, daemon) for _ in range(syncs)]
        print("MB held after each further sync", held)
        print(f"MB held at most {megabytes(daemon, 'VmHWM')}")
    (folder / "echo").mkdir()
    with (
        closing(Relay(people)) as relay,
        killing(daemon_on(relay, folder / "echo", "benchmarks.reliability.echo")) as echo,
    ):
        report("Baseline", answer(relay, echo.start(), answers[:ECHOED], rate, random))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=50_000)
    parser.add_argument("--events", type=int, default=500)
    parser.add_argument("--rate", type=float, default=25, help="answers a second")
    parser.add_argument("--syncs", type=int, default=3, help="further ones, a minute apart")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        run(Path(folder), options.people, options.events, options.rate, options.syncs)


if __name__ == "__main__":
    main()
