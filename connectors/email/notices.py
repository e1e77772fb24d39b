"""The few mails that the connector writes itself, and the limits that keep forgers in check."""

import logging
import time
from collections.abc import Callable
from typing import Literal

from connectors.email.mailer import Mailer, has_gone_out
from connectors.email.members import Member, MemberList
from connectors.email.notes import DAY_SECONDS, Notes
from connectors.errors import AccessDenied, BadInput, ConnectorError, OutcomeUnknown, Unreachable
from connectors.messages import Choice, Outgoing

log = logging.getLogger(__name__)

ALLOWANCES = {"lookup": 3, "confirmation": 4, "notice": 3}
"""Mails a day to one member. A mail of theirs with a valid seal resets the first two."""
SHARE_OF_LIMIT = 0.25
"""Forged mail in the name of many members can use up no more of the daily limit than this."""
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 5, 600

Allowance = Literal["lookup", "confirmation", "notice"]


class Notices:
    """A notice waits among the notes until the provider has taken it. Not thread-safe."""

    def __init__(
        self, mailer: Mailer, members: MemberList, notes: Notes, say: Callable[..., str], limit: int
    ) -> None:
        self._mailer, self._members, self._notes, self._say = mailer, members, notes, say
        self._for_everyone = max(sum(ALLOWANCES.values()), int(limit * SHARE_OF_LIMIT))
        self._next_try: float | None = 0.0
        self._pause = FIRST_PAUSE_SECONDS

    def allow(self, member: Member, kind: Allowance) -> int | None:
        """Use up one mail of this kind. Gives how many are left, or None if there was none."""
        used = _today(self._notes.get(member, f"used.{kind}", []))
        if len(used) >= ALLOWANCES[kind]:
            return None
        if sum(len(_today(times)) for _, times in self._notes.named("used.")) >= self._for_everyone:
            return None
        self._notes.put(member, f"used.{kind}", [*used, time.time()], days=1)
        return ALLOWANCES[kind] - len(used) - 1

    def restore(self, member: Member) -> None:
        for kind in ("lookup", "confirmation"):
            self._notes.remove(member, f"used.{kind}")

    def tell(self, member: Member, key: str, macro: str, parent: str) -> None:
        """Say why a mail did not count."""
        if self.allow(member, "notice") is not None:
            self._queue(member, key, macro, self._say(macro), parent)

    def ask(self, member: Member, key: str, words: str, parent: str, *, last: bool) -> None:
        """Ask whether they wrote these words. `last` says that no more is asked today."""
        text = self._say("confirm", name=member.name, words=words, last=last)
        button = Choice(self._say("confirm_button"), f"confirm {key}")
        self._queue(member, key, "confirm", text, parent, button)

    def _queue(
        self, member: Member, key: str, kind: str, text: str, parent: str, *choices: Choice
    ) -> None:
        self._notes.put(member, f"unsent.{key}", [key, kind, text, parent, choices], days=1)
        self._next_try, self._pause = 0.0, FIRST_PAUSE_SECONDS

    def flush(self) -> None:
        """Send the notices that wait. After a failure, it does nothing until a pause is over."""
        if self._next_try is None or time.time() < self._next_try:
            return
        self._next_try = time.time() + self._pause
        self._pause = min(2 * self._pause, LONGEST_PAUSE_SECONDS)
        waiting = False
        for person, (key, kind, text, parent, choices) in list(self._notes.named("unsent.")):
            buttons = tuple(Choice(*choice) for choice in choices)
            if self._settle(Outgoing(key, person, kind, text, buttons, reply=True), parent):
                self._notes.remove(Member(person, ""), f"unsent.{key}")
            else:
                waiting = True
        if not waiting:
            self._next_try = None

    def _settle(self, message: Outgoing, parent: str) -> bool:
        """False if it is to be tried again."""
        reader = self._members.find(message.to)
        try:
            if reader and has_gone_out(self._notes, message.to, message.key) is False:
                self._mailer.send(message, reader, parent)
        except (AccessDenied, BadInput):
            raise
        except ConnectorError as error:
            log.warning("A mail of kind %s may not have gone out: %s", message.kind, error)
            return isinstance(error, Unreachable | OutcomeUnknown)
        return True


def _today(times: list[float]) -> list[float]:
    return [each for each in times if each > time.time() - DAY_SECONDS]
