"""`foregather review`."""

from contextlib import closing
from pathlib import Path

import click

from bot.cli.options import db_option, json_option
from bot.cli.output import show, show_json, warn


@click.command()
@click.option("--revoke", is_flag=True, help="First end everyone's links and sessions.")
@db_option
@json_option
def review(revoke: bool, db: Path | None, as_json: bool) -> None:
    """Print the admin's link to the review page.

    `foregather run` serves the page. In chat, hosts get their own links with `review`, and
    members with `my page`.
    """
    from bot.clock import system_clock
    from bot.settings import load_settings
    from bot.store import logins
    from bot.store.database import open_store
    from bot.templating.rendering import span

    settings, now = load_settings(db), system_clock()
    with closing(open_store(settings.db, create=False)) as store:
        if revoke:
            logins.end_all(store)
            warn("Every earlier link and session has ended.")
        settings.require_page()
        link = logins.make_link(store, settings, None, now)
    if as_json:
        show_json({"link": link, "expires": (now + logins.LINK_LIFE).isoformat(timespec="seconds")})
    else:
        show(link)
        warn(f"It works once, within {span(logins.LINK_LIFE)}, while `foregather run` is running.")
