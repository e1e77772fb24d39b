"""A change that waits for the morning can be undone, unless a guest has found out by asking."""

import pytest

from bot.domain.event import EventStage


@pytest.mark.parametrize(
    ("meanwhile", "stage"),
    [(None, EventStage.OPEN), ("no #1", EventStage.CANCELLED), ("events", EventStage.CANCELLED)],
)
def test_a_cancel_stands_once_a_guest_has_been_shown_it(club, meanwhile, stage):
    guest, *_ = club.fill()
    club.wait(hours=13)
    assert club.say("ana", "cancel").readers == ["ana"]
    if meanwhile:
        club.say(guest, meanwhile)
    club.say("ana", "undo")
    assert club.event().stage is stage
