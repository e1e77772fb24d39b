"""Commands by which a host shares an event, passes it on, or says afterwards who came."""

from dataclasses import dataclass

from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import Command, EventCommand, Line, verb, whole
from bot.chat.grammar.values import read_list
from bot.domain.event import INVOLVED, EventStage, GuestState
from bot.errors import Refusal
from bot.events import drafts, handover, hosting
from bot.events.change import Change
from bot.store import events


def _one_name(line: Line) -> str:
    names = read_list(line.rest)
    if len(names) != 1:
        raise line.verb.misused()
    return names[0]


def _may_host(turn: Turn, person: str) -> str:
    if not turn.may_write_to(person) or turn.availability([person]).restricted():
        raise Refusal("not_available", person=person)
    return person


@verb("cohost", "sharing", "cohost Ben", words="(?:add )?co-?host")
@verb("uncohost", "sharing", "uncohost Ben", words="(?:un|remove )co-?host")
@dataclass(frozen=True)
class Cohost(EventCommand):
    name: str
    undo: bool = False

    @classmethod
    def read(cls, line: Line) -> Command:
        return cls(_one_name(line), undo=line.verb.name == "uncohost")

    def carry_out(self, turn: Turn) -> Result:
        """Someone who is not at the table yet is invited."""
        event = lookup.with_guests(turn, lookup.hosted(turn, self, drafts_first=True))
        (person,) = lookup.others(turn, [self.name], event.host, likely=event.invitations)
        change = Change(event, turn)
        if not self.undo and event.stage is EventStage.DRAFT:
            change = drafts.add(event, frozenset([_may_host(turn, person)]), turn.sender, turn)
        elif not self.undo and _may_host(turn, person) not in event.guests(*INVOLVED):
            change = hosting.add(event, [person], turn.unavailable_by_name(event, [person]), turn)
        handover.set_cohost(change, person, undo=self.undo)
        return turn.act_for_host(change)


@verb("hand over", "sharing", "hand over to Ben", words=r"hand\s*(?:it )?over(?: to)?")
@dataclass(frozen=True)
class HandOver(EventCommand):
    name: str

    @classmethod
    def read(cls, line: Line) -> Command:
        event = line.event(r"#?(\d{1,9}) to")
        return cls(_one_name(line), event=event)

    def carry_out(self, turn: Turn) -> Result:
        event = lookup.with_guests(turn, lookup.sent(turn, self))
        (heir,) = lookup.others(turn, [self.name], event.host, likely=event.invitations)
        return turn.act_for_host(handover.offer(event, _may_host(turn, heir), turn))


@verb("take over", "sharing", words="take (?:it )?over")
@verb("don't take over", "sharing", words="don'?t take (?:it )?over")
@dataclass(frozen=True)
class TakeOver(EventCommand):
    agrees: bool

    affects = "answer"

    @classmethod
    def read(cls, line: Line) -> Command:
        return cls(line.verb.name == "take over", event=line.whole_event())

    @property
    def brings_messages(self) -> bool:
        return self.agrees

    def carry_out(self, turn: Turn) -> Result:
        offered = [e for e in events.offered_to(turn.db, turn.sender) if self.event in (None, e.id)]
        event = lookup.only(offered, Refusal("nothing_to_take_over"))
        return turn.act((handover.take_over if self.agrees else handover.turn_down)(event, turn))


@verb("everyone came", "sharing", words=whole("(?:everyone|everybody|they all|all) came"))
@verb(
    "came", "sharing", "came Ben, Chloe", words=r"(?:came|attended)(?! (?:down|up|back|in|out)\b)"
)
@verb(
    "absent",
    "sharing",
    "absent Ben",
    words=r"absent|no[-\s]?shows?|(?:everyone|everybody|all) (?:came )?(?:but|except)",
)
@dataclass(frozen=True)
class Attendance(EventCommand):
    names: tuple[str, ...]
    came: bool
    """Whether those who are named did. Everyone else who had said yes did the opposite."""

    @classmethod
    def read(cls, line: Line) -> Command:
        names = read_list(line.rest)
        if not names and line.verb.name != "everyone came":
            raise Refusal("who_was_absent") if line.verb.name == "absent" else line.verb.misused()
        return cls(names, came=line.verb.name == "came")

    def carry_out(self, turn: Turn) -> Result:
        if self.event is None:
            mine = lookup.run_by_sender(turn, stages=[EventStage.OPEN, EventStage.OVER])
            begun = sorted((e for e in mine if e.starts <= turn.now), key=lambda e: e.starts)
        else:
            begun = [lookup.with_guests(turn, lookup.numbered(turn, self.event))]
        event = lookup.only(begun[-1:], Refusal("nothing_held"))
        if event.stage not in (EventStage.OPEN, EventStage.OVER) or event.starts > turn.now:
            raise Refusal("nothing_held")
        likely = event.guests(GuestState.CONFIRMED)
        people = [lookup.person(turn, name, likely) for name in self.names]
        guests = [person for person in people if person != event.host]
        return turn.act_for_host(hosting.record_attendance(event, guests, self.came, turn))
