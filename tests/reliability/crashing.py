"""Killing the real daemon while it works, and then counting what went wrong."""

import sqlite3
import time
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from datetime import date, timedelta
from random import Random

from tests.e2e.daemon import wait_for
from tests.reliability import town
from tests.reliability.launcher import daemon_on
from tests.reliability.relay import Relay

LATENCY = 0.004
PLAN_SECONDS = 0.5
SIZE = 5
REPLIES = {"yes": "confirmed", "no": "declined"}


@dataclass
class Outcome:
    seen: Counter
    """What happened, to show that the kills hit work in progress."""
    harm: dict
    """What must not happen. Each is a count."""


class Townsfolk:
    """Hosts send each draft. Guests answer at once, and some then change their minds."""

    def __init__(self, relay, random):
        self._relay, self._random = relay, random
        self.plans, self.answers = 0, {}
        relay.on_arrival = self._read

    def plan(self):
        host = self.plans * town.CIRCLE % self._relay.people
        day = date.today() + timedelta(days=10 + self.plans // 8)  # noqa: DTZ011
        text = f"plan {town.pastime(host)} for {SIZE} on {day} 19:00"
        self._relay.say(town.person(host), text)
        self.plans += 1

    def _read(self, message):
        number = message.data.get("event")
        if message.kind == "draft":
            self._relay.say(message.to, f"send #{number}")
        elif message.kind == "invitation" and (message.to, number) not in self.answers:
            words = self._random.choice([["yes"]] * 7 + [["no"], ["no"], ["yes", "no"]])
            self.answers[message.to, number] = words
            for word in words:
                self._relay.say(message.to, f"{word} #{number}")


def kill_repeatedly(
    folder, kills, seed, people=1000, keeps_history=True, longest=0.8, run=daemon_on
):
    """One kill in ten comes while the daemon starts, and the rest up to `longest` s into work."""
    random = Random(seed)
    relay = Relay(people, LATENCY)
    relay.keeps_history = keeps_history
    folk, seen = Townsfolk(relay, Random(seed)), Counter()
    with closing(relay), run(relay, folder, FOREGATHER_WEEKLY_CAP="1000") as daemon:
        for number in range(kills):
            if number % 10 == 9:
                daemon.start(wait=False)
                time.sleep(random.uniform(0, seen.pop("start")))
            else:
                began = time.monotonic()
                daemon.start()
                seen["start"] = time.monotonic() - began
                _keep_busy(relay, folk, random.uniform(0, longest))
                time.sleep(random.uniform(0, 0.03))
            seen["kills during a send"] += relay.under_way["send"] > 0
            assert daemon.process.poll() is None, daemon.log
            daemon.kill()
        daemon.start()
        store = folder / "foregather.db"
        _drain(relay, store)
        assert daemon.stop() == 0
        log = daemon.log
    seen.pop("start", None)
    seen |= {"kills": kills, "events": folk.plans, "invitations": len(relay.received("invitation"))}
    seen |= {"answers": sum(map(len, folk.answers.values()))}
    seen |= {name: relay.tally[name] for name in ("redelivered", "had arrived", "had not arrived")}
    return Outcome(seen, _harm(relay, folk, store) | {"faults logged": log.count(" ERROR ")})


def _keep_busy(relay, folk, seconds):
    """It ends on the heels of some message, so that the kill finds work in progress."""
    end = time.monotonic() + seconds
    while True:
        arrived = len(relay.arrivals)
        folk.plan()
        deadline = time.monotonic() + 120
        while len(relay.arrivals) == arrived:
            assert time.monotonic() < deadline, "the daemon sends nothing"
            time.sleep(0.002)
        left = end - time.monotonic()
        time.sleep(min(max(left, 0), PLAN_SECONDS))
        if left < PLAN_SECONDS:
            break
    arrived, deadline = len(relay.arrivals), time.monotonic() + PLAN_SECONDS
    while len(relay.arrivals) == arrived and time.monotonic() < deadline:
        time.sleep(0.002)


def _drain(relay, store):
    """A backlog may take any time, as long as messages keep coming."""
    while not _is_done(relay, store):
        arrived = len(relay.arrivals)
        wait_for(
            lambda so_far=arrived: len(relay.arrivals) > so_far or _is_done(relay, store),
            "the work to go on",
        )


def _is_done(relay, store):
    heard = len(relay.acknowledged)
    busy = _query(
        store,
        """SELECT 1 FROM inbox UNION SELECT 1 FROM outbox WHERE state = 'pending'
           UNION SELECT 1 FROM events WHERE search IS NOT NULL""",
    )
    return not busy and heard == len(relay.typed)


def _harm(relay, folk, store):
    messages = [arrival.message for arrival in relay.arrivals]
    invitations = Counter((m.to, m.data["event"]) for m in messages if m.kind == "invitation")
    replies = {key: [] for key in folk.answers}
    for message in {m.key: m for m in messages if m.kind in REPLIES.values()}.values():
        replies[message.to, message.data["event"]].append(message.kind)
    rows = _query(store, "SELECT person, event, state FROM invitations WHERE asked IS NOT NULL")
    states = {(person, event): state for person, event, state in rows}
    return {
        "answers lost": sum(
            states[key] != REPLIES[words[-1]] or len(replies[key]) < len(words)
            for key, words in folk.answers.items()
        ),
        "answers counted twice": sum(len(replies[k]) > len(w) for k, w in folk.answers.items()),
        "invitations doubled": sum(count > 1 for count in invitations.values()),
        "invitations lost": len(states.keys() - invitations.keys()),
        "messages doubled": len(messages) - len({message.key for message in messages}),
        "plans lost or doubled": abs(folk.plans - len({m.key for m in relay.received("sent")})),
        "damaged stores": int(_query(store, "PRAGMA integrity_check") != [("ok",)]),
    }


def _query(store, sql):
    with closing(sqlite3.connect(store)) as db:
        return db.execute(sql).fetchall()
