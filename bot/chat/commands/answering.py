"""A guest's answers, and which invitation each is for. They open with no verb of their own."""

import re
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from bot.actions import relaying
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import (
    Command,
    EventCommand,
    NeedsYes,
    Offer,
    Reread,
    carry_out,
)
from bot.chat.commands.drafting import Send
from bot.chat.grammar.mentions import mentioned_days
from bot.domain.event import (
    DECIDING,
    INVOLVED,
    SENT,
    Event,
    EventStage,
    GuestState,
    Rsvp,
)
from bot.errors import Refusal
from bot.events import answers, joining, polls
from bot.messages import replies

_ABOUT_TIME = re.compile(
    r"(?i)\b(?:can'?t|cannot|busy|away|work\w*|plans|sick|ill|unwell|holiday|vacation|town|free|"
    r"have to|available|booked|(?:next|another) time)\b"
)
"""A no with one of these words is about the time, and not about the topic."""
RATINGS = {"yes": 1, "maybe": 0, "no": -1}


@dataclass(frozen=True)
class Answer(EventCommand):
    reply: Rsvp
    casual: bool = False
    """`ok` or a thumb, which may only acknowledge the last message. It takes back no answer."""
    tepid: bool = False
    """A bare `ok`, which as a rating means `okay`."""
    text: str = ""
    """As typed, where it may name a day: `can't do friday` answers only for a time on that day."""
    remark: str = ""
    """What the host should hear besides."""
    guessed: bool = False
    """The model read it, so it gives up no seat without a yes."""

    urgent = True
    affects = "answer"

    @property
    def brings_messages(self) -> bool:
        return self.reply != "no" and not self.casual

    def question(self, turn: Turn) -> NeedsYes:
        event = lookup.only(
            lookup.attending(turn, self.event) or lookup.lately_invited_to(turn, self.event)[-1:],
            Refusal("no_invitation", event=self.event, drafting=False),
        )
        seated = event.invitations[turn.sender].state is GuestState.CONFIRMED
        agreed = replace(self, guessed=False, text="", event=event.id)
        return NeedsYes(agreed, "answer", event, reply=self.reply, seated=seated)

    def carry_out(self, turn: Turn) -> Result:
        guest, invited_to = turn.sender, lookup.lately_invited_to(turn, self.event)
        if self.event and not invited_to and self.reply == "yes" and _polls(turn, None):
            return Numbers((self.event,)).carry_out(turn)  # "yes 2" names a time, not an event
        upcoming = [e for e in invited_to if e.stage in SENT and e.times[-1] > turn.now]
        if upcoming and (days := _days_named(turn, self.text, upcoming)):
            return _answer_for_days(turn, self, upcoming, days)
        unanswered = [e for e in upcoming if e.invitations[guest].state is GuestState.INVITED]
        # "No" is an answer to "How was it?" only when it cannot be a change of mind about anything.
        may_rate = not unanswered and (self.casual or not upcoming)
        if may_rate and (to_rate := lookup.awaiting_rating(turn, invited_to)):
            rating = 0 if self.tepid else RATINGS[self.reply]
            return turn.act(answers.rate(to_rate[-1], guest, rating, turn))
        if not unanswered:
            # An "ok" may only acknowledge what the bot said last, so it takes back no answer.
            state = GuestState.SILENT if self.casual else GuestState.MAYBE
            unanswered = [e for e in upcoming if e.invitations[guest].state is state]
            if self.casual and not unanswered:
                return []
        if not upcoming and self.reply == "yes" and self.event is None and lookup.own_drafts(turn):
            raise Reread(Offer(Send()))
        if not invited_to:
            raise Refusal("no_invitation", event=self.event, drafting=False)
        named = lookup.by_topic(upcoming, self.text, turn)
        return _answer(
            turn, self, lookup.one_of(named or unanswered or upcoming or invited_to[-1:])
        )


@dataclass(frozen=True)
class Answers(Command):
    """Several in one message, each with its event."""

    each: tuple[Answer, ...]

    urgent = True
    affects = "answer"

    def carry_out(self, turn: Turn) -> Result:
        return [notice for answer in self.each for notice in carry_out(turn, answer)]


@dataclass(frozen=True)
class Numbers(EventCommand):
    """Bare numbers: the times that suit in a poll, or the event that the bot asked about."""

    values: tuple[int, ...]

    urgent = True
    affects = "answer"

    @property
    def brings_messages(self) -> bool:
        return True

    def carry_out(self, turn: Turn) -> Result:
        open_polls = _polls(turn, self.event)
        unanswered = [e for e in open_polls if e.invitations[turn.sender].state in DECIDING]
        event = lookup.only(unanswered or open_polls, Refusal("no_poll"))
        _require_no_clash(turn, event)
        return turn.act(polls.vote(event, turn.sender, self.values, turn))


@dataclass(frozen=True)
class Rate(EventCommand):
    rating: Literal[-1, 0, 1]
    agrees: bool = False
    """`okay` or `great`, which is a casual yes from someone who has nothing to rate."""

    urgent = True
    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        invited_to = lookup.lately_invited_to(turn, self.event)
        held = [event for event in invited_to if answers.can_rate(event, turn.sender, turn)]
        to_rate = lookup.awaiting_rating(turn, held)
        if self.agrees and not to_rate:
            return Answer("yes", casual=True, event=self.event).carry_out(turn)
        event = lookup.only(to_rate or held[-1:], Refusal("nothing_to_rate"))
        return turn.act(answers.rate(event, turn.sender, self.rating, turn))


def _days_of(turn: Turn, event: Event) -> list[date]:
    return [time.astimezone(turn.zone(turn.sender)).date() for time in event.times]


def _days_named(turn: Turn, text: str, upcoming: list[Event]) -> tuple[date, ...]:
    in_question = [day for event in upcoming for day in _days_of(turn, event)]
    return mentioned_days(text, turn.typed_locally, in_question) if text else ()


def _answer_for_days(
    turn: Turn, command: Answer, upcoming: list[Event], days: tuple[date, ...]
) -> Result:
    """`can't do friday` says nothing of another day's event, or of a poll's other times."""

    def options(event: Event) -> tuple[int, ...]:
        return tuple(option for option, day in enumerate(_days_of(turn, event), 1) if day in days)

    meant = [event for event in upcoming if options(event)]
    if not meant:
        # `I'll tell you tomorrow` is a maybe for any day. Of other answers, the bot cannot be sure.
        unsure = replace(command, text="")
        raise Reread(unsure if command.reply == "maybe" else Offer(unsure))
    event = lookup.one_of(meant)
    if len(options(event)) == len(event.times):
        return _answer(turn, command, event)
    if command.reply == "yes":
        return Numbers(options(event), event=event.id).carry_out(turn)
    raise Refusal("which_times")


def _answer(turn: Turn, command: Answer, event: Event) -> Result:
    theirs = event.invitations[turn.sender]
    if command.guessed and command.reply != "yes" and theirs.state is GuestState.CONFIRMED:
        raise replace(command, event=event.id).question(turn)
    if command.reply == "yes":
        _require_no_clash(turn, event)
    if command.reply == "yes" and joining.needs_approval(event, theirs):
        answers.require_upcoming(event, turn)
        change = joining.join(event, turn.sender, turn)
    else:
        busy = bool(_ABOUT_TIME.search(command.text.replace("’", "'")))
        change = answers.answer(event, turn.sender, command.reply, turn, busy=busy)
    result = turn.act(change)
    if command.remark:
        try:
            state = change[turn.sender].state
            relaying.to_host(turn, event, lookup.spelled_out(turn, command.remark), state)
        except Refusal as refusal:
            return result + turn.reply(replies.Refused.of(refusal))
        result += turn.reply(replies.PassedOn((event.host or "",), command.remark), event)
    return result


def _polls(turn: Turn, number: int | None) -> list[Event]:
    return [
        event for event in lookup.lately_invited_to(turn, number) if event.stage is EventStage.POLL
    ]


def _require_no_clash(turn: Turn, event: Event) -> None:
    """Someone who let this seat go may have been asked elsewhere since."""
    let_go = event.stage in SENT and event.invitations[turn.sender].state not in INVOLVED
    if let_go and lookup.is_booked(turn, event):
        raise Refusal("double_booked")
