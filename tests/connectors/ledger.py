"""The least that a store does with batches, so that a source can be tested without the bot."""

from collections import Counter


def signals_of(batch):
    return [*batch.friendships, *batch.interactions, *batch.interests, *batch.attendance]


class Ledger:
    def __init__(self):
        self.people = {}
        self.cursors = {}
        self.roster = set()
        """Who was listed in the last read."""
        self._scopes = {}

    def sync(self, source):
        self.roster = set()
        for batch in source.read(dict(self.cursors)):
            self.store(batch)
        return self

    def store(self, *batches):
        for batch in batches:
            retired = tuple(batch.retires)
            self._scopes = {
                s: kept for s, kept in self._scopes.items() if not s.startswith(retired)
            }
            self._scopes[batch.scope] = signals_of(batch)
            self.people |= {person.id: person for person in batch.people}
            self.roster |= {person.id for person in batch.people}
            merged = self.cursors | dict(batch.cursors)
            self.cursors = {name: cursor for name, cursor in merged.items() if cursor is not None}
        return self

    def signals(self):
        """How often each signal counts."""
        return Counter(signal for signals in self._scopes.values() for signal in signals)
