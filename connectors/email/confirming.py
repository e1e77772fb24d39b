"""Holding a command until its sender's own mailbox has said that it is theirs."""

import re
import time
from datetime import datetime
from hashlib import sha256

from connectors.email.members import Member
from connectors.email.notes import DAY_SECONDS, Notes
from connectors.email.notices import Notices
from connectors.messages import Incoming
from connectors.protocols import Inbox

LIFE_DAYS = 2

_DENIES = re.compile(
    r"(?i)^\W*(?:no|nope|don['’]?t)\b|\bnot (?:me|mine|from me)\b|"
    r"\b(?:did|was|do)(?: not|n['’]?t) (?:me|send|write|ask|do|confirm)|\bnever (?:sent|wrote)"
)
_AGREES = re.compile(
    r"(?i)^\W*(?:$|(?:yes|y|yep|yeah|yup|ok|okay|sure|(?:i )?confirm(?:ed)?|correct|go ahead|do it|"
    r"please do|(?:it|that)(?: was| is|['’]s) me)\b)"
)


def is_confirmation(key: str) -> bool:
    """Whether it is the key of a request to confirm. Other messages' keys are all hex digits."""
    return key.startswith("q")


class Confirmations:
    def __init__(self, notices: Notices, notes: Notes) -> None:
        self._notices, self._notes = notices, notes

    def ask(self, member: Member, command: Incoming, parent: str) -> None:
        """Hold the command, and ask the member. A mail that is read twice is asked about once."""
        digest = sha256(command.id.encode()).hexdigest()[:8]
        key = f"q{int(command.time.timestamp()) // 3600:x}x{digest}"
        if self._notes.get(member, f"held.{key}") is not None:
            return
        if (left := self._notices.allow(member, "confirmation")) is not None:
            self._notices.ask(member, key, command.text, parent, last=not left)
            held = [command.id, command.text, command.time.isoformat()]
            self._notes.put(member, f"held.{key}", held, days=LIFE_DAYS)

    def settle(self, member: Member, key: str, words: str, inbox: Inbox, parent: str) -> bool:
        """Pass on or drop the held command, as the reply says. False if it says neither."""
        held = self._notes.get(member, f"held.{key}")
        denies = bool(_DENIES.search(words))
        if held is None:
            is_answer = (denies or _AGREES.match(words)) and not re.search(r"\d", words)
            if is_answer and not denies and _age_seconds(key) > LIFE_DAYS * DAY_SECONDS:
                self._notices.tell(member, f"n{key}", "too_late", parent)
            return bool(is_answer)
        identity, text, typed = held
        if denies:
            self._notices.tell(member, f"n{key}", "dropped", parent)
        elif _AGREES.match(words) or words.casefold() == text.casefold():
            time_typed = datetime.fromisoformat(typed)
            inbox.accept(Incoming(identity, member.id, text, time_typed, profile=member.profile))
        else:
            return False
        self._notes.remove(member, f"held.{key}")
        return True


def _age_seconds(key: str) -> float:
    return time.time() - int(key[1:].partition("x")[0], 16) * 3600
