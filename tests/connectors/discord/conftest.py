import pytest

from connectors import connect
from connectors.discord import messenger as messenger_module
from connectors.discord.members import Joined
from connectors.protocols import Context
from tests.connectors.bot_side import listening, words_of
from tests.connectors.discord.guild import Guild
from tests.connectors.discord.program import addresses
from tests.connectors.discord.server import TOKEN, LocalDiscord


@pytest.fixture(autouse=True)
def discord(monkeypatch):
    with LocalDiscord() as server:
        for setting in addresses(server.url):
            monkeypatch.setattr(*setting)
        yield server


@pytest.fixture(autouse=True)
def back_offs(monkeypatch):
    """Records each back-off, and makes it take no time."""
    failures = []
    monkeypatch.setattr(messenger_module, "back_off", lambda count: failures.append(count) or 0)
    return failures


@pytest.fixture(autouse=True)
def quick_polls(monkeypatch):
    monkeypatch.setattr(messenger_module, "_POLL_SECONDS", 0.01)


@pytest.fixture
def memory():
    return {}


@pytest.fixture
def guild(discord, memory):
    """Ana and Ben have joined. Chloe is in the server and has not, and Sam is not in it."""
    guild = Guild(discord)
    for person in (guild.add("Ana", "Board games"), guild.add("Ben")):
        Joined(memory).add(int(person), discord.do(discord.backend.snowflake))
    guild.add("Chloe", "Jazz")
    guild.add("Sam", inside=False)
    return guild


@pytest.fixture
def context(memory, tmp_path):
    return Context({"DISCORD_TOKEN": TOKEN}, memory, tmp_path, words_of("discord"))


@pytest.fixture
def messenger(guild, context):
    return connect("discord", context).messenger


@pytest.fixture
def inbox(messenger):
    with listening(messenger) as inbox:
        yield inbox
