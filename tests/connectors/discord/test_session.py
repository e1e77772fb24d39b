import asyncio
import threading
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from threading import Event

import pytest

from bot.chat.reading import parse
from connectors import connect
from connectors.discord import backlog, hearing, session
from connectors.discord.members import Joined
from connectors.discord.messenger import back_off
from connectors.errors import AccessDenied, BadInput
from tests.connectors.bot_side import Inbox, invitation, listening
from tests.connectors.contract import wait_until
from tests.connectors.discord.guild import Guild, labels, say


def heard(guild, inbox):
    return [(guild.name(m.sender), m.text or m.kind) for m in list(inbox.messages.values())]


def test_it_asks_for_no_channel_message_and_no_message_content(discord, inbox):
    [intents] = discord.sessions
    assert {name for name, on in intents if on} == {"guilds", "members", "dm_messages"}


def test_joining_is_a_start_with_a_profile(guild, inbox):
    guild.add("Dev", "Jazz", nick="Devi")
    assert guild.command("Dev", "join") == say("taken")
    guild.write("Chloe", "Start!")
    guild.write("Chloe", "status")
    inbox.wait_for("status")
    assert heard(guild, inbox) == [("Dev", "start"), ("Chloe", "start"), ("Chloe", "status")]
    dev = inbox.wait_for("start").profile
    assert (dev.name, dev.handle, dev.attributes) == ("Devi", "dev", {"role": ("Jazz",)})


def test_whoever_has_not_joined_is_told_how_and_leaves_no_trace(discord, guild, inbox, memory):
    before = dict(memory)
    assert guild.command("Chloe", "like", topics="jazz") == say("not_joined")
    assert guild.command("Sam", "join") == say("not_a_member")
    guild.write("Chloe", "hello")
    wait_until(lambda: guild.posts_to("Chloe"))
    guild.write("Chloe", "hello?")
    guild.leave("Chloe")
    assert guild.command("Chloe", "join") == say("not_a_member")
    assert [post.content for post in guild.posts_to("Chloe")] == [say("not_joined")]
    assert len(discord.made("POST /channels/*")) == 1
    assert (inbox.texts, memory) == ([], before)


def test_another_server_does_not_widen_the_community(discord, guild, messenger):
    with listening(messenger):
        other = Guild(discord, "Other")
    other.add("Eve")
    other.members["Ana"] = discord.do(other.handle.add_member, guild.users["Ana"])
    with listening(messenger) as inbox:
        other.leave("Ana")
        assert other.command("Eve", "join") == say("not_a_member")
    assert inbox.texts == []


def test_tags_read_as_their_author_saw_them(discord, guild, inbox):
    ben, bot = guild.id("Ben"), discord.backend.bot_user.id
    tags = f"<@!{ben}> {guild.roles['Jazz'].mention} {guild.channel.mention} <a:dice:12>"
    guild.command("Ana", "say", text=f"<@{bot}> note {tags}")
    assert inbox.texts == [f"note <@{ben}> @Jazz #general :dice:"]


def test_a_time_that_discord_wrote_is_one_that_the_bot_reads(guild, inbox):
    guild.write("Ana", "plan **go** for 4 at <t:1799434800:F> (<t:1799434800:R>)")
    plan = parse(wait_until(lambda: inbox.texts)[0], datetime(2027, 1, 4, tzinfo=UTC))
    plan = plan.plan.settle()
    assert (plan.wish.topic, plan.times) == ("go", (datetime(2027, 1, 8, 19, tzinfo=UTC),))


def test_a_command_is_deferred_while_the_store_is_busy(guild, messenger):
    release = Event()

    class Busy(Inbox):
        def accept(self, message):
            assert release.wait(30)
            super().accept(message)

    with listening(messenger, Busy()) as inbox:
        first, second = (guild.start_command(name, "events") for name in ("Ana", "Ben"))
        wait_until(lambda: first.deferred and second.deferred)
        assert (inbox.texts, first.response.content) == ([], "")
        release.set()
        wait_until(lambda: second.response.content)
    assert heard(guild, inbox) == [("Ana", "events"), ("Ben", "events")]


def test_a_button_works_after_a_restart_and_shows_the_latest_answer(guild, messenger, context):
    with listening(messenger):
        messenger.send(message := invitation(guild.id("Ben")))
    [post] = guild.posts_to("Ben")
    with listening(connect("discord", context).messenger) as inbox:
        guild.press("Ben", post, "Yes")
        wait_until(lambda: labels(post) == ["✓ Yes", "No"])
        guild.press("Ben", post, "No")
        wait_until(lambda: labels(post) == ["Yes", "✓ No"])
    answers = [(m.text, m.reply_to) for m in inbox.messages.values()]
    assert answers == [("yes 12", message.key), ("no 12", message.key)]
    assert guild.received("Ben") == [message.text]


def test_the_buttons_of_someone_who_has_left_do_nothing(guild, messenger, inbox, memory):
    messenger.send(invitation(guild.id("Ben")))
    guild.leave("Ben")
    result = guild.press("Ben", post := guild.posts_to("Ben")[0], "Yes")
    assert wait_until(lambda: result.followups)[0].content == say("not_joined")
    assert (heard(guild, inbox), labels(post)) == ([("Ben", "left")], ["Yes", "No"])
    assert guild.id("Ben") not in str(memory)


def test_what_happened_while_it_was_down_comes_first_and_in_order(discord, guild, messenger):
    guild.write("Chloe", "from before she joined")
    with listening(messenger):
        messenger.send(message := invitation(guild.id("Ben"), choices=()))
        guild.command("Chloe", "join")
    guild.write("Ben", "yes")
    guild.write("Chloe", "maybe")
    guild.write("Ben", "no", under=guild.posts_to("Ben")[0])
    guild.leave("Ana")
    discord.fail("GET /channels/*", 429, release := Event())
    with listening(messenger, wait=False) as inbox:
        wait_until(lambda: len(discord.sessions) == 2)
        result = guild.start_command("Ben", "events")
        wait_until(lambda: result.deferred)
        assert not inbox.live
        release.set()
        inbox.wait_for("events")
    assert heard(guild, inbox) == [
        ("Ana", "left"),
        ("Ben", "yes"),
        ("Chloe", "maybe"),
        ("Ben", "no"),
        ("Ben", "events"),
    ]
    assert inbox.wait_for("no").reply_to == message.key


def test_what_was_heard_long_ago_is_not_read_again(discord, guild, messenger, memory):
    guild.write("Ben", "yes")
    now = discord.backend.clock.now
    discord.backend.clock.now = lambda: now() + timedelta(minutes=5)
    with listening(messenger) as first:
        guild.write("Ana", "status")
        wait_until(lambda: hearing.HEARD in memory)
    with listening(messenger) as second:
        assert (first.texts, second.texts) == (["yes", "status"], ["status"])


def test_a_chat_that_discord_will_not_open_or_show_does_not_hold_up_the_rest(
    discord, guild, messenger, memory, monkeypatch
):
    monkeypatch.setattr(backlog, "_CHATS_A_SECOND", 2)
    Joined(memory).add(int(guild.id("Chloe")), 1)
    guild.write("Chloe", "yes")
    discord.fail("POST /users/@me/channels", (400, 40003))
    discord.fail("GET /channels/*", (403, 50001))
    with listening(messenger) as inbox:
        assert (inbox.texts, len(discord.sessions)) == (["yes"], 1)


def test_a_member_stays_one_whose_start_was_carried_out_after_their_forget_me(
    guild, messenger, inbox, memory
):
    memory.clear()
    messenger.send(replace(invitation(guild.id("Ben")), kind="started"))
    assert guild.command("Ben", "events") == say("taken")


@pytest.mark.parametrize(("resumable", "sessions"), [(True, 1), (False, 2)])
def test_nothing_typed_during_a_break_is_lost(
    discord, guild, inbox, back_offs, resumable, sessions
):
    discord.cut(resumable=resumable, meanwhile=lambda: guild.write_now("Ben", "no"))
    wait_until(lambda: inbox.states.count(True) == 2)
    assert (inbox.texts, inbox.states[2], len(discord.sessions)) == (["no"], False, sessions)
    assert back_offs == [1] * (sessions - 1)


def test_a_message_that_could_not_be_stored_is_read_again(guild, messenger, back_offs):
    class Failing(Inbox):
        def accept(self, message):
            self.accept = super().accept
            raise ValueError("the disk is full")

    with listening(messenger, Failing()) as inbox:
        guild.write("Ben", "yes")
        guild.write("Ben", "thanks")
        inbox.wait_for("thanks")
    assert (inbox.texts, back_offs) == (["yes", "thanks"], [1])


def test_a_command_that_could_not_be_stored_says_so(guild, messenger):
    class Failing(Inbox):
        def accept(self, message):
            raise ValueError("the disk is full")

    with listening(messenger, Failing()):
        assert guild.command("Ana", "events") == say("failed")


@pytest.mark.parametrize("fault", [503, (403, 50001)])
def test_a_failed_look_up_of_one_member_ends_no_session(discord, guild, inbox, fault):
    discord.fail("GET */members/*", *[fault] * 3)
    assert guild.command("Chloe", "join") == say("failed")
    guild.write("Chloe", "join")
    assert wait_until(lambda: guild.posts_to("Chloe"))[0].content == say("failed")
    assert guild.command("Ben", "join") == guild.command("Chloe", "join") == say("taken")
    assert (heard(guild, inbox), len(discord.sessions)) == (
        [("Ben", "start"), ("Chloe", "start")],
        1,
    )


def test_an_outage_at_the_start_is_waited_out(discord, messenger, back_offs):
    discord.fail("GET /users/@me", 503, 503)
    with listening(messenger) as inbox:
        assert (inbox.live, back_offs) == (True, [1, 2])


def test_back_off_keeps_within_discords_limits_on_new_sessions():
    assert 5 <= back_off(1) < back_off(2) < back_off(4)
    assert 86_400 / 1000 < back_off(10_000) < 120


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ("token", AccessDenied, "DISCORD_TOKEN"),
        ("intent", BadInput, "Server Members Intent"),
        ("server", BadInput, "in no server"),
    ],
)
def test_what_only_the_admin_can_mend_ends_it(discord, guild, messenger, change, error, words):
    def spoil():
        with listening(messenger) as inbox:
            if change == "server":
                discord.do(discord.backend.remove_guild, guild.handle.id)
            elif change == "token":
                discord.cut(meanwhile=lambda: setattr(discord, "token", "another.one"))
            else:
                discord.cut(resumable=False, meanwhile=lambda: discord.app.update(flags=0))
            wait_until(inbox.listener.done)

    with pytest.raises(error, match=words):
        spoil()


def test_a_stop_does_not_wait_for_a_request_that_hangs(discord, messenger):
    discord.fail("GET */members", Event())
    with listening(messenger, wait=False) as inbox:
        wait_until(lambda: discord.made("GET */members"))
    assert not inbox.live


@pytest.fixture
def hasty(monkeypatch):
    monkeypatch.setattr(backlog, "_RETRY_SECONDS", (0,))
    monkeypatch.setattr(session, "_READ_AGAIN_SECONDS", 0.05)


@pytest.mark.parametrize("fault", [503, lambda page: [{"id": "1"}, *page]], ids=["503", "odd"])
def test_a_chat_at_which_discord_fails_holds_up_no_other_and_is_read_later(
    discord, guild, messenger, memory, hasty, fault
):
    chat = guild.write("Ana", "no").channel_id
    guild.write("Ben", "yes")
    discord.fail(f"GET /channels/{chat}/messages", fault, fault, fault, mended := Event())
    with listening(messenger) as inbox:
        assert inbox.texts == ["yes"]
        mended.set()
        inbox.wait_for("no")
        wait_until(lambda: not Joined(memory).unread())
    assert len(discord.sessions) == 1


def test_what_could_not_be_read_does_not_follow_a_newer_answer(
    discord, guild, messenger, memory, monkeypatch
):
    monkeypatch.setattr(backlog, "_RETRY_SECONDS", ())
    chat = guild.write("Ana", "yes").channel_id
    discord.fail(f"GET /channels/{chat}/messages", 503)
    with listening(messenger) as inbox:
        assert Joined(memory).unread() == [int(guild.id("Ana"))]
        guild.command("Ana", "say", text="no")
    assert (inbox.texts, Joined(memory).unread()) == (["yes", "no"], [])


def test_deadlines_wait_while_discord_shows_no_chat_at_all(discord, guild, messenger, hasty):
    guild.write("Ben", "yes")
    discord.fail("GET /channels/*", *[503] * 4)
    with listening(messenger) as inbox:
        assert (inbox.texts, len(discord.sessions)) == (["yes"], 2)


def test_a_voice_message_is_not_text(guild, inbox):
    clip = {"id": "1", "filename": "voice.ogg", "size": 1, "url": "x", "proxy_url": "x"}
    guild.write("Ben", "", attachments=[clip])
    assert inbox.wait_for("").kind == "not_text"


def test_an_edit_counts_once_and_only_of_the_latest_message(guild, messenger):
    with listening(messenger) as inbox:
        earlier, latest = guild.write("Ben", "status"), guild.write("Ben", "yes")
        messenger.send(invitation(guild.id("Ben")))
        guild.edit(earlier, "stop")
        guild.edit(latest, "no")
        guild.write("Ben", "thanks")
        inbox.wait_for("thanks")
    with listening(messenger, inbox):
        assert inbox.texts == ["status", "yes", "no", "thanks"]


def test_an_old_answer_that_was_edited_in_the_bots_absence_is_heard(
    discord, guild, messenger, memory
):
    answer = guild.write("Ben", "yes")
    now = discord.backend.clock.now
    discord.backend.clock.now = lambda: now() + timedelta(minutes=5)
    memory[hearing.HEARD] = str(discord.do(discord.backend.snowflake))
    guild.edit(answer, "no")
    with listening(messenger) as inbox:
        assert inbox.texts == ["no"]


def test_receipts_and_descriptions_come_from_the_templates(discord, guild, context):
    shouting = replace(context, say=lambda macro: say(macro).upper() * 3)
    with listening(connect("discord", shouting).messenger):
        assert guild.command("Ana", "help") == say("taken").upper() * 3
    [[group]] = (request.body for request in discord.made("PUT */commands"))
    described = [group, *group["options"], *(o for c in group["options"] for o in c["options"])]
    assert all(each["description"].isupper() for each in described)
    assert max(len(each["description"]) for each in described) == 100


def test_a_stop_in_the_middle_of_connecting_leaves_no_thread_behind(messenger, monkeypatch):
    beating = []

    async def hang(*_, **__):
        beating.extend(each for each in threading.enumerate() if "keep-alive" in each.name)
        await asyncio.Event().wait()

    monkeypatch.setattr(session.Session, "before_identify_hook", hang)
    with listening(messenger, wait=False):
        wait_until(lambda: beating)
    for thread in beating:
        thread.join(5)
        assert not thread.is_alive()
