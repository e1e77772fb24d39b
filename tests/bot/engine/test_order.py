"""Messages come in, and fall due, in any order. What members end up with must not depend on it."""

from dataclasses import replace
from datetime import timedelta

import pytest

from bot.domain.event import GuestState
from bot.store.memory import Memory
from connectors.errors import ConnectorError, RateLimited, Unreachable
from tests.bot.club import PLAN


def overtaken(club, person, text):
    """Hands over a message that was typed a minute before the last one."""
    first = club.type(person, "thanks")
    club.engine.accept(replace(first, id="late", text=text, time=first.time - timedelta(minutes=1)))
    return club.settle()


@pytest.mark.parametrize(("earlier", "later"), [("yes", "no"), ("no", "yes"), ("maybe", "yes")])
def test_the_answer_typed_last_counts_whichever_arrives_last(club, earlier, later):
    guest, *_ = club.invite()
    club.say(guest, later)
    state = club.state(guest)
    assert not overtaken(club, guest, earlier)
    assert club.state(guest) is state


@pytest.mark.parametrize("words", ["stop", "forget me"])
def test_a_start_that_was_typed_before_a_stop_does_not_undo_it(club, words):
    club.say("jo", words)
    assert not overtaken(club, "jo", "start")
    assert "jo" not in club.draft(size=9)


def test_nothing_is_sent_to_someone_whose_stop_is_still_unread(club):
    guest, *_ = club.draft()
    club.type("ana", "send")
    club.engine.hear()
    club.type(guest, "stop")
    while club.engine.deliver():
        pass
    assert club.settle().to(guest).kinds == ["stopped"]


def test_no_invitation_is_sent_while_the_hosts_cancel_is_unread(club):
    club.draft()
    club.type("ana", "send")
    club.type("ana", "cancel")
    club.engine.hear()
    assert not club.engine.deliver()
    assert set(club.settle().readers) == {"ana"}


def test_no_replacement_is_sought_while_a_change_of_mind_is_unread(club):
    guest, *_ = club.fill()
    club.type(guest, "no")
    club.type(guest, "yes")
    club.engine.hear()
    assert not club.engine.replan()
    assert not club.settle().of("invitation")


def test_a_hosts_own_answer_does_not_wait_for_their_draft(club):
    guest, *_ = club.invite()
    club.type(guest, PLAN.format(size=3, when="saturday 7pm"))
    club.type(guest, "yes")
    club.type(guest, "send")
    while club.engine.hear():
        pass
    assert club.state(guest) is GuestState.CONFIRMED
    assert club.settle().to(guest).kinds == ["confirmed", "draft", "sent"]


def test_a_reply_that_waits_for_the_morning_goes_ahead_of_a_later_one(club):
    guest, *_ = club.invite(when="sunday 7pm")
    club.wait(hours=13)
    club.type(guest, "yes")
    club.sleep_through(hours=1)
    assert not club.settle()
    assert club.say(guest, "stop").kinds == ["confirmed", "stopped"]


def test_a_draft_that_was_asked_for_in_downtime_waits_for_the_morning(club):
    club.type("ana", PLAN.format(size=4, when="friday 7pm"))
    club.sleep_through(hours=14)
    assert not club.settle()
    assert club.wait(hours=8).kinds == ["draft"]


def test_news_that_cannot_wait_takes_earlier_news_along(club):
    guest, *_ = club.fill(when="tomorrow 7pm")
    club.wait(hours=13)
    club.say("ana", "tell bring snacks")
    club.wait(hours=8, minutes=30)
    assert club.say("ana", "move today 8:30am").to(guest).kinds == ["message", "moved"]


def test_a_word_from_the_host_never_comes_before_the_invitation(club):
    club.wait(hours=13)
    guest, *_ = club.invite()
    club.say("ana", "tell bring snacks")
    club.say("ana", "place the park")
    assert club.wait(hours=9).to(guest).kinds == ["invitation", "message"]


def test_a_word_from_the_host_does_not_reach_a_guest_whose_invitation_is_called_back(club):
    club.wait(hours=13)
    guest, *_ = club.invite()
    club.say("ana", "tell bring snacks")
    club.say(guest, "pause until 1 march")
    assert not club.wait(hours=9).to(guest)


def test_a_calendar_file_that_is_withdrawn_unsent_goes_with_the_next_message(club):
    guest, *_ = club.fill()
    club.wait(hours=13)
    club.say("ana", "move saturday 6pm")
    assert b"20270109T180000" in club.say(guest, "maybe").one.attachment.content


def test_a_seat_that_is_lost_after_a_move_goes_off_the_guests_calendar(club):
    guest, *_ = club.fill()
    club.say("ana", "move saturday 6pm")
    assert not club.wait(days=2).of("lapsed")
    lapsed = club.say("ana", "replace them").to(guest).of("lapsed").one
    assert b"STATUS:CANCELLED" in lapsed.attachment.content


def test_an_invitation_that_waited_out_a_long_downtime_counts_against_the_cap(make_club):
    club = make_club(weekly_cap=1)
    guests = club.draft(when="1 february 7pm")
    club.type("ana", "send")
    club.engine.hear()
    club.sleep_through(days=8)
    club.engine.caught_up(False)
    assert not set(guests) & set(
        club.say("ana", PLAN.format(size=7, when="friday 7pm"))[-1].data["guests"]
    )


def test_a_foe_who_is_named_during_a_search_is_not_invited(club, monkeypatch):
    leaver, *_ = club.fill()
    chooser, first_choice = type(club.engine.searcher.chooser()), []
    choose = chooser.choose

    def choose_slowly(*arguments):
        plan = choose(*arguments)
        if not first_choice:
            first_choice.extend(g.id for g in plan.guests if g.id not in club.event().invitations)
            club.type(first_choice[0], "avoid ana")
            club.engine.hear()
        return plan

    monkeypatch.setattr(chooser, "choose", choose_slowly)
    assert club.say(leaver, "no").of("invitation").one.to != first_choice[0]


def test_someone_whom_a_sync_finds_gone_gets_none_of_their_mail(club):
    guest, *_ = club.fill()
    club.platform.faults[guest] = [RateLimited(60)]
    club.say("ana", "cancel")
    del club.roster.people[guest]
    club.sync()
    assert not club.wait(hours=1).to(guest)


def test_replies_go_out_while_the_bot_catches_up_and_invitations_wait(club):
    club.draft()
    club.engine.caught_up(False)
    assert club.say("ana", "send").kinds == ["sent"]
    club.engine.caught_up(True)
    assert club.settle().kinds == ["invitation"] * 3


def test_a_reply_outlasts_an_outage_of_any_length(club):
    club.engine.caught_up(False)
    club.platform.faults["ana"] = [ConnectorError("down")] * 30
    club.say("ana", "help")
    assert club.wait(hours=1).kinds == ["help"]


@pytest.mark.parametrize("faults", [[], [Unreachable("closed")]])
def test_what_a_connector_notes_as_it_says_goodbye_is_erased(club, monkeypatch, faults):
    memory, send = Memory(club.store, "mock"), club.platform.send
    club.platform.faults["jo"] = faults

    def remember_and_send(message):
        memory[f"person/{message.to}/chat"] = "D123"
        send(message)

    monkeypatch.setattr(club.platform, "send", remember_and_send)
    club.say("jo", "forget me")
    assert not memory


def test_changes_of_one_night_reach_a_guest_as_one_piece_of_news(club):
    guest, *_ = club.fill()
    club.wait(hours=13)
    for command in ("place the pub", "move friday 7:30pm", "place Luigi's", "move friday 7:15pm"):
        assert club.say("ana", command).readers == ["ana"]
    morning = club.wait(hours=9).to(guest)
    assert morning.kinds == ["new_place", "new_time"]
    assert all("7:15pm, at Luigi's" in message.text for message in morning)


def test_a_change_cannot_be_undone_once_earlier_news_has_shown_it(club):
    club.fill()
    club.wait(hours=13)
    club.say("ana", "place the pub")
    club.say("ana", "place Luigi's")
    club.clock.advance_to(club.clock() + timedelta(hours=9))
    assert club.engine.deliver()
    club.say("ana", "undo")
    assert club.event().place == "Luigi's"
