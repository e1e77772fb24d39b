"""`foregather backup`."""

from pathlib import Path

import click

from bot.cli.options import db_option
from bot.cli.output import progress, show


@click.command()
@click.argument("target", type=click.Path(path_type=Path), default=".")
@db_option
def backup(target: Path, db: Path | None) -> None:
    """Copy the store safely, even while the bot runs.

    TARGET is a new file, or a folder in which the copy is named after the time.
    """
    from bot.clock import system_clock
    from bot.settings import load_settings
    from bot.store.backup import back_up

    store = load_settings(db).db
    if target.is_dir():
        target /= f"{store.stem}-{system_clock():%Y%m%dT%H%M%SZ}.db"
    with progress("Copying the store"):
        back_up(store, target)
    show(f"Copied {store} to {target}.")
