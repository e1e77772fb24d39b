"""Commands by which members find an open table, take a seat, or bring someone along."""

import re
from dataclasses import dataclass, replace

from bot.actions import relaying
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import Command, EventCommand, Line, NeedsYes, Reread, verb, whole
from bot.chat.commands.taking_part import AnswerRound, as_listed, open_rounds, rounds_named
from bot.chat.grammar.scanner import END
from bot.domain.event import INVOLVED, Event, EventStage, GuestState
from bot.errors import Refusal
from bot.events import answers, joining
from bot.messages import Notice, replies, to_hosts
from bot.scoring.words import fold
from bot.store import events, members
from bot.store.community import holdings

TABLES_SHOWN = 10


def open_tables(turn: Turn) -> list[Event]:
    """Those that the sender may see: a filter on a channel or a role holds here too."""
    theirs = {
        (fold(name), fold(value).lstrip("#@"))
        for name, values in holdings(turn.db, turn.sender).attributes.items()
        for value in values
    }

    def fits(event: Event) -> bool:
        asked = [(fold(name), fold(value)) for name, value in event.wish.filters]
        return {name for name, _ in asked} == {name for name, _ in theirs.intersection(asked)}

    restricted = turn.availability([turn.sender]).restricted()
    return [
        event
        for event in events.upcoming(turn.db, turn.now, only_open=True)
        if joining.is_open_to(event, turn.sender, turn) and fits(event)
        if not restricted or event.wish.filters
    ]


def _listing(tables: list[Event], *, passed_on: bool = False) -> replies.WhatsOn:
    return replies.WhatsOn(tuple(map(replies.OpenSeat.of, tables[:TABLES_SHOWN])), passed_on)


@verb(
    "what's on",
    "guest",
    words=r"what'?s (?:on|open|happening)\b(?! (?:the|my|your)\b).*|open tables",
)
@dataclass(frozen=True)
class WhatsOn(Command):
    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        rounds = tuple(as_listed(turn, it) for it in open_rounds(turn))
        return turn.reply(replace(_listing(open_tables(turn)), rounds=rounds))


@verb(
    "join",
    "guest",
    "join 12",
    "join chess",
    words=rf"(?:(?:can|could|may) i )?join(?!(?:,? please)?{END})(?! (?:me|us|you)\b)|"
    "(?:can|could|may) i join",
)
@dataclass(frozen=True)
class Join(EventCommand):
    words: str = ""
    """That may name the table by its topic."""

    affects = "answer"

    @classmethod
    def read(cls, line: Line) -> Command:
        event = line.event(rf"(?:event |table )?#?(\d{{1,9}}){END}")
        return cls(line.rest, event=event)

    @property
    def brings_messages(self) -> bool:
        return True

    def question(self, turn: Turn) -> NeedsYes:
        """Someone who names no table, and was asked to one, means that one."""
        tables, asked_to = open_tables(turn), lookup.invited_to(turn)
        meant = lookup.by_topic(tables + asked_to, self.words, turn, or_day=True) or asked_to
        if len({event.id for event in meant}) > 1 or not meant:
            return NeedsYes(self, "join")
        return NeedsYes(Join(event=meant[0].id), "join", meant[0])

    def carry_out(self, turn: Turn) -> Result:
        tables = open_tables(turn)
        invited_to = [event for event in lookup.invited_to(turn) if event not in tables]
        if self.event is not None:
            meant = [event for event in tables + invited_to if event.id == self.event]
            return take_seat(turn, lookup.only(meant, Refusal("not_open", event=self.event)))
        if meant := lookup.by_topic(tables + invited_to, self.words, turn):
            return take_seat(turn, lookup.one_of(meant))
        if named := rounds_named(open_rounds(turn), self.words):
            raise Reread(AnswerRound("yes", named[0].id))
        if not re.search(r"\w", self.words):
            return turn.reply(_listing(tables))
        # The reply is the same whether or not there is such an event, since it would be private.
        private = events.upcoming(turn.db, turn.now, only_open=False)
        for event in lookup.by_topic(private, self.words, turn)[:1]:
            if event.host and joining.may_ask_to_join(event, turn.sender, turn):
                request = to_hosts.JoinRequest(turn.sender, was_open=False)
                if relaying.within_limit(turn):
                    turn.send([Notice.about(event, event.host, request)])
        return turn.reply(_listing(tables, passed_on=True))


def take_seat(turn: Turn, event: Event) -> Result:
    if turn.sender == event.host:
        raise Refusal("own_event", event=event.id)
    if turn.sender not in event.guests(*INVOLVED) and lookup.is_booked(turn, event):
        raise Refusal("double_booked")
    return turn.act(joining.join(event, turn.sender, turn))


@verb(
    "plus one", "guest", words=whole(r"(?:yes,? )?(?:plus[-\s]?one|with a plus[-\s]?one)|yes,? \+1")
)
@verb("no plus one", "guest", words=whole(r"no plus[-\s]?one|just me"))
@dataclass(frozen=True)
class PlusOne(EventCommand):
    bringing: bool = True

    affects = "answer"

    @classmethod
    def read(cls, line: Line) -> Command:
        return cls(line.verb.name == "plus one")

    @property
    def brings_messages(self) -> bool:
        return self.bringing

    def question(self, turn: Turn) -> NeedsYes:
        return NeedsYes(self, "plus one")

    def carry_out(self, turn: Turn) -> Result:
        """From someone who has yet to answer, it is a yes as well."""
        fixed = [
            event for event in lookup.attending(turn, self.event) if event.stage is EventStage.OPEN
        ]
        event = lookup.only(fixed, Refusal("no_invitation", event=self.event, drafting=False))
        result = []
        if event.invitations[turn.sender].state is not GuestState.CONFIRMED:
            change = answers.answer(event, turn.sender, "yes", turn)
            result, event = turn.act(change), change.event
        if event.invitations[turn.sender].state is not GuestState.CONFIRMED:
            return result
        try:
            return result + turn.act(answers.bring_someone(event, turn.sender, self.bringing, turn))
        except Refusal as refusal:
            return result + turn.reply(replies.Refused.of(refusal), event)


@verb("hide me", "me", words=whole("hide (?:me|my name)"))
@verb("show me", "me", words=whole("(?:show|unhide) (?:me|my name)"))
@dataclass(frozen=True)
class Hide(Command):
    hidden: bool

    affects = "profile"

    @classmethod
    def read(cls, line: Line) -> Command:
        return cls(line.verb.name == "hide me")

    def carry_out(self, turn: Turn) -> Result:
        members.update(turn.db, turn.sender, hidden=self.hidden)
        return turn.reply(replies.Setting("hidden" if self.hidden else "shown"))
