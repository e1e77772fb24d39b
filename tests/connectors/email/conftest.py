import shutil
from contextlib import closing
from dataclasses import replace

import pytest

from bot.store.database import Store
from connectors import email
from tests.connectors.email.club import Club
from tests.connectors.email.servers import SmtpServer, pymap


@pytest.fixture(scope="package")
def imap():
    with pymap() as server:
        yield server


@pytest.fixture(scope="package")
def empty_store(tmp_path_factory):
    """Copying it is far quicker than running the migrations for each test."""
    path = tmp_path_factory.mktemp("store") / "store.db"
    with closing(Store(path)) as store:
        assert store.db.table_names()
    return path


@pytest.fixture
def smtp():
    with SmtpServer() as server:
        yield server


@pytest.fixture
def club(tmp_path, smtp, imap, empty_store, monkeypatch):
    imap.empty()  # or each first start would search all the earlier tests' mail
    shutil.copy(empty_store, tmp_path / "store.db")
    read = email.read_settings
    monkeypatch.setattr(email, "read_settings", lambda env: replace(read(env), poll_seconds=0.02))
    club = Club(tmp_path, smtp, imap)
    with closing(club.store):
        yield club


@pytest.fixture
def live(club):
    club.sync()
    with club.listening():
        yield club
