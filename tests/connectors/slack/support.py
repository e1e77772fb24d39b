"""The bot's side of the connector, reduced to what these tests need."""

import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from connectors.messages import Attachment, Choice, Outgoing
from tests.connectors.contract import wait_until

CALENDAR = Attachment("games.ics", "text/calendar", b"BEGIN:VCALENDAR\r\nEND:VCALENDAR\r\n")
ANSWERS = (Choice("Yes", "yes 12"), Choice("No", "no 12"))


def invitation(to="UBEN", text="Ana invites you.", choices=ANSWERS, attachment=None):
    return Outgoing(uuid.uuid4().hex, to, "invitation", text, choices, attachment)


class Stored:
    """Batches, kept as a store keeps them."""

    def __init__(self, batches=()):
        self.scopes, self.cursors = {}, {}
        self.add(batches)

    def add(self, batches):
        for batch in batches:
            gone = tuple(batch.retires)
            self.scopes = {name: b for name, b in self.scopes.items() if not name.startswith(gone)}
            self.scopes[batch.scope] = batch
            merged = self.cursors | dict(batch.cursors)
            self.cursors = {name: value for name, value in merged.items() if value is not None}
        return self

    def sync(self, source):
        return self.add(source.read(dict(self.cursors)))

    def all(self, field):
        return [record for batch in self.scopes.values() for record in getattr(batch, field)]

    @property
    def people(self):
        return {person.id: person for person in self.all("people")}

    @property
    def ties(self):
        return Counter((each.person, each.kind, each.toward) for each in self.all("interactions"))

    def interests(self, kind):
        return sorted((i.person, i.text) for i in self.all("interests") if i.kind == kind)


class Inbox:
    def __init__(self):
        self.messages, self.states = {}, []

    def accept(self, message):
        self.messages.setdefault(message.id, message)

    def caught_up(self, live):
        self.states.append(live)

    @property
    def live(self):
        return self.states[-1:] == [True]

    @property
    def texts(self):
        return [message.text for message in list(self.messages.values())]

    def wait_for(self, text):
        return wait_until(lambda: [m for m in list(self.messages.values()) if m.text == text])[0]


@contextmanager
def listening(messenger, inbox=None, *, wait=True):
    inbox, stop = inbox or Inbox(), Event()
    inbox.states.clear()
    with ThreadPoolExecutor(1) as pool:
        inbox.listener = pool.submit(messenger.listen, inbox, stop)
        try:
            if wait:
                wait_until(lambda: inbox.live or inbox.listener.done())
            yield inbox
        finally:
            stop.set()
    inbox.listener.result()
