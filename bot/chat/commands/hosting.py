"""Commands by which a host changes the time, place or size of an event, or calls it off."""

from dataclasses import dataclass, replace
from datetime import datetime

from bot import limits
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import (
    SET,
    Command,
    EventCommand,
    Line,
    NeedsYes,
    verb,
)
from bot.chat.commands.planning import still_ahead, workable_times
from bot.chat.grammar.days import MONTH, WEEKDAY
from bot.chat.grammar.moments import Times, read_move
from bot.chat.grammar.plan import check_length
from bot.chat.grammar.scanner import END, NUMBER, phrase
from bot.chat.grammar.values import PEOPLE, group_size, within
from bot.domain.event import (
    EventStage,
)
from bot.errors import Refusal
from bot.events import drafts, hosting, moving


@verb(
    "move",
    "host",
    "move friday 8pm",
    words=r"move|reschedule|postpone|(?:set|change) (?:the )?(?:time|date)|when(?= \S+ \d)",
)
@dataclass(frozen=True)
class Move(EventCommand):
    times: Times

    @classmethod
    def read(cls, line: Line) -> Command:
        """Guests hear of it at once, so an hour that could be morning or evening is asked about."""
        day_ahead = rf"to|{WEEKDAY}|today|tonight|tomorrow|next|this|\d\d?\w* {MONTH}|\d{{4}}-\S+"
        event = line.event(rf"(\d{{1,9}})(?= (?:{day_ahead})\b)")
        line.take("it|the event")
        line.take("to|for")
        if line.sees(END):
            raise line.verb.misused()
        return line.surely(cls(read_move(line.rest.rstrip("?"), line.now), event=event))

    def answered(self, reply: str, now: datetime) -> Command | None:
        times = self.times.answered(reply, now)
        return replace(self, times=times) if times else None

    def question(self, turn: Turn) -> NeedsYes:
        event = lookup.hosted(turn, self)
        times = [slot.start for slot in self.times.settle()]
        return NeedsYes(replace(self, event=event.id), "change", event, times=times)

    def carry_out(self, turn: Turn) -> Result:
        event, slots = lookup.hosted(turn, self), self.times.settle()
        times = tuple(slot.start for slot in slots)
        duration = check_length(next((slot.length for slot in slots if slot.length), None))
        if event.stage is EventStage.DRAFT:
            times = workable_times(turn, times)
            return turn.act(drafts.move(event, times, duration, turn.sender, turn))
        if len(times) > 1:
            raise Refusal("one_time_only")
        return turn.act_for_host(moving.move(event, still_ahead(turn, times)[0], duration, turn))


_NO_PLACE = "is|was|looks|sounds|seems|works|does(?:n.?t| not)|should|must|needs|an order"
"""After `place`, these make a sentence, and name no place."""


@verb("place", "host", "place the library", words=rf"{SET}(?:place|venue|location)(?!.*\?$)")
@dataclass(frozen=True)
class Place(EventCommand):
    text: str

    @classmethod
    def read(cls, line: Line) -> Command:
        event = line.event(r"(\d{1,9})(?= (?:the|to|at|my)\b)")
        if not line.take("is now|to|at") and line.sees(_NO_PLACE):
            raise line.verb.misused()
        if text := phrase(line.rest):
            return cls(within(text, limits.PLACE_LENGTH, "place"), event=event)
        raise line.verb.misused()

    def carry_out(self, turn: Turn) -> Result:
        text = lookup.spelled_out(turn, self.text)
        return turn.act_for_host(
            hosting.set_place(lookup.hosted(turn, self, until_end=True), text, turn)
        )


@verb("size", "host", "size 8", words=f"{SET}size|resize")
@dataclass(frozen=True)
class Resize(EventCommand):
    size: int

    @classmethod
    def read(cls, line: Line) -> Command:
        match = line.take(rf"(?:to )?(-?{NUMBER})(?: {PEOPLE})?")
        line.end()
        if not match:
            raise line.verb.misused()
        return cls(group_size(match[1]))

    def carry_out(self, turn: Turn) -> Result:
        event = lookup.hosted(turn, self)
        if event.stage is EventStage.DRAFT:
            return turn.act(drafts.resize(event, self.size, turn.sender, turn))
        return turn.act_for_host(hosting.resize(event, self.size, turn))


@verb(
    "cancel",
    "host",
    "cancel",
    "cancel 12",
    words=r"cancel(?! (?:me|my (?:rsvp|seat|spot|place))\b)",
)
@dataclass(frozen=True)
class Cancel(EventCommand):
    sure: bool = False

    @classmethod
    def read(cls, line: Line) -> Command:
        return line.surely(cls(event=line.whole_event()))

    def question(self, turn: Turn) -> NeedsYes:
        event = lookup.hosted(turn, self, until_end=True)
        begun = event.stage is not EventStage.DRAFT and event.starts <= turn.now
        return NeedsYes(Cancel(sure=True, event=event.id), "cancel", event, begun=begun)

    def carry_out(self, turn: Turn) -> Result:
        """Once it has begun, guests may be on their way, so the bot asks first."""
        event = lookup.hosted(turn, self, until_end=True)
        if event.stage is EventStage.OPEN and event.starts <= turn.now and not self.sure:
            raise self.question(turn)
        return turn.act_for_host(hosting.cancel(event, turn))
