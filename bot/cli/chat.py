"""`foregather chat`."""

import errno
import logging
import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bot.cli.options import db_option, json_option
from bot.cli.output import typed_lines, warn
from bot.cli.starting import defer_unused_parts_of_numpy
from bot.errors import UsageError

if TYPE_CHECKING:
    from bot.settings import Settings


@click.command()
@db_option
@json_option
@click.option("--now", metavar="TIME", help="Stop the clock at this time, as in 2027-01-04T10:00.")
def chat(db: Path | None, as_json: bool, now: str | None) -> None:
    """Talk to the bot in a terminal, on the store.

    Each line is `PERSON_ID: text`. The line `/wait 2h` (or 30m, 3d) moves the clock on and does
    what falls due. Nothing reaches a real platform.
    """
    defer_unused_parts_of_numpy()
    from bot.admin.rehearsal import MESSENGER, Rehearsal, resumed_clock
    from bot.clock import MovableClock
    from bot.compiling import ensure_compiled
    from bot.logs import start_logging
    from bot.settings import load_settings
    from bot.store.database import Store, open_store
    from bot.templating.rendering import in_full
    from bot.wiring import open_engine
    from connectors.errors import AccessDenied
    from connectors.terminal import Terminal

    settings = load_settings(db)
    start = _read_time(now, settings) if now else None
    open_store(settings.db, create=False).close()
    start_logging(settings.environment, logging.WARNING)
    store = Store(settings.db)
    clock = MovableClock.stopped_at(start) if start else resumed_clock(store)
    terminal = Terminal((), sys.stdout, clock, as_json=as_json)
    with open_engine(settings, store, terminal, MESSENGER, clock) as engine:
        ensure_compiled(warn)
        if sys.stdin.isatty():
            warn(f"It is {in_full(clock().astimezone(settings.timezone))}.")
            warn("Type PERSON_ID: text, such as `ana: help`, or /wait 2h. Ctrl-D ends.")
        try:
            mistakes = Rehearsal(engine, clock).run(terminal, filter(None, typed_lines()), warn)
        except AccessDenied as closed:
            raise BrokenPipeError(errno.EPIPE, str(closed)) from None  # click ends quietly on it
    if mistakes and not sys.stdin.isatty():
        raise SystemExit(2)


def _read_time(text: str, settings: "Settings") -> datetime:
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        time = None
    if time is None or not 1971 <= time.year <= 2999:
        raise UsageError(f"--now {text!r} is not a time. Write it as 2027-01-04T10:00.")
    return time if time.tzinfo else time.replace(tzinfo=settings.timezone)
