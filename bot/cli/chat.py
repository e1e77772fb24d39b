"""`foregather chat`."""

import logging
import re
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bot.cli.options import db_option, json_option
from bot.cli.output import warn
from bot.errors import UsageError

if TYPE_CHECKING:
    from bot.settings import Settings

UNITS = {"m": timedelta(minutes=1), "h": timedelta(hours=1), "d": timedelta(days=1)}
LONGEST_WAIT = timedelta(days=3660)


@click.command()
@db_option
@json_option
@click.option("--now", metavar="TIME", help="Stop the clock at this time, as in 2027-01-04T10:00.")
def chat(db: Path | None, as_json: bool, now: str | None) -> None:
    """Talk to the bot in a terminal, on the store.

    Each line is `PERSON_ID: text`. The line `/wait 2h` (or 30m, 3d) moves the clock on and does
    what falls due. Nothing reaches a real platform.
    """
    from bot.clock import MovableClock, system_clock
    from bot.compiling import ensure_compiled
    from bot.logs import start_logging
    from bot.rendering import in_full
    from bot.settings import load_settings
    from bot.store.database import Store, open_store
    from bot.store.memory import Memory
    from bot.wiring import open_engine
    from connectors.errors import BadInput
    from connectors.terminal import Terminal

    settings = load_settings(db)
    start = _read_time(now, settings) if now else None
    open_store(settings.db, create=False).close()
    start_logging(settings.environment, logging.WARNING)
    store = Store(settings.db)
    memory = Memory(store, "chat")
    lead = timedelta(seconds=float(memory.get("clock lead", 0)))
    clock = MovableClock.stopped_at(start) if start else MovableClock(system_clock, lead)
    terminal = Terminal((), sys.stdout, clock, as_json=as_json)
    mistakes = 0
    with open_engine(settings, store, terminal, "chat", clock) as engine:
        ensure_compiled(warn)
        engine.caught_up(True)
        engine.settle()
        if sys.stdin.isatty():
            warn(f"It is {in_full(clock().astimezone(settings.timezone))}.")
            warn("Type PERSON_ID: text, such as `ana: help`, or /wait 2h. Ctrl-D ends.")
        for line in _lines():
            try:
                if line.startswith("/"):
                    engine.wait(clock, clock() + _read_wait(line))
                else:
                    engine.accept(terminal.read(line))
                    engine.settle()
            except BadInput as error:
                warn(str(error))
                mistakes += 1
            if start or line.startswith("/"):
                memory["clock lead"] = str((clock() - system_clock()).total_seconds())
    if mistakes and not sys.stdin.isatty():
        raise SystemExit(2)


def _lines() -> Iterator[str]:
    for raw in sys.stdin.buffer:
        if line := raw.decode(sys.stdin.encoding, "replace").lstrip("\ufeff").strip():
            yield line


def _read_wait(line: str) -> timedelta:
    from connectors.errors import BadInput

    match = re.fullmatch(r"/wait\s+([0-9]{1,7}(?:\.[0-9]+)?)\s*([mhd])", line.lower())
    if not match or (length := float(match[1]) * UNITS[match[2]]) > LONGEST_WAIT:
        raise BadInput(f"Cannot read {line[:60]!r}. Type /wait 30m, /wait 2h or /wait 3d.")
    return length


def _read_time(text: str, settings: "Settings") -> datetime:
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        time = None
    if time is None or not 1971 <= time.year <= 2999:
        raise UsageError(f"--now {text!r} is not a time. Write it as 2027-01-04T10:00.")
    return time if time.tzinfo else time.replace(tzinfo=settings.timezone)
