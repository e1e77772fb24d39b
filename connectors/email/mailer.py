"""Sending one mail, with a record of how far it got."""

from functools import partial

from connectors.email.composing import Composer
from connectors.email.members import Member
from connectors.email.notes import Notes
from connectors.email.quota import Quota
from connectors.email.smtp import Smtp
from connectors.errors import ConnectorError, OutcomeUnknown, OverQuota
from connectors.messages import Outgoing
from connectors.transport.session import unless_stopped

RECORD_DAYS = 14
"""A server may try for five days before it sends a mail back."""
_INVITING = ("invitation", "poll", "round_ask", "welcome")


class Mailer:
    """Not thread-safe: each thread has its own."""

    def __init__(self, smtp: Smtp, composer: Composer, quota: Quota, notes: Notes) -> None:
        self._smtp, self._composer, self._quota, self._notes = smtp, composer, quota, notes

    def send(self, message: Outgoing, reader: Member, parent: str = "") -> None:
        mail = self._composer.compose(message, reader, parent)
        self._quota.take(inviting=message.kind in _INVITING)
        before = self._notes.get(reader, f"sent.{message.key}", "no")
        record = partial(self._notes.put, reader, f"sent.{message.key}", days=RECORD_DAYS)
        begun = False
        try:
            unless_stopped(partial(self._smtp.begin, reader.address))
            record("perhaps")
            begun = True
            unless_stopped(partial(self._smtp.finish, mail))
        except OutcomeUnknown:
            raise
        except ConnectorError as refusal:
            if begun:
                record(before)
            if isinstance(refusal, OverQuota):
                self._quota.pause(refusal)
            self._quota.give_back()
            raise
        record("yes")


def has_gone_out(notes: Notes, person: str, key: str) -> bool | None:
    """Whether the provider took this mail. None if the line was cut before it could say."""
    state = notes.get(Member(person, ""), f"sent.{key}", "no")
    return None if state == "perhaps" else state == "yes"
