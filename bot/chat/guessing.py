"""From the learnt model's intent to a command. What it is not sure of becomes a question."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from bot.actions.turn import Turn
from bot.chat import commands, lookup
from bot.chat.commands import Command, Offer
from bot.chat.grammar.corrections import read_correction
from bot.chat.grammar.likings import read_likings
from bot.chat.grammar.talk import without_asking_to_tell
from bot.chat.meanings import LIKELY, Guessed, Slip
from bot.chat.reading.message import about_event, parse, split_event
from bot.chat.reading.suggestions import mended
from bot.chat.redirecting import Involvement
from bot.domain.event import DECIDING, LIVE, EventStage, GuestState, Rsvp
from bot.errors import Refusal
from bot.store import dialogue
from bot.store.preferences import is_known_topic
from bot.understanding.intents import ANSWERS, Intent, Situation
from bot.understanding.interpreter import Interpreter

_NOT_FOR_THE_HOST: tuple[Intent, ...] = ("dislike", "avoid", "leave")
"""Such a reason for a no is told to the bot in confidence."""
_OWN_BUSINESS: tuple[Intent, ...] = (
    "plan", "cancel_event", "stop_inviting", "keep_inviting", "like", "dislike", "away", "undo",
    "leave", "join",
)  # fmt: skip
"""With the questions, these are no reply to a guest."""
_LONGEST_NOD = 4
"""In words. A nod gets no reply, so a longer message must not pass for one too easily."""
_TO_ALL = re.compile(r"(?i)\b(?:tell|remind|let|ask) (?:every\w+|them all|(?:all )?the guests)\b")
_OPEN_QUESTION = re.compile(r"(?i)(?:what|which|how)\b(?! an?\b| about\b)(?: \S+){2}")


@cache
def load_interpreter(*, semantic: bool) -> Interpreter:
    return Interpreter.load(semantic)


def guess_command(
    turn: Turn, text: str, now: datetime, unread: Refusal, *, just_asked: bool
) -> Command:
    """`unread` is the grammar's refusal, which stands if the model knows no better.

    If the bot has `just_asked` something, an unlikely guess is not worth changing the subject for.
    """
    event, bare = split_event(text)
    situation = _situation(turn)
    guess = load_interpreter(semantic=turn.settings.semantic).guess(bare, situation)
    context = _Context(turn, bare, now, situation, guess)
    command = context.command()
    if command is None and not (just_asked and guess.confidence < LIKELY):
        command = context.for_intent()
    if command is None and unread.cause != "not_understood":
        raise unread
    return about_event(command or context.fallback(), event)


def _situation(turn: Turn) -> Situation:
    theirs = lookup.lately_invited_to(turn)
    ahead = {e.invitations[turn.sender].state for e in theirs if e.stage in LIVE}
    hosted = {event.stage for event in lookup.run_by_sender(turn)}
    rounds = Involvement(turn)
    asked = bool(rounds.unanswered or rounds.to_vote)
    return Situation(
        invited=asked or not ahead.isdisjoint((*DECIDING, GuestState.SILENT)),
        seated=bool(ahead - {*DECIDING, GuestState.SILENT} or (rounds and not asked)),
        drafting=EventStage.DRAFT in hosted,
        hosting=bool(hosted - {EventStage.DRAFT}),
        asked_how_it_was=bool(rounds.to_report or lookup.awaiting_rating(turn, theirs)),
    )


@dataclass(frozen=True)
class _Context(Guessed):
    """Some readings go before the intent: a correction, a slip, a reply and an answer."""

    def command(self) -> Command | None:
        """None if it is none of those."""
        readers = (self._correction, self._slip, self._reply, self._answer)
        return next(filter(None, (read() for read in readers)), None)

    def fallback(self) -> Command:
        """Whatever a guest says may be for the host, unless it may be their answer."""
        invited = self.situation.invited
        if not invited and is_known_topic(self.turn.db, self.text.strip(" ?!.")):
            return Offer(commands.Plan.requested(self.text, self.now))
        asks = _OPEN_QUESTION.match(self.text) and self.guess.intent not in ANSWERS
        if (invited and asks) or (self.situation.seated and not invited):
            return Offer(commands.TellHost(self.text))
        return commands.SmallTalk(puzzling=True)

    def _correction(self) -> Command | None:
        """With a draft in hand, a message that is nothing but new values needs no model."""
        situation, intent = self.situation, self.guess.intent
        may_amend = intent == "amend" or not self.guess.sure or self.text.endswith("?")
        if not (situation.drafting or (situation.hosting and may_amend and intent != "plan")):
            return None
        if situation.invited and intent in ANSWERS:
            return None
        correction = read_correction(self.text, self.now)
        if correction is None:
            return None
        # In `let's not bother`, no name is meant.
        names = (*correction.with_names, *correction.without_names)
        misread = any(name.islower() and not lookup.matching(self.turn, name) for name in names)
        return None if misread and intent != "amend" else commands.Amend(correction)

    def _slip(self) -> Command | None:
        if self.guess.sure and self.guess.intent != "other":
            return None
        meant = mended(self.text, self._interpreter.is_a_word)
        try:
            command = parse(meant, self.now) if meant else None
        except Refusal:
            return None
        if self.situation.invited and not isinstance(command, commands.Answer | commands.Stop):
            return None
        return Slip(command, meant) if meant and command else None

    def _reply(self) -> Command | None:
        """A host who has just been passed a guest's words is most likely answering them."""
        prompt = dialogue.prompt(self.turn.db, self.turn.sender, self.turn.now)
        intent = self.guess.intent
        own_business = self.guess.sure and (intent.startswith("ask_") or intent in _OWN_BUSINESS)
        for_all = intent == "tell_guests" and _TO_ALL.search(self.text)
        if (
            prompt
            and prompt.writer
            and prompt.fresh
            and self.situation.hosting
            and not (own_business or for_all or self.situation.invited)
        ):
            return Offer(commands.Reply(without_asking_to_tell(self.text)))
        return None

    def _answer(self) -> Command | None:
        intent, situation = self.guess.intent, self.situation
        is_guest = situation.invited or situation.seated
        nods = self.guess.sure or situation.drafting or len(self.text.split()) <= _LONGEST_NOD
        if intent == "okay" or (intent == "yes" and not is_guest and nods):
            casual = commands.Answer("yes", casual=True)
            if situation.drafting and not situation.invited:
                return Offer(commands.Send())
            return casual if self.guess.sure or not situation.invited else None
        if intent == "pick_times" and is_guest:
            return self.unless_sure(self._as_answer("yes"))
        for answer in ANSWERS:
            if intent == answer and is_guest and self.guess.confidence >= LIKELY:
                return self.unless_sure(self._as_answer(answer))
        return None

    def _as_answer(self, reply: Rsvp) -> Command:
        remark = self.guess.remark if reply == self.guess.intent else ""
        if remark and reply == "no" and self._is_confided(remark):
            remark = ""
        return commands.Answer(reply, text=self.text, remark=remark, guessed=True)

    def _is_confided(self, reason: str) -> bool:
        intent = self._interpreter.guess(reason, Situation()).intent
        return intent in _NOT_FOR_THE_HOST or bool(read_likings(reason).dislikes)

    @property
    def _interpreter(self) -> Interpreter:
        return load_interpreter(semantic=self.turn.settings.semantic)
