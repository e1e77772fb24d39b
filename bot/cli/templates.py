"""`foregather templates`."""

from pathlib import Path

import click

from bot.cli.output import show
from bot.errors import UsageError


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), required=False)
@click.option(
    "--only", multiple=True, metavar="NAME", help="Only this one, as in tones/warm. Repeatable."
)
def templates(folder: Path | None, only: tuple[str, ...]) -> None:
    """Copy out the built-in message templates, to reword them.

    FOLDER is FOREGATHER_TEMPLATES by default. No file in it is overwritten.
    """
    from bot.settings import load_settings
    from bot.templating.folder import copy_out

    in_use = load_settings().templates
    folder = folder or in_use
    if folder is None:
        raise UsageError("Name a folder, as in `foregather templates wording`.")
    copied = sum((outcomes := copy_out(folder, only)).values())
    show(f"Copied {copied} {'template' if copied == 1 else 'templates'} to {folder}.")
    if kept := len(outcomes) - copied:
        show(f"{kept} {'was' if kept == 1 else 'were'} there already, and not touched.")
    if in_use is None or in_use.resolve() != folder.resolve():
        show(f"To use them, set FOREGATHER_TEMPLATES={folder} in .env.")
    show("Delete those that you don't change. `foregather preview` checks and shows the rest.")
