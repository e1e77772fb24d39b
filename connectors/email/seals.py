"""Seals: the secrets in the bot's mail, which prove that an answer comes from whoever got it.

Each is made for one person at one address, and for one use. They are signatures under one key, so
nothing is stored for a mail, and they outlast `forget me`.
"""

import hmac
import json
import re
import secrets
import time
from collections.abc import Iterator, MutableMapping

from connectors.email.members import Member

PERIOD_SECONDS = 30 * 24 * 3600
PERIODS_VALID = 4
"""So the seal for a reply or a link is valid for 90 to 120 days."""

_SEAL = "([0-9a-f]{20})"
_TOKEN = re.compile(rf"fg\.([0-9a-z]{{1,40}})\.{_SEAL}")
_LINK = re.compile(rf"(.*?) ?\[{_SEAL}\]")
_UID = re.compile(rf"(?i)\.fg([0-9]{{1,9}})\.{_SEAL}")


class Seals:
    def __init__(self, memory: MutableMapping[str, str]) -> None:
        self._memory = memory
        self._spare_key = secrets.token_hex(32)

    def token(self, reader: Member, key: str) -> str:
        """The message's key and a seal, for the headers that a reply repeats."""
        return f"fg.{key}.{self._seal(reader, 'mail', key, _period())}"

    def key_in(self, text: str, reader: Member) -> str | None:
        """The key in the text's first token that was made for this reader."""
        tokens = _TOKEN.findall(text)
        return next(
            (key for key, seal in tokens if self._is_valid(seal, reader, "mail", key)), None
        )

    def link(self, reader: Member, command: str, *, lasting: bool = False) -> str:
        """The subject of a mailto: link. It proves this one command."""
        return f"{command} [{self._seal(reader, 'link', command, 0 if lasting else _period())}]"

    def command_in(self, subject: str, reader: Member) -> str | None:
        link = _LINK.fullmatch(subject)
        return link[1] if link and self._is_valid(link[2], reader, "link", link[1]) else None

    def uid(self, reader: Member, event: int, uid: str) -> str:
        """A calendar entry's UID with a seal. No other field is repeated by every app."""
        return f"{uid}.fg{event}.{self._seal(reader, 'calendar', str(event), 0)}"

    def event_in(self, uid: str, reader: Member) -> int | None:
        found = _UID.search(uid)
        valid = found and self._is_valid(found[2].lower(), reader, "calendar", found[1])
        return int(found[1]) if found and valid else None

    def _is_valid(self, seal: str, reader: Member, use: str, subject: str) -> bool:
        periods = (0, *range(_period(), _period() - PERIODS_VALID, -1))
        return any(hmac.compare_digest(seal, self._seal(reader, use, subject, p)) for p in periods)

    def _seal(self, reader: Member, use: str, subject: str, period: int) -> str:
        # Two threads that both find no key would store the same one.
        key = self._memory.setdefault("key", self._spare_key)
        facts = json.dumps([reader.id, reader.address, use, subject, period])
        return hmac.new(key.encode(), facts.encode(), "sha256").hexdigest()[:20]


def keys_claimed(text: str) -> Iterator[str]:
    """The key in each token in the text, whether or not its seal is valid."""
    return (token[1] for token in _TOKEN.finditer(text))


def without_seal(subject: str) -> str:
    link = _LINK.fullmatch(subject)
    return link[1] if link else subject


def _period() -> int:
    return int(time.time() // PERIOD_SECONDS)
