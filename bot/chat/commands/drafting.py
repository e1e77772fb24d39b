"""Commands by which a host chooses the guests, and sends the invitations."""

import re
from dataclasses import dataclass

from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.amending import Amend
from bot.chat.commands.base import (
    VERBS,
    Command,
    EventCommand,
    Line,
    NeedsYes,
    verb,
)
from bot.chat.grammar.corrections import Correction, read_correction
from bot.chat.grammar.scanner import Scanner
from bot.chat.grammar.values import PEOPLE, read_balance, read_list
from bot.domain.event import (
    EventStage,
)
from bot.domain.views import host_view
from bot.errors import Refusal
from bot.events import drafts, hosting

_NAMES_END = re.compile(
    r"(?i)(?: (?:to|from) (?:the |this |my )?(?:(?:guest )?list|draft|event|group|it)| too|"
    r" as well| instead| back){0,3}"
    r"(?:(?: to| from)? (?:event|draft) (\d{1,9})| (?:to|from) (\d{1,9}))?"
    r"(?:,? please)?[.!?]*$"
)


@verb("send", "draft", "send", "send 12")
@dataclass(frozen=True)
class Send(EventCommand):
    version: str | None = None
    """Of the draft that the host was looking at. If it has changed since, nothing is sent."""

    @classmethod
    def read(cls, line: Line) -> Command:
        return line.surely(cls(event=line.whole_event()))

    @property
    def brings_messages(self) -> bool:
        return True

    def question(self, turn: Turn) -> NeedsYes:
        event = lookup.draft(turn, self)
        if not event.times:
            raise Refusal("no_time", event=event.id)
        seen = Send(host_view(event).version, event=event.id)
        return NeedsYes(seen, "send", event, guests=list(event.invitations))

    def carry_out(self, turn: Turn) -> Result:
        event = lookup.draft(turn, self)
        if self.version not in (None, host_view(event).version):
            raise Refusal("changed_since", event=event.id)
        unavailable = turn.unavailable(event, list(event.invitations))
        return turn.act_for_host(drafts.send(event, unavailable, turn))


def _is_more_than_names(correction: Correction) -> bool:
    """As in `drop Ben and add Eli`, `drop the first one` or `add two more people`."""
    swaps = correction.with_names and correction.without_names
    return bool(swaps or correction.without_positions or correction.more)


@dataclass(frozen=True)
class _NamesCommand(EventCommand):
    names: tuple[str, ...]

    @classmethod
    def read(cls, line: Line) -> Command:
        correction = read_correction(line.text, line.now)
        if correction and _is_more_than_names(correction):
            return Amend(correction)
        if line.sees(rf"(?:a few|some) (?:more|{PEOPLE}|guests)"):
            raise VERBS["size"].misused()
        ending = _NAMES_END.search(line.rest)
        assert ending, "every part of it is optional"
        found = read_list(line.rest[: ending.start()])
        if not found:
            raise line.verb.misused()
        if any(Scanner(n).sees(r"(?:then )?(?:add|drop|remove|invite|send|reroll)") for n in found):
            raise Refusal("one_at_a_time")
        event = ending[1] or ending[2]
        return cls(found, event=int(event) if event else None)


@verb("add", "draft", "add Ana, Ben", words=r"(?:add|invite)(?! me\b)")
@dataclass(frozen=True)
class Add(_NamesCommand):
    def carry_out(self, turn: Turn) -> Result:
        event = lookup.with_guests(turn, lookup.hosted(turn, self, drafts_first=True))
        people = lookup.others(turn, self.names, event.host)
        if event.stage is EventStage.DRAFT:
            return turn.act(drafts.add(event, frozenset(people), turn.sender, turn))
        unavailable = turn.unavailable_by_name(event, people)
        return turn.act_for_host(hosting.add(event, people, unavailable, turn))


@verb("drop", "draft", "drop Ben", words=r"(?:drop|remove|uninvite)(?! (?:me|out|my|by|in)\b)")
@dataclass(frozen=True)
class Drop(_NamesCommand):
    def carry_out(self, turn: Turn) -> Result:
        event = lookup.with_guests(turn, lookup.hosted(turn, self, drafts_first=True))
        people = lookup.others(turn, self.names, event.host, likely=event.invitations)
        for person in people:
            if person in event.wish.excluded:
                raise Refusal("already_dropped", person=person, event=event.id)
        if event.stage is EventStage.DRAFT:
            return turn.act(drafts.drop(event, frozenset(people), turn.sender, turn))
        return turn.act_for_host(hosting.drop(event, people, turn))


@verb("reroll", "draft", "reroll", "reroll 12", words="re-?roll|reshuffle")
@dataclass(frozen=True)
class Reroll(EventCommand):
    @classmethod
    def read(cls, line: Line) -> Command:
        return line.surely(cls(event=line.whole_event()))

    def question(self, turn: Turn) -> NeedsYes:
        return NeedsYes(self, "reroll", lookup.draft(turn, self))

    def carry_out(self, turn: Turn) -> Result:
        return turn.act(drafts.reroll(lookup.draft(turn, self), turn.sender, turn))


@verb("mix", "draft", "mix more interest", "mix more friends", "mix 0.7", words="mix|rebalance")
@dataclass(frozen=True)
class Rebalance(EventCommand):
    balance: float

    @classmethod
    def read(cls, line: Line) -> Command:
        balance = read_balance(line)
        line.end()
        if not balance:
            raise line.verb.misused()
        return cls(*balance)

    def carry_out(self, turn: Turn) -> Result:
        event = lookup.draft(turn, self)
        if event.wish.fixed_balance is not None:
            raise Refusal("fixed_balance", event=event.id, scenario=event.wish.scenario)
        return turn.act(drafts.rebalance(event, self.balance, turn.sender, turn))
