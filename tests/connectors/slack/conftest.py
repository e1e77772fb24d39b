import pytest

from connectors import connect
from connectors.protocols import Context
from connectors.slack import listener
from tests.connectors.bot_side import listening, words_of
from tests.connectors.slack.server import LocalSlack
from tests.connectors.slack.workspace import BOT


@pytest.fixture
def slack():
    with LocalSlack() as server:
        for name in ("Ana", "Ben", "Chloe"):
            server.add_user(f"U{name.upper()}", name)
        server.add_channel("CGAMES", "games", ["UANA", "UBEN", BOT], topic="Catan &amp; chess")
        yield server


@pytest.fixture
def memory():
    return {}


@pytest.fixture
def context(slack, memory, tmp_path):
    return Context(dict(slack.settings), memory, tmp_path, words_of("slack"))


@pytest.fixture
def connector(context):
    return connect("slack", context)


@pytest.fixture
def messenger(connector):
    return connector.messenger


@pytest.fixture(autouse=True)
def back_offs(monkeypatch):
    """Records each back-off, and makes it take no time."""
    failures = []
    monkeypatch.setattr(listener, "back_off", lambda count: failures.append(count) or 0)
    return failures


@pytest.fixture(autouse=True)
def quick_polls(monkeypatch):
    monkeypatch.setattr(listener, "_POLL_SECONDS", 0.02)


@pytest.fixture
def inbox(messenger):
    with listening(messenger) as inbox:
        yield inbox
