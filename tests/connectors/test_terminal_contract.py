import io
import json
import re
from datetime import UTC, datetime
from functools import partial
from queue import Empty, SimpleQueue

import pytest

from connectors.terminal import Terminal
from tests.connectors.contract import MessengerContract


class Harness:
    people = ("ana", "@ben:example.org")

    def __init__(self, as_json):
        self._as_json = as_json
        self._typed = SimpleQueue()
        self._screen = io.StringIO()

    def messenger(self):
        clock = partial(datetime.now, UTC)
        return Terminal(self._keyboard(), self._screen, clock, as_json=self._as_json)

    def say(self, person, text):
        self._typed.put(f"{person}: {text}\n")

    def received(self, person):
        screen = self._screen.getvalue()
        if self._as_json:
            records = map(json.loads, screen.splitlines())
            return [record["text"] for record in records if record["to"] == person]
        speeches = re.findall(rf"^bot → {re.escape(person)}: (.*(?:\n    .*)*)", screen, re.M)
        return [speech.replace("\n    ", "\n") for speech in speeches]

    def _keyboard(self):
        """A terminal looks at `stop` only between lines, so an idle keyboard presses Enter."""
        while True:
            try:
                yield self._typed.get(timeout=0.01)
            except Empty:
                yield "\n"


class TestTerminal(MessengerContract):
    @pytest.fixture(params=[False, True], ids=["text", "json"])
    def harness(self, request):
        return Harness(as_json=request.param)
