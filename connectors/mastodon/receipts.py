"""Which statuses carry which message.

A status has no room for a key, and the server forgets an idempotency key within an hour. So each
attempt is noted before it is made. A note names no person and holds no text.
"""

import json
from collections.abc import MutableMapping
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, timedelta
from hashlib import sha256

from connectors.mastodon.entities import STATUS
from connectors.mastodon.markup import words_of
from connectors.mastodon.server import Json, Server, moment, path
from connectors.messages import mention

KEPT = timedelta(days=90)
CLOCK_SKEW = timedelta(hours=1)
_RECEIPT, _STATUS = "receipt/", "status/"


@dataclass
class Receipt:
    key: str
    parts: int
    time: float = 0.0
    """Of the latest attempt."""
    statuses: list[str] = field(default_factory=list)
    in_doubt: str | None = None
    """The fingerprint of the next part, from its attempt until the outcome is known."""

    @property
    def is_complete(self) -> bool:
        return len(self.statuses) >= self.parts


class Receipts:
    def __init__(self, server: Server, memory: MutableMapping[str, str]) -> None:
        self._server = server
        self._memory = memory

    def key_of(self, status: str | None) -> str | None:
        return self._memory.get(_STATUS + status) if status else None

    def settled(self, key: str) -> Receipt | None:
        """With any doubt resolved by the bot's own timeline. None if nothing was attempted."""
        receipt = self._load(key)
        if receipt and receipt.in_doubt and (status := self._find(receipt)):
            self.confirm(receipt, status["id"])
        return receipt

    def attempt(self, receipt: Receipt, person: str, text: str) -> None:
        """`text` is what follows the mention."""
        receipt.time = datetime.now(UTC).timestamp()
        receipt.in_doubt = _fingerprint(receipt.key, f"{mention(person)} {text}")
        self._save(receipt)

    def confirm(self, receipt: Receipt, status: str | None) -> None:
        """With None, the attempt is known to have failed."""
        if status:
            self._memory[_STATUS + status] = receipt.key
            receipt.statuses.append(status)
        receipt.in_doubt = None
        self._save(receipt)

    def prune(self) -> None:
        oldest = (datetime.now(UTC) - KEPT).timestamp()
        for name in [name for name in self._memory if name.startswith(_RECEIPT)]:
            receipt = self._load(name.removeprefix(_RECEIPT))
            if receipt and receipt.time < oldest:
                for status in receipt.statuses:
                    self._memory.pop(_STATUS + status, None)
                del self._memory[name]

    def _find(self, receipt: Receipt) -> Json | None:
        """A status like the part in doubt, which no other message accounts for."""
        earliest = datetime.fromtimestamp(receipt.time, UTC) - CLOCK_SKEW
        timeline = path("accounts", self._server.bot, "statuses")
        for status in self._server.items(timeline, {"limit": 40}, STATUS):
            if (moment(status["created_at"]) or earliest) < earliest:
                break
            alike = _fingerprint(receipt.key, words_of(status)) == receipt.in_doubt
            if alike and self.key_of(status["id"]) in (None, receipt.key):
                return status
        return None

    def _load(self, key: str) -> Receipt | None:
        stored = self._memory.get(_RECEIPT + key)
        return Receipt(**json.loads(stored)) if stored else None

    def _save(self, receipt: Receipt) -> None:
        self._memory[_RECEIPT + receipt.key] = json.dumps(asdict(receipt))


def _fingerprint(key: str, text: str) -> str:
    """Of letters and digits alone, which come through the server's formatting unchanged."""
    return sha256((key + "".join(filter(str.isalnum, text))).encode()).hexdigest()[:16]
