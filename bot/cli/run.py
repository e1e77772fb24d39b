"""`foregather run`."""

import logging
import signal
import threading
from pathlib import Path

import click

from bot.cli.options import db_option
from bot.cli.starting import defer_unused_parts_of_numpy

log = logging.getLogger(__name__)


@click.command()
@db_option
def run(db: Path | None) -> None:
    """Run the bot: listen, sync, invite and replan.

    Settings come from the environment and from .env. Ctrl-C or SIGTERM stops it cleanly.
    """
    stop = stop_on_signal()
    defer_unused_parts_of_numpy()

    from bot.engine.daemon import Daemon
    from bot.errors import UsageError
    from bot.logs import redact, start_logging
    from bot.settings import load_settings
    from bot.store.database import Store
    from bot.web.server import serving
    from bot.wiring import open_connector, open_engine
    from connectors.errors import ConnectorError

    settings = load_settings(db)
    start_logging(settings.environment)
    store = Store(settings.db)
    try:
        connector = open_connector(settings, store)
        with (
            open_engine(settings, store, connector.messenger, settings.connector or "") as engine,
            serving(engine, connector.source) as address,
        ):
            if address:
                log.info("The review page is at %s. `foregather review` gives a link.", address)
            Daemon(engine, connector, stop).run()
    except (UsageError, ConnectorError) as error:
        raise UsageError(redact(str(error), settings.environment)) from None
    except Exception:
        log.exception("Stopped by a fault")
        raise SystemExit(1) from None
    log.info("Stopped.")


def stop_on_signal() -> threading.Event:
    """An event that Ctrl-C or SIGTERM sets."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    return stop
