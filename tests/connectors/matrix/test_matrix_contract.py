import pytest

from tests.connectors.contract import LiveSourceContract, PlatformMessengerContract, listening
from tests.connectors.matrix.accounts import Account, EncryptingAccount, reply, text, with_pills
from tests.connectors.matrix.club import Club


class SourceHarness:
    def __init__(self, club):
        self.club, ana, ben = club, club.ana, club.ben
        self.members = {ana.id, ben.id}
        self.private = ana.create("private_chat", invite=[club.bot.id])
        club.bot.join(self.private)
        for topic in ("catan", "chess", "go"):
            post = ana.say(club.room, f"who plays {topic}")
            ben.say(club.room, reply(post, "I do"))
            ben.react(club.room, post, "👍")

    def source(self):
        return self.club.source(rooms=f"{self.club.alias},{self.private}")

    def post(self, text):
        self.club.ben.say(self.club.room, text)
        return self.club.ben.id

    def whisper(self, text):
        self.club.ana.say(self.private, text)


class MessengerHarness:
    def __init__(self, club):
        self.club, self.messenger = club, club.messenger
        self.accounts = {person.id: person for person in (club.ana, club.ben)}
        self.people = tuple(self.accounts)
        self.stranger = Account("Stranger")
        self.unreachable = self.stranger.id
        with listening(club.messenger()):
            self.chats = {id: person.open_chat(club.bot) for id, person in self.accounts.items()}

    def say(self, person, text):
        self.accounts[person].say(self.chats[person], text)

    def received(self, person):
        return self.accounts[person].texts(self.club.bot)

    def intrude(self, words):
        self.stranger.say(self.stranger.open_chat(self.club.bot), words)
        notice = with_pills("{}: " + words, self.club.bot) | {"msgtype": "m.notice"}
        self.club.ben.say(self.club.room, notice)
        self.club.ben.say(self.chats[self.club.ben.id], text(words, msgtype="m.notice"))


class TestSource(LiveSourceContract):
    @pytest.fixture(scope="class")
    @classmethod
    def harness(cls, tmp_path_factory):
        return SourceHarness(Club(tmp_path_factory.mktemp("keys")))

    @pytest.fixture(autouse=True)
    def short_pages(self, monkeypatch):
        monkeypatch.setattr("connectors.matrix.source.PAGE_SIZE", 4)


class TestMessenger(PlatformMessengerContract):
    @pytest.fixture(scope="class", params=[Account, EncryptingAccount], ids=["plain", "encrypted"])
    @classmethod
    def harness(cls, request, tmp_path_factory):
        return MessengerHarness(Club(tmp_path_factory.mktemp("keys"), request.param))
