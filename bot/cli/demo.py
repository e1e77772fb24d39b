"""`foregather demo`."""

import click

from bot.cli.output import show, warn


@click.command()
def demo() -> None:
    """Play one event on a made-up community. It needs no account, and leaves no files."""
    from bot.compiling import ensure_compiled
    from bot.demo import stage

    ensure_compiled(warn)
    with stage(show) as play:
        play.board_games()
