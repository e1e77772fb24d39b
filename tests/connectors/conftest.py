import pytest


@pytest.fixture(autouse=True)
def quick_stops(monkeypatch):
    """Most tests stop a listener, and some do so several times."""
    monkeypatch.setattr("connectors.transport.session._POLL_SECONDS", 0.01)
