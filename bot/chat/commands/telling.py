"""Commands that pass someone's own words on: to all guests, to some, or to the host."""

import re
from dataclasses import dataclass, replace

from bot.actions import relaying
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.addressees import opening_names
from bot.chat.commands.base import (
    GUESTS,
    VERBS,
    Command,
    EventCommand,
    Line,
    NeedsYes,
    Offer,
    Reread,
    verb,
)
from bot.chat.commands.wording import Note
from bot.chat.grammar.scanner import unquote
from bot.domain.event import INVOLVED, SENT, Event, EventStage
from bot.errors import Refusal
from bot.events import hosting
from bot.messages import replies
from bot.store import dialogue, events


@verb(
    "tell",
    "host",
    "tell everyone we're upstairs",
    "tell Ben the door is round the back",
    words=rf"tell(?! (?:me|us)\b)|(?:message|announce)(?=\s*:| {GUESTS}\b)|ask(?= (?:the )?host\b)",
)
@dataclass(frozen=True)
class Tell(EventCommand):
    text: str
    names: tuple[str, ...] | None = None
    """Empty for all the guests. None while the text may still open with names."""

    @classmethod
    def read(cls, line: Line) -> Command:
        if line.sees(r"you what|(?:nobody|no.one) (?:about|of|else|that)"):
            raise line.verb.misused()
        event, colon = line.event_before_text(), line.since(0).endswith(":")
        to_host = line.take(r"(?:the |my )?host(?:\s*[:,]| that)?")
        to_all = line.take(
            rf"{GUESTS}(?:\s*[:,]| that(?= (?:i|we|it|the)(?:'\w+)?\b)|"
            r"(?=\s|$)(?! (?:is|are|has|have|can|should|must|who)\b))"
        )
        politely = re.match(r"(?i)(?:can|could|would|will) ", line.text) and not to_host
        if not (text := unquote(line.rest.removesuffix("?") if politely else line.rest)):
            raise line.verb.misused()
        if to_host:
            return TellHost(text, event=event)
        return cls(text, () if to_all or colon else None, event=event)

    def question(self, turn: Turn) -> NeedsYes:
        event = self._event(turn)
        to = lookup.others(turn, self.names or (), turn.sender)
        return NeedsYes(replace(self, event=event.id), "tell", event, to=to, text=self.text)

    def carry_out(self, turn: Turn) -> Result:
        if self.names is None:
            raise Reread(self._addressed(turn))
        stages = {each.stage for each in lookup.run_by_sender(turn, self.event)}
        if not self.names and stages == {EventStage.DRAFT}:
            raise Reread(Offer(Note(self.text, event=self.event)))
        event, text = self._event(turn), lookup.spelled_out(turn, self.text)
        if not self.names:
            return turn.act_for_host(hosting.tell(event, text, turn.sender, turn))
        lookup.with_guests(turn, event)
        asked = [person for person, each in event.invitations.items() if each.asked]
        for name in self.names:
            if set(asked).isdisjoint(lookup.matching(turn, name, asked)):
                raise lookup.which_person(turn, "not_at_the_table", name, event.guests(*INVOLVED))
        guests = lookup.others(turn, self.names, turn.sender, likely=asked)
        relaying.to_some_guests(turn, event, guests, text)
        return turn.reply(replies.PassedOn(tuple(guests)), event)

    def _addressed(self, turn: Turn) -> Command:
        """Words for one person must never go to all, so whatever may be a name is taken for one."""
        if lookup.matching(turn, self.text.rstrip(".,:!")):
            raise VERBS["tell"].misused()
        names, text = opening_names(turn, self.text)
        named = {person for name in names for person in lookup.matching(turn, name)}
        theirs = [e for e in _recent(turn, self.event) if not named or named & {e.host, *e.hosts}]
        if self.event is None:
            hosts = any(
                not named or named & e.invitations.keys()
                for e in lookup.run_by_sender(turn, stages=SENT)
            )
        else:
            event = events.find(turn.db, self.event)
            hosts = bool(event and turn.role(turn.sender, event).may_change)
        if theirs and not hosts:
            passing = TellHost(text, event=theirs[0].id if len(theirs) == 1 else None)
            return passing if named else Offer(passing)
        return replace(self, text=text, names=names)

    def _event(self, turn: Turn) -> Event:
        """Of several, the one that the people named are at."""
        named = {person for name in self.names or () for person in lookup.matching(turn, name)}
        theirs = [
            e for e in lookup.run_by_sender(turn, stages=SENT) if named & set(e.guests(*INVOLVED))
        ]
        return theirs[0] if self.event is None and len(theirs) == 1 else lookup.sent(turn, self)


def _recent(turn: Turn, number: int | None) -> list[Event]:
    """The events whose host the sender may write to: ahead of them, or else lately over."""
    return lookup.attending(turn, number) or lookup.lately_invited_to(turn, number)[-1:]


@dataclass(frozen=True)
class TellHost(EventCommand):
    text: str

    affects = "answer"

    def question(self, turn: Turn) -> NeedsYes:
        event = self._event(turn)
        return NeedsYes(replace(self, event=event.id), "tell host", event, text=self.text)

    def carry_out(self, turn: Turn) -> Result:
        event = self._event(turn)
        relaying.to_host(turn, event, lookup.spelled_out(turn, self.text))
        return turn.reply(replies.PassedOn((event.host or "",)), event)

    def _event(self, turn: Turn) -> Event:
        return lookup.only(_recent(turn, self.event), Refusal("no_host"))


@verb("reply", "host", "reply that's fine by me", words="reply")
@dataclass(frozen=True)
class Reply(EventCommand):
    """To whoever's words the bot has passed on last, unless it is known whose."""

    text: str
    writer: str | None = None

    @classmethod
    def read(cls, line: Line) -> Command:
        if not (text := unquote(line.rest)):
            raise line.verb.misused()
        return cls(text)

    def question(self, turn: Turn) -> NeedsYes:
        event, writer = self._parent(turn)
        known = replace(self, writer=writer, event=event.id)
        return NeedsYes(known, "tell", event, to=[writer], text=self.text)

    def carry_out(self, turn: Turn) -> Result:
        event, writer = self._parent(turn)
        text = lookup.spelled_out(turn, self.text)
        if turn.sender not in event.hosts:
            relaying.to_host(turn, event, text)
        elif writer in event.invitations:
            relaying.to_some_guests(turn, event, [writer], text)
        else:
            raise Refusal("not_a_guest", person=writer, event=event.id)
        return turn.reply(
            replies.PassedOn((writer if turn.sender in event.hosts else event.host or "",)), event
        )

    def _parent(self, turn: Turn) -> tuple[Event, str]:
        last = dialogue.prompt(turn.db, turn.sender, turn.now)
        number, writer = (
            (self.event, self.writer) if self.writer or not last else (last.event, last.writer)
        )
        event = events.find(turn.db, number or 0)
        if not (event and writer):
            raise Refusal("nobody_to_reply_to")
        return event, writer
