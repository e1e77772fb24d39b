import pytest

from bot.chat.commands import Answer, ForgetMe, Help, Numbers, Rate, Stop, Thanks
from tests.bot.chat.grammar.support import cases, read

YES, NO, MAYBE = Answer("yes"), Answer("no"), Answer("maybe")


@cases(
    (
        YES,
        "yes | YES | Y | yess | yea | ＹＥＳ | **yes** | yes :) | yes!!! 🎉 | ✅ | ✔️ | 🎉 | in",
        "I'm in! | I’m in | count me in | sure, why not | why not? | can't wait! | I'm down",
        "no problem, I'll be there | wouldn't miss it | I'd love to! | sounds good | omg yes",
        "I can't wait to see everyone | we'll be there | I plan to come | add me in | all | both",
        "yes but late | yes, but I'll be 10 minutes late | Yes! I'll be a bit late",
        "yes, I'll bring snacks | Yes please! What should I bring? | yes see you at 7",
        "Hi Ana, I'd love to come | Thanks Ana! I'll be there | Tony, count me in",
        "Board games? Yes! | I love board games! Yes | oh no! I'd love to come",
        "actually I can make it after all | turns out I can come | changed my mind, yes",
        "I meant yes | change my answer to yes | yes, tell Ana thanks | ok I'll come",
    ),
    (Answer("yes", casual=True, tepid=True), "ok | OK. | alright"),
    (Answer("yes", casual=True), "ok thanks | cool | 👍 | 👍🏽 | +1 | :+1::skin-tone-3:"),
    (
        NO,
        'no | No. | n | nope | noo | "no" | no :( | 👎 | ❌ | 🙅‍♂️ | can\'t 😢 | none | neither',
        "no thanks | thanks but no thanks | not interested | not really my thing | hell no",
        "of course not! | sorry, can't make it, have fun! | I can't come but thanks for the invite",
        "I'd love to but I can't | I'd love to, but I'm away that weekend | sounds good, but no",
        "would love to but have other plans | maybe next time | I don't think so | busy, sorry",
        "no, sorry, I have a dentist appointment at 7:30 | sorry, something came up | I'm ill",
        "I have to cancel | please cancel my rsvp | I can no longer make it | not gonna make it",
        "I'm not going to be able to make it | plans changed, can't come | don't count me in",
        "Hi! Thanks for the invitation. Unfortunately I can't make it this time. | ok, can't come",
        "I don't like karaoke, so no | it's a no from me | I'd love to. No, wait",
    ),
    (
        MAYBE,
        "maybe | not sure | I'm not sure yet | probably | probably not | I think so | 50/50 | 🤷‍♀️",
        "maybe, depends on work | I should be there | pencil me in | we'll see | unlikely",
        "I will confirm tomorrow | ok, I'll check my calendar | I might | ok, let me ask",
    ),
)
def test_an_answer_is_read_in_ordinary_words(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    "text",
    (  # noqa: SIM905
        "yeah no|no yeah|yeah right|yes and no|y/n|yes?|👍👎|no 👍|definitely maybe|why not Ben|"
        "yes if Ben comes|yes, if it's not raining|yes plus one|yes, Ben can't come|Ben said yes|"
        "I'd love to, I have to work|sounds great, I'm at a wedding|ok I'll ask my wife|"
        "yes I saw it, will reply soon|yeah, I'll have to get back to you|no way, I'd love to!|"
        "I'm in Paris|I'm down with the flu|I'm going away|I'm out of the office|I'm working on it|"
        "I can't say no to that|I can't not come|I am not going to miss it|I won't be late|"
        "I can't open the file|I can't come soon enough|no, I'm coming|no, I'll be late|no I do|"
        "no allergies|no one told me|no, tomorrow|next time I'll bring cake|don't count me out|"
        "my friend can't come|friday yes saturday no|can't do friday, how about saturday?|"
        "can't make it next friday|yes 12 no 13|should I cancel|I like jazz but can't come|"
        "I'll stop by|don't stop|please don't stop inviting me|did I unsubscribe?|forget me not|"
        "don't forget me|don't message me at night|what happens if I say forget me|5/5"
    ).split("|"),
)
def test_words_that_only_look_like_an_answer_get_a_question(text):
    assert read(text) in ("unclear_answer", "not_understood", "ask_host", "time_alone")


@cases(
    (Answer("yes", weekday=4), "friday works | Yes, Friday works | yes, see you friday"),
    (Answer("yes", weekday=5), "sat works | only saturday works | I'm free on saturday"),
    (Answer("no", weekday=4), "can't make it friday | friday doesn't work | busy friday, sorry"),
    (Answer("no", weekday=2), "can't do tonight"),
    (Answer("no", weekday=3), "not tomorrow | I'm busy tomorrow"),
    (NO, "sorry, I'm away until tuesday"),
)
def test_an_answer_that_names_a_day_holds_for_that_day_only(text, expected):
    assert read(text) == expected


@cases(
    (Answer("yes", event=12), "yes 12 | yes #12 | Yes, 12 | 12 yes | #12 I'm in | yes 12 please"),
    (Answer("no", event=12), "no 12 | no to 12 | 12: no | no 12, sorry | can't come #12"),
    (Rate(1, agrees=True, event=12), "great #12"),
    (Numbers((1, 3)), "1 3 | 1,3 | 1 and 3 | I can do 1 and 3 | yes 1 and 3 | first and third"),
    (Numbers((2,)), "2 | 2 only | 2️⃣ | :two: | the second one works | 2 is best | yes, 2"),
    (Numbers((1, 2, 3)), "1-3"),
    (Numbers((1,), event=12), "1 #12"),
    (Numbers((12,)), "#12 | event 12"),
    ("which_times", "not 2 | all but 2 | any except 1 | can't do 3"),
)
def test_numbers_name_an_event_or_the_times_of_a_poll(text, expected):
    assert read(text) == expected


@cases(
    (Rate(1), "it was great, thanks! | yes it was great | really fun, would do it again | 😍"),
    (Rate(1, agrees=True), "great | great, thanks"),
    (Rate(0), "not bad | it was ok | meh"),
    (Rate(-1), "bad | no, it was awful | didn't enjoy it | not great"),
    (Thanks(), "thanks | no worries | too bad | good to know | see you next time | all good | ❤️"),
    (Help(), "hi | good morning | who is this?"),
    ("ask_host", "can I bring a friend? | running late"),
)
def test_ratings_and_small_talk_are_no_answers(text, expected):
    assert read(text) == expected


@cases(
    (
        Stop(),
        "STOP | stop. | please stop | stop it | wait stop | unsubscribe | leave me alone",
        "no, and stop messaging me | not interested, don't ask again | stop sending me these",
    ),
    (ForgetMe(), "forget me | Forget me, please. | delete my data | can you forget me?"),
    (ForgetMe(), "don't send me anything, and forget me | forget me, I won't reply"),
    ("forget_what", "forget me? | is our new bot. To be erased, say: forget me."),
    ("forget_what", "its commands are plan, stop and forget me | if I type: forget me"),
    ("leave_what", "remove me | leave"),
    ("stop_what", "stop 12 | stop the event"),
    (Help("me"), "how do I unsubscribe?"),
)
def test_a_wish_to_be_left_alone_is_heard(text, expected):
    assert read(text) == expected
