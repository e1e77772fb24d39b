"""`foregather demo`."""

import sys
import threading
from collections.abc import Iterator

import click

from bot.cli.output import show, typed_lines, warn
from bot.cli.run import stop_on_signal
from bot.cli.starting import defer_unused_parts_of_numpy
from bot.errors import UsageError


@click.command()
@click.option("--play", is_flag=True, help="Be the host yourself. The members answer.")
@click.option("--serve", is_flag=True, help="Then open the review page, until Ctrl-C.")
def demo(play: bool, serve: bool) -> None:
    """Watch the bot at work in a made-up community. It needs no account, and leaves no files."""
    defer_unused_parts_of_numpy()
    from bot.admin.demo import story
    from bot.admin.demo.stage import open_stage
    from bot.admin.demo.visit import Visit
    from bot.compiling import ensure_compiled, ensure_seating_compiled

    if play and serve:
        raise UsageError("--play is in the terminal and --serve in a browser. Choose one.")
    ensure_compiled(warn)
    if serve:
        _tell_and_serve()
        return
    with open_stage(show) as stage:
        if play:
            Visit(stage).play(_prompted())
        else:
            story.games_night(stage)
            ensure_seating_compiled(lambda _text: warn("\nCompiling the seating of rounds, too."))
            story.coffee_round(stage)
            show("\nTo be the host yourself, run: foregather demo --play")


def _prompted() -> Iterator[str]:
    """Lines from a pipe are shown after the prompt, as a terminal would show them."""
    lines = typed_lines()
    while True:
        click.echo("\nyou: ", nl=False)
        line = next(lines, None)
        if line is None or not sys.stdin.isatty():
            show(line or "")
        if line is None:
            return
        yield line


def _tell_and_serve() -> None:
    import webbrowser

    from bot.admin.demo import story
    from bot.admin.demo.stage import HOST, open_stage
    from bot.admin.demo.visit import Visit
    from bot.settings import load_settings
    from bot.store.logins import make_link
    from bot.web.server import serving

    settings = load_settings()
    settings.require_page()
    with open_stage(show, settings) as stage, serving(stage.engine):
        story.games_night(stage)
        story.a_week_later(stage)
        stop, services = stop_on_signal(), stage.engine.services
        link = make_link(services.store.db, services.settings, HOST, services.clock())
        show(f"\nA week later, Ana has two more plans. This link logs you in as her:\n{link}")
        show("Send the draft there, and watch the answers come in. Ctrl-C ends the demo.")
        if sys.stdout.isatty():
            # A browser in the terminal would not return until it is closed.
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
        Visit(stage).answer_the_page(stop)
