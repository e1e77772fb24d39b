"""A store of each released format opens whole, and its events go on."""

import shutil
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest

from bot.domain.event import EventStage, GuestState
from bot.store.database import open_store
from tests.bot.club import BERLIN, Club
from tests.fixtures import make_store
from tests.fixtures.make_store import RosterWithHistory

STORES = sorted((Path(__file__).parents[2] / "fixtures").glob("store-*.db"))


@pytest.fixture(params=STORES, ids=lambda path: path.stem)
def old(request, tmp_path):
    return Path(shutil.copy(request.param, tmp_path))


def query(path, sql):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(sql).fetchall()


def counts(path):
    tables = query(path, "SELECT name FROM sqlite_schema WHERE type = 'table'")
    return {name: query(path, f"SELECT count(*) FROM {name}")[0][0] for (name,) in tables}


def test_the_store_that_stands_for_the_present_format_has_a_row_in_every_table(tmp_path):
    make_store.write(tmp_path / "new.db")
    assert [table for table, rows in counts(tmp_path / "new.db").items() if not rows] == []


def test_opening_it_loses_no_row(old):
    before = counts(old)
    open_store(old).close()
    after = counts(old)
    assert [table for table in before if after[table] < before[table]] == []
    assert query(old, "PRAGMA integrity_check") == [("ok",)]
    assert query(old, "PRAGMA foreign_key_check") == []


def test_all_that_was_under_way_goes_on(old):
    with closing(Club(old, roster=RosterWithHistory())) as club:
        assert [m.to for m in club.platform.arrived if m.kind == "confirmed"] == ["dev"]
        assert "we are upstairs" in club.wait(minutes=2).to("ben").one.text

        event = club.event(1)
        assert (event.place, event.note) == ("Café Über", "Bring a game")
        assert event.starts == datetime(2027, 1, 8, 19, tzinfo=BERLIN)
        assert club.state("chloe") is GuestState.MAYBE
        assert club.say("chloe", "yes").to("ana").kinds == ["full"]

        club.say("gus", "all")
        assert (club.event(2).stage, club.event(2).starts.day) == (EventStage.OPEN, 10)
        assert "chess" in club.ask("hana", "3")
        assert "Series 1: board games" in club.ask("hana", "series")


def test_all_that_members_had_set_still_holds(old):
    with closing(Club(old, roster=RosterWithHistory())) as club:
        club.wait(minutes=2)
        me = club.ask("ben", "me")
        held = ["jazz", "golf", "Friends: Chloe", "Avoiding: Ivo", "70%", "Europe/London", "6pm"]
        assert [words for words in held if words not in me] == []
        assert "off until you reply start" in club.ask("ivo", "me")
        assert not club.say("jo", "help")
        plan = "plan board games for 2 on 12 jan 7pm with gus"
        assert "Gus isn't available" in club.ask("ana", plan)


def test_a_full_copy_of_the_released_templates_carries_on(tmp_path, caplog):
    """`foregather templates` copies every file, so an admin's folder may hold all of them."""
    old = Path(shutil.copy(STORES[0], tmp_path))
    shutil.unpack_archive(STORES[0].with_name("templates-1.zip"), tmp_path / "wording")
    lines = [
        ("chloe", "yes"), ("gus", "all"), ("ana", "status"), ("ana", "move 1 saturday 7pm"),
        ("ana", "preview"), ("ben", "maybe 1"), ("ben", "busy 9 jan"), ("ben", "me"),
        ("hana", "series"), ("hana", "events"), ("hana", "move 3 05/04 7pm"), ("hana", "size"),
        ("dev", "no"), ("eli", "cancel 2"), ("fay", "stop"), ("ana", "help host"),
    ]  # fmt: skip
    with closing(Club(old, roster=RosterWithHistory(), templates=tmp_path / "wording")) as club:
        club.wait(minutes=2)
        for person, text in lines:
            assert club.say(person, text).to(person), text
        club.wait(days=21)
        texts = " ".join(message.text for message in club.platform.arrived)
    assert "every 2 weeks on Thursday at 7pm" in texts
    assert "Please reply yes, no or maybe within" in texts
    errors = {record.message for record in caplog.records if record.levelname == "ERROR"}
    # The old file has no words for a new cause of refusal, so the built-in one speaks.
    assert [each for each in errors if "error.j2 gives an empty message" not in each] == []
    caplog.clear()
