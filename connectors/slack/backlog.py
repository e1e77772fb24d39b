"""Reading the direct messages that were typed while no link was open.

Slack shows about 50 chats a minute. So the bot goes live once it has read the chats of those whom
it awaits, and reads the others while it works.
"""

import logging
import time
from collections import Counter
from collections.abc import Callable, MutableMapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from threading import Lock

from connectors.errors import AccessDenied, ConnectorError, NoAnswer, Offline, RateLimited
from connectors.protocols import Inbox
from connectors.slack.api import listed
from connectors.slack.hearing import Hearing
from connectors.slack.payload import Payload

log = logging.getLogger(__name__)

HEARD = "slack/heard"
"""In memory: a time up to which every direct message has been accepted."""

_OVERLAP = timedelta(minutes=2)
"""Covers envelopes still on their way, and a clock that is a little off."""
_NOTE_EVERY = timedelta(minutes=1)
_FEW = 10
"""So few chats take only seconds, and are read before going live, unless a limit bites."""
_MOST_FAILURES = 5
_REST_SECONDS = 60
"""A chat at which Slack keeps failing holds up nothing, and is tried again this often."""


@dataclass
class _Round:
    """One reading of every chat. It counts only if one link stays open from start to end."""

    linked: bool
    chat_of: dict[str, str] | None = None
    """By person. None until the chats have been listed."""
    unread: dict[str, None] = field(default_factory=dict)
    """In the order of reading."""
    read: set[str] = field(default_factory=set)
    asked_again: Counter[str] = field(default_factory=Counter)
    failures: Counter[str] = field(default_factory=Counter)
    rests_until: dict[str, float] = field(default_factory=dict)
    limited: bool = False


class Backlog:
    """One thread calls `advance`. Any thread may call the rest."""

    def __init__(
        self,
        call: Callable[..., Payload],
        hearing: Hearing,
        memory: MutableMapping[str, str],
        inbox: Inbox,
    ) -> None:
        """`call` lists the chats. It must wait out rate limits, as there may be many pages."""
        self._call, self._hearing, self._memory, self._inbox = call, hearing, memory, inbox
        self._lock = Lock()
        self._round = _Round(linked=False)
        self._live = False
        self._last_read: dict[str, float] = {}

    def restart(self, *, linked: bool) -> None:
        with self._lock:
            self._round = _Round(linked)
            self._set_live(False)

    def read_again(self, chat: str) -> None:
        """It holds a message that could not be taken."""
        with self._lock:
            self._round.read.discard(chat)
            self._round.unread[chat] = None
            self._round.asked_again[chat] += 1
            self._set_live(False)

    def read_first(self, chat: str) -> None:
        """Before a new message of this chat, so that an old "yes" cannot follow a new "no"."""
        current = self._round
        if chat in current.unread or (current.chat_of is None and chat not in current.read):
            self._read(current, chat, last_try=chat in current.rests_until)

    def advance(self) -> bool:
        """Do one step of the reading. False where there was nothing to do."""
        current = self._round
        if not current.linked:
            return False
        if current.chat_of is None:
            self._list(current)
        if not (chat := self._next(current)):
            return False
        try:
            self._read(current, chat)
        except RateLimited:
            current.limited = True
            self._next(current)
            raise
        except (AccessDenied, Offline):
            raise
        except Exception:
            if not self._put_off(current, chat):
                raise
        return True

    def note(self, heard: datetime) -> None:
        """The link was sound at `heard`, so the next gap begins no earlier."""
        with self._lock:
            if self._live and not self._round.unread and heard - self._heard() >= _NOTE_EVERY:
                self._memory[HEARD] = heard.isoformat()

    def _list(self, current: _Round) -> None:
        """Those read longest ago come first, so that frequent gaps leave no chat out for ever."""
        chats = listed(self._call, "conversations.list", "channels", types="im")
        people = {c.text("id"): c.text("user") for c in chats if not c.has("is_user_deleted")}
        with self._lock:
            in_order = sorted(people, key=lambda chat: self._last_read.get(chat, 0))
            current.unread |= {chat: None for chat in in_order if chat and chat not in current.read}
            current.chat_of = {person: chat for chat, person in people.items()}

    def _next(self, current: _Round) -> str | None:
        """The chat to read next. It also goes live, once no unread chat is worth the wait."""
        chat_of, now = current.chat_of or {}, time.monotonic()
        people = self._inbox.awaited() if current.unread else ()
        awaited = [chat_of[person] for person in people if person in chat_of]
        with self._lock:
            ready = {chat: None for chat in current.unread if chat not in current.rests_until}
            pressing = [chat for chat in (*current.asked_again, *awaited) if chat in ready]
            pressing.sort(key=lambda chat: current.failures[chat])
            nearly_done = 0 < len(ready) <= _FEW and not (current.limited and people)
            if current is self._round and not (pressing or nearly_done):
                self._set_live(True)
            rested = (c for c in current.unread if current.rests_until.get(c, now + 1) <= now)
            return next(iter([*pressing, *rested, *ready]), None)

    def _put_off(self, current: _Round, chat: str) -> bool:
        """Move a chat to the back. True once it has failed so often that nothing waits for it."""
        with self._lock:
            current.failures[chat] += 1
            current.unread.pop(chat, None)
            current.unread[chat] = None
            if current.failures[chat] < _MOST_FAILURES:
                return False
            if chat not in current.rests_until:
                log.warning("Slack keeps failing to show the chat %s. The others go on.", chat)
            current.rests_until[chat] = time.monotonic() + _REST_SECONDS
            return True

    def _read(self, current: _Round, chat: str, *, last_try: bool = False) -> None:
        asked = current.asked_again[chat]
        try:
            missed = self._hearing.missed(chat, self._heard() - _OVERLAP)
        except (AccessDenied, Offline, RateLimited):
            raise
        except ConnectorError as error:
            if isinstance(error, NoAnswer) and not last_try:
                raise
            log.warning("Messages in the chat %s may have been missed. %s", chat, error)
            missed = []
        for message in missed:
            self._inbox.accept(message)
        with self._lock:
            self._last_read[chat] = time.monotonic()
            if current.asked_again[chat] == asked:
                current.read.add(chat)
                current.unread.pop(chat, None)
                current.rests_until.pop(chat, None)

    def _heard(self) -> datetime:
        return datetime.fromisoformat(self._memory[HEARD])

    def _set_live(self, live: bool) -> None:
        if live != self._live:
            self._inbox.caught_up(live)
            self._live = live
