from collections import Counter
from dataclasses import replace

import pytest

from connectors.errors import BadInput
from connectors.records import Interaction, Interest
from tests.connectors.ledger import Ledger
from tests.connectors.matrix.accounts import reply, text, with_pills
from tests.connectors.relay import answer


def ties(ledger):
    return Counter(s[:3] for s in ledger.signals().elements() if isinstance(s, Interaction))


def posts(ledger):
    signals = ledger.signals().elements()
    return sorted(s.text for s in signals if isinstance(s, Interest) and s.kind == "post")


def test_a_sync_reads_profiles_topics_and_who_turns_to_whom(club, monkeypatch):
    monkeypatch.setattr("connectors.matrix.source.PAGE_SIZE", 3)
    ana, ben, room, feed = club.ana, club.ben, club.room, club.admit("Feed")
    ana.call("PUT", "profile", ana.id, "m.tz", body={"m.tz": "Europe/Berlin"})
    ben.call("PUT", "profile", ben.id, "m.tz", body={"m.tz": "../../nowhere"})
    post = ana.say(room, with_pills("catan, {}?", ben))
    ben.say(room, reply(post, f"> <{ana.id}> catan?\n\ngladly"))
    ben.say(room, text("tonight") | {"m.relates_to": {"rel_type": "m.thread", "event_id": post}})
    ben.react(room, post, "🎲")
    ana.react(room, post, "🎲")
    ana.say(room, text("* chess") | {"m.relates_to": {"rel_type": "m.replace", "event_id": post}})
    ana.say(room, with_pills("{}: avoid {}", club.bot, ben))
    ben.say(room, with_pills("build failed, {}", ana) | {"msgtype": "m.notice"})
    feed.say(room, with_pills("news for {}", ana))
    ben.say(room, reply("$no such event", "lost"))
    ben.call("PUT", "rooms", room, "redact", ben.say(room, "regret"), "1")

    ledger = Ledger().sync(club.source(ignore="@feed.*"))

    assert ledger.roster == {ana.id, ben.id}
    assert [(p.name, p.timezone) for p in ledger.people.values()] == [
        ("Ana", "Europe/Berlin"),
        ("Ben", None),
    ]
    assert ledger.people[ana.id].attributes == {"channel": (club.channel, "Games")}
    assert Interest(ben.id, f"#{club.channel} Games Dice, cards", "channel") in ledger.signals()
    assert posts(ledger) == ["catan, ?", "gladly", "lost", "tonight"]
    assert ties(ledger) == {
        (ana.id, ben.id, "mention"): 1,
        (ben.id, ana.id, "reply"): 2,
        (ben.id, ana.id, "reaction"): 1,
    }
    assert not posts(Ledger().sync(club.source(history_days="0")))


def test_a_room_that_turns_private_keeps_its_members_and_loses_its_signals(club):
    club.ben.say(club.room, "catan")
    ledger = Ledger().sync(club.source(rooms=club.alias))
    assert posts(ledger) == ["catan"]
    club.ana.set_state(club.room, "m.room.join_rules", join_rule="invite")
    ledger.sync(club.source(rooms=club.alias))
    assert ledger.roster == {club.ana.id, club.ben.id}
    assert not ledger.signals()
    assert not ledger.people[club.ben.id].attributes
    with pytest.raises(BadInput, match=r"in no public room.*MATRIX_ROOMS"):
        ledger.sync(club.source())


def test_a_sync_waits_out_rate_limits_and_goes_on_after_an_empty_page(club, relay, monkeypatch):
    def empty_page(request, forward):
        return replace(forward(request), body={"chunk": [], "end": request.query["from"][0] + "_"})

    def without_mark(request, forward):
        return forward(replace(request, target=request.target.replace("_&", "&").rstrip("_")))

    pauses = []
    monkeypatch.setattr("connectors.matrix.homeserver.sleep", pauses.append)
    club.ben.say(club.room, "catan")
    relay.spoil("GET .*/state", answer(429, {}, {"Retry-After": "7"}))
    limited = answer(429, {"errcode": "M_LIMIT_EXCEEDED", "retry_after_ms": 1500})
    relay.spoil("GET .*/messages", None, limited, empty_page, without_mark)
    assert posts(Ledger().sync(club.source(homeserver=relay.url))) == ["catan"]
    assert pauses == [7, 1.5]
    assert relay.is_spent


def test_members_of_a_large_community_take_turns_to_have_their_zone_read(club, relay, monkeypatch):
    monkeypatch.setattr("connectors.matrix.source.PROFILES_A_READ", 1)
    ledger = Ledger()
    relay.spoil("GET .*/profile/", answer(502, {}))
    (warning,) = next(club.source(homeserver=relay.url).read({})).warnings
    assert warning == "example.org did not tell its users' time zones."
    for _ in range(3):
        ledger.sync(club.source(homeserver=relay.url))
    asked = [request.path.rpartition("/")[2] for request in relay.seen("GET .*/profile/")]
    assert asked[1:] == [club.ana.id, club.ben.id, club.ana.id]
