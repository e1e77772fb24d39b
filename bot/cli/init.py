"""`foregather init`."""

import os
import re
import sys
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import click

from bot.cli.doctor import report
from bot.cli.output import show, typed_lines, warn
from bot.errors import UsageError
from connectors import PLATFORMS

if TYPE_CHECKING:
    from bot.admin.interview import Question

PREFIXES = ("FOREGATHER", *(platform.upper() for platform in PLATFORMS if platform != "mock"))
FIRST_PLAN = "plan board games for 4 on friday 7pm"


@click.command()
@click.option("--connector", type=click.Choice(PLATFORMS, False), help="Where your members are.")
@click.option("--timezone", metavar="ZONE", help="As in Europe/Berlin. Default: this machine's.")
@click.option(
    "--consent",
    type=click.Choice(["opt-out", "opt-in"]),
    help="opt-in invites only those who have said start. Default: opt-out.",
)
@click.option("--admins", metavar="ID,ID", help="Members who may change anyone's event.")
@click.option(
    "--set",
    "pairs",
    metavar="NAME=VALUE",
    multiple=True,
    help="Any other setting, as in EMAIL_MEMBERS=members.csv. Repeatable.",
)
@click.option("--yes", is_flag=True, help="Ask nothing, and take each default.")
@click.option("--no-check", is_flag=True, help="Only write the file. Reach no server.")
def init(pairs: tuple[str, ...], yes: bool, no_check: bool, **flags: str | None) -> None:
    """Set the bot up: write a private .env here, and check it.

    It asks for what neither a flag nor the environment gives. Let it ask for a token or a
    password, or put that in the environment: other users of this machine can read a flag. It
    overwrites nothing, and sends nothing to any member.
    """
    from bot.admin import env_file
    from bot.admin.interview import CONNECTOR, interview
    from bot.settings import ENV_FILE

    given = dict(map(_pair, pairs))
    for flag, value in flags.items():
        if value is not None:
            given[f"FOREGATHER_{flag.upper()}"] = value.strip()
    env_file.check_free()
    settings = interview(given, os.environ, _Asker(iter(()) if yes else None))
    env_file.create(settings, warn)
    show(f"Wrote {ENV_FILE.absolute()}, which only you can read.")

    connector = settings[CONNECTOR]
    must_log_in = connector == "matrix" and not (settings | os.environ).get("MATRIX_ACCESS_TOKEN")
    checked = not (no_check or must_log_in)
    if checked and report(None):
        show(f"\nMend that, in {ENV_FILE} if it is a setting, and run `foregather doctor`.")
        raise SystemExit(2)
    show("\nNext, in this folder:")
    for number, step in enumerate(_next_steps(settings, must_log_in, checked), 1):
        show(f"{number}. {step}")


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not re.fullmatch(rf"({'|'.join(PREFIXES)})_[A-Z_]+", name):
        # The text is not repeated, as it may be a secret without its name.
        raise UsageError(
            "--set takes a setting's name and its value, as in --set EMAIL_MEMBERS=members.csv."
            " docs/reference.md lists the names."
        )
    return name, value.strip()


class _Asker:
    """At a terminal it asks until the answer will do. From a pipe, each line is one answer."""

    def __init__(self, lines: Iterator[str] | None) -> None:
        self._lines = lines or (None if sys.stdin.isatty() else typed_lines())

    def __call__(self, question: "Question", fault: str | None) -> str:
        if self._lines is None:
            return self._prompt(question, fault)
        if fault:
            raise UsageError(f"{fault} Nothing was written.")
        answer = next(self._lines, "") or question.default
        if answer is None:
            raise UsageError(f"{question.text}: give that with {_flag_for(question.setting)}.")
        return answer

    def _prompt(self, question: "Question", fault: str | None) -> str:
        if fault:
            warn(fault)
        note = " (it will not show)" * question.secret + " (or Enter)" * (question.default == "")
        answer: str = click.prompt(
            f"\n{question.text}{note}",
            default=question.default,
            hide_input=question.secret,
            show_default=bool(question.default),
            prompt_suffix="\n> ",
            err=True,
        )
        return answer.strip()


def _flag_for(setting: str) -> str:
    return "--connector" if setting == "FOREGATHER_CONNECTOR" else f"--set {setting}=VALUE"


def _next_steps(settings: Mapping[str, str], must_log_in: bool, checked: bool) -> Iterator[str]:
    connector = settings["FOREGATHER_CONNECTOR"]
    if connector == "mock":
        yield "Run `foregather sync`, which reads the made-up community."
        yield f"Run `foregather chat`, and type: ana: {FIRST_PLAN}"
        return
    if must_log_in:
        yield "Run `foregather login @BOT:SERVER`, with the bot's own Matrix id."
    if not checked:
        yield f"Run `foregather doctor`. In the manual, docs/{connector}.md has the other steps."
    yield "Tell your members. In the manual, docs/launch-day.md has an announcement to paste."
    yield "Run `foregather run`, and wait until it logs Ready."
    if connector == "discord":
        yield "In Discord, type /foregather join, and then /foregather plan."
    else:
        yield f"Write to the bot: {FIRST_PLAN}"
