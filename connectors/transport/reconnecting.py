"""Keeping a listener connected."""

import logging
from collections.abc import Callable, Iterator
from threading import Event

from connectors.errors import AccessDenied, BadInput, ConnectorError, RateLimited
from connectors.protocols import Inbox
from connectors.transport.session import ended_by

FIRST_PAUSE_SECONDS = 0.5
LONGEST_PAUSE_SECONDS = 60.0

log = logging.getLogger(__name__)


def keep_following(follow: Callable[[], Iterator[None]], inbox: Inbox, stop: Event) -> None:
    """Call `follow` again whenever it fails. It yields after each round that went well."""
    pause = FIRST_PAUSE_SECONDS
    with ended_by(stop):
        while not stop.is_set():
            try:
                for _ in follow():
                    pause = FIRST_PAUSE_SECONDS
            except Exception as error:
                inbox.caught_up(False)
                if isinstance(error, AccessDenied | BadInput):
                    raise
                wait = error.retry_after if isinstance(error, RateLimited) else pause
                unforeseen = not isinstance(error, ConnectorError)
                log.warning("%s Trying again in %g s.", error, wait, exc_info=unforeseen)
                stop.wait(wait)
                pause = min(2 * pause, LONGEST_PAUSE_SECONDS)
