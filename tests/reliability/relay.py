"""A platform in the caller's process, which outlives the daemon and records what arrives."""

import secrets
import threading
import time
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from multiprocessing.connection import Listener
from typing import NamedTuple

from connectors.errors import AccessDenied
from connectors.messages import Incoming, Outgoing


class Arrival(NamedTuple):
    time: float
    message: Outgoing


class Relay:
    """Like a real platform, it hands a message over again and again until it is acknowledged.

    A call takes `latency` on the way there and again on the way back.
    """

    def __init__(self, people, latency=0.0):
        self.token = f"xoxb-{secrets.token_hex(12)}"
        self.people, self.latency = people, latency
        self.revoked = False
        self.keeps_history = True
        self.on_arrival = lambda message: None
        self.arrivals, self.typed, self.acknowledged = [], {}, {}
        self.tally, self.under_way = Counter(), Counter()
        self.unacknowledged, self._keys, self._handed_over = {}, set(), set()
        self._gates = defaultdict(threading.Lock)
        self._changed = threading.Condition()
        self._listener = Listener(("127.0.0.1", 0), backlog=16, authkey=self.token.encode())
        threading.Thread(target=self._serve, daemon=True).start()

    @property
    def settings(self):
        return {
            "FOREGATHER_CONNECTOR": "relay",
            "RELAY_PORT": str(self._listener.address[1]),
            "RELAY_TOKEN": self.token,
        }

    def close(self):
        self._listener.close()

    def say(self, person, text):
        with self._changed:
            message = Incoming(str(len(self.typed)), person, text, datetime.now(UTC))
            self.typed[message.id] = time.monotonic(), message
            self.unacknowledged[message.id] = message
            self._changed.notify_all()
        return message.id

    def received(self, kind, person=None):
        messages = (arrival.message for arrival in list(self.arrivals))
        return [each for each in messages if each.kind == kind and person in (None, each.to)]

    @contextmanager
    def holding(self, gate):
        """The daemon's `sync` or `search` gets no further until the block ends."""
        with self._gates[gate]:
            yield

    # What the daemon's connector calls.

    def fetch(self, wait):
        with self._changed:
            self._changed.wait_for(lambda: self.unacknowledged, wait)
            self.tally["redelivered"] += len(self._handed_over & self.unacknowledged.keys())
            self._handed_over = set(self.unacknowledged)
            return list(self.unacknowledged.values())

    def acknowledge(self, identity):
        with self._changed:
            if self.unacknowledged.pop(identity, None):
                self.acknowledged[identity] = time.monotonic()

    def send(self, message):
        with self._changed:
            self.arrivals.append(Arrival(time.monotonic(), message))
            self._keys.add(message.key)
            self.on_arrival(message)

    def was_sent(self, key):
        self.tally["had arrived" if key in self._keys else "had not arrived"] += 1
        return self.keeps_history and key in self._keys

    def pass_gate(self, gate):
        self.tally[gate] += 1
        with self._gates[gate]:
            return self.people, self.tally[gate]

    def _serve(self):
        while self._listener._listener is not None:
            with suppress(OSError, EOFError):  # the daemon was killed as it connected
                line = self._listener.accept()
                threading.Thread(target=self._answer, args=[line], daemon=True).start()

    def _answer(self, line):
        with line, suppress(OSError, EOFError):
            while True:
                name, *arguments = line.recv()
                self.under_way[name] += 1
                try:
                    time.sleep(self.latency)
                    if line.poll():  # it has hung up, and the call is lost on the way
                        return
                    line.send(self._call(name, arguments))
                finally:
                    self.under_way[name] -= 1

    def _call(self, name, arguments):
        if self.revoked:
            return AccessDenied(f"The token {self.token} was revoked.")
        try:
            result = getattr(self, name)(*arguments)
        except Exception as error:
            return error
        time.sleep(self.latency)
        return result
