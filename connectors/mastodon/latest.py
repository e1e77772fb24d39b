"""Each follower's latest direct status. The bot replies under it, and watches it for edits.

Mastodon tells nobody who is mentioned of an edit, so the status has to be read again.
"""

from collections.abc import Iterator, MutableMapping, Sequence
from datetime import UTC, datetime, timedelta
from time import monotonic

from connectors.mastodon.entities import STATUS
from connectors.mastodon.server import Failed, Json, Refused, Server, moment, path, rank

REQUESTS_A_ROUND = 5
"""With one round a minute, this takes a twelfth of the rate limit."""
_IDS_A_REQUEST = 20
_WATCHED = "edits/watched"
"""In memory: about when the last round was."""
_NOTE_EVERY = timedelta(minutes=10)
_STALE = timedelta(hours=1)
"""An edit that comes to light later than this, not counting downtime, was about another event."""


class Latest:
    def __init__(self, server: Server, memory: MutableMapping[str, str]) -> None:
        self._server, self._memory = server, memory
        self._last_read: dict[str, float] = {}
        self._one_by_one = False

    def status_of(self, person: str) -> str | None:
        return self._memory.get(_name(person), "").partition(" ")[0] or None

    def note(self, status: Json) -> None:
        """A new direct status. One that is known stays as it was first read."""
        if rank(status["id"]) > rank(self.status_of(status["account"]["id"]) or ""):
            self._memory[_name(status["account"]["id"])] = _version(status)

    def note_edit(self, status: Json) -> None:
        if self.status_of(status["account"]["id"]):  # or else they have just been forgotten
            self._memory[_name(status["account"]["id"])] = _version(status)

    def forget(self, person: str, status: str) -> None:
        if self.status_of(person) == status:
            self._memory.pop(_name(person), None)

    def is_new_edit(self, status: Json) -> bool:
        person, edited = status["account"]["id"], moment(status["edited_at"])
        if not edited or self.status_of(person) != status["id"]:
            return False
        return (
            self._memory.get(_name(person)) != _version(status)
            and edited > self._watched() - _STALE
        )

    def read_again(self, people: Sequence[str]) -> Iterator[Json]:
        """Fetch these people's latest statuses. If they are too many, they take turns."""
        ids = [id for person in people if (id := self.status_of(person))]
        self._last_read = {id: self._last_read.get(id, 0) for id in ids}
        ids.sort(key=self._last_read.__getitem__)
        for _ in range(REQUESTS_A_ROUND):
            if ids:
                asked, found = self._read_some(ids)
                self._last_read |= dict.fromkeys(ids[:asked], monotonic())
                del ids[:asked]
                yield from found
        now = datetime.now(UTC)
        if _WATCHED not in self._memory or now - self._watched() >= _NOTE_EVERY:
            self._memory[_WATCHED] = now.isoformat()

    def _read_some(self, ids: list[str]) -> tuple[int, list[Json]]:
        """How many of the first ids were asked for, and the statuses that are still there."""
        some = ids[:_IDS_A_REQUEST]
        try:
            if not self._one_by_one:
                return len(some), next(self._server.pages(path("statuses"), {"id[]": some}, STATUS))
        except Refused:
            self._one_by_one = True  # as before Mastodon 4.3
        except Failed:
            pass  # one of them may be at fault
        try:
            return 1, [self._server.get(path("statuses", ids[0]), STATUS)]
        except (Failed, Refused):
            return 1, []

    def _watched(self) -> datetime:
        return moment(self._memory.get(_WATCHED, "")) or datetime.now(UTC)


def _name(person: str) -> str:
    return f"person/{person}/latest"


def _version(status: Json) -> str:
    return f"{status['id']} {status['edited_at']}"
