"""Looking for new mail, and remembering how far each folder has been read."""

import json
import logging
import time
from collections import Counter
from collections.abc import Iterator, MutableMapping
from datetime import UTC, datetime, timedelta
from functools import partial
from threading import Event
from typing import NamedTuple

from connectors.email.hearing import Arrival, Hearing
from connectors.email.imap import Fetched, Imap
from connectors.email.mail import Mail
from connectors.email.notes import Notes
from connectors.email.notices import Notices
from connectors.email.settings import Settings
from connectors.errors import ConnectorError
from connectors.protocols import Inbox
from connectors.transport.reconnecting import keep_following

log = logging.getLogger(__name__)

TIDY_SECONDS = 3600
MOST_TRIES = 3
_REST_OF_THE_SECOND = timedelta(milliseconds=999)


class Position(NamedTuple):
    validity: int
    uid: int
    """The number of the last mail that was read."""
    arrived: float
    """When that mail came. It tells what is new if the server numbers the folder anew."""


class Listener:
    def __init__(
        self,
        settings: Settings,
        memory: MutableMapping[str, str],
        hearing: Hearing,
        notices: Notices,
        notes: Notes,
    ) -> None:
        self._settings, self._memory = settings, memory
        self._hearing, self._notices, self._notes = hearing, notices, notes
        self._made, self._tidied = time.time(), 0.0
        self._tries: Counter[str] = Counter()

    def run(self, inbox: Inbox, stop: Event) -> None:
        self._memory.setdefault("first start", str(self._made))
        keep_following(partial(self._follow, inbox, stop), inbox, stop)

    def _follow(self, inbox: Inbox, stop: Event) -> Iterator[None]:
        with Imap(self._settings.imap) as imap:
            while not stop.is_set():
                for name in imap.folders():
                    self._read_folder(imap, name, inbox)
                inbox.caught_up(True)
                self._notices.flush()
                if time.time() - self._tidied > TIDY_SECONDS:
                    self._notes.tidy()
                    self._tidied = time.time()
                yield
                stop.wait(self._settings.poll_seconds)

    def _read_folder(self, imap: Imap, name: str, inbox: Inbox) -> None:
        # Under the login too, so that the bot can move to another mailbox.
        key = f"folder {self._settings.imap.user} {name}"
        folder = imap.open(name)
        first_start = Position(-1, 0, float(self._memory["first start"]))
        position = Position(*json.loads(self._memory[key])) if key in self._memory else first_start
        if position.validity != folder.validity:
            position = _first_position(imap, folder.validity, folder.next_uid, position.arrived)
            self._memory[key] = json.dumps(position)
        if folder.next_uid is not None and folder.next_uid <= position.uid + 1:
            return
        for uid in imap.after(position.uid):
            if fetched := imap.fetch(uid):
                self._hear(fetched, f"{name} {folder.validity} {uid}", inbox)
                arrived = min(fetched.arrived.timestamp(), time.time())
                position = position._replace(arrived=max(position.arrived, arrived))
            position = position._replace(uid=uid)
            self._memory[key] = json.dumps(position)

    def _hear(self, fetched: Fetched, where: str, inbox: Inbox) -> None:
        """A mail that fails is tried a few times, as the store may be busy, and then skipped."""
        try:
            mail = Mail(fetched.content)
            # Rounded up, or an answer on the page in the same second would seem the later one.
            arrived = min(fetched.arrived + _REST_OF_THE_SECOND, datetime.now(UTC))
            self._hearing.hear(Arrival(mail, mail.id or where, arrived), inbox)
        except ConnectorError:
            raise
        except RecursionError:
            log.warning("Skipped a mail that is nested too deeply.")
        except Exception:
            self._tries[where] += 1
            if self._tries[where] < MOST_TRIES:
                raise
            log.exception("Skipped a mail that could not be read")


def _first_position(imap: Imap, validity: int, next_uid: int | None, since: float) -> Position:
    """Just before the first mail that has come since then."""
    last = max(imap.after(0), default=0) if next_uid is None else next_uid - 1
    new = imap.since(datetime.fromtimestamp(since, UTC))
    return Position(validity, min(last, new[0] - 1) if new else last, since)
