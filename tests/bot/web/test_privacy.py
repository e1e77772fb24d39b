"""The promises to members hold on the page as in chat."""

import re

from tests.bot.web.visitor import Visitor, offered, words


def test_the_page_is_the_same_whether_or_not_a_guest_and_an_alternate_avoid_each_other(club, ana):
    guests = club.draft()
    for person in offered(ana.page(), "alternates") + guests:
        club.say(person, "help")
    before = ana.page()
    first, second, *_ = offered(before, "alternates")
    club.say(guests[0], f"avoid {first}")
    club.say(second, f"avoid {guests[1]}")
    assert ana.page() == before


def test_an_alternate_who_is_avoided_is_refused_like_one_who_is_busy(club, ana):
    guests = club.invite()
    avoided, busy, *_ = offered(ana.page(), "alternates")
    club.say(guests[0], f"avoid {avoided}")
    club.say(busy, "busy fridays")
    assert {avoided, busy} < set(offered(ana.page(), "alternates"))
    for person in (avoided, busy):
        assert ana.do("add", person=person) == f"{person.title()} isn't available."


def test_whoever_avoids_the_host_is_left_out_just_as_if_they_had_said_stop(club, ana):
    club.draft()
    person = offered(ana.page(), "alternates")[0]
    club.say(person, "stop")
    stopped = ana.page()
    club.say(person, "start")
    assert ana.page() != stopped
    club.say(person, "avoid ana")
    assert ana.page() == stopped
    assert person not in offered(stopped, "alternates")


def test_a_guest_who_said_stop_looks_like_one_who_said_no(make_club):
    pages = []
    for reply in ("stop", "no"):
        club = make_club()
        club.say(club.invite()[0], reply)
        pages.append(re.sub('"token" value=".*?"', "", Visitor(club).log_in("ana").page()))
    assert pages[0] == pages[1]


def test_a_friend_whom_only_one_has_named_is_not_drawn(club, ana):
    club.draft(more="with sam.lee")
    club.say("sam.lee", "help")
    before = ana.page().count('class="tie')
    club.say("sam.lee", "friend ana")
    assert ana.page().count('class="tie') == before
    club.say("ana", "friend sam.lee")
    assert ana.page().count('class="tie') > before


def test_an_admin_who_is_a_guest_does_not_see_the_other_answers(make_club):
    club = make_club(admins=frozenset(["jo"]))
    club.invite(more="with jo")
    jo = Visitor(club).log_in("jo")
    assert jo.status("/events/1") == 403
    assert jo.post("/events/1/add", person="ben").status_code == 403
    assert "You were invited" in words(jo.page("/"))
    assert "coming" not in words(jo.page("/"))


def test_opt_in_keeps_everyone_else_off_the_pages(make_club):
    club = make_club(opt_in=True)
    for person in ("ana", "ben", "chloe", "dev"):
        club.say(person, "start")
    club.draft(size=3)
    admin = Visitor(club).log_in(None)
    assert len(offered(admin.page(), "alternates")) == 1
    assert "Hana" not in admin.page() + admin.page("/admin")
