"""Who is a member, and at which address. The list is read again whenever its files change."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, MutableMapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from connectors.email.addresses import mailbox_of, sendable_address
from connectors.email.settings import Settings
from connectors.email.uploaded import ListInUse, UploadedList
from connectors.errors import BadInput, ConnectorError, Offline
from connectors.files import open_source
from connectors.files.upload import Upload
from connectors.protocols import Knowledge
from connectors.records import Batch, Person
from connectors.text import one_line, some

log = logging.getLogger(__name__)

_MOST_NAMED = 5


class Member(NamedTuple):
    id: str
    address: str
    profile: Person | None = None
    """None for someone whom the list has lost, but the bot still counts as a member."""

    @property
    def name(self) -> str:
        return self.profile.name if self.profile else ""

    def own(self, name: str) -> str:
        """A key in the connector's memory that `forget me` erases."""
        return f"person/{self.id}/{name}"


def owner_of(key: str) -> str:
    """The person in a key from `Member.own`. An id may hold a slash, and a name never does."""
    return key.removeprefix("person/").rpartition("/")[0]


class _Listing:
    def __init__(self, members: Iterable[Member]) -> None:
        self.by_id = {member.id: member for member in members}
        self.by_mailbox: dict[str, list[Member]] = defaultdict(list)
        for member in self.by_id.values():
            if member.address:
                self.by_mailbox[mailbox_of(member.address)].append(member)


class MemberList:
    """It is also the connector's `Source`. Any thread may use it."""

    def __init__(
        self, settings: Settings, memory: MutableMapping[str, str], bot: Knowledge, folder: Path
    ) -> None:
        self._settings, self._memory, self._bot = settings, memory, bot
        self._uploaded = UploadedList(folder, ListInUse(settings.members, settings.columns))
        self._listing: _Listing | None = None
        self._version: object = None

    def read(self, cursors: Mapping[str, str]) -> Iterator[Batch]:
        try:
            batches = self.load()
        except BadInput as error:
            if self._listing is None:
                raise
            # A list that was good before may be half saved. That is no reason to stop the bot.
            raise ConnectorError(str(error)) from None
        self._bot.take_over_from_files()
        if self._uploaded.drop_if_outdated():
            log.warning("EMAIL_MEMBERS has changed, and takes the place of the uploaded list.")
        yield from batches

    def load(self) -> list[Batch]:
        """Read the files now. The batches warn of members who cannot be written to."""
        version, (path, columns, uploaded) = self._version_now(), self._uploaded.in_use()
        try:
            source = open_source(path, self._bot.zone, columns)
            first, *rest = self._bot.with_stored_ids(list(source.read({})))
        except BadInput as error:
            raise BadInput(
                f"{'The uploaded list' if uploaded else 'EMAIL_MEMBERS'}: {error}"
            ) from None
        members = [self._member(person) for batch in (first, *rest) for person in batch.people]
        if not any(member.address for member in members):
            raise BadInput(
                f"EMAIL_MEMBERS: {path} gives nobody an e-mail address. "
                "Add a column called Email, or name the one that holds them in EMAIL_COLUMNS."
            )
        self._listing, self._version = _Listing(members), version
        return [replace(first, warnings=[*first.warnings, *self._warnings(members, path)]), *rest]

    def use(self, upload: Upload) -> None:
        people = (person for batch in upload.read(self._bot.zone) for person in batch.people)
        if not any(self._member(person).address for person in people):
            raise BadInput("The list gives nobody an e-mail address that the bot can write to.")
        try:
            self._uploaded.keep(upload)
        except OSError as error:
            raise BadInput(f"Cannot keep the list beside the store: {error.strerror}.") from None

    def uploaded(self) -> list[str]:
        return list(self._uploaded.in_use().uploaded)

    def everyone(self) -> list[Member]:
        return list(self._current().by_id.values())

    def find(self, person: str) -> Member | None:
        """None if they cannot be written to."""
        member = self._current().by_id.get(person) or self._remembered(person)
        return member if member and member.address else None

    def at(self, address: str) -> list[Member]:
        """Those whose mailbox this is. A household may share one."""
        listing, mailbox = self._current(), mailbox_of(address)
        found = listing.by_mailbox.get(mailbox) or [
            member
            for key in self._memory
            if key.endswith("/address") and owner_of(key) not in listing.by_id
            if (member := self._remembered(owner_of(key))) and mailbox_of(member.address) == mailbox
        ]
        return [member for member in found if member.address == address] or found

    def remember(self, member: Member) -> None:
        """Keep their address, so that a list that is short by mistake cuts off no guest."""
        if self._memory.get(member.own("address")) != member.address:
            self._memory[member.own("address")] = member.address

    def _remembered(self, person: str) -> Member | None:
        address = self._memory.get(f"person/{person}/address")
        is_member = address and self._bot.standing(person) == "member"
        return Member(person, address) if address and is_member else None

    def _current(self) -> _Listing:
        version = self._version_now()
        if self._listing is None or self._version != version:
            try:
                self.load()
            except BadInput as error:
                if self._listing is None:
                    raise Offline(str(error)) from None
                self._version = version
                log.warning("%s The last good list stays in use.", error)
        assert self._listing
        return self._listing

    def _version_now(self) -> object:
        return _version_of(self._settings.members), _version_of(self._uploaded.note)

    def _member(self, person: Person) -> Member:
        address = sendable_address(person.email)
        return Member(person.id, "" if address == self._settings.address else address, person)

    def _warnings(self, members: Sequence[Member], path: Path) -> Iterator[str]:
        names = [
            one_line(member.name or member.id)
            for member in members
            if not member.address and self._bot.standing(member.id) != "forgotten"
        ]
        if names:
            yield (
                f"{path} has no address that the bot can write to for "
                f"{some(names, shown=_MOST_NAMED)}. They cannot be reached until it has."
            )


def _version_of(path: Path) -> object:
    try:
        files = sorted(path.iterdir()) if path.is_dir() else [path]
        return [(file, (stat := file.stat()).st_mtime_ns, stat.st_size) for file in files]
    except OSError:
        return None
