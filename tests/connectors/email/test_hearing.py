"""Commands, calendars, bounces and auto-replies, through the bot's mailbox."""

from datetime import UTC, datetime, timedelta

from connectors.email import hearing
from connectors.email.hearing import MOST_REPEATS
from connectors.transport import reconnecting
from tests.connectors.email.apps import (
    BOT,
    bounce,
    fresh,
    from_calendar,
    out_of_office,
    reply,
    text_of,
)
from tests.connectors.email.club import ANA, BEN, CHLOE, STRANGER
from tests.connectors.email.servers import pymap

PLAN = "plan chess for 4 on friday 7pm"


def test_a_command_may_stand_in_the_subject_or_the_body(live):
    for subject, body, command in [
        (PLAN, "", PLAN),
        (PLAN, "Thanks!\n\nAna", PLAN),
        (PLAN, "Could you sort this out?", PLAN),
        ("Friday", f"Hi Foregather,\n\n{PLAN}\n\nCheers,\nAna", PLAN),
        ("help", PLAN, PLAN),
        ("Hello", "some chess on friday, perhaps", "some chess on friday, perhaps"),
    ]:
        assert live.said(fresh(ANA, subject, body)) == []
        assert live.said(reply(live.smtp.mails[ANA][-1], "yes")) == [(ANA, command)]


def test_a_subject_from_a_thread_is_no_command(live):
    mail = live.send(title="Cancel culture, a talk")
    heard = live.said(reply(mail, "hmm"), reply(mail, ""), fresh(BEN, "AW: cancel", "status"))
    assert heard == [(BEN, "hmm"), (BEN, "help"), (BEN, "status")]


def test_the_answer_joins_the_thread(live):
    question = fresh(ANA, "help")
    live.hears(question)
    answer = live.send(ANA, reply=True)
    assert answer["In-Reply-To"] == question["Message-ID"]
    assert (answer["Auto-Submitted"], live.send()["Auto-Submitted"]) == (
        "auto-replied",
        "auto-generated",
    )


def test_a_calendar_s_buttons_are_answers_and_its_comment_cannot_turn_them(live):
    request = live.invite()
    replies = [
        from_calendar(request, "ACCEPTED", r"COMMENT:I'll bring snacks\, and tea\n"),
        from_calendar(request, "TENTATIVE"),
        from_calendar(request, "DECLINED", "COMMENT:forget me"),
        from_calendar(request, "NEEDS-ACTION"),
        from_calendar(request, "NEEDS-ACTION", method="COUNTER"),
        from_calendar(request, "ACCEPTED", sender="ben@phone.test"),
    ]
    assert [text for _, text in live.said(*replies)] == [
        *("yes #12, I'll bring snacks, and tea", "maybe #12", "no #12, forget me"),
        *("maybe #12", "yes #12"),
    ]


def test_a_forwarded_or_made_up_request_answers_for_nobody(live):
    request = live.invite()
    replies = [
        from_calendar(request, "DECLINED", sender=CHLOE),
        from_calendar(request, "DECLINED", sender=CHLOE, attendee=CHLOE),
        from_calendar(request, "DECLINED", sender=STRANGER, attendee=STRANGER),
        from_calendar(live.invite(CHLOE), "DECLINED", sender=BEN, attendee=BEN),
    ]
    assert live.said(*replies) == []


def test_an_answer_to_an_earlier_version_does_not_count_and_the_guest_hears_so(live):
    first, second = live.invite(), live.invite(sequence=1)
    assert live.said(from_calendar(first, "ACCEPTED")) == []
    assert "earlier version" in text_of(live.smtp.mails[BEN][-1])
    earlier = from_calendar(second, "ACCEPTED", stamp=datetime.now(UTC) - timedelta(minutes=1))
    assert live.said(from_calendar(second, "DECLINED"), earlier) == [(BEN, "no #12")]


def test_a_guest_who_declined_can_still_accept(live):
    request = live.invite()
    live.invite(sequence=1, cancelled=True)
    assert live.said(from_calendar(request, "ACCEPTED")) == [(BEN, "yes #12")]


def test_an_auto_reply_never_counts_confirms_or_is_answered(live):
    mail, question = live.invite(), live.question_for(BEN, "stop")
    marks = [
        {"Auto_Submitted": "auto-replied"},
        {"Return_Path": "<>"},
        {"Precedence": "bulk"},
        {"X_Apple_Action": "VACATION"},
        {"List_Id": "<club.lists.test>"},
        {"Subject": "Out of Office: Chess"},
    ]
    unmarked = "No, I am out of the office until May. For anything urgent, call Jo."
    automatic = [reply(mail, "no", **mark) for mark in marks] + [reply(mail, unmarked)]
    automatic += [out_of_office(mail), reply(question, "yes", Auto_Submitted="auto-replied")]
    assert live.said(*automatic, fresh(BEN, "stop", Precedence="bulk"), mail.raw) == []
    assert len(live.smtp.mails[BEN]) == 2
    typed = "No, I'm out of the office that week"
    assert live.said(reply(mail, typed, Auto_Submitted="no")) == [(BEN, typed)]


def test_a_responder_that_nothing_gives_away_starts_no_loop(live):
    mail = live.send()
    assert len(live.said(*(reply(mail, "We have got your mail") for _ in range(6)))) == MOST_REPEATS


def test_a_bounce_names_its_mail_in_a_report_or_in_words(live):
    first, second = live.invite(), live.invite(CHLOE)
    words = f"Sorry, no mailbox here.\n\n--- Below is a copy.\nMessage-ID: {second['Message-ID']}"
    heard = live.hears(
        bounce(first), bounce(first), fresh("MAILER-DAEMON@c.test", "failure", words)
    )
    assert [(each.kind, each.sender, each.reply_to) for each in heard] == [
        ("bounced", BEN, first.key),
        ("bounced", CHLOE, second.key),
    ]


def test_a_delay_and_a_bounce_without_the_secret_free_no_seat(live):
    mail = live.invite()
    seal = mail["Message-ID"].partition("@")[0][-20:].encode()
    assert live.hears(bounce(mail, "delayed"), bounce(mail).replace(seal, b"0" * 20)) == []


def test_broken_mail_holds_up_nothing(live):
    broken = [
        b"\xff\xfe",
        b"From: <<@@>\r\nSubject: =?x?b?!?=\r\nContent-Type: multipart/mixed\r\n\r\n",
        f"From: {ANA}, {BEN}\r\nSubject: help\r\n\r\n".encode(),
    ]
    odd = f"From: {ANA}\r\nContent-Type: text/plain; charset=nonsense\r\n\r\nhelp\r\n".encode()
    assert live.said(*broken, odd, odd) == [(ANA, "help")] * 2


def test_a_mail_that_hits_a_fault_is_tried_again_and_then_passed_over(live, monkeypatch):
    def failing(text, names):
        tries.append(text.strip())
        if "poison" in text or len(tries) == 1:
            raise KeyError
        return text.strip()

    tries = []
    monkeypatch.setattr(hearing, "typed_words", failing)
    monkeypatch.setattr(reconnecting, "FIRST_PAUSE_SECONDS", 0.01)
    for text in ("help", "poison", "me"):
        live.imap.put(fresh(ANA, body=text))
    live.inbox.wait_for("me")
    assert live.inbox.texts == ["help", "me"]


def test_mail_in_the_junk_folder_counts_and_not_again_once_it_is_moved(live):
    answer = reply(live.send(), "yes")
    # The folder is new, and IMAP's times are whole seconds: this one is surely after the start.
    soon = datetime.now(UTC) + timedelta(seconds=1)
    assert live.said(answer, folder="Junk", time=soon) == [(BEN, "yes")]
    assert live.said(answer) == []


def test_nothing_from_before_the_first_start_is_a_command(club):
    club.imap.put(fresh(ANA, "help"))
    club.restart()
    with club.listening() as inbox:
        assert inbox.texts == []


def test_a_mailbox_that_is_numbered_anew_loses_no_answer(club):
    mail = club.send()
    with pymap() as club.imap:
        club.restart()
        with club.listening():
            club.hears(fresh(BOT), fresh(BOT))
    with pymap(club.imap.port) as club.imap:
        club.imap.put(fresh(ANA, "help"), time=datetime.now(UTC) - timedelta(hours=1))
        club.imap.put(reply(mail, "yes"))
        club.restart()
        with club.listening() as inbox:
            assert inbox.texts == ["yes"]
