import sqlite3
from contextlib import closing

import pytest

from bot.errors import UsageError
from bot.store import welcomes
from bot.store.backup import back_up
from bot.store.database import Store, open_store
from bot.store.tenancy import occupy
from tests.bot.club import Club
from tests.bot.rounds.support import OWN_TIME, SERIES, ask_everyone, seat


def test_a_new_store_is_private_to_its_owner(tmp_path):
    open_store(tmp_path / "new/store.db").close()
    assert (tmp_path / "new/store.db").stat().st_mode & 0o077 == 0


def test_a_store_from_a_newer_version_is_refused_and_left_as_it_is(tmp_path):
    path = tmp_path / "store.db"
    with closing(open_store(path)) as db:
        row = next(db["_sqlite_migrations"].rows) | {"id": None, "name": "999_future"}
        db["_sqlite_migrations"].insert(row)
    before = path.read_bytes()
    with pytest.raises(UsageError, match="written by a newer Foregather"):
        open_store(path)
    assert path.read_bytes() == before


def test_other_files_are_refused_and_left_as_they_are(tmp_path):
    with closing(sqlite3.connect(tmp_path / "theirs.db")) as theirs:
        theirs.execute("CREATE TABLE recipes (name)")
    (tmp_path / "notes.db").write_text("Not a database at all. " * 20)
    for name, cause in [("theirs.db", "another program"), ("notes.db", "not a database")]:
        before = (tmp_path / name).read_bytes()
        with pytest.raises(UsageError, match=cause):
            open_store(tmp_path / name)
        assert (tmp_path / name).read_bytes() == before


def test_a_backup_of_a_store_in_use_carries_on_where_that_was(club, tmp_path):
    guest, *_ = club.invite()
    back_up(club.settings.db, tmp_path / "copy.db")
    with closing(Club(tmp_path / "copy.db")) as restored:
        assert restored.event() == club.event()
        assert restored.say(guest, "yes").one.kind == "confirmed"


def test_a_backup_overwrites_nothing(club):
    with pytest.raises(UsageError, match="exists already"):
        back_up(club.settings.db, club.settings.db)


@pytest.mark.parametrize(
    "begin",
    [
        Club.invite,
        lambda club: club.say("ana", SERIES.format(size=4)),
        ask_everyone,
        lambda club: seat(club, command=OWN_TIME),
    ],
    ids=["an event", "a planned round", "a round that is asking", "tables without a time"],
)
def test_a_rehearsal_cannot_go_on_in_earnest(make_club, begin):
    club = make_club(admins=frozenset({"ana"}))
    begin(club)
    club.close()
    with (
        closing(Store(club.settings.db)) as store,
        pytest.raises(UsageError, match="rehearsal"),
        occupy(store, "slack"),
    ):
        pass


@pytest.mark.parametrize(("messenger", "still_on"), [("chat", True), ("slack", False)])
def test_a_rehearsed_welcome_does_not_go_on_in_earnest(make_club, messenger, still_on):
    club = make_club(admins=frozenset({"ana"}))
    club.say("ana", "welcome")
    club.close()
    with closing(Store(club.settings.db)) as store, occupy(store, messenger):
        assert (welcomes.mark(store.db) is not None) == still_on
