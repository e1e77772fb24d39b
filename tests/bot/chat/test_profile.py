import pytest


@pytest.mark.parametrize(
    ("do", "shown", "undo"),
    [
        ("like Jazz", "Likes: jazz", "unlike jazz"),
        ("dislike golf", "Dislikes: golf", "undislike golf"),
        ("friend Ben", "Friends: Ben", "unfriend ben"),
        ("avoid <@ben>", "Avoiding: Ben", "unavoid Ben"),
        ("partner ben", "Partner: Ben, once they agree", "unpartner"),
        ("balance 0.7", "Balance: 70% topic", "balance off"),
        ("busy mondays", "Busy: ", "free mondays"),
        ("pause until friday", "paused until Fri 8 Jan 2027", "start"),
        ("timezone tokyo", "Time zone: Asia/Tokyo", "timezone berlin"),
    ],
)
def test_me_shows_each_setting_until_it_is_undone(club, do, shown, undo):
    assert club.say("jo", do).readers == ["jo"]
    assert shown in club.ask("jo", "me")
    club.say("jo", undo)
    assert shown not in club.ask("jo", "me")


def test_a_like_counts_in_the_next_plan(club):
    club.say("jo", "like bouldering")
    assert club.say("ana", "plan bouldering for 2").one.data["guests"] == ["jo"]


def test_a_dislike_counts_in_the_next_plan(club):
    guest, *_ = club.draft()
    club.say(guest, "dislike board games")
    assert guest not in club.draft()


def test_partners_come_together_only_once_both_agree(club):
    club.say("sam.lee", "partner jo")
    assert "sam.lee" not in club.draft(more="with jo")
    assert "together from now on" in club.ask("jo", "partner sam.lee")
    assert "sam.lee" in club.draft(more="with jo")


def test_a_setting_replaces_its_opposite(club):
    for text in ("like golf", "dislike golf", "friend ben", "avoid ben"):
        club.say("jo", text)
    me = club.ask("jo", "me")
    assert ("Dislikes: golf" in me, "Avoiding: Ben" in me) == (True, True)
    assert ("Likes:" in me, "Friends:" in me) == (False, False)


def test_undoing_what_was_never_set_says_so(club):
    assert "wasn't set" in club.ask("jo", "unlike golf")


@pytest.mark.parametrize("subject", ["", "plan", "host", "invite", "guest", "rounds", "me"])
def test_help_fits_on_a_phone_screen(club, subject):
    club.say("jo", "me")
    reply = club.say("jo", f"help {subject}").one
    assert reply.kind == "help"
    assert 100 < len(reply.text) < 700
