import pytest

from connectors import connect
from tests.connectors.contract import PlatformMessengerContract, SourceContract
from tests.connectors.ledger import Ledger


class Server:
    def __init__(self, discord, guild, context):
        self._guild, self._context = guild, context
        self.people = (guild.id("Ana"), guild.id("Ben"))
        self.members = set(self.people)
        self.unreachable = guild.id("Sam")
        discord.closed_inboxes[int(self.unreachable)] = 50278
        guild.add("Robot", bot=True)

    def source(self):
        return connect("discord", self._context).source

    def messenger(self):
        return connect("discord", self._context).messenger

    def say(self, person, text):
        self._guild.write(self._guild.name(person), text)

    def intrude(self, text):
        for name in ("Robot", "Chloe", "Sam"):
            self._guild.write(name, text)
        for name in ("Chloe", "Sam"):
            self._guild.command(name, "say", text=text)

    def received(self, person):
        return self._guild.received(self._guild.name(person))


class TestServer(SourceContract, PlatformMessengerContract):
    @pytest.fixture
    def harness(self, discord, guild, context):
        return Server(discord, guild, context)

    def test_every_time_carries_a_zone(self, harness):
        """There is none to carry: no history is read, and a role does not fade."""
        assert [signal.time for signal in Ledger().sync(harness.source()).signals()] == [None]
