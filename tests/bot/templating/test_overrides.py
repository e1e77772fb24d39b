"""The admin's templates in a running bot."""

import re
from pathlib import Path

FOLLOW_UPS = ("confirmed", "declined", "waiting", "seated", "reminder", "cancelled", "feedback")
PROMISED = ("invitation", "poll", "nudge", *FOLLOW_UPS, "introduction")
EVERYTHING = """{% import "parts/event.j2" as say with context %}
{{ reader | name }}/{{ [reader, event.host] | names }}/{{ zone }}
{{ event.number }}/{{ event.tone }}/{{ event.topic }}/{{ event.size }}
{{ event.place }}/{{ event.note }}
{{ event.times | map("when") | listing }}
{{ say.host(event) }}/{{ say.time(event) }}/{{ say.summary(event) }}/{{ say.note(event) }}
"""


def test_what_the_manual_promises_reaches_real_messages(make_club, wording):
    """An admin's files must go on working, so this test may grow but never change."""
    files = {f"{kind}.j2": EVERYTHING for kind in PROMISED} | {
        "invitation.j2": '{% include "tones/" ~ event.tone ~ ".j2" %}',
        "tones/plain.j2": EVERYTHING + "{{ patience | span }}",
        "poll.j2": EVERYTHING + "{{ patience | span }}",
        "nudge.j2": EVERYTHING + "{{ deadline | when }} {{ kept }}",
        "introduction.j2": "Hello {{ reader | name }} in {{ zone }}",
    }
    club = make_club(templates=wording(files))
    club.draft(size=2, more="with ben")
    club.say("ana", "note Bring dice")
    friday = "Fri 8 Jan 2027 19:00 (Europe/Berlin)"
    about = (
        f"Ben/Ben and Ana/Europe/Berlin\n1/plain/board games/2\nthe library/Bring dice\n{friday}\n"
        f"Ana/{friday}/board games, {friday}, the library/Ana adds: “Bring dice”"
    )
    invitation = club.say("ana", "send").to("ben").one.text
    assert invitation == f"{about}\n24 hours\n\nHello Ben in Europe/Berlin"
    nudge = club.wait(hours=23).to("ben").one.text
    assert nudge == f"{about}\nTue 5 Jan 2027 10:00 (Europe/Berlin) True"
    (other,) = club.say("ben", "no").of("invitation").readers
    club.say("ben", "yes")
    club.say(other, "no")
    club.wait(days=5)
    club.fill(size=2, more="with ben")
    club.say("ana", "cancel")
    club.invite(size=2, when="friday 7pm or saturday 7pm", more="with ben")
    to_ben = [message for message in club.platform.arrived if message.to == "ben"]
    assert {message.kind for message in to_ben} == set(PROMISED) - {"introduction"}
    assert all(message.text.startswith("Ben/Ben and Ana/") for message in to_ben)


def test_the_manual_lists_the_promised_templates():
    manual = (Path(__file__).parents[3] / "docs" / "templates.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `(\w+)\.j2`", manual, re.MULTILINE)) == set(PROMISED)


def test_a_host_can_pick_the_admins_own_tone(make_club, wording):
    club = make_club(templates=wording({"tones/pirate.j2": "Ahoy, {{ reader | name }}!"}))
    club.draft(size=2, more="with ben")
    assert "pirate" in club.ask("ana", "help host")
    club.say("ana", "tone Pirate")
    assert club.say("ana", "send").to("ben").one.text.startswith("Ahoy, Ben!\nAna asked")


def test_an_override_that_breaks_later_is_logged_and_the_built_in_goes_out(
    make_club, wording, caplog
):
    folder = wording({"invitation.j2": "Come!\n{{ 1 // (event.size - 2) }}"})
    club = make_club(templates=folder)
    club.draft(size=2, more="with ben")
    assert club.say("ana", "send").to("ben").one.text.startswith("Ana is planning board games")
    assert f"{folder / 'invitation.j2'}, line 2: " in caplog.text
    assert "by zero" in caplog.text
    caplog.clear()


def test_a_part_that_has_no_words_for_a_new_case_does_not_silence_the_bot(
    make_club, wording, caplog
):
    stale = "{% macro refused(cause, facts) %}{% endmacro %}"
    club = make_club(templates=wording({"parts/refused.j2": stale}))
    assert club.ask("ana", "send").startswith("You have no draft.")
    assert "error.j2 gives an empty message" in caplog.text
    caplog.clear()


def test_an_edit_counts_only_from_the_next_start(make_club, wording):
    club = make_club(templates=wording({"started.j2": "One"}))
    wording({"started.j2": "Two"})
    assert club.ask("ana", "start").startswith("One")
    club.restart()
    assert club.ask("ana", "start").startswith("Two")
