import pytest

from planner.seating import annealing, search


@pytest.fixture
def brief(monkeypatch):
    """Seat everyone with less than the usual work, in fewer steps."""
    usual = search.full_work
    monkeypatch.setattr(search, "full_work", lambda *given: min(usual(*given) / 4, 1e7))
    monkeypatch.setattr(annealing, "STEPS", 20)
