import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.understanding import ANSWERS, INTENTS, Situation
from bot.understanding.intents import priors
from tests.bot.understanding.support import (
    ASKED,
    DRAFTING,
    HOSTING,
    IDLE,
    INVITED,
    RATING,
    SEATED,
    each,
    misread,
)

MESSAGES = [
    (IDLE, "plan", "anyone up for chess tomorrow at 6pm? | could you organise a picnic on sunday"),
    (INVITED, "plan", "I'd like to get some people together for a hike this saturday morning"),
    (IDLE, "like", "I'm into pottery and bouldering | I've recently taken up archery"),
    (IDLE, "dislike", "please don't invite me to karaoke | I don't like opera"),
    (IDLE, "ask_whats_on", "what's on this week? | anything happening on sunday?"),
    (IDLE, "ask_ideas", "what could I host? | any ideas for something to organise?"),
    (IDLE, "ask_bot", "who is this? | how do I unsubscribe? | what can you do for me"),
    (IDLE, "join", "can I join the chess on friday? | is there room for me at Ana's dinner"),
    (IDLE, "other", "what's the capital of Mongolia | my landlord painted the stairs"),
    (DRAFTING, "approve", "looks good | go ahead | yes | sounds good | great, send them out"),
    (DRAFTING, "amend", "actually make it sunday | swap Ben for Eli | make it 6 people"),
    (DRAFTING, "amend", "someone else instead of the first one | actually sunday"),
    (DRAFTING, "other_guests", "try some different people | someone else"),
    (DRAFTING, "ask_person", "who is Noah? | why did you pick Chloe"),
    (DRAFTING, "never_mind", "never mind | forget it"),
    (DRAFTING, "undo", "undo | oops, put that back"),
    (HOSTING, "cancel_event", "call it off | please cancel the picnic"),
    (HOSTING, "stop_inviting", "stop inviting people | don't ask anyone else"),
    (HOSTING, "keep_inviting", "we need a few more people | could you look for more guests"),
    (HOSTING, "never_mind", "please don't cancel it"),
    (HOSTING, "ask_status", "how's it going? | has anyone answered yet"),
    (HOSTING, "tell_guests", "tell Ben the cake is a surprise for Cleo | let them know it's cold"),
    (SEATED, "tell_host", "running 10 min late | I'm vegetarian | can we do 8 instead?"),
    (SEATED, "tell_host", "may I bring a friend? | can I bring a friend? | running late"),
    (INVITED, "tell_host", "may I bring a friend? | running late"),
    (SEATED, "away", "I'm away next week | I'll be on holiday for all of july"),
    (SEATED, "no", "sorry, I can't make it any more | I have to cancel"),
    (SEATED, "ask_where", "where is it? | what's the address?"),
    (SEATED, "ask_when", "when is it? | what time does it start"),
    (SEATED, "ask_length", "how long is it? | when does it finish?"),
    (SEATED, "ask_guests", "who else is coming? | is Cleo going?"),
    (ASKED, "yes", "yes | go ahead | please do | that's right | send it"),
    (ASKED, "no", "no | no, don't | not now"),
    (RATING, "went_well", "great | great, thanks | it was great, thanks! | yes it was great | 😍"),
    (RATING, "went_well", "really fun, would do it again | great #12"),
    (RATING, "went_okay", "okay | not bad | it was ok | meh"),
    (RATING, "went_badly", "bad | no, it was awful | didn't enjoy it | not great"),
]


@pytest.mark.parametrize(("situation", "intent", "texts"), MESSAGES, ids=[m[2] for m in MESSAGES])
def test_a_message_is_read_in_its_situation(interpreter, situation, intent, texts):
    assert misread(interpreter, situation, intent, each(texts)) == {}


def test_the_same_words_mean_what_the_situation_makes_likely(interpreter):
    def intents(text, *situations):
        return [interpreter.guess(text, situation).intent for situation in situations]

    assert intents("great", INVITED, RATING) == ["okay", "went_well"]
    assert intents("I love sailing", INVITED, IDLE) == ["yes", "like"]
    assert intents("looks good", INVITED, DRAFTING) == ["yes", "approve"]


def test_an_absence_does_not_decline_an_invitation(interpreter):
    assert interpreter.guess("I'm away next week", INVITED).intent == "away"


def test_a_message_too_long_to_read_whole_is_never_sure(default):
    assert default.guess("yes " * 5, INVITED).sure
    text = "yes " * 100 + "but I can't come"
    guess = default.guess(text, INVITED)
    assert (guess.sure, guess.remark) == (False, text)


@pytest.mark.parametrize("text", ["", "  \n", "...", "\u200b", "\x00"])
def test_a_message_without_words_is_never_sure(interpreter, text):
    assert not interpreter.guess(text, INVITED).sure


SITUATIONS = st.builds(Situation, **dict.fromkeys(Situation.__dataclass_fields__, st.booleans()))
PIECES = each(
    "yes | no | maybe | but | if | , | ? | ! | I'm vegan | can't | 👍 | :x: | 7:30 | İ | ’"
)
TEXTS = st.text(max_size=80) | st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join)


@given(TEXTS, SITUATIONS)
def test_any_text_gets_a_guess_whose_remark_is_part_of_it(default, text, situation):
    guess = default.guess(text, situation)
    assert guess.intent in INTENTS
    assert guess.answer in ANSWERS
    assert 0 < guess.confidence <= 1
    assert guess.remark in text


@given(SITUATIONS)
def test_no_situation_rules_an_intent_out(situation):
    assert min(priors(situation)) > 0
    assert sum(priors(situation)) == pytest.approx(1)
