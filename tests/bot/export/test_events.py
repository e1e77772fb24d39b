import csv
import io
from datetime import datetime

import pytest
from icalendar import Calendar

from bot.export.spreadsheet import as_text
from connectors.records import Person
from tests.bot.club import BERLIN


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_an_event_and_its_answers_are_rows(club, export):
    willing, unwilling = club.invite(size=3)
    club.wait(minutes=5)
    club.say(willing, "yes")
    (replacement,) = club.say(unwilling, "no").of("invitation").readers
    assert rows(export("events")) == [
        {
            "event": "1",
            "topic": "board games",
            "stage": "open",
            "starts": "2027-01-08 19:00",
            "ends": "2027-01-08 21:00",
            "timezone": "Europe/Berlin",
            "place": "the library",
            "note": "",
            "host": "ana",
            "host_name": "Ana",
            "size": "3",
            "invited": "3",
            "confirmed": "1",
            "series": "",
        }
    ]
    guests = rows(export("guests"))
    assert guests[0] == {
        "event": "1",
        "topic": "board games",
        "starts": "2027-01-08 19:00",
        "person": willing,
        "name": willing.title(),
        "answer": "confirmed",
        "asked": "2027-01-04 10:00",
        "since": "2027-01-04 10:05",
    }
    answers = [(row["person"], row["answer"]) for row in guests[1:]]
    assert answers == [(unwilling, "declined"), (replacement, "invited")]


def test_a_draft_stays_with_its_host(club, export):
    club.draft()
    assert rows(export("events")) == rows(export("guests")) == []
    assert "no event 1 that has been sent" in export("guests", "--event", 1, status=2).stderr
    assert "there is no calendar" in export("calendar", status=2).stderr


def test_events_can_be_picked_by_number(club, export):
    club.invite()
    club.invite(when="saturday 7pm", host="ben")
    assert {row["event"] for row in rows(export("guests", "--event", 2))} == {"2"}


def test_a_calendar_holds_every_event_that_has_a_time(club, export):
    (guest,) = club.invite(size=2)
    theirs = club.say(guest, "yes").to(guest)[0].attachment.content
    club.invite(when="saturday 6pm", host="ben")
    club.say("ben", "cancel 2")
    club.invite(when="thursday 7pm or sunday 7pm", host="dev")
    first, second = Calendar.from_ical(export("calendar").stdout_bytes).events
    assert first["uid"] == Calendar.from_ical(theirs).events[0]["uid"]
    assert (first["summary"], first["status"]) == ("board games", "CONFIRMED")
    assert first.start == datetime(2027, 1, 8, 19, tzinfo=BERLIN)
    assert second["status"] == "CANCELLED"
    assert [(row["stage"], row["starts"]) for row in rows(export("events"))][2] == ("poll", "")


def test_the_forgotten_are_in_no_export(club, export):
    club.invite(host="chloe", more="with hana")
    club.invite(when="saturday 6pm", more="with hana")
    for person in ("chloe", "hana"):
        assert club.say(person, "forget me").to(person).kinds[-1] == "forgotten"
    for kind in ("events", "guests", "calendar"):
        text = export(kind).stdout.lower()
        assert "board games" in text
        assert "chloe" not in text
        assert "hana" not in text


def test_what_members_type_stays_text_in_every_table(club, export):
    club.roster.people["ben"] = Person("ben", '=HYPERLINK("a","b")')
    club.sync()
    club.say("ben", "plan =1+1 for 2 on friday 7pm at @SUM(A1)")
    club.say("ben", "send")
    (event,) = rows(export("events"))
    assert (event["topic"], event["place"]) == ("'=1+1", "'@SUM(A1)")
    assert event["host_name"] == '\'=HYPERLINK("a","b")'
    assert rows(export("guests"))[0]["topic"] == "'=1+1"


@pytest.mark.parametrize(
    "text",
    [
        *("=1+1", "+A1", "-2+3", "@ana:example.org", "＝1", '"=1"', "'quoted"),
        *("007", "123456789012345678", "1e5", "1.50", "1/2", "7:30 pm", "May 5", "50%", "TRUE"),
    ],
)
def test_what_a_spreadsheet_would_run_or_convert_gets_an_apostrophe(text):
    assert as_text(text) == f"'{text}"


@pytest.mark.parametrize("text", ["", "0", "42", "e5", "U024BE7LH", "May", "a=b", "a; b", "Zoë"])
def test_other_text_is_left_as_it_is(text):
    assert as_text(text) == text


@pytest.mark.parametrize(
    ("text", "cell"), [("\t\r =1", "'=1"), ("a\n=1", "a =1"), ("a;=1; +2", "a;'=1;' +2")]
)
def test_a_formula_cannot_hide_behind_a_space_a_line_or_a_semicolon(text, cell):
    assert as_text(text) == cell
