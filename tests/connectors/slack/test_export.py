import json
import subprocess
import sys
import unicodedata
import zipfile
from collections import Counter

import pytest

from connectors.errors import BadInput
from connectors.files.tree import open_tree
from connectors.slack.export import SlackExport
from connectors.slack.payload import Payload
from connectors.slack.people import read_person
from tests.connectors.slack.stored import Stored

ROOT, NEXT_DAY = "1700000000.000100", "1700090000.000200"
DAY_FILE = "games/2023-11-14.json"


def user(id, **fields):
    return {"id": id, "team_id": "T1", "name": id.lower()} | fields


def sample():
    hello = {"user": "UANA", "text": "Catan, <@UBEN>?", "ts": ROOT, "thread_ts": ROOT}
    hello["reactions"] = [{"users": ["UBEN", "UANA"]}, {"users": ["UBEN", "UGONE"]}]
    return {
        "users.json": [
            user("UANA", tz="Europe/Berlin", is_admin=True, profile={"title": "Potter"}),
            user("UBEN", profile={"real_name": "Ben Okri", "display_name": "benny"}, tz=None),
            user("UGONE", deleted=True),
            user("UBOT", is_bot=True),
            user("USLACKBOT"),
            user("UPARTNER", team_id="T2"),
        ],
        "channels.json": [
            {"id": "C1", "name": "games", "members": ["UANA", "UBOT"], "topic": {"value": "Chess"}}
        ],
        DAY_FILE: [
            hello,
            {
                "user": "UBEN",
                "subtype": "channel_join",
                "text": "<@UBEN> joined",
                "ts": "1700000001",
            },
            {"subtype": "bot_message", "bot_id": "B1", "text": "<@UANA> built", "ts": "1700000002"},
            {"user": "UBOT", "bot_id": "B2", "text": "<@UANA> ping", "ts": "1700000003"},
        ],
        "games/2023-11-15.json": [
            {"user": "UBEN", "text": "Gladly", "ts": NEXT_DAY, "thread_ts": ROOT},
        ],
    }


def pack(folder, files, wrapper=""):
    with zipfile.ZipFile(folder / "export.zip", "w") as archive:
        for name, content in files.items():
            data = content if isinstance(content, bytes) else json.dumps(content)
            archive.writestr(wrapper + name, data)
    return folder / "export.zip"


def read(path):
    with open_tree(path) as tree:
        return Stored().sync(SlackExport(tree))


def test_members_are_the_present_people_of_the_workspace(tmp_path):
    stored = read(pack(tmp_path, sample()))
    assert list(stored.people) == ["UANA", "UBEN"]
    ana, ben = stored.people.values()
    assert (ana.name, ana.timezone) == ("uana", "Europe/Berlin")
    assert ana.attributes == {"channel": ("games",), "role": ("admin",)}
    assert (ben.name, ben.handle, ben.timezone) == ("Ben Okri", "benny", None)
    assert stored.interests("channel") == [("UANA", "#games Chess")]
    assert stored.interests("profile") == [("UANA", "Potter")]


@pytest.mark.parametrize("wrapper", ["", "Meeples Slack export/"])
def test_only_what_members_do_to_each_other_counts(tmp_path, wrapper):
    stored = read(pack(tmp_path, sample(), wrapper))
    assert stored.ties == {
        ("UANA", "mention", "UBEN"): 1,
        ("UBEN", "reaction", "UANA"): 1,
        ("UBEN", "reply", "UANA"): 1,
    }
    assert stored.interests("post") == [("UANA", "Catan, ?"), ("UBEN", "Gladly")]


def test_private_conversations_are_never_opened(tmp_path):
    files = sample() | dict.fromkeys(["groups.json", "dms.json", "mpims.json"], b"not JSON")
    files["channels.json"].append({"id": "C2", "name": "board", "is_private": True})
    for folder in ("board", "secret", "D123", "mpdm-ana--ben-1"):
        files[f"{folder}/2023-11-14.json"] = b"not JSON"
    stored = read(pack(tmp_path, files))
    assert stored.signals() == read(pack(tmp_path, sample())).signals()


def test_a_folder_that_no_list_names_is_reported(tmp_path):
    [warning] = read(pack(tmp_path, sample() | {"lost/2023-11-14.json": []})).warnings
    assert "lost was not read" in warning


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_a_channel_may_have_a_name_in_any_script(tmp_path, form):
    files = {name.replace("games", "café-囲碁"): content for name, content in sample().items()}
    files["channels.json"][0]["name"] = unicodedata.normalize(form, "café-囲碁")
    assert read(pack(tmp_path, files)).ties.total() == 3


def test_a_zip_need_not_say_that_its_names_are_utf8(tmp_path):
    """Slack's own zips do not. `zipfile` always does, so the name goes in afterwards."""
    name, blank = "囲碁", "?" * 6
    files = {path.replace("games", blank): content for path, content in sample().items()}
    files["channels.json"][0]["name"] = name
    path = pack(tmp_path, files)
    path.write_bytes(path.read_bytes().replace(blank.encode(), name.encode()))
    assert read(path).ties.total() == 3


def test_without_a_list_of_users_the_channels_tell_who_is_there(tmp_path):
    files = sample()
    del files["users.json"]
    files[DAY_FILE][0] |= {"user_team": "T1", "user_profile": {"real_name": "Ana Lima"}}
    files["games/2023-11-15.json"][0]["user_team"] = "T1"
    files[DAY_FILE].append({"user": "UPARTNER", "user_team": "T2", "ts": "1700000004"})
    stored = read(pack(tmp_path, files))
    assert {id: person.name for id, person in stored.people.items()} == {
        "UANA": "Ana Lima",
        "UBEN": "",
    }
    assert stored.ties.total() == 3
    assert "has no users.json" in stored.warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        (DAY_FILE, b'[\n{"ts": ', "line 2, is not valid JSON"),
        (DAY_FILE, b'["\xff"]', "not JSON in UTF-8"),
        (DAY_FILE, b"[" * 200_000, "not JSON in UTF-8"),
        (DAY_FILE, {"messages": []}, "should hold a list"),
        (DAY_FILE, [{"ts": ROOT}, "hello"], "entry 2: an entry should be an object"),
        (DAY_FILE, [{"text": "when?"}], "ts should be a time"),
        (DAY_FILE, [{"ts": "1e99"}], "ts should be a time"),
        (DAY_FILE, [{"ts": ROOT, "reactions": [{"users": [1]}]}], "each of users should be text"),
        ("users.json", [{"name": "ana"}], "has no id"),
        ("users.json", [{"id": "U1", "profile": {"title": 7}}], "title should be text"),
        ("channels.json", [{"id": "C1"}], "has no name"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_named_before_anything_is_yielded(tmp_path, name, content, cause):
    tree = open_tree(pack(tmp_path, sample() | {name: content}))
    with tree, pytest.raises(BadInput, match=f"{name}.*{cause}"):
        next(SlackExport(tree).read({}))


def test_an_export_that_does_not_say_what_is_public_is_refused(tmp_path):
    files = sample()
    del files["channels.json"]
    with pytest.raises(BadInput, match=r"has no channels\.json"):
        read(pack(tmp_path, files))


def test_an_export_needs_no_sdk():
    program = "import sys; sys.modules['slack_sdk'] = None; import connectors.slack.export"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_a_real_export_is_read_whole(real_data):
    stored = read(real_data / "slack-export.zip")
    assert len(stored.people) == 70
    assert Counter(kind for _, kind, _ in stored.ties.elements()) == {
        "mention": 155,
        "reaction": 165,
    }
    assert not stored.warnings


def test_a_command_to_a_bot_does_not_count(tmp_path):
    files = sample()
    before = read(pack(tmp_path, files))
    files[DAY_FILE].append({"user": "UANA", "text": "<@UBOT> avoid <@UBEN>", "ts": "1700000004"})
    after = read(pack(tmp_path, files))
    assert (after.ties, after.interests("post")) == (before.ties, before.interests("post"))


@pytest.mark.parametrize("has_list", [True, False])
def test_a_guest_account_is_read_as_the_live_workspace_reads_it(tmp_path, has_list):
    guest = user("UGUEST", is_restricted=True, profile={"real_name": "Gus"})
    profile = {"name": "uguest", "real_name": "Gus", "is_restricted": True}
    files = sample()
    files["users.json"].append(guest)
    files[DAY_FILE].append({"user": "UGUEST", "ts": "1700000009", "user_profile": profile})
    if not has_list:
        del files["users.json"]
    people = read(pack(tmp_path, files)).people
    assert people["UGUEST"] == read_person(Payload(guest))
    assert people["UGUEST"].attributes == {"role": ("guest",)}
    assert (people["UGUEST"].restricted, people["UANA"].restricted) == (True, False)


def test_a_member_has_the_address_that_the_export_gives(tmp_path):
    files = sample()
    files["users.json"][0]["profile"]["email"] = "Ana@Example.org"
    people = read(pack(tmp_path, files)).people.values()
    assert [person.email for person in people] == ["ana@example.org", ""]


def test_a_mistyped_setting_for_guests_is_refused_as_it_is_for_a_live_workspace(tmp_path):
    with open_tree(tmp_path) as tree, pytest.raises(BadInput, match="SLACK_GUESTS must be"):
        SlackExport(tree, {"SLACK_GUESTS": "ful"})
