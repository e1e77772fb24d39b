"""From a mail to what it means: whose it is, what proves that, and what it says."""

import logging
import re
import time
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256

from connectors.email.automatic import is_automatic, is_bounce, reads_as_automatic
from connectors.email.confirming import Confirmations, is_confirmation
from connectors.email.entries import CalendarReply, EntryVersions, method_of, replies_in
from connectors.email.mail import Mail
from connectors.email.members import Member, MemberList
from connectors.email.notes import DAY_SECONDS, Notes
from connectors.email.notices import Notices
from connectors.email.quotes import GREETING, typed_words
from connectors.email.seals import Seals, keys_claimed, without_seal
from connectors.messages import Incoming
from connectors.protocols import Inbox, Knowledge
from connectors.text import one_line, printable

log = logging.getLogger(__name__)

LONGEST_TEXT = 2001
"""One more than the bot takes, so that it can say that a message is too long."""
LONGEST_REMARK = 300
MOST_REPEATS = 3
MOST_REPLIES_A_DAY = 100
"""These two end a loop with an auto-responder that nothing else gives away."""

_ANSWER = re.compile(r"(yes|no|maybe) #?(\d+)")


@dataclass(frozen=True)
class Arrival:
    mail: Mail
    id: str
    time: datetime

    def saying(self, member: Member, text: str, reply_to: str | None = None) -> Incoming:
        """As a message from this member. Its id covers the text, as a mail's id can be forged."""
        text = printable(text)[:LONGEST_TEXT]
        identity = sha256(ascii((self.id, member.id, text, reply_to)).encode()).hexdigest()
        return Incoming(
            identity, member.id, text, self.time, reply_to=reply_to, profile=member.profile
        )


class Hearing:
    def __init__(
        self,
        address: str,
        members: MemberList,
        seals: Seals,
        notes: Notes,
        notices: Notices,
        confirmations: Confirmations,
        bot: Knowledge,
    ) -> None:
        self._address, self._members, self._seals, self._notes = address, members, seals, notes
        self._notices, self._confirmations, self._bot = notices, confirmations, bot
        self._versions = EntryVersions(notes)

    def hear(self, arrival: Arrival, inbox: Inbox) -> None:
        """Calendars and unsubscribe buttons mark their mail as automatic, so they come first."""
        mail = arrival.mail
        if is_bounce(mail):
            self._hear_bounce(arrival, inbox)
            return
        if mail.sender == self._address:
            return
        senders = self._members.at(mail.sender) if mail.sender else []
        if method_of(mail.calendar) in ("REPLY", "COUNTER"):
            for reply in replies_in(mail.calendar):
                self._hear_calendar(arrival, reply, senders, inbox)
            return
        for member in senders:
            if command := self._seals.command_in(mail.subject, member):
                self._hear_link(arrival, member, command, inbox)
                return
        if senders and not is_automatic(mail):
            self._hear_typed(arrival, senders, inbox)

    def _hear_bounce(self, arrival: Arrival, inbox: Inbox) -> None:
        """A bounce counts only if it quotes a mail's seal, which tells whom that mail was for."""
        text = arrival.mail.everything()
        # The first is the mail that failed. Any other is an earlier one of its thread.
        key = next(keys_claimed(f"{arrival.mail.thread} {text}"), None)
        if key is None or is_confirmation(key):
            return
        for person, _ in self._notes.named(f"sent.{key}"):
            reader = self._members.find(person)
            is_their_own = reader and reader.address == arrival.mail.sender
            if reader and not is_their_own and self._seals.key_in(text, reader) == key:
                inbox.accept(Incoming(f"bounce {key}", person, "", arrival.time, "bounced", key))

    def _hear_calendar(
        self, arrival: Arrival, reply: CalendarReply, senders: list[Member], inbox: Inbox
    ) -> None:
        """An app may send from another of the guest's accounts, but not from another member's."""
        for guest in self._members.at(reply.attendee):
            event = self._seals.event_in(reply.uid, guest)
            if event is None or (senders and guest not in senders) or self._is_forgotten(guest):
                continue
            answer = arrival.saying(guest, self._with_remark(reply.answer, event, reply.comment))
            verdict = self._versions.judge(guest, reply)
            if verdict == "outdated":
                self._notices.tell(guest, answer.id[:32], "outdated", arrival.mail.id)
            elif verdict == "new":
                self._note_proof(guest, arrival.mail)
                inbox.accept(answer)

    def _hear_link(self, arrival: Arrival, member: Member, command: str, inbox: Inbox) -> None:
        mail = arrival.mail
        self._note_proof(member, mail)
        if command.startswith("confirm "):
            self._confirmations.settle(member, command.removeprefix("confirm "), "", inbox, mail.id)
            return
        if answer := _ANSWER.fullmatch(command):
            remark = typed_words(mail.body, (member.name, mail.sender_name))
            command = self._with_remark(answer[1], int(answer[2]), remark, plain=command)
        inbox.accept(arrival.saying(member, command))

    def _hear_typed(self, arrival: Arrival, senders: list[Member], inbox: Inbox) -> None:
        mail = arrival.mail
        member, key = self._identify(mail, senders)
        words = typed_words(mail.body, (member.name, mail.sender_name))
        if reads_as_automatic(words):
            return
        if key and is_confirmation(key):
            self._note_proof(member, mail)
            if self._confirmations.settle(member, key, words, inbox, mail.id):
                return
        text = self._command(mail, words)
        gist = self._bot.gist(text)
        if gist != "start" and self._is_forgotten(member):
            return
        if key is None or self._is_doubtful(mail):
            command = arrival.saying(member, text)
            if gist == "lookup" and self._notices.allow(member, "lookup") is not None:
                _note_heard(self._notes, member, mail)
                inbox.accept(command)
            else:
                self._confirmations.ask(member, command, mail.id)
        elif not self._is_looping(member, text):
            self._note_proof(member, mail)
            inbox.accept(arrival.saying(member, text, key))

    def _identify(self, mail: Mail, senders: list[Member]) -> tuple[Member, str | None]:
        """Who wrote, and the key of the mail to them that they reply to.

        In a household it is whoever that mail was for, or else whoever the From line names.
        """
        for reference in mail.thread.split():
            for member in senders:
                if key := self._seals.key_in(reference, member):
                    return member, key
        name = mail.sender_name.casefold()
        return next((each for each in senders if each.name.casefold() == name), senders[0]), None

    def _is_doubtful(self, mail: Mail) -> bool:
        """Whether it was meant for someone else, or the provider finds it forged."""
        only_copied = self._address in {*mail.recipients("Cc")} - {*mail.recipients("To")}
        forged = "dmarc=fail" in mail.header("Authentication-Results").lower()
        return mail.is_forward or only_copied or forged

    def _command(self, mail: Mail, words: str) -> str:
        """The body, unless only the subject is a command. An empty mail asks for help."""
        subject = "" if mail.subject_is_borrowed else without_seal(mail.subject)
        if not words:
            return subject or "help"
        if mail.thread or GREETING.fullmatch(subject):
            return words
        in_subject, in_body = self._bot.gist(subject), self._bot.gist(words)
        only_an_aside = in_body is None or GREETING.fullmatch(words)
        outweighed = in_subject == "command" and in_body in ("yes", "no", "maybe")
        return subject if in_subject and (only_an_aside or outweighed) else words

    def _with_remark(self, answer: str, event: int, remark: str, plain: str = "") -> str:
        """A button's answer and the remark with it, unless the remark would change its meaning."""
        plain, remark = plain or f"{answer} #{event}", one_line(remark)[:LONGEST_REMARK]
        whole = f"{answer} #{event}, {remark}"
        return whole if remark and self._bot.gist(whole) == answer else plain

    def _is_looping(self, member: Member, text: str) -> bool:
        """Whether an auto-responder seems to be at work. A short `reroll` may well repeat."""
        digest = sha256(text.encode(errors="replace")).hexdigest()[:16]
        since, count, last, repeats = self._notes.get(member, "replies", (time.time(), 0, "", 0))
        repeats = repeats + 1 if digest == last and len(text.split()) > 3 else 1
        days = 1 - (time.time() - since) / DAY_SECONDS
        self._notes.put(member, "replies", (since, count + 1, digest, repeats), days=days)
        looping = repeats > MOST_REPEATS or count >= MOST_REPLIES_A_DAY
        if looping:
            log.warning("Ignored a reply that looks like part of a loop with an auto-responder.")
        return looping

    def _note_proof(self, member: Member, mail: Mail) -> None:
        """The mail had a valid seal, so it is surely theirs."""
        self._notices.restore(member)
        if not self._is_forgotten(member):
            _note_heard(self._notes, member, mail)

    def _is_forgotten(self, member: Member) -> bool:
        return self._bot.standing(member.id) == "forgotten"


def last_heard(notes: Notes, member: Member) -> str:
    """The id of their latest mail, so that the bot's answer joins its thread."""
    return str(notes.get(member, "heard", ""))


def _note_heard(notes: Notes, member: Member, mail: Mail) -> None:
    notes.put(member, "heard", mail.id, days=1)
