"""Commands that keep a conversation going: questions about an event, `undo` and small talk."""

from dataclasses import dataclass
from typing import Literal

from bot.actions import undoing
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import Command, EventCommand, NeedsYes, verb, whole
from bot.chat.commands.overview import ListEvents, Status
from bot.chat.commands.telling import TellHost
from bot.domain.event import SEATED, Event, GuestState
from bot.domain.guest_list import Guest, Reason
from bot.errors import Refusal
from bot.messages import replies, to_guests, to_hosts
from bot.scoring.words import fold, words
from bot.store import dialogue


@dataclass(frozen=True)
class AskAbout(EventCommand):
    asked: Literal["where", "when", "length", "who", "why"]
    text: str = ""
    """The question as typed, in case only the host can answer it."""

    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        hosted = lookup.run_by_sender(turn, self.event)
        theirs = [e for e in lookup.attending(turn, self.event) if e not in hosted]
        if not (theirs or hosted):
            theirs = lookup.invited_to(turn, self.event)[-1:]
        candidates = theirs if self.asked == "why" else theirs + hosted
        if not candidates:
            return ListEvents().carry_out(turn)
        event = lookup.one_of(
            lookup.by_topic(candidates, self.text, turn, or_day=True) or candidates
        )
        if event in hosted and self.asked == "who":
            return Status(event=event.id).carry_out(turn)
        if event not in hosted and self.asked == "where" and not event.place and event.host:
            raise NeedsYes(TellHost(self.text, event=event.id), "no place", event)
        return turn.reply(to_guests.Particulars(self.asked), event)


@dataclass(frozen=True)
class AskWhy(EventCommand):
    """A host asks about one of their guests. With no name in the text, it is about all of them."""

    text: str

    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        hosted = lookup.run_by_sender(turn, self.event)
        if not hosted or "me" in words(self.text)[-2:]:
            return AskAbout("why", event=self.event).carry_out(turn)
        named = {event.id: self._named(turn, event) for event in hosted}
        event = next((each for each in reversed(hosted) if named[each.id]), hosted[-1])
        chosen = (event.invitations[person] for person in named[event.id] or event.guests(*SEATED))
        guests = (
            Guest(i.person, 0, (), i.why or Reason(requested=True), i.newcomer) for i in chosen
        )
        return turn.reply(to_hosts.Reasons(tuple(guests)), event)

    def _named(self, turn: Turn, event: Event) -> list[str]:
        typed = set(words(fold(self.text)))
        return [p for p in event.invitations if not typed.isdisjoint(words(fold(turn.name(p))))]


@verb("undo", "me", words=whole("undo(?: (?:that|it))?"))
@dataclass(frozen=True)
class Undo(Command):
    affects = "nothing"

    def question(self, turn: Turn) -> NeedsYes:
        return NeedsYes(self, "undo")

    def carry_out(self, turn: Turn) -> Result:
        return undoing.undo(turn)


@verb("never mind", "", words=whole(r"never\s*mind|nvm|forget (?:it|that)"))
@dataclass(frozen=True)
class NeverMind(Command):
    """It drops the open question, and nothing else."""

    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        had_question = dialogue.pending(turn.db, turn.sender, turn.now) is not None
        dialogue.drop_question(turn.db, turn.sender)
        return turn.reply(replies.Dropped(had_question))


@dataclass(frozen=True)
class SmallTalk(EventCommand):
    """Thanks need no reply. But if an invitation is open, the words may have been meant for it."""

    puzzling: bool = False

    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        if still_asking := ask_again(turn, self.event, puzzled=self.puzzling):
            return still_asking
        if self.puzzling:
            raise Refusal("not_understood")
        return []


def ask_again(turn: Turn, number: int | None = None, *, puzzled: bool = False) -> Result:
    """About the latest invitation that the sender has yet to answer, if there is one."""
    theirs = lookup.attending(turn, number)
    unanswered = [e for e in theirs if e.invitations[turn.sender].state is GuestState.INVITED]
    return turn.reply(to_guests.StillAsking(puzzled), unanswered[-1]) if unanswered else []
