import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from connectors.matrix.community import handles
from connectors.matrix.events import RoomEvent
from connectors.matrix.wording import addressed_to, own_words

BOT = "@gather:example.org"


def message(body, html=None, **more):
    content = {"msgtype": "m.text", "body": body, **more}
    if html:
        content |= {"format": "org.matrix.custom.html", "formatted_body": html}
    return RoomEvent({"type": "m.room.message", "content": content})


def pill(user, name="Someone"):
    return f'<a href="https://matrix.to/#/{user}">{name}</a>'


REPLY = {"m.relates_to": {"m.in_reply_to": {"event_id": "$1"}}}


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (message("add Ben", f"add {pill('@ben:a.org')}"), "add <@@ben:a.org>"),
        (message("add Ben", f"add {pill('%40ben%3Aa.org')}"), "add <@@ben:a.org>"),
        (message("add Ben", 'add <a href="matrix:u/ben:a.org">Ben</a>'), "add <@@ben:a.org>"),
        (message("add @ben:a.org:8448, please"), "add <@@ben:a.org:8448>, please"),
        (message("note mail ben@a.org: thanks"), "note mail ben@a.org: thanks"),
        (message("note 2*3*4", "note 2<em>3</em>4"), "note 2*3*4"),
        (message("> <@gather:example.org> Reply yes\n> or no\n\nno", **REPLY), "no"),
        (message("no", f"<mx-reply>{pill(BOT)} Reply yes</mx-reply>no", **REPLY), "no"),
        (message("yes", f"<![x {pill(BOT)}"), "yes"),
    ],
)
def test_a_message_is_read_in_its_senders_own_words(event, words):
    assert own_words(event) == words


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (message("Foregather: help", f"{pill(BOT)}: help"), "help"),
        (message("help Foregather", f"help {pill(BOT)}"), "help"),
        (message("Foregather help", **{"m.mentions": {"user_ids": [BOT]}}), "help"),
        (message(f"{BOT} help"), "help"),
        (message("gather: help"), "help"),
        (message("@Foregather help"), "help"),
        (message("gather round, everyone"), None),
        (message("I like Foregather: it works"), None),
        (message("no", f"<blockquote>{pill(BOT)} stop</blockquote>no"), None),
        (message("thanks", **REPLY, **{"m.mentions": {"user_ids": [BOT]}}), None),
    ],
)
def test_only_a_mention_addresses_the_bot(event, words):
    assert addressed_to(BOT, ("gather", "Foregather"), event) == words


def test_namesakes_on_two_servers_get_handles_that_tell_them_apart():
    assert handles(["@ana:a.org", "@ben:a.org", "@ben:b.org"]) == {
        "@ana:a.org": "ana",
        "@ben:a.org": "ben:a.org",
        "@ben:b.org": "ben:b.org",
    }


FIELDS = st.sampled_from(
    [
        "body",
        "format",
        "formatted_body",
        "m.relates_to",
        "m.in_reply_to",
        "m.mentions",
        "user_ids",
        "event_id",
    ]
)
SCRAPS = st.lists(
    st.sampled_from(["<", ">", "<![", "&#", "9" * 5000, "\ud800", "\x1b", pill(BOT), "</a>", " "]),
    max_size=5,
).map("".join)
ANYTHING = st.recursive(
    st.none() | st.integers() | SCRAPS | st.just("org.matrix.custom.html"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(FIELDS, inner),
    max_leaves=8,
)


@settings(max_examples=50)
@given(st.dictionaries(FIELDS, ANYTHING, max_size=4), SCRAPS)
def test_any_content_reads_as_printable_text(content, html):
    marked_up = {"format": "org.matrix.custom.html", "formatted_body": html}
    for event in (RoomEvent({"content": content}), RoomEvent({"content": content | marked_up})):
        words = own_words(event) + (addressed_to(BOT, ["gather"], event) or "")
        assert words.replace("\n", "").isprintable()
