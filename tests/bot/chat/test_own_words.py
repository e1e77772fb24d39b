"""Wishes that a documented command covers, said by someone who has never seen that command."""

import pytest

from tests.bot.chat.test_talking import TABLE, asked


@pytest.mark.parametrize(
    ("person", "words", "question", "done"),
    [
        ("ana", "can we push board games to saturday, same time?", "9 Jan, at 7pm", "It's now"),
        ("ana", "we're meeting at the Red Lion now", "place to the Red Lion?", "Red Lion"),
        ("ana", "can we start an hour earlier?", "at 6pm?", "It's now"),
        ("ana", "we need to change the time to 8", "at 8pm?", "It's now"),
        ("ana", "there's space for two more if you can find them", "a table of 6", "6"),
        ("ana", "I need one more person", "a table of 5", "5"),
        ("ana", "could we let anybody join?", "to everyone here?", "open"),
        ("ana", "Dev texted me that he can't come", "“drop Dev”", "Dev"),
        ("ana", "could Ben take over as the host?", "“hand over to Ben”", "Ben"),
        ("ana", "guests can bring a partner", "“allow plus-ones”", "bring"),
        ("ana", "let everyone know that we start on time", "“we start on time”", "passing"),
        ("eli", "I'd rather not be put in anything with Fay", "you and Fay", "Fay"),
        ("eli", "Gus is a great friend of mine", "being with Gus", "Gus"),
        ("eli", "please don't show my name to the others", "“hide me”", "name"),
        ("eli", "I'm living in New York now", "America/New_York", "04:00"),
        ("eli", "I'm around all of next week", "“free 11 Jan to 17 Jan”", "no busy times"),
        ("eli", "I'll be back from Lisbon on the 19th", "“pause until 19 Jan”", "19 Jan"),
        ("eli", "I only have time at weekends", "busy mondays,", "Fridays"),
    ],
)
def test_the_bot_offers_the_command_and_a_yes_carries_it_out(club, person, words, question, done):
    club.fill(more=TABLE)
    assert question in asked(club.say(person, words))
    assert done in club.say(person, "yes").to(person)[0].text


def test_guests_may_be_named_while_the_bot_waits_for_something_else(club):
    for line in ("plan chess on friday 7pm", "not Ben, we fell out", "and make sure Jo is there"):
        assert "how many" in asked(club.say("ana", line))
    club.say("ana", "4")
    assert (club.event().wish.required, club.event().wish.excluded) == ({"jo"}, {"ben"})


def test_a_reason_beside_a_correction_is_no_obstacle_but_an_unread_value_is(club):
    guests = club.draft()
    after = club.say("ana", "I don't know the last one, pick someone else").one.data["guests"]
    assert set(guests) - set(after) == {guests[-1]}
    assert club.say("ana", "make it 6 people, unless Ben's away on the 9th").kinds != ["draft"]


def test_someone_who_declined_may_ask_for_their_seat_back(club):
    club.invite(more=TABLE)
    club.say("dev", "no")
    assert "board games" in asked(club.say("dev", "my plans fell through, is there still room?"))
    assert club.say("dev", "yes").to("dev").kinds[0] in ("confirmed", "waiting")


def test_a_holiday_is_no_wish_to_stop_for_good(club):
    club.say("fay", "I'm on holiday from the 18th to the 29th so don't invite me to anything")
    held = club.ask("fay", "me")
    assert "18 Jan" in held
    assert "off until you reply start" not in held


def test_a_dislike_beside_a_no_stays_with_the_bot(club):
    club.invite(more=TABLE)
    news = club.say("ben", "no thanks, chess isn't my thing")
    assert (news.to("ben").kinds, news.of("relayed")) == (["declined"], [])


def test_a_guest_who_asks_is_asked_back_only_once(club):
    club.invite(more=TABLE)
    assert "Ana asked for you by name" in asked(club.say("ben", "why did I get this?"))


@pytest.mark.parametrize(
    ("words", "topic"),
    [
        ("fancy sorting out a brunch this sunday at 11 for 4?", "a brunch"),
        ("I'd love to get a jazz evening going on friday for 4", "a jazz evening"),
    ],
)
def test_the_words_around_a_topic_are_no_part_of_it(club, words, topic):
    club.say("ana", words)
    assert club.event().wish.topic == topic


def test_a_draft_takes_a_size_a_swap_and_a_note_in_passing(club):
    first = club.draft(size=8)[0]
    club.say("ana", "that's too many, five is enough")
    club.say("ana", f"take {first.title()} out and put sam.lee in")
    assert "“I'll bring the boards”" in asked(club.say("ana", "mention that I'll bring the boards"))
    club.say("ana", "yes")
    event = club.event()
    assert (event.wish.size, event.note) == (5, "I'll bring the boards")
    assert (event.wish.excluded, event.wish.required) == ({first}, {"sam.lee"})


def test_the_same_again_takes_all_but_the_day_from_the_last_event(club):
    club.fill(when="tuesday 6:30pm")
    club.wait(days=2)
    draft = club.say("ana", "that was fun, can we do the same again on sunday?").one
    assert "board games this Sunday, 10 Jan, at 6:30pm, at the library" in draft.text


def test_one_message_may_answer_two_invitations(club):
    club.invite(more=TABLE)
    club.say("eli", "plan hiking for 2 on sunday 10am with ben")
    club.say("eli", "send")
    club.say("ben", "yes to the hike, no to board games")
    assert (club.state("ben", 1).value, club.state("ben", 2).value) == ("declined", "confirmed")


def test_someone_who_stopped_finds_the_way_back(club):
    club.say("jo", "stop")
    assert "“start”" in asked(club.say("jo", "actually I'd like to get invitations again"))
    club.say("jo", "yes")
    assert "off until" not in club.ask("jo", "me")


def test_a_number_in_reply_to_how_many_is_no_hour(club):
    club.say("ana", "anyone fancy a pint tonight?")
    assert "8pm" in club.ask("ana", "yeah 4 is fine")
    assert club.event().wish.size == 4


def test_what_a_host_would_tell_the_guests_of_a_draft_is_offered_as_its_note(club):
    first = club.draft()[0]
    club.say("ana", f"hmm can sam.lee come instead of {first.title()}")
    club.say("ana", "and let's have it at the hall")
    assert "to the invitation?" in asked(club.say("ana", "tell them there will be cake"))
    club.say("ana", "yes")
    event = club.event()
    assert (event.note, event.place) == ("there will be cake", "the hall")
    assert event.wish.required == {"sam.lee"}


def test_a_host_may_say_who_was_missing(club):
    club.fill(when="tuesday 7pm", more=TABLE)
    club.wait(days=2)
    club.say("ana", "Dev didn't show up")
    assert "Came: Ben and Chloe" in club.ask("ana", "status 1")


def test_a_day_alone_is_a_vote(club):
    club.invite(when="thursday 7pm or friday 7pm", more=TABLE)
    assert "can do this Friday" in club.ask("ben", "only the friday for me")


def test_an_event_that_the_reader_knows_of_takes_the_definite_article(club):
    club.say("ana", "plan a hike for 2 on friday 7pm with ben")
    news = club.say("ana", "send")
    assert "to the hike." in news.to("ana").one.text
    assert "is planning a hike" in news.to("ben").one.text


@pytest.mark.parametrize("words", ["what should I wear", "how much does it cost"])
def test_a_question_that_only_the_host_can_answer_is_offered_to_them(club, words):
    club.invite(more=TABLE)
    assert "pass that on to Ana?" in asked(club.say("ben", words))


@pytest.mark.parametrize(("answer", "state"), [("yes", "confirmed"), ("no", "declined")])
def test_both_answers_for_both_events(club, answer, state):
    club.invite(more=TABLE)
    club.invite(when="saturday 7pm", more=TABLE)
    assert "Which one" in asked(club.say("ben", answer))
    club.say("ben", "both")
    assert [club.state("ben", number) for number in (1, 2)] == [state, state]


@pytest.mark.parametrize(
    ("command", "reply"), [("cancel", "both"), ("we have to call off #1", "wait")]
)
def test_an_unclear_reply_to_a_question_gets_a_word_and_changes_nothing(club, command, reply):
    club.invite()
    club.invite(when="saturday 7pm")
    asked(club.say("ana", command))
    assert "didn't catch that" in club.ask("ana", reply)
    assert [club.event(number).stage for number in (1, 2)] == ["open", "open"]


def test_words_for_everyone_are_no_reply_to_the_guest_who_wrote_last(club):
    club.fill(more=TABLE)
    club.say("ben", "tell the host I'll be late")
    club.say("ana", "can you remind everyone to bring snacks")
    assert len(club.say("ana", "yes").of("message")) == 3


def test_a_voter_may_narrow_their_times_in_passing(club):
    club.invite(when="friday 7pm or saturday 3pm", more=TABLE)
    club.say("ben", "all")
    assert "Friday" not in club.say("ben", "actually only saturday").of("voted").one.text


@pytest.mark.parametrize(
    "words",
    [
        "tell ben",
        "tell you what, make it 8pm",
        "tell nobody about this",
        "place doesn't matter",
        "place an order for pizza",
    ],
)
def test_a_sentence_that_only_opens_like_a_command_reaches_no_guest(club, words):
    club.fill(more=TABLE)
    assert club.say("ana", words).readers == ["ana"]


@pytest.mark.parametrize("words", ["we need more people", "find more guests", "keep looking"])
def test_a_wish_for_more_guests_never_stops_the_invitations(club, words):
    club.invite(more=TABLE)
    club.say("ana", "stop inviting")
    assert "“keep inviting”" in asked(club.say("ana", words))
    club.say("ana", "yes")
    assert club.event().arrangements.inviting


@pytest.mark.parametrize("words", ["keep inviting", "don't stop inviting"])
def test_at_a_full_table_keep_inviting_promises_nothing(club, words):
    club.fill()
    assert "To make room now, say: size 5" in club.ask("ana", words)


@pytest.mark.parametrize("words", ["I don't want to cancel", "don't open it up"])
def test_the_bot_does_not_offer_what_a_host_has_just_refused(club, words):
    club.invite()
    assert club.say("ana", words).kinds == ["dropped"]


@pytest.mark.parametrize(
    "words", ["I'm free next week", "Ben is away next week", "I was away last week"]
)
def test_only_ones_own_coming_absence_makes_one_busy(club, words):
    club.say("jo", words)
    assert "Busy" not in club.ask("jo", "me")


@pytest.mark.parametrize("words", ["why did you stop asking", "do we have enough"])
def test_a_hosts_question_stops_nothing(club, words):
    club.invite()
    assert club.say("ana", words).kinds == ["status"]
