from collections import Counter

from connectors.records import Interaction, Interest
from tests.connectors.ledger import Ledger


class Stored(Ledger):
    """A ledger, summed up in the terms of these tests."""

    def __init__(self, batches=()):
        super().__init__()
        self.warnings = []
        self.store(*batches)

    def store(self, *batches):
        self.warnings += [warning for batch in batches for warning in batch.warnings]
        return super().store(*batches)

    @property
    def ties(self):
        return Counter((each.person, each.kind, each.toward) for each in self._all(Interaction))

    def interests(self, kind):
        return sorted((each.person, each.text) for each in self._all(Interest) if each.kind == kind)

    def _all(self, record):
        return [each for each in self.signals().elements() if isinstance(each, record)]
