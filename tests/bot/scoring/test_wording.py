import re
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import bot.scoring
from bot.domain.guest_list import Evidence, Guest, Liked, Reason, Remark
from bot.domain.people import Preferences
from bot.domain.seating import Shared
from bot.templating.rendering import Renderer
from tests.bot.scoring.support import Town, circle, event, fans, invited, people

RENDERER = Renderer()


def say(macro, about, reader="host"):
    return RENDERER.part(macro, about, str.title, reader=reader)


@pytest.mark.parametrize(
    ("reason", "words"),
    [
        (Reason(Evidence("declared", "Catan"), ("host", "ben")), "lists Catan; knows you and Ben"),
        (
            Reason(Evidence("channel", "games"), tuple("abcd")),
            "is in #games; knows A, B and 2 others",
        ),
        (Reason(Evidence("hashtag", "#jazz"), tuple("abc")), "posts under #jazz; knows A, B and C"),
        (Reason(Evidence("event", "Go", 4)), "signed up for “Go” and 3 similar events"),
        (
            Reason(Evidence("event", "", 1), met=("ben",)),
            "said yes to a similar event; has signed up for events with Ben",
        ),
        (Reason(Evidence("attendance", "", 2)), "came to 2 similar events"),
        (Reason(Evidence("post", "drinks", 1)), "has mentioned drinks once"),
        (Reason(Evidence("post", "drinks", 3)), "writes about drinks"),
        (
            Reason(buddy="ben", in_common="go", common_friends=("host",)),
            "shares go with Ben; has friends in common with you",
        ),
        (Reason(requested=True, partner="ben"), "asked for by name; comes with Ben"),
        (Reason(Evidence("like", "{{ 7 * 7 }}")), "likes {{ 7 * 7 }}"),
        (Reason(), "no clear sign of interest, or of knowing anyone at the table"),
    ],
)
def test_a_reason_reads_as_one_short_line(reason, words):
    assert say("reason", Guest("ana", 0.5, (), reason)) == words


@pytest.mark.parametrize(
    ("shared", "words"),
    [
        (Shared(2, (Liked("go", 2),), 2), "You both like go. You have friends in common."),
        (
            Shared(4, (Liked("jazz", 4), Liked("go", 2), Liked("tea", 2)), 3),
            "You all like jazz. Two of you like go. Two of you like tea."
            " Three of you have friends in common.",
        ),
        (Shared(3, (Liked("go", 3), Liked("tea", 3))), "You all like go and tea."),
        (Shared(4), ""),
    ],
)
def test_what_a_table_shares_reads_as_sentences(shared, words):
    assert say("shared", shared) == words


def test_a_newcomer_is_introduced():
    guest = Guest("ana", 0.5, (), Reason(buddy="ben", in_common="chess"), newcomer=True)
    assert say("reason", guest) == "new here, and shares chess with Ben"


@pytest.mark.parametrize("kind", get_args(get_type_hints(Remark)["kind"]))
def test_every_remark_is_a_sentence(kind):
    assert re.fullmatch(r"[A-Z].{15,}\.", say("remark", Remark(kind, ("go",), 2, "ana")))


def test_every_refusal_of_the_scorer_has_words():
    source = "".join(
        path.read_text("utf-8") for path in Path(bot.scoring.__file__).parent.glob("*.py")
    )
    causes = set(re.findall(r'NoGroup\(\s*"(\w+)"', source))
    facts = dict.fromkeys(["person", "host", "attribute", "value"], "ana")
    facts |= {"size": 8, "count": 3, "around": ["ana"], "known": ["city"], "filtered": True}
    facts |= {"partners": False}
    assert len(causes) > 10
    for cause in causes:
        words = RENDERER.render("error", str.title, cause=cause, facts=facts, reader="host")
        assert re.fullmatch(r"[A-Z].{15,}[.?]", words), cause


def test_a_friend_whom_only_one_has_named_is_told_to_that_one_alone():
    said = {
        "host": Preferences(friends=frozenset(["ana"])),
        "ben": Preferences(friends=frozenset(["host", "ana"])),
    }
    plan = Town(people("host ana ben"), said=said).plan("jazz", 3, host="host")
    assert {guest.id: guest.friends for guest in plan.guests} == {"ana": ("host",), "ben": ()}


def test_the_topic_of_a_private_event_is_not_quoted():
    past = invited("ana host", "secret jazz", "yes", 9, "ben")
    [guest] = (
        Town(circle("host ana ben"), past=past).plan("jazz", 2, host="host", required="ana").guests
    )
    assert guest.reason.sign == Evidence("event", "", 1)


def test_a_reason_quotes_the_interest_that_counted_most():
    town = Town(
        fans("acid jazz", "ana", weight=0.2), fans("pop", "ana"), event("Jazz jam", "ana ben")
    )
    signs = {guest.id: guest.reason.sign for guest in town.plan("acid jazz", 2).guests}
    assert signs == {"ana": Evidence("declared", "acid jazz"), "ben": Evidence("event", "Jazz jam")}


@pytest.mark.parametrize("attended", [None, False, True])
def test_only_the_hosts_word_makes_a_yes_an_attendance(attended):
    town = Town(people("host ana"), past=invited("ana", "jazz", "yes", 9, attended=attended))
    [guest] = town.plan("jazz", 2, host="host").guests
    assert guest.reason.sign == Evidence("attendance" if attended else "event", "", 1)
    assert guest.reason.met == (() if attended is False else ("host",))
