"""While the bot waits for the rest of a plan, a host may answer, or do something else."""

from dataclasses import replace

import pytest

from bot.chat.commands import VERBS
from bot.chat.interpreting import interpret
from tests.bot.chat.test_talking import asked

NO_TOPIC = "plan for 4 on friday 7pm"


def commands_taken_for_an_answer(club):
    typed = club.type("jo", "thanks")
    with club.engine.services.reading() as turn:
        return {
            verb.name
            for verb in VERBS.values()
            for text in verb.usage
            if interpret(turn.answering("ana"), replace(typed, sender="ana", text=text))
            .answers_question
        }  # fmt: skip


def test_no_command_becomes_a_topic(club):
    assert "What would you like to do?" in asked(club.say("ana", NO_TOPIC))
    assert commands_taken_for_an_answer(club) == {"plan", "cancel"}


def test_after_an_aside_a_command_is_for_the_event_that_exists(club):
    club.draft()
    assert "how many" in asked(club.say("ana", "plan chess on saturday 7pm"))
    assert {"add", "size", "at least"} <= commands_taken_for_an_answer(club)
    club.say("ana", "status")
    assert commands_taken_for_an_answer(club) == {"cancel"}


@pytest.mark.parametrize(
    "aside", ["me", "events", "status", "help", "what's on", "avoid Ben", "busy mondays"]
)
def test_the_topic_can_follow_an_aside(club, aside):
    club.say("ana", NO_TOPIC)
    club.say("ana", aside)
    club.say("ana", "I moved to New York")
    assert club.event() is None
    assert club.say("ana", "chess").kinds == ["draft"]


@pytest.mark.parametrize(
    "words", ["no idea", "I don't know, what do you suggest?", "anything really", "surprise me!"]
)
def test_a_host_without_a_topic_is_given_ideas(club, words):
    club.say("ana", NO_TOPIC)
    assert "board games" in club.say("ana", words).of("ideas").one.text
    assert club.say("ana", "board games").kinds == ["draft"]


@pytest.mark.parametrize(
    "topic", ["fun run", "free skating", "great british bake off", "open mic", "the french open"]
)
def test_a_topic_may_sound_like_small_talk_or_a_command(club, topic):
    club.say("ana", NO_TOPIC)
    club.say("ana", topic)
    assert club.event().wish.topic == topic


@pytest.mark.parametrize(
    "replies", [("in waves", "at least 3", "7pm"), ("7pm, in waves and at least 3",)]
)
def test_arrangements_may_come_with_the_missing_detail_or_before_it(club, replies):
    for line in ("plan chess for 4 on friday", *replies):
        club.say("ana", line)
    event = club.event()
    assert (event.place, event.arrangements.waves, event.arrangements.least) == ("", True, 3)


def test_one_at_a_time_is_no_hour(club):
    club.say("ana", "plan chess for 4 on friday")
    assert "What time" in asked(club.say("ana", "one at a time"))


@pytest.mark.parametrize("reply", ["whatever works", "not sure", "as many as possible", "wait"])
def test_a_reply_that_gives_no_size_brings_the_question_back(club, reply):
    club.say("ana", "plan chess on friday 7pm")
    assert "For how many people" in asked(club.say("ana", reply))
    assert club.say("ana", "4 or 5").kinds == ["draft"]


def test_a_clear_request_may_change_the_subject(club):
    club.fill()
    club.say("ana", "plan chess on saturday 7pm")
    assert "Shall I cancel board games" in asked(club.say("ana", "we have to call it off"))
