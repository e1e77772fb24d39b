"""A `yes`, a number or a question reads the same for an event and for a round. Which is meant?"""

import re
from collections.abc import Sequence
from datetime import date, datetime
from functools import cached_property

from bot.actions import taking_part
from bot.actions.turn import Turn
from bot.chat import commands, lookup
from bot.chat.commands import Command, EventCommand, Offer
from bot.chat.commands.at_table import tables_of_sender
from bot.chat.commands.taking_part import (
    ShowRound,
    WhichAnswer,
    rounds_for,
    rounds_known,
    rounds_named,
)
from bot.chat.grammar.mentions import mentioned_days
from bot.chat.reading.replies import agreement, plain, read_reply
from bot.domain.event import DECIDING, Event, EventStage
from bot.domain.rounds import Part, Round, RoundStage
from bot.errors import Refusal
from bot.events import tables
from bot.store import dialogue, events, rounds, series


class Involvement:
    """What the sender has to do with rounds. A reply to a message narrows it to that one's."""

    def __init__(self, turn: Turn, event: int | None = None, round_: int | None = None) -> None:
        self.tables = [t for t in tables_of_sender(turn, event) if round_ in (None, t.round)]
        if event:
            round_ = events.round_at(turn.db, event, turn.sender, otherwise=round_)
        self.rounds = [rounds.get(turn.db, round_)] if round_ else []
        self.certain = bool(self.rounds)
        """The message is known to be about it."""
        if not (event or round_):
            self.rounds = rounds_known(turn)
        self.unanswered = [
            it
            for it in self.rounds
            if it.stage is RoundStage.ASKING
            and taking_part.participant(turn, it).part is Part.ASKED
        ]
        self.choosing = [t for t in self.tables if t.stage is EventStage.CHOOSING]
        self.to_vote = [
            t for t in self.choosing if any(turn.sender not in o.heard for o in t.table.options)
        ]
        self.held = [t for t in self.tables if not tables.is_ahead(t, turn.now)]
        self.to_report = [t for t in self.held if t.invitations[turn.sender].attended is None]

    def __bool__(self) -> bool:
        return bool(self.rounds or self.tables)


def unless_out_of_place(turn: Turn, command: Command, text: str) -> Command | Refusal:
    """From someone who has no round, `the table` or `never again` is about something else."""
    if not isinstance(command, _OF_ROUNDS) or re.search(r"(?i)\brounds?\b", text):
        return command
    if isinstance(command, commands.AnswerRound) and rounds_for(turn):
        return command
    if tables_of_sender(turn, getattr(command, "event", None)):
        return command
    has_events = lookup.invited_to(turn) or lookup.run_by_sender(turn)
    match command:
        case commands.TellTable() if has_events:
            return commands.Tell(command.text, names=(), event=command.event)
        case commands.MyTable() if has_events:
            return commands.AskAbout("who", text, event=command.event)
    return Refusal("not_understood") if has_events else command


def refuse_changing_a_round(turn: Turn, text: str) -> None:
    """Or else `place round 3 the canteen` would move an event to a place of that name."""
    meant = _CHANGING_A_ROUND.match(text) if turn.from_admin else None
    if meant and rounds.find(turn.db, int(meant[1])):
        raise Refusal("round_is_fixed", round=int(meant[1]))


def redirect(turn: Turn, command: Command, text: str, now: datetime, round_: int | None) -> Command:
    """The same command, unless it is for a round. `round_` is that of a message replied to."""
    guess = command.guess if isinstance(command, Offer) else command
    event = guess.event if isinstance(guess, EventCommand) else None
    if isinstance(guess, commands.Reply) and event is None:
        prompt = dialogue.prompt(turn.db, turn.sender, turn.now)
        event = prompt.event if prompt else None
    if not isinstance(guess, _REDIRECTED) or not (part := Involvement(turn, event, round_)):
        return command
    if part.to_report and _MISSED.search(text) and not isinstance(guess, commands.Tell):
        return Offer(commands.Met(False)) if lookup.invited_to(turn) else commands.Met(False)
    meant = _Redirection(turn, now, part).command(guess)
    if meant is None:
        return command
    needs_yes = isinstance(meant, commands.AnswerRound | commands.Met | commands.TellTable)
    return Offer(meant) if isinstance(command, Offer) and needs_yes else meant


_CHANGING_A_ROUND = re.compile(
    r"(?i)(?:please |(?:can|could) (?:you|we) )?(?:move|reschedule|postpone|change|edit|place|size)"
    r" (?:the \w+ )?(?:of |for )?round #?(\d{1,9})\b"
)
_MISSED = re.compile(
    r"(?i)\b(?:nobody|no.one) (?:else )?(?:came|show|turn)|fell through|\b(?:didn.?t|did not|"
    r"couldn.?t|never) (?:meet|met|manage|make it|go|happen|show|turn up|find)"
)
_OF_ROUNDS = (
    commands.AnswerRound, commands.Met, commands.MyTable, commands.SuggestTime, commands.TellTable,
)  # fmt: skip
_REDIRECTED = (
    commands.Answer, commands.AskAbout, commands.AskWhy, commands.Cancel, commands.Numbers,
    commands.Rate, commands.Reply, commands.Skip, commands.SmallTalk, commands.Status,
    commands.Tell, commands.TellHost,
)  # fmt: skip


class _Redirection:
    def __init__(self, turn: Turn, now: datetime, part: Involvement) -> None:
        self._turn, self._now, self._part = turn, now, part
        self._round = part.rounds[0].id if len(part.rounds) == 1 else None
        self._table = part.tables[0].id if len(part.tables) == 1 else None

    @cached_property
    def _invitations(self) -> list[Event]:
        return [] if self._part.certain else lookup.invited_to(self._turn)

    @cached_property
    def _has_events(self) -> bool:
        turn = self._turn
        others = lookup.attending(turn) or lookup.run_by_sender(turn)
        return bool(others) and not self._part.certain

    def command(self, given: Command) -> Command | None:
        """None if it is meant for an event."""
        part = self._part
        match given:
            case commands.Answer():
                return self._answer(given)
            case commands.Numbers(values=values) if part.choosing and not self._in_poll():
                return commands.PickTimes(values, event=self._table)
            case commands.Rate() if part.to_report and not self._may_rate():
                return commands.Met(True, event=self._table)
            case commands.Rate(agrees=True) if not self._may_rate():
                return self._answer(commands.Answer("yes", casual=True))
            case commands.Skip(dates=None, series=None) if part.rounds:
                return self._skip()
            case commands.Reply(text=text) if part.certain and part.tables:
                return self._reply(text)
        return None if self._has_events else self._for_want_of_events(given)

    def _for_want_of_events(self, given: Command) -> Command | None:
        part = self._part
        match given:
            case commands.Status() if self._turn.from_admin:
                return commands.ListRounds()
            case commands.AskAbout() | commands.AskWhy() | commands.Status():
                return ShowRound(part.rounds[0].id) if part.rounds else commands.MyTable()
            case commands.SmallTalk(puzzling=True) if part.unanswered:
                return ShowRound(part.unanswered[0].id, puzzled=True)
            case commands.Cancel() if part.rounds:
                return Offer(commands.AnswerRound("no", self._round))
            case commands.Tell(text=text, names=()) if part.tables:
                return commands.TellTable(text, event=self._table)
            case commands.Tell(text=text) | commands.TellHost(text=text) if part.tables:
                return Offer(commands.TellTable(text, event=self._table))
            case commands.TellHost() if part.rounds:
                return ShowRound(part.rounds[0].id, puzzled=True)
        return None

    def _skip(self) -> Command:
        """A host's `skip` calls off a date of their series, so it must not be guessed."""
        turn, it = self._turn, self._part.rounds[0]
        for own in () if self._part.certain else series.hosted_by(turn.db, turn.sender):
            typed = f"skip series {own.id}", f"no round {it.id}"
            return WhichAnswer((own.wish.topic, it.wish.topic), typed)
        return commands.AnswerRound("no", self._round)

    def _reply(self, text: str) -> Command:
        """After a word from the table, a bare `no` is for them, and `I can't come` is not."""
        said = read_reply(text)
        if isinstance(said, commands.Answer) and said.reply == "no" and agreement(text) is None:
            return Offer(commands.AnswerRound("no", self._round))
        return commands.TellTable(text, event=self._table)

    def _answer(self, answer: commands.Answer) -> Command | None:
        part, sender = self._part, self._turn.sender
        invitations = [e for e in self._invitations if e.times[-1] > self._turn.now]
        deciding = [e for e in invitations if e.invitations[sender].state in DECIDING]
        awaited = part.unanswered or part.to_vote or part.to_report
        for_event = lookup.by_topic(invitations, answer.text, self._turn, or_day=True)
        named = self._named(answer.text)
        if bool(for_event) != bool(named):
            return self._for_rounds(answer, named) if named else None
        if awaited and not deciding:
            return self._for_rounds(answer, part.rounds)
        if (deciding and not awaited) or (not part.certain and self._waits_elsewhere(answer)):
            return None
        if invitations and part.rounds and (awaited or not answer.casual):
            event, it = (deciding or invitations)[-1], part.rounds[0]
            typed = f"{answer.reply} {event.id}", f"{answer.reply} round {it.id}"
            return WhichAnswer((event.wish.topic, it.wish.topic), typed)
        return None if invitations else self._for_rounds(answer, part.rounds)

    def _for_rounds(self, answer: commands.Answer, meant: Sequence[Round]) -> Command | None:
        part, reply = self._part, answer.reply
        if not part.unanswered:
            if part.choosing and (vote := self._vote(answer, (part.to_vote or part.choosing)[0])):
                return vote
            if (part.to_report or (part.held and not meant)) and reply != "maybe":
                corrects = answer.casual and not part.to_report
                return commands.SmallTalk() if corrects else commands.Met(reply == "yes")
        if not meant:
            return None
        number = meant[0].id if len(meant) == 1 else None
        command = commands.AnswerRound(reply, number, answer.casual, answer.guessed)
        days = self._days(answer.text, [self._day(it.starts) for it in meant])
        other_day = days and not any(it.window or self._day(it.starts) in days for it in meant)
        return Offer(command) if other_day and reply != "maybe" else command

    def _vote(self, answer: commands.Answer, table: Event) -> Command | None:
        """A plain yes or no is about the times that they have not answered yet."""
        options, sender = dict(enumerate(table.table.options, 1)), self._turn.sender
        words, suiting = plain(answer.text), set(table.table.suiting(sender))
        days = self._days(answer.text, [self._day(each.time) for each in options.values()])
        meant = {at for at, each in options.items() if self._day(each.time) in days}
        if days and (answer.reply != "yes" or not meant):
            raise Refusal("which_table_times", count=len(options))
        if words in ("all", "none"):
            suiting = set(options) if words == "all" else set()
        elif answer.reply == "yes" and (
            days or (table in self._part.to_vote and not answer.casual)
        ):
            suiting |= meant or {at for at, each in options.items() if sender not in each.heard}
        elif not (agreement(answer.text) is False and table in self._part.to_vote):
            return None
        return commands.PickTimes(tuple(sorted(suiting)), event=table.id)

    def _named(self, text: str) -> list[Round]:
        """By its topic or its weekday."""
        by_topic = rounds_named(self._part.rounds, text)
        return [
            it
            for it in self._part.rounds
            if it in by_topic
            or (not it.window and f"{self._day(it.starts):%A}".lower() in text.lower())
        ]

    def _waits_elsewhere(self, answer: commands.Answer) -> bool:
        """A yes may be for a draft of their own, or for `How was it?`."""
        turn = self._turn
        drafts = answer.reply == "yes" and lookup.own_drafts(turn)
        return bool(drafts) or (answer.casual and self._may_rate())

    def _in_poll(self) -> bool:
        return any(event.stage is EventStage.POLL for event in self._invitations)

    def _may_rate(self) -> bool:
        lately = [] if self._part.certain else lookup.lately_invited_to(self._turn)
        return bool(lookup.unrated(self._turn, lately))

    def _days(self, text: str, among: list[date]) -> tuple[date, ...]:
        return mentioned_days(text, self._now, among) if text else ()

    def _day(self, time: datetime) -> date:
        return time.astimezone(self._now.tzinfo).date()
