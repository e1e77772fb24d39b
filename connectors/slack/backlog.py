"""Reading the direct messages that were typed while no link was open."""

from collections.abc import Callable, MutableMapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from threading import Lock

from connectors.messages import Incoming
from connectors.slack.api import Api, Refused, listed
from connectors.slack.hearing import Hearing

HEARD = "slack/heard"
"""In memory: a time up to which every direct message has been accepted."""

_OVERLAP = timedelta(minutes=2)
"""Covers envelopes still on their way, and a clock that is a little off."""
_NOTE_EVERY = timedelta(minutes=1)


@dataclass
class _Round:
    """One reading of every chat. It counts only if one link stays open from start to end."""

    linked: bool
    listed: bool = False
    unread: list[str] = field(default_factory=list)
    read: set[str] = field(default_factory=set)


class Backlog:
    """One thread calls `advance`. Any thread may call the rest."""

    def __init__(
        self,
        api: Api,
        hearing: Hearing,
        memory: MutableMapping[str, str],
        accept: Callable[[Incoming], None],
        caught_up: Callable[[bool], None],
    ) -> None:
        self._api, self._hearing, self._memory = api, hearing, memory
        self._accept, self._caught_up = accept, caught_up
        self._lock = Lock()
        self._round = _Round(linked=False)
        self._live = False

    def restart(self, *, linked: bool) -> None:
        with self._lock:
            self._round = _Round(linked)
            self._set_live(False)

    def read_again(self, chat: str) -> None:
        with self._lock:
            self._round.read.discard(chat)
            self._round.unread.append(chat)
            self._set_live(False)

    def read_first(self, chat: str) -> None:
        """Before a new message of this chat, so that an old "yes" cannot follow a new "no"."""
        if not self._live:
            self._read(self._round, chat)

    def advance(self) -> bool:
        """Do one step of the reading. False where there was nothing to do."""
        current = self._round
        if self._live or not current.linked:
            return False
        if not current.listed:
            chats = listed(self._api.call, "conversations.list", "channels", types="im")
            current.unread[:0] = [
                chat.text("id") for chat in chats if not chat.has("is_user_deleted")
            ]
            current.listed = True
        if current.unread:
            chat = current.unread[-1]
            self._read(current, chat)
            current.unread.remove(chat)
        with self._lock:
            if current is self._round and not current.unread:
                self._set_live(True)
        return True

    def note(self, heard: datetime) -> None:
        """The link was sound at `heard`, so the next gap begins no earlier."""
        with self._lock:
            if self._live and heard - self._heard() >= _NOTE_EVERY:
                self._memory[HEARD] = heard.isoformat()

    def _read(self, current: _Round, chat: str) -> None:
        if chat in current.read:
            return
        asked = current.unread.count(chat)
        with suppress(Refused):  # a chat that Slack will not show must not hold up the others
            for message in self._hearing.missed(chat, self._heard() - _OVERLAP):
                self._accept(message)
        with self._lock:
            if current.unread.count(chat) <= asked:  # or else it was asked for again meanwhile
                current.read.add(chat)

    def _heard(self) -> datetime:
        return datetime.fromisoformat(self._memory[HEARD])

    def _set_live(self, live: bool) -> None:
        if live != self._live:
            self._caught_up(live)
            self._live = live
