"""People who have read no manual."""

import sqlite3
from contextlib import closing

import pytest

from bot.chat.guessing import load_interpreter
from bot.domain.event import EventStage, GuestState
from connectors.errors import RateLimited
from tests.bot.club import PLAN, Messages

TABLE = "with ben, chloe and dev"


def asked(messages):
    assert messages.one.asks, messages.one.text
    return messages.one.text


def test_a_plain_request_becomes_a_table(club):
    request = "could you get a few of us together for board games on friday evening?"
    assert "for 6, counting you, this Friday, 8 Jan, at 7pm?" in asked(club.say("ana", request))
    assert "at the library" in club.ask("ana", "yes, at the library")
    assert asked(club.say("ana", "looks good")).startswith("Send it to")
    assert len(club.say("ana", "yes").of("invitation")) == 5


@pytest.mark.parametrize(
    ("lines", "starts"),
    [
        (["plan hiking for 4 next week?", "tuesday 7pm"], "2027-01-12T19:00"),
        (["anyone up for chess tomorrow at 6pm?", "4"], "2027-01-05T18:00"),
        (["plan chess on friday at 8", "help", "four of us", "pm"], "2027-01-08T20:00"),
        (["plan chess for 4", "saturday", "7pm"], "2027-01-09T19:00"),
    ],
)
def test_the_bot_asks_for_what_is_missing_and_remembers_across_restarts(club, lines, starts):
    for line in lines[:-1]:
        club.say("ana", line)
        club.restart()
    draft = club.say("ana", lines[-1]).one
    assert (draft.data["starts"][:16], len(draft.data["guests"])) == (starts, 3)


def test_corrections_amend_the_one_draft(club):
    club.say("ana", "plan dinner for 4 on saturday 7pm")
    first, *others = club.say("ana", "plan dinner for 5 on saturday 7pm").one.data["guests"]
    club.say("ana", "actually make it sunday")
    assert first not in club.say("ana", "someone else instead of the first one").one.data["guests"]
    outsider = next(
        p
        for p in ("ben", "dev", "eli", "fay", "gus", "jo")
        if p != first and p not in club.event().invitations
    )
    guests = club.say("ana", f"swap {others[0]} for {outsider}").one.data["guests"]
    assert {outsider, *others[1:]} <= set(guests)
    assert len(club.say("ana", "send").of("invitation")) == 4
    assert f"{club.event().starts:%A %H}" == "Sunday 18"


@pytest.mark.parametrize(
    "words", ["actually sunday", "call it off", "cancel?", "let's do it at the park instead"]
)
def test_a_guess_changes_nothing_for_guests_without_a_yes(club, words):
    club.fill()
    asked(club.say("ana", words))
    assert len(club.say("ana", "yes").readers) == 4


@pytest.mark.parametrize("words", ["cancel", "never mind", "forget it", "no"])
def test_a_question_can_be_dropped_without_harm(club, words):
    club.fill()
    asked(club.say("ana", "plan hiking for 4 on friday at 8"))
    assert club.say("ana", words).kinds == ["dropped"]
    assert club.event().full


@pytest.mark.parametrize(
    "lines",
    [
        ["busy 05/04", "no"],
        ["I'm away next week"],
        ["may I bring a friend?"],
        ["I have to work that evening", "no"],
        ["is it ok if I can't stay long?"],
        ["can't do tuesday"],
    ],
)
def test_ordinary_words_cost_no_seat(club, lines):
    club.fill(more=TABLE)
    for line in lines:
        assert club.say("ben", line).readers == ["ben"]
    assert club.state("ben") is GuestState.CONFIRMED


def test_a_guessed_no_gives_up_a_seat_after_a_yes(club):
    club.fill(more=TABLE)
    assert "give up your seat" in asked(club.say("ben", "something came up, I'm afraid"))
    assert club.say("ben", "yes").to("ben").of("declined")


def test_an_invitation_that_comes_after_a_question_gets_the_yes(club):
    club.fill(more=TABLE)
    club.say("ben", "running 10 min late")
    club.invite(size=2, when="saturday 7pm", host="eli", more="with ben")
    assert club.say("ben", "yes").to("ben").one.data["event"] == 2
    assert not Messages(club.platform.arrived).of("relayed")


def test_a_button_under_an_old_question_does_not_answer_a_new_one(club):
    club.fill()
    old = club.say("ana", "actually sunday").one
    club.say("ana", "cancel?")
    assert club.say("ana", "yes", reply_to=old.key).kinds == ["error"]


@pytest.mark.parametrize("words", ["plugh xyzzy", "what's the weather like", "I'm into pottery"])
def test_a_guest_who_has_not_answered_is_never_left_thinking_that_they_have(club, words):
    club.invite(more=TABLE)
    assert club.say("ben", words)[-1].asks
    assert club.state("ben") is GuestState.INVITED


def test_a_remark_counts_as_the_answer_and_reaches_the_host(club):
    club.invite(more=TABLE)
    news = club.say("ben", "yes, but I'm allergic to nuts")
    assert "“I'm allergic to nuts”" in news.to("ana").one.text
    assert club.state("ben") is GuestState.CONFIRMED


@pytest.mark.parametrize(
    "reply", [["reply fine by me"], ["fine by me", "yes"], ["tell Ben fine by me"]]
)
def test_a_word_for_the_host_goes_after_a_yes_and_the_reply_finds_its_way_back(club, reply):
    club.fill(more=TABLE)
    assert "pass that on to Ana" in asked(club.say("ben", "can we do 8 instead?"))
    assert club.say("ben", "yes").to("ana").kinds == ["relayed"]
    *_, news = [club.say("ana", line) for line in reply]
    assert (sorted(news.readers), "fine by me" in news.to("ben").one.text) == (["ana", "ben"], True)


def test_a_reply_in_the_thread_goes_straight_back(club):
    club.fill(more=TABLE)
    relayed = club.say("ben", "tell the host is there parking?").to("ana").one
    club.say("chloe", "tell Ana I'm vegetarian")
    assert "“no”" in club.say("ana", "no", reply_to=relayed.key).to("ben").one.text


@pytest.mark.parametrize(
    ("words", "readers"),
    [
        ("tell Ben the cake is a surprise for Chloe", ["ben"]),
        ("tell ben and dev bring chairs", ["ben", "dev"]),
        ("tell <@dev> hello", ["dev"]),
        ("tell everyone Ben is late", ["ben", "chloe", "dev"]),
        ("tell Sorry I'm late", ["ben", "chloe", "dev"]),
        ("tell Eli the door is open", []),
        ("tell Zebedee the door is open", []),
        ("tell chole the door is open", []),
        ("tell close the door", ["ben", "chloe", "dev"]),
    ],
)
def test_tell_reaches_those_whom_it_names_and_no_others(club, words, readers):
    club.fill(more=TABLE)
    news = club.say("ana", words)
    assert sorted(news.of("message").readers) == readers
    assert news.to("ana").one.asks == (not readers)


@pytest.mark.parametrize("words", ["tell dev the cake is a surprise", "tell Dev bring chairs"])
def test_words_for_a_guest_who_has_left_reach_nobody_else(club, words):
    club.fill(more=TABLE)
    club.say("dev", "", kind="left")
    assert club.say("ana", words).readers == ["ana"]


@pytest.mark.parametrize("words", ["stop", "avoid ben"])
def test_relayed_words_obey_the_readers_wishes(club, words):
    club.fill(more=TABLE)
    club.say("ana", words)
    assert club.say("ben", "tell the host hello").readers == ["ben"]


def test_relayed_words_go_with_their_writer_and_have_a_limit(club):
    club.fill(more=TABLE)
    club.platform.faults["ana"] = [RateLimited(60)]
    club.say("chloe", "tell the host xyzzy")
    club.say("chloe", "forget me")
    for _ in range(25):
        club.say("ben", "tell the host hello")
    club.wait(minutes=2)
    assert {m.text[:3] for m in Messages(club.platform.arrived).of("relayed")} == {"Ben"}
    assert len(Messages(club.platform.arrived).of("relayed")) == 20


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("where is it?", "at the library"),
        ("what time does it start again?", "this Friday, 8 Jan, at 7pm"),
        ("how long will it take?", "2 hours"),
        ("who else is coming?", "Chloe and Dev are coming"),
        ("why did you pick me?", "Ana asked for you"),
    ],
)
def test_a_guests_question_gets_its_answer(club, question, answer):
    club.fill(more=TABLE)
    assert answer in club.ask("ben", question)


def test_where_no_place_is_set_the_bot_offers_to_ask(club):
    club.say("ana", "plan chess for 2 on friday 7pm with ben")
    club.say("ana", "send")
    assert "hasn't named a place" in asked(club.say("ben", "where is it?"))
    assert "where is it?" in club.say("ben", "yes").to("ana").one.text


def test_a_hosts_question_gets_its_answer(club):
    club.draft(more=TABLE)
    assert club.ask("ana", "who is Ben?").startswith("Ben: asked for by name")
    club.say("ana", "send")
    assert club.say("ana", "how's it going?").kinds == ["status"]


@pytest.mark.parametrize(
    "words", ["I'm into pottery and bouldering", "like pottery and bouldering"]
)
def test_two_likings_are_two_and_can_be_undone(club, words):
    club.say("ben", "like jazz")
    club.say("ben", words)
    assert "Likes: bouldering, jazz, pottery" in club.ask("ben", "me")
    club.say("ben", "undo")
    assert "Likes: jazz\n" in club.ask("ben", "me")


def test_undo_brings_back_a_draft_and_an_unanswered_invitation(club):
    guests = club.draft(more="with ben")
    club.say("ana", "reroll")
    club.say("ana", "undo")
    assert sorted(club.say("ana", "send").of("invitation").readers) == sorted(guests)
    club.say("ben", "sounds lovely")
    assert club.say("ben", "undo").one.asks
    assert club.event().invitations["ben"].deadline


def test_undo_works_until_someone_else_has_been_told(club):
    club.draft()
    club.wait(hours=13)
    club.say("ana", "send")
    club.say("ana", "undo")
    assert not club.wait(hours=10)
    assert club.event().stage is EventStage.DRAFT
    guest = club.say("ana", "send").of("invitation")[0].to
    assert "Others have heard" in club.ask("ana", "undo")
    club.say(guest, "no")
    assert "Others have heard" in club.ask(guest, "undo")


def test_a_name_that_fits_two_is_asked_about_and_a_short_reply_settles_it(club):
    question = club.say("ana", f"{PLAN.format(size=2, when='friday 7pm')} with Sam").one
    assert [choice.text for choice in question.choices] == ["sam.lee", "sam.ray"]
    assert club.say("ana", "sam.ray").one.data["guests"] == ["sam.ray"]


def test_a_slip_is_offered_as_a_question_and_an_address_is_never_quoted(club):
    club.draft()
    assert "secret" not in club.ask("ana", "calender https://calendar.example/secret.ics")
    assert "“status”" in asked(club.say("ana", "stauts"))
    assert club.say("ana", "yes").kinds == ["status"]


def test_cancelling_an_event_that_has_begun_takes_a_yes(club):
    club.fill(when="today 7pm")
    club.wait(hours=9, minutes=5)
    assert "already begun" in asked(club.say("ana", "cancel"))
    assert len(club.say("ana", "yes").of("cancelled")) == 3


def test_after_a_real_move_a_former_yes_is_replaced_only_on_the_hosts_word(club):
    club.fill(more=TABLE)
    club.say("ana", "move saturday 7pm")
    club.say("ben", "yes")
    news = club.wait(days=2)
    assert not news.of("invitation")
    assert "Chloe and Dev had said yes" in asked(news.to("ana"))
    assert len(club.say("ana", "yes").of("invitation")) == 2


def test_a_maybe_whose_time_runs_out_had_not_decided(club):
    club.invite(size=2, more="with ben")
    club.say("ben", "maybe")
    assert "Ben hadn't decided" in club.wait(hours=25).to("ana").one.text


def test_the_host_is_reminded_once_of_a_series_draft_that_is_never_sent(club):
    club.say("ana", "plan board games for 3 every saturday 19:00")
    assert club.wait(days=5, hours=12).kinds == ["unsent"]


@pytest.mark.parametrize(
    ("settings", "when", "words"),
    [
        ({}, "tomorrow 12:00", "tomorrow, Tuesday 5 Jan, at noon"),
        ({"clock_hours": 24}, "15 jan 7:30pm", "on Friday, 15 Jan, at 19:30"),
        ({}, "14 jan 2028 7pm", "on Friday, 14 Jan 2028, at 7pm"),
    ],
)
def test_times_read_as_a_friend_would_say_them(make_club, settings, when, words):
    assert words in make_club(**settings).ask("ana", PLAN.format(size=2, when=when))


def test_an_invitation_says_why_and_by_when_and_names_a_zone_that_is_in_doubt(club):
    club.say("ben", "timezone New York")
    club.say("ben", "like board games")
    club.invite(size=10)
    club.wait(hours=5)
    text = Messages(club.platform.arrived).to("ben").of("invitation").one.text
    assert "at 1pm New York time" in text
    assert "I thought of you because you" in text
    assert "by 10am New York time tomorrow" in text


def test_the_model_never_runs_under_the_write_lock(club, monkeypatch):
    club.invite(more=TABLE)
    interpreter, could_write = load_interpreter(semantic=False), []
    guess = interpreter.guess

    def watched(*arguments):
        with closing(sqlite3.connect(club.settings.db, timeout=0)) as other:
            could_write.append(other.execute("BEGIN IMMEDIATE").connection.in_transaction)
        return guess(*arguments)

    monkeypatch.setattr(interpreter, "guess", watched)
    club.say("ben", "sounds lovely")
    assert could_write == [True]
