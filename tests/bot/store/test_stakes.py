"""Whom a sync must not take off the list without asking, because they have something to lose."""

import pytest

from bot.store.community.stored_ids import with_a_stake
from tests.bot.rounds.support import OWN_TIME, SERIES, ask_everyone, seat


@pytest.fixture
def club(make_club):
    return make_club(admins=frozenset({"ana"}))


def staked(club):
    return with_a_stake(club.store.db, ["ben", "chloe", "dev"])


def test_each_setting_and_each_answer_that_asks_for_a_seat_is_a_stake(club):
    ask_everyone(club, SERIES)
    assert not staked(club)
    for person, text in {"ben": "hide me", "chloe": "usually free tuesdays", "dev": "yes"}.items():
        club.say(person, text)
    assert staked(club) == {"ben", "chloe", "dev"}


def test_an_answer_to_every_round_is_a_stake(club):
    ask_everyone(club, SERIES)
    club.say("ben", "never")
    club.say("chloe", "no")
    assert staked(club) == {"ben"}


def test_a_seat_at_a_table_that_has_no_time_yet_is_a_stake(club):
    seat(club, ["ben", "chloe"], OWN_TIME)
    assert staked(club) == {"ben", "chloe"}
