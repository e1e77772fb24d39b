import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from bot.cli import main
from bot.templating.folder import built_in_names


@pytest.fixture(autouse=True)
def logging_stays_as_it_is(monkeypatch):
    monkeypatch.setattr("logging.basicConfig", lambda **_: None)


def run(*arguments, stdin=None, **settings):
    return CliRunner().invoke(main, list(map(str, arguments)), stdin, settings)


def records(result):
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_copying_out_never_overwrites(wording):
    folder = wording({"help.j2": "Ours"})
    result = run("templates", FOREGATHER_TEMPLATES=str(folder))
    assert f"Copied {len(built_in_names()) - 1} templates" in result.output
    assert "1 was there already" in result.output
    assert (folder / "help.j2").read_text() == "Ours"


def test_only_copies_what_is_named_and_nothing_if_a_name_is_wrong():
    result = run("templates", "new", "--only", "poll", "--only", "warm")
    assert (result.exit_code, Path("new").exists()) == (2, False)
    assert "Did you mean tones/warm.j2?" in result.output
    assert "FOREGATHER_TEMPLATES=new" in run("templates", "new", "--only", "tones/warm").output
    assert list(Path("new").rglob("*.j2")) == [Path("new/tones/warm.j2")]


def test_without_an_event_preview_shows_each_tone_and_makes_no_store(wording):
    folder = wording({"tones/pirate.j2": "Ahoy!", "reminder.j2": "Soon!"})
    shown = records(run("preview", "--json", "--all", FOREGATHER_TEMPLATES=str(folder)))
    texts = {each["tone"] or each["kind"]: each["text"] for each in shown}
    assert list(texts)[:5] == ["formal", "pirate", "plain", "playful", "warm"]
    assert len(set(texts.values())) == len(texts)
    assert (texts["pirate"][:5], texts["reminder"]) == ("Ahoy!", "Soon!")
    assert not Path("foregather.db").exists()


def test_preview_shows_what_a_rehearsal_then_sends(club):
    club.close()
    options = ("--db", club.settings.db, "--json")
    lines = "ben: timezone Asia/Tokyo\nana: plan board games for 4 on tuesday 7pm with ben\n"
    records(run("chat", *options, "--now", "2021-01-04T10:00", stdin=lines + "ana: tone warm"))
    shown = records(run("preview", 1, *options))
    sent = [m for m in records(run("chat", *options, stdin="ana: send")) if m["to"] != "ana"]
    assert len(sent) == 3
    assert [(m["to"], m["text"]) for m in shown] == [(m["to"], m["text"]) for m in sent]
    again = run("preview", 1, "--tone", "formal", "--db", club.settings.db)
    assert "To Ben (ben):\n    Dear Ben," in again.stdout
    assert "have gone out" in again.stderr


def test_what_cannot_be_previewed_is_said_even_while_the_bot_runs(club):
    club.say("ana", "plan board games for 3")
    club.draft(host="ben")
    club.say("ben", "cancel")
    for arguments, cause in [
        ([9], "The store has no event 9. The latest open ones are 1."),
        ([1], "Draft 1 has no time yet."),
        ([2], "Event 2 is past or cancelled"),
        (["--tone", "rude"], "There is no tone 'rude'. Choose from formal, plain"),
    ]:
        result = run("preview", *arguments, "--db", club.settings.db)
        assert result.exit_code == 2
        assert cause in result.stderr


@pytest.mark.parametrize("command", ["preview", "chat", "doctor"])
def test_a_mistake_stops_a_command_at_its_start(club, wording, command):
    folder = wording({"help.j2": "\n{{ oops }}"})
    result = run(command, "--db", club.settings.db, FOREGATHER_TEMPLATES=str(folder))
    assert result.exit_code == 2
    assert f"{folder / 'help.j2'}, line 2: Unknown variable oops." in result.output
