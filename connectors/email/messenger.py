"""Putting the parts together, and writing to one member."""

from collections.abc import Callable, MutableMapping
from datetime import datetime
from threading import Event

from connectors.email.composing import Composer
from connectors.email.confirming import Confirmations
from connectors.email.entries import EntryVersions
from connectors.email.hearing import Hearing, last_heard
from connectors.email.listener import Listener
from connectors.email.mailer import Mailer, has_gone_out
from connectors.email.members import Member, MemberList
from connectors.email.notes import Notes
from connectors.email.notices import Notices
from connectors.email.quota import Quota
from connectors.email.seals import Seals
from connectors.email.settings import Settings
from connectors.email.smtp import Smtp
from connectors.errors import Unreachable
from connectors.messages import Outgoing
from connectors.protocols import Addressing, Inbox, Knowledge


class EmailMessenger:
    def __init__(
        self,
        settings: Settings,
        members: MemberList,
        memory: MutableMapping[str, str],
        bot: Knowledge,
        say: Callable[..., str],
    ) -> None:
        self._address, self._members = settings.address, members
        self._seals, self._notes = seals, notes = Seals(memory), Notes(memory)
        self._versions = EntryVersions(notes)
        composer = Composer(settings.address, seals, say, bot.site)
        quota = Quota(settings.daily_limit, memory)
        # The listener asks for confirmations itself, on a connection of its own.
        self._mailer, listeners_mailer = (
            Mailer(Smtp(settings.smtp, settings.address), composer, quota, notes) for _ in range(2)
        )
        notices = Notices(listeners_mailer, members, notes, say, settings.daily_limit)
        confirmations = Confirmations(notices, notes)
        hearing = Hearing(settings.address, members, seals, notes, notices, confirmations, bot)
        self._listener = Listener(settings, memory, hearing, notices, notes)

    def listen(self, inbox: Inbox, stop: Event) -> None:
        self._listener.run(inbox, stop)

    def send(self, message: Outgoing) -> None:
        reader = self._members.find(message.to)
        if reader is None:
            raise Unreachable("The list of members has no address for them.")
        self._members.remember(reader)
        self._mailer.send(message, reader, last_heard(self._notes, reader) if message.reply else "")
        self._versions.note_request(reader, message)

    def was_sent(self, message: Outgoing, since: datetime) -> bool | None:
        arrived = has_gone_out(self._notes, message.to, message.key)
        if arrived is not False:
            self._versions.note_request(Member(message.to, ""), message)
        return arrived

    def addressing(self, person: str, event: int, uid: str) -> Addressing | None:
        reader = self._members.find(person)
        if reader is None:
            return None
        return Addressing(self._seals.uid(reader, event, uid), self._address, reader.address)
