import html

import pytest

from connectors import connect
from connectors.files import open_source
from tests.connectors.contract import LiveSourceContract, PlatformMessengerContract, SourceContract
from tests.connectors.slack.test_export import pack, sample
from tests.connectors.slack.workspace import BOT, screen


class Exported:
    def __init__(self, folder):
        self.members = {"UANA", "UBEN"}
        self._path = pack(folder, sample())

    def source(self):
        return open_source(self._path)


class Live:
    people = ("UANA", "UBEN")
    unreachable = "UGONE"

    def __init__(self, slack, context):
        self.members = {"UANA", "UBEN", "UCHLOE"}
        self._slack, self._context = slack, context
        slack.add_user("UGONE", "Gone", deleted=True)
        slack.add_user("UOTHER", "Other", is_bot=True)
        slack.add_user("UPARTNER", "Partner", team_id="T2")
        slack.add_channel("CBOARD", "board", ["UANA", BOT], is_private=True)
        for age in (2, 50):
            root = slack.say("CGAMES", "UANA", "Chess, <@UBEN>?", days_ago=age)
            slack.react(slack.say("CGAMES", "UBEN", "Gladly", under=root), "UCHLOE")

    def source(self):
        return connect("slack", self._context).source

    def messenger(self):
        return connect("slack", self._context).messenger

    def post(self, text):
        return self._slack.say("CGAMES", "UANA", text)["user"]

    def whisper(self, text):
        self._slack.say("CBOARD", "UANA", text)
        self.say("UANA", text)

    def say(self, person, text):
        self._slack.write(person, html.escape(text, quote=False))

    def intrude(self, text):
        for intruder in ("UOTHER", "UPARTNER", "UGONE"):
            self.say(intruder, text)
            self._slack.mention("CGAMES", intruder, text)

    def received(self, person):
        return [screen(post) for post in self._slack.posts_to(person)]


class TestExport(SourceContract):
    @pytest.fixture
    def harness(self, tmp_path):
        return Exported(tmp_path)


class TestWorkspace(LiveSourceContract, PlatformMessengerContract):
    @pytest.fixture
    def harness(self, slack, context):
        return Live(slack, context)
