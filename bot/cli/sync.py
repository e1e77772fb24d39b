"""`foregather sync`."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bot.cli.options import check_columns, column_option, db_option, json_option
from bot.cli.output import progress, show, show_json, warn
from bot.errors import UsageError
from connectors.errors import ConnectorError

if TYPE_CHECKING:
    from bot.settings import Settings
    from bot.store.community.sync import SyncReport
    from connectors.protocols import Source


@click.command()
@click.option(
    "--from",
    "path",
    type=click.Path(path_type=Path),
    help="Community files or a Slack export. Default: the platform in FOREGATHER_CONNECTOR.",
)
@column_option
@click.option("--yes", is_flag=True, help="Go on even if many members, or a host, are missing.")
@db_option
@json_option
def sync(
    path: Path | None, columns: tuple[str, ...], yes: bool, db: Path | None, as_json: bool
) -> None:
    """Read the platform, or files, into the store.

    It is safe beside a running bot, and running it twice changes nothing. If the list misses many
    members, or someone who hosts an event, it says so and waits for --yes.
    """
    from bot.logs import redact
    from bot.settings import load_settings

    check_columns(columns, path)
    settings = load_settings(db)
    try:
        report = _run(settings, path, columns, yes)
    except (UsageError, ConnectorError) as error:
        raise UsageError(redact(str(error), settings.environment)) from None
    for warning in report.warnings:
        warn(warning)
    if as_json:
        show_json(
            {
                name: value
                for name, value in asdict(report).items()
                if name not in ("complete", "first", "question")
            }
        )
    else:
        show(_summary(report, settings.db))
    if report.question:
        raise UsageError(report.question)


def _run(
    settings: "Settings", path: Path | None, columns: Sequence[str], yes: bool
) -> "SyncReport":
    from contextlib import closing

    from bot.clock import system_clock
    from bot.store.community import sync as syncing
    from bot.store.community.state import FILES
    from bot.store.database import Store
    from bot.wiring import open_connector
    from connectors.files import explain, open_source

    if not path and not settings.connector:
        raise UsageError("Give files with --from PATH, or set FOREGATHER_CONNECTOR in .env.")
    source: Source
    if path:
        with progress("Reading the files"):
            files = open_source(path, settings.timezone, columns, settings.environment)
            source = syncing.ReadAhead(files)
        # Before the sync, since a wrong guess may be why it misses people.
        for line in explain(source.batches):
            warn(line)
    with progress("Reading the community") as label, closing(Store(settings.db)) as store:
        if not path:
            source = open_connector(settings, store).source
        origin = FILES if path else settings.connector or ""
        return syncing.sync(store.db, source, origin, system_clock(), confirmed=yes, progress=label)


def _summary(report: "SyncReport", store: Path) -> str:
    from bot.templating.rendering import listing

    counts = [
        (report.people, "person", "people"),
        (report.friendships, "friendship", "friendships"),
        (report.interactions, "interaction", "interactions"),
        (report.interests, "sign of interest", "signs of interest"),
        (report.attendance, "attendance", "attendances"),
    ]
    read = listing(
        f"{count:,} {one if count == 1 else many}" for count, one, many in counts if count
    )
    if not report.changed:
        return f"Read {read}. Nothing has changed in {store}."
    moves = [f"{n:,} {how}" for n, how in ((report.joined, "joined"), (report.left, "left")) if n]
    news = f" Since the last sync, {listing(moves)}." if moves and not report.first else ""
    return f"Synced {read} into {store}.{news}"
