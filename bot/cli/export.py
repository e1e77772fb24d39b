"""`foregather export`."""

import codecs
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from bot import limits
from bot.cli.options import balance_option, check_balance, db_option
from bot.cli.output import progress, warn
from bot.errors import UsageError

if TYPE_CHECKING:
    from sqlite_utils import Database

    from bot.settings import Settings

F = TypeVar("F", bound=Callable[..., Any])

_event_option = click.option(
    "--event", "numbers", type=int, metavar="N", multiple=True, help="Only this event. Repeatable."
)


def _output_options(command: F) -> F:
    output = click.option(
        "-o",
        "--output",
        type=click.Path(path_type=Path, readable=False),
        help="A new file. Default: standard output.",
    )
    force = click.option("--force", is_flag=True, help="Replace that file if it exists.")
    return output(force(db_option(command)))


@click.group()
def export() -> None:
    """Write events, guests or a scored graph to a file."""


@export.command()
@_event_option
@_output_options
def events(numbers: tuple[int, ...], **where: Any) -> None:
    """CSV, with a row for each event that was sent."""
    from bot.export.events import SentEvents

    with _exporting(".csv", **where) as job:
        job.write([SentEvents.load(job.db, numbers).event_table()])


@export.command()
@_event_option
@_output_options
def guests(numbers: tuple[int, ...], **where: Any) -> None:
    """CSV, with a row for each invitation and its answer."""
    from bot.export.events import SentEvents

    with _exporting(".csv", **where) as job:
        job.write([SentEvents.load(job.db, numbers).guest_table()])


@export.command()
@_event_option
@_output_options
def calendar(numbers: tuple[int, ...], **where: Any) -> None:
    """ICS, with the events that were sent."""
    from bot.clock import system_clock
    from bot.export.events import SentEvents

    with _exporting(".ics", **where) as job:
        job.write([SentEvents.load(job.db, numbers).calendar(system_clock())])


@export.command()
@click.argument("words", metavar="TOPIC", nargs=-1, required=True)
@click.option(
    "--size",
    type=click.IntRange(1, limits.GROUP_SIZE),
    default=8,
    show_default=True,
    help="The size of group for which interest and friendship are balanced.",
)
@balance_option
@_output_options
def graph(words: tuple[str, ...], size: int, balance: float | None, **where: Any) -> None:
    """GraphML, with the community scored for TOPIC. `solve` reads it."""
    from bot.clock import system_clock
    from bot.domain.wish import Wish
    from bot.export.graph import TopicGraph
    from connectors.text import one_line

    topic = one_line(" ".join(words))
    if not 0 < len(topic) <= limits.TOPIC_LENGTH:
        raise UsageError(f"Give a topic of 1 to {limits.TOPIC_LENGTH} characters.")
    check_balance(balance)
    with _exporting(".graphml", **where) as job:
        with progress("Scoring the community"):
            wish = Wish(topic, size, balance=balance)
            scored = TopicGraph.load(job.db, job.settings, wish, system_clock())
        if not scored.scores.interest.is_shown():
            warn(f"Nobody shows an interest in {topic}, so only ties tell people apart.")
        job.write(scored.graphml())


@dataclass(frozen=True)
class _Job:
    settings: "Settings"
    db: "Database"
    suffix: str
    target: Path | None

    def write(self, pieces: Iterable[bytes]) -> None:
        from bot.export.target import write_whole

        if self.target is None:
            sys.stdout.buffer.writelines(pieces)
            sys.stdout.buffer.flush()
            return
        # Without the mark, Excel takes UTF-8 for its own code page.
        mark = [codecs.BOM_UTF8] if self.suffix == ".csv" else []
        with progress(f"Writing {self.target}"):
            write_whole(self.target, chain(mark, pieces))
        warn(f"Wrote {self.target}.")


@contextmanager
def _exporting(suffix: str, output: Path | None, force: bool, db: Path | None) -> Iterator[_Job]:
    from bot.export.target import check_target
    from bot.settings import load_settings
    from bot.store.database import open_store

    settings = load_settings(db)
    target = None if output == Path("-") else output
    if target:
        check_target(target, suffix, settings.db, replace=force)
    with closing(open_store(settings.db, create=False)) as store:
        yield _Job(settings, store, suffix, target)
