"""The command that each of the learnt model's intents asks for, other than an answer."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from bot.actions.turn import Result, Turn
from bot.chat import commands, lookup, paraphrases
from bot.chat.commands import Command, Offer
from bot.chat.commands.base import NeedsYes, Reread
from bot.chat.grammar.likings import read_likings
from bot.chat.grammar.mentions import read_absence
from bot.chat.grammar.scanner import excerpt
from bot.chat.grammar.talk import without_asking_to_tell
from bot.chat.reading.message import parse
from bot.domain.event import Event, EventStage
from bot.errors import Refusal
from bot.store.preferences import Kind
from bot.understanding.intents import Intent, Situation
from bot.understanding.interpreter import Guess

_HARMLESS: dict[Intent, Callable[[str], Command]] = {
    "ask_where": lambda text: commands.AskAbout("where", text),
    "ask_when": lambda text: commands.AskAbout("when", text),
    "ask_length": lambda text: commands.AskAbout("length", text),
    "ask_guests": lambda text: commands.AskAbout("who", text),
    "ask_person": commands.AskWhy,
    "see_invitation": lambda _: commands.Preview(),
    "ask_status": lambda _: commands.Status(),
    "ask_whats_on": lambda _: commands.WhatsOn(),
    "ask_ideas": lambda _: commands.AskIdeas(),
    "ask_bot": lambda _: commands.Help(),
    "ask_own_data": lambda _: commands.Me(),
    "greeting": lambda _: commands.Help(),
    "never_mind": lambda _: commands.NeverMind(),
    "noted": lambda _: commands.SmallTalk(),
    "thanks": lambda _: commands.SmallTalk(),
}
"""These only show something, so a likely guess is enough."""
LIKELY = 0.5
_RATINGS: dict[Intent, Command] = {
    "went_well": commands.Rate(1),
    "went_okay": commands.Rate(0),
    "went_badly": commands.Rate(-1),
}
_FOR_ALL = re.compile(r"(?i)\b(?:for|seat|pair(?: up)?|match|split) every(?:one|body)\b")
_PLUS_ONE = re.compile(
    r"(?i)plus.?one|\bbring\w* (?:along )?(?:some(?:one|body)|(?:a|my) (?:\w*friend|partner|wife|"
    r"husband|mate|colleague|guest|sister|brother))\b"
)


@dataclass(frozen=True)
class Slip(Command):
    """What a message would mean if it were `text`, which the sender is asked about."""

    meant: Command
    text: str

    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        if isinstance(self.meant, commands.ForgetMe | Offer):
            raise Reread(self.meant if isinstance(self.meant, Offer) else Offer(self.meant))
        # A calendar's address is a secret, and a long text is of no help.
        raise NeedsYes(self.meant, "command", text=excerpt(self.text.partition("://")[0]))


@dataclass(frozen=True)
class Guessed:
    """A message, with what the model made of it."""

    turn: Turn
    text: str
    now: datetime
    situation: Situation
    guess: Guess

    def unless_sure(self, command: Command) -> Command:
        return command if self.guess.sure else Offer(command)

    def for_intent(self) -> Command | None:
        guess, text = self.guess, self.text
        if not guess.sure and self.situation.invited and guess.confidence < LIKELY:
            return None
        if guess.intent in _HARMLESS:
            return _HARMLESS[guess.intent](text) if guess.confidence >= LIKELY else None
        if guess.intent in _RATINGS:
            return _RATINGS[guess.intent] if guess.sure else None
        return self._for_hosts() or self._for_members() or self._paraphrase()

    def _paraphrase(self) -> Command | None:
        hosts = self.situation.drafting or self.situation.hosting
        typed = paraphrases.as_typed(self.turn, self.guess.intent, self.text, self.now, hosts=hosts)
        if typed and self.guess.confidence >= LIKELY:
            return Slip(parse(typed, self.now), typed)
        return None

    def _for_hosts(self) -> Command | None:
        """A guess never sends or cancels without a yes."""
        drafting, hosting = self.situation.drafting, self.situation.hosting
        match self.guess.intent:
            case "plan":
                return self._plan()
            case "approve" if drafting:
                return Offer(commands.Send())
            case "other_guests" if drafting:
                return self.unless_sure(commands.Reroll())
            case "amend" if drafting or hosting:
                raise Refusal("unread_change")
            case "cancel_event" if drafting or hosting:
                return Offer(commands.Cancel())
            case "stop_inviting" if hosting:
                return self.unless_sure(commands.Arrange("stop inviting"))
            case "open_up" if drafting or hosting:
                return Offer(commands.Arrange("open"))
            case "add_note" | "tell_guests" if drafting:
                return Offer(commands.Note(without_asking_to_tell(self.text)))
            case "add_note" | "tell_guests" | "tell_host" if hosting and not self.situation.seated:
                return Offer(commands.Tell(without_asking_to_tell(self.text), names=()))
        return None

    def _plan(self) -> Command:
        if _FOR_ALL.search(self.text) and self.turn.from_admin:
            return commands.Help("rounds")
        plan = commands.Plan.requested(self.text, self.now, like=self._to_repeat())
        clear = plan.plan.wish.topic and not self.situation.invited
        return plan if clear else self.unless_sure(plan)

    def _to_repeat(self) -> Event | None:
        if not re.search(r"(?i)\b(?:again|repeat)\b", self.text):
            return None
        hosted = lookup.run_by_sender(self.turn, stages=[EventStage.OVER])
        return max(hosted, key=lambda event: event.starts, default=None)

    def _for_members(self) -> Command | None:
        text = self.text
        match self.guess.intent:
            case "tell_host" | "amend" if self.situation.invited or self.situation.seated:
                allowed = any(e.arrangements.plus_ones for e in lookup.attending(self.turn))
                brings = allowed and _PLUS_ONE.search(text)
                words = without_asking_to_tell(text)
                return Offer(commands.PlusOne() if brings else commands.TellHost(words))
            case "like" | "dislike" if any(read_likings(text)):
                return self.unless_sure(commands.Like(text))
            case "away" if lookup.named_in(self.turn, text.partition(" ")[0]):
                return None  # `Ben is away next week`
            case "away" if absence := read_absence(text, self.now):
                return self.unless_sure(commands.SetBusy(absence))
            case "avoid" | "befriend" if names := lookup.named_in(self.turn, text):
                kind: Kind = "avoid" if self.guess.intent == "avoid" else "friend"
                return Offer(commands.Relate(kind, names))
            case "join":
                return Offer(commands.Join(text))
            case "leave":
                return Offer(commands.Stop())
            case "undo":
                return self.unless_sure(commands.Undo())
        return None
