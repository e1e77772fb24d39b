import pytest

from tests.connectors.contract import LiveSourceContract, PlatformMessengerContract
from tests.connectors.mastodon.club import Club
from tests.connectors.mastodon.instance import Account, Front


class SourceHarness:
    def __init__(self, club):
        self.club, self.source, ana, ben = club, club.source, club.ana, club.ben
        self.members = {ana.id, ben.id}
        club.admit("Feed", bot=True)
        club.bot.follow(ana)
        ana.follow(ben)
        ben.post(f"@{ana.acct} I do", in_reply_to_id=ana.post("who plays #catan"))

    def post(self, text):
        self.club.ben.post(text)
        return self.club.ben.id

    def whisper(self, text):
        self.club.ana.post(text, "private")
        self.club.ana.post(f"{text} @{self.club.bot.acct}", "direct")


class MessengerHarness:
    def __init__(self, club):
        self.bot, self.messenger = club.bot, club.messenger
        self.accounts = {person.id: person for person in (club.ana, club.ben)}
        self.people = tuple(self.accounts)
        self.outsiders = [Account("Stranger"), club.admit("Feed", bot=True)]
        self.unreachable = self.outsiders[0].id

    def say(self, person, text):
        self.accounts[person].tell(self.bot, text)

    def received(self, person):
        return self.accounts[person].texts(self.bot)

    def intrude(self, text):
        for outsider in self.outsiders:
            outsider.tell(self.bot, text)


class TestSource(LiveSourceContract):
    @pytest.fixture(scope="class")
    @classmethod
    def harness(cls):
        with Front() as front:
            yield SourceHarness(Club(front))


class TestMessenger(PlatformMessengerContract):
    @pytest.fixture(scope="class")
    @classmethod
    def harness(cls):
        with Front() as front:
            yield MessengerHarness(Club(front))
