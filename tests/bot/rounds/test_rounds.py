"""From the admin's command to the tables."""

from datetime import datetime, timedelta

import pytest

from bot.store import rounds
from connectors.records import Person
from tests.bot.club import BERLIN, PLAYERS, Roster
from tests.bot.rounds.support import (
    ONCE,
    SERIES,
    ask_everyone,
    seat,
    seated,
    seating,
    table_of,
    until,
)


def test_all_who_are_in_hear_their_own_table_and_no_other(club):
    news = seat(club, PLAYERS[:9])
    assert seated(club) == PLAYERS[:9]
    assert [len(table) for table in seating(club)] == [3, 3, 3]
    for person in PLAYERS[:9]:
        told = news.to(person).of("table").one
        named = {other for other in PLAYERS if other.title() in told.text}
        assert named == table_of(club, person) - {person}
        assert "You all like board games" in told.text
        assert b"DTSTART" in told.attachment.content
    assert "9 people at 3 tables" in news.of("round_news").one.text
    assert not news.to("jo")


def test_each_button_gives_its_answer(club):
    question = ask_everyone(club, SERIES).to("ben").one
    assert [choice.label for choice in question.choices] == ["Yes", "No", "Always", "Never"]
    for person, choice in zip(PLAYERS[1:], question.choices, strict=False):
        club.say(person, choice.text)
    until(club, "cutoff")
    assert seated(club) == ["ben", "dev"]
    asked = until(club, "asks", 2).of("round_ask").readers
    assert {"ben", "chloe"} <= set(asked)
    assert not {"dev", "eli"} & set(asked)


def test_always_holds_until_it_is_skipped_and_then_again(club):
    ask_everyone(club, SERIES)
    for person in ("ben", "chloe", "dev"):
        club.say(person, "always")
    club.wait(days=7)
    assert "still in for the later ones" in club.ask("dev", "skip")
    until(club, "cutoff", 2)
    until(club, "cutoff", 3)
    assert [seated(club, n) for n in (2, 3)] == [["ben", "chloe"], ["ben", "chloe", "dev"]]


def test_the_question_stays_open_after_an_aside_and_a_reaction_answers_it(club):
    question = ask_everyone(club).to("ben").one
    assert club.say("ben", "can I bring a friend?").one.kind == "round_ask"
    assert "You're in" in club.say("ben", "👍", kind="reaction", reply_to=question.key).one.text


def test_an_answer_that_names_an_event_is_for_it_even_in_reply_to_a_round(club):
    question = ask_everyone(club).to("ben").one
    club.invite(size=2, more="with ben")
    assert club.say("ben", "yes #1", reply_to=question.key).to("ben").one.kind == "confirmed"
    assert club.state("ben") == "confirmed"


@pytest.mark.parametrize(
    "words", ["place round 1 the canteen", "move round 1 to 1pm", "change the time of round 1"]
)
def test_a_change_to_a_round_is_refused_and_leaves_the_admins_own_event_alone(club, words):
    ask_everyone(club)
    club.invite()
    before = club.event()
    assert "can't change a round" in club.say("ana", words).one.text
    assert club.event() == before


def test_nobody_is_asked_who_has_stopped_paused_or_is_busy(club):
    for person, text in {
        "ben": "stop",
        "chloe": "pause for 2 weeks",
        "dev": "busy thursdays",
    }.items():
        club.say(person, text)
    assert set(PLAYERS) - set(ask_everyone(club).readers) == {"ben", "chloe", "dev"}


def test_the_question_waits_for_each_members_morning(club):
    club.say("ben", "timezone America/New_York")
    club.say("ana", "tables of 4 for coffee on thursday 18:00")
    assert "ben" not in club.wait(hours=1).readers
    assert club.wait(hours=6).readers == ["ben"]


def test_what_changes_between_a_yes_and_the_cutoff_counts(club):
    ask_everyone(club)
    for person in PLAYERS:
        club.say(person, "yes")
    for person, text in {"ben": "stop", "chloe": "forget me", "dev": "busy 7 jan"}.items():
        club.say(person, text)
    club.say("eli", "avoid Fay, Gus, Hana")
    news = until(club, "cutoff")
    assert seated(club) == ["ana", *PLAYERS[4:]]
    assert table_of(club, "eli").isdisjoint({"fay", "gus", "hana"})
    assert "no longer seem to be free" in news.to("dev").one.text
    assert not news.to("ben")
    assert not news.to("chloe")
    club.say("dev", "yes")
    assert "dev" in seated(club)


def test_answers_that_arrive_during_the_search_count(club, monkeypatch):
    from bot.engine import rounds as engine

    def search_slowly(*args, **kwargs):
        found = search(*args, **kwargs)
        assert not club.store.db.conn.in_transaction
        one, other = next(t.people for t in found[0] if "ben" not in t.people)[:2]
        pair.update((one, other))
        for person, text in (("ben", "no"), ("jo", "yes"), (one, f"avoid {other}")):
            club.type(person, text)
            club.engine.hear()
        return found

    search, pair = engine.seat_everyone, set()
    monkeypatch.setattr(engine, "seat_everyone", search_slowly)
    seat(club, PLAYERS[:9])
    assert seated(club) == ["ana", *PLAYERS[2:]]
    assert not any(pair <= table for table in seating(club))


def test_one_who_avoids_everyone_costs_only_their_own_seat(club):
    club.say("ben", "avoid Chloe, Dev, Eli")
    news = seat(club, PLAYERS[1:5])
    assert seated(club) == ["chloe", "dev", "eli"]
    assert "no table for you yet" in news.to("ben").one.text


@pytest.mark.parametrize(
    ("people", "cause"),
    [([], "nobody is in"), (["ben"], "only one is in"), (["ben", "dev"], "what they have asked")],
)
def test_a_round_that_cannot_be_seated_names_the_cause_and_its_series_goes_on(club, people, cause):
    club.say("ben", "avoid Dev")
    news = seat(club, people, SERIES)
    report = news.to("ana").one.text
    assert cause in report
    assert "Next is round 2" in report
    assert "Ben" not in report
    assert news.of("round_off").readers == people


IMPOSSIBLE = [
    ("tables of", "How many at a table"),
    ("tables of 1 for tea friday 3pm", "2 to 500"),
    ("tables of 3-5 for tea friday 3pm", "one size"),
    ("tables of 4 for tea friday 3pm or saturday 3pm", "one time"),
    ("tables of 4 for tea friday 3pm without Ben", "takes no names"),
    ("tables of 4 for tea friday 3pm in #nowhere", "channels"),
    ("tables of 4 for tea friday 3pm mix by team", "can't mix by"),
    ("tables of 4 for tea today 10:20am", "too soon"),
    ("tables of 4 for tea on friday", "What time"),
    ("cancel round 7", "no round 7"),
]


def test_a_round_that_cannot_be_is_refused_with_the_cause(club):
    for text, cause in IMPOSSIBLE:
        assert cause in club.ask("ana", text)
    assert rounds.current(club.store.db, club.clock()) == []


def test_only_an_admin_sets_up_or_changes_rounds(club):
    assert "Only an admin" in club.ask("ben", SERIES.format(size=4))
    ask_everyone(club, SERIES)
    before = rounds.get(club.store.db, 1)
    for action in ("skip", "cancel", "seat", "pause", "end"):
        club.say("ben", f"{action} round 1")
    assert rounds.get(club.store.db, 1) == before
    assert " of 12 in" in club.ask("ana", "rounds")
    assert " of 12" not in club.ask("dev", "rounds")


def test_a_round_that_is_typed_twice_or_taken_back_asks_nobody_twice(club):
    club.say("ana", SERIES.format(size=4))
    assert "round 1 already" in club.ask("ana", SERIES.format(size=4))
    club.say("ana", "end round 1")
    assert not club.wait(days=30)


def test_a_paused_series_rests_and_resumes_on_its_own_dates(club):
    club.say("ana", SERIES.format(size=4))
    club.say("ana", "pause rounds")
    assert not club.wait(days=20)
    club.say("ana", "resume rounds")
    assert rounds.get(club.store.db, 1).starts == datetime(2027, 2, 4, 12, 30, tzinfo=BERLIN)
    assert len(until(club, "asks").of("round_ask")) == 12


def test_calling_a_round_off_takes_it_out_of_calendars_and_needs_a_yes_after_skip(club):
    seat(club, PLAYERS[1:5], SERIES)
    assert club.say("ana", "skip round 1").one.asks
    news = club.say("ana", "yes").of("table_left")
    assert news.readers == PLAYERS[1:5]
    assert all(b"METHOD:CANCEL" in message.attachment.content for message in news)
    assert [it.id for it in rounds.current(club.store.db, club.clock())] == [2]


def test_after_downtime_a_round_is_seated_late_or_missed(club):
    ask_everyone(club, SERIES)
    for person in ("ben", "dev"):
        club.say(person, "always")
    club.sleep_through(days=4)
    news = club.settle()
    assert news.of("round_off").readers == []
    assert "I was down" in news.to("ana").one.text
    second = rounds.get(club.store.db, 2)
    club.sleep_through(seconds=(second.starts - club.clock() - timedelta(hours=4)).total_seconds())
    club.wait(hours=3.5)
    assert seated(club, 2) == ["ben", "dev"]


def test_a_bare_answer_goes_to_whatever_awaits_one_or_is_asked_about(club):
    guest = club.invite(host="ben", more="without Ana")[0]
    ask_everyone(club, ONCE)
    question = club.say(guest, "yes").one
    assert [choice.text for choice in question.choices] == ["yes 1", "yes round 1"]
    assert club.say(guest, "can't make it thursday").one.kind == "round_answer"
    assert club.say(guest, "yes").to(guest).one.kind == "confirmed"


def test_skip_never_guesses_between_a_round_and_a_hosts_own_series(club):
    club.say("ben", "plan chess for 4 every friday 7pm")
    ask_everyone(club)
    assert "skip series 1 or no round 1" in club.ask("ben", "skip")


def test_start_keeps_a_member_in_the_rounds_of_their_channel(make_club):
    """The profile that comes with a message may tell their roles, and nothing of their channels."""
    roster = Roster()
    for person in ("ben", "dev"):
        roster.people[person] = Person(person, attributes={"channel": ("social",)})
    club = make_club(roster=roster, admins=frozenset({"ana"}))
    club.say("ben", "start", profile=Person("ben", attributes={"role": ("owner",)}))
    assert ask_everyone(club, f"{ONCE} in #social").readers == ["ben", "dev"]
    assert "no round 1 for you" in club.ask("eli", "yes round 1")
