"""Commands for the people at a round's table."""

from dataclasses import dataclass, replace
from datetime import datetime

from bot.actions import relaying
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import SHOW, Command, EventCommand, Line, NeedsYes, verb, whole
from bot.chat.commands.planning import still_ahead
from bot.chat.commands.taking_part import ShowRound, rounds_known
from bot.chat.grammar.moments import Times, read_move
from bot.chat.grammar.scanner import END, unquote
from bot.domain.event import Event, EventStage
from bot.errors import Refusal
from bot.events import table_times, tables
from bot.messages import Notice, replies, to_tables
from bot.messages.policy import FEEDBACK_WINDOW
from bot.store import events

_TABLE = "(?:my|the|our) table"


def tables_of_sender(turn: Turn, number: int | None = None) -> list[Event]:
    """Those ahead, and those that were lately."""
    theirs = events.tables_with(turn.db, turn.sender, turn.now - FEEDBACK_WINDOW)
    return [table for table in theirs if number in (None, table.id)]


def _current(turn: Turn, number: int | None) -> Event:
    theirs = tables_of_sender(turn, number)
    ahead = [table for table in theirs if table.stage in (EventStage.OPEN, EventStage.CHOOSING)]
    return lookup.only(ahead or theirs[-1:], Refusal("no_table"))


def _choosing(turn: Turn, number: int | None) -> Event:
    theirs = tables_of_sender(turn, number)
    choosing = [table for table in theirs if table.stage is EventStage.CHOOSING]
    return lookup.only(choosing, Refusal("table_has_time" if theirs else "no_table"))


@verb("my table", "rounds", words=whole(f"{SHOW}table|who(?:'s| is) (?:at|on) {_TABLE}"))
@dataclass(frozen=True)
class MyTable(EventCommand):
    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        if not tables_of_sender(turn, self.event) and (known := rounds_known(turn)):
            return ShowRound(known[0].id).carry_out(turn)
        table = _current(turn, self.event)
        if len(table.company) < 2:
            return ShowRound(table.round or 0).carry_out(turn)
        return turn.reply(to_tables.YourTable(), table)


@verb(
    "tell my table",
    "rounds",
    "tell my table I'm by the window",
    words=f"(?:tell|ask|message|write to) {_TABLE}",
)
@dataclass(frozen=True)
class TellTable(EventCommand):
    text: str

    @classmethod
    def read(cls, line: Line) -> Command:
        line.take(",|that(?= (?:i|we|it|the)\\b)")
        if not (text := unquote(line.rest)):
            raise line.verb.misused()
        return cls(text)

    def question(self, turn: Turn) -> NeedsYes:
        table = _current(turn, self.event)
        to = [person for person in table.company if person != turn.sender]
        return NeedsYes(replace(self, event=table.id), "tell", table, to=to, text=self.text)

    def carry_out(self, turn: Turn) -> Result:
        table = _current(turn, self.event)
        others = tuple(person for person in table.company if person != turn.sender)
        if not others:
            raise Refusal("no_table")
        relaying.check_limit(turn)
        words = to_tables.TableSays(lookup.spelled_out(turn, self.text), turn.sender)
        pressing = table.times and table.ends > turn.now
        turn.send(
            [
                Notice.about(table, p, words) if pressing else Notice(p, words, table.id)
                for p in others
            ]
        )
        return turn.reply(replies.PassedOn(others), table)


@dataclass(frozen=True)
class PickTimes(EventCommand):
    suit: tuple[int, ...]

    urgent = True

    def carry_out(self, turn: Turn) -> Result:
        return turn.act(table_times.vote(_choosing(turn, self.event), turn.sender, self.suit, turn))


@verb("suggest", "rounds", "suggest thursday 3pm", words=r"suggest(?! (?:some|a|me)\w*\b)|propose")
@dataclass(frozen=True)
class SuggestTime(EventCommand):
    times: Times

    @classmethod
    def read(cls, line: Line) -> Command:
        if line.sees(END):
            raise line.verb.misused()
        return cls(read_move(line.rest, line.now))

    def answered(self, reply: str, now: datetime) -> Command | None:
        times = self.times.answered(reply, now)
        return replace(self, times=times) if times else None

    def carry_out(self, turn: Turn) -> Result:
        result: Result = []
        number = _choosing(turn, self.event).id
        for time in still_ahead(turn, tuple(slot.start for slot in self.times.settle())):
            table = _current(turn, number)
            if table.stage is EventStage.CHOOSING:
                result = turn.act(table_times.suggest(table, turn.sender, time, turn))
        return result


@verb("we met", "rounds", words=whole(r"(?:yes,? )?we (?:met|did(?: meet)?)(?: up)?"))
@verb(
    "we didn't meet",
    "rounds",
    words=whole(r"(?:no,? )?(?:we (?:didn'?t|did not|never) ?(?:meet|met)?(?: up)?|i missed it)"),
)
@dataclass(frozen=True)
class Met(EventCommand):
    met: bool

    urgent = True

    @classmethod
    def read(cls, line: Line) -> Command:
        return cls(line.verb.name == "we met")

    def question(self, turn: Turn) -> NeedsYes:
        table = self._table(turn)
        return NeedsYes(replace(self, event=table.id), "met", table, met=self.met)

    def carry_out(self, turn: Turn) -> Result:
        return turn.act(tables.say_if_met(self._table(turn), turn.sender, self.met, turn))

    def _table(self, turn: Turn) -> Event:
        """A table that chooses its own time may have met without telling the bot when."""
        theirs = tables_of_sender(turn, self.event)
        begun = [table for table in theirs if not tables.is_ahead(table, turn.now)]
        unsaid = [table for table in begun if table.invitations[turn.sender].attended is None]
        untimed = [table for table in theirs if table.stage is EventStage.CHOOSING]
        return lookup.only(unsaid or untimed or begun[-1:], Refusal("nothing_met"))
