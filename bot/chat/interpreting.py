"""What a message means, in layers. It only reads, so the model never runs under the write lock.

First comes the bot's open question, then the grammar, and last the learnt model.
"""

import re
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from bot.actions.turn import Turn
from bot.chat import commands, lookup, questions, shorthand
from bot.chat.guessing import guess_command, load_interpreter
from bot.chat.introductions import read_introduction
from bot.chat.questions import Question
from bot.chat.reading.message import about_event, parse, tidy
from bot.chat.reading.replies import agreement
from bot.chat.redirecting import redirect, refuse_changing_a_round, unless_out_of_place
from bot.errors import Refusal
from bot.messages import KINDS
from bot.store import dialogue, outbox
from bot.store.dialogue import Age
from connectors.messages import Incoming

_ALWAYS_MEANT = (commands.Stop, commands.ForgetMe, commands.Start)
LOOKUPS = (commands.Help, commands.Status, commands.ListEvents, commands.Me)
"""By mail these need no proof of their sender, so they never count as the answer to a question."""
_MAY_BE_PLAIN_WORDS = ("not_understood", "usage", "unread_move", "unread_plan", "unread_busy")
"""After these refusals, the opening word may have been no verb: `busy week, but I'll come`."""
_CHATTY = Refusal | commands.Answer | commands.Numbers | commands.Rate | commands.SmallTalk
"""What the grammar makes of words that may be a reply to anything: `ok`, `maybe a hike`, `6`."""
_NO_IDEA = re.compile(
    r"(?i)(?:\W*\b(?:i |i'?m |i'?ve |i have )?(?:no idea|don.?t (?:know|mind)|dunno|not sure|yet|"
    r"anything|whatever|really|you (?:choose|decide|pick)|surprise me|any (?:ideas|suggestions)|"
    r"what (?:do|would) you (?:suggest|recommend))\b)+\W*"
)


class Reading(NamedTuple):
    meaning: commands.Command | Refusal
    answers_question: bool = False
    answers_prompt: bool = False
    guessed: bool = False


def interpret(turn: Turn, message: Incoming) -> Reading:
    if message.kind in ("unreadable", "not_text"):
        return Reading(Refusal(message.kind))
    try:
        return _Interpreter(turn, message).read()
    except Refusal as refusal:
        return Reading(refusal)


def warm_up(now: datetime, *, semantic: bool) -> None:
    """Load the model and compile the grammar, so that the first to write does not wait."""
    load_interpreter(semantic=semantic)
    for verb in commands.VERBS.values():
        with suppress(Refusal):
            parse(verb.usage[0], now)


def _has_no_idea(question: Question, reply: str) -> bool:
    """Asked what they would like to do, the host asks back."""
    just_asked = question.gap.slot == "topic" and question.age is Age.FRESH
    return just_asked and bool(_NO_IDEA.fullmatch(reply))


class _Interpreter:
    def __init__(self, turn: Turn, message: Incoming) -> None:
        self._turn, self._message = turn, message
        self._text = tidy(message.text)
        self._now = turn.typed_locally
        self._parent = outbox.parent(turn.db, message.reply_to, turn.sender)

    def read(self) -> Reading:
        exact = self._exact()
        if isinstance(exact, _ALWAYS_MEANT):
            return Reading(exact)
        question = questions.pending(self._turn)
        if question and (isinstance(exact, LOOKUPS) or not self._may_be_for_question()):
            question = None
        if question and _has_no_idea(question, self._text):
            return Reading(commands.AskIdeas())
        if question and (command := self._to_question(question, exact)):
            return Reading(command, answers_question=True)
        just_asked = question if question and question.age is Age.FRESH else None
        reading = self._on_its_own(exact, just_asked=bool(just_asked))
        assert isinstance(reading.meaning, commands.Command), "a refusal is raised"
        round_ = self._parent.round if self._parent else None
        meant = redirect(self._turn, reading.meaning, self._text, self._now, round_)
        if just_asked and self._leads_nowhere(meant):
            again = just_asked.again()
            return Reading(again or commands.SmallTalk(puzzling=True), answers_question=bool(again))
        return reading._replace(meaning=meant)

    def _on_its_own(self, exact: commands.Command | Refusal, *, just_asked: bool) -> Reading:
        if command := self._to_prompt(exact):
            return Reading(command, answers_prompt=True)
        if command := read_introduction(self._turn, self._text, self._now, exact, self._parent):
            return Reading(command)
        event = self._parent.event if self._parent else None
        if isinstance(exact, commands.Command):
            return Reading(about_event(exact, event))
        if exact.cause not in _MAY_BE_PLAIN_WORDS:
            raise exact
        if command := shorthand.expand(self._turn, self._text, self._now):
            return Reading(command)
        guess = guess_command(self._turn, self._text, self._now, exact, just_asked=just_asked)
        return Reading(about_event(guess, event), guessed=True)

    def _leads_nowhere(self, command: commands.Command) -> bool:
        """It was not understood, or reads as an answer from someone who was invited to nothing."""
        if isinstance(command, commands.Answer | commands.Numbers | commands.Rate):
            return not lookup.lately_invited_to(self._turn)
        return isinstance(command, commands.SmallTalk) and command.puzzling

    def _exact(self) -> commands.Command | Refusal:
        try:
            refuse_changing_a_round(self._turn, self._text)
            return unless_out_of_place(self._turn, parse(self._text, self._now), self._text)
        except Refusal as refusal:
            return refusal

    def _to_question(
        self, question: Question, exact: commands.Command | Refusal
    ) -> commands.Command | None:
        if exact == commands.Cancel() and not isinstance(question.command, commands.Cancel):
            return commands.NeverMind()
        agrees = agreement(self._text, casually=question.age is Age.FRESH)
        if agrees is not None and question.age is Age.OVERTAKEN and not self._parent:
            return None
        if question.gap.slot != "yes":
            return commands.NeverMind() if agrees is False else self._filled(question, exact)
        if agrees is not None:
            return question.command if agrees else commands.NeverMind()
        # `cancel` in reply to "Cancel it?" says it a second time.
        repeats = exact in (commands.Cancel(), commands.Send()) and type(exact) is type(
            question.command
        )
        return question.command if repeats else None

    def _filled(
        self, question: Question, exact: commands.Command | Refusal
    ) -> commands.Command | None:
        """A command keeps its meaning, unless it corrects the plan that is being asked about."""
        if not isinstance(exact, _CHATTY | type(question.command)):
            if question.gap.slot == "topic":
                return None
            is_stale = question.gap.slot == "detail" and question.age is not Age.FRESH
            if is_stale and lookup.run_by_sender(self._turn):
                return None
        return question.answered(self._turn, self._text, self._now)

    def _may_be_for_question(self) -> bool:
        """A reply or a button that belongs to another message is not."""
        if self._parent is None:
            return True
        key = self._message.reply_to or ""
        asks = self._parent.kind in ("question", "error", "which")
        if asks and not outbox.is_latest_reply(self._turn.db, key, self._turn.sender):
            raise Refusal("old_question")
        return asks

    def _to_prompt(self, exact: commands.Command | Refusal) -> commands.Command | None:
        """A yes or no to what the bot asked a host, or an answer to words that it passed on."""
        turn, parent = self._turn, self._parent
        prompt = dialogue.prompt(turn.db, turn.sender, turn.now)
        agrees = agreement(self._text, casually=False)
        if (
            prompt
            and agrees is not None
            and (
                parent is None
                or (
                    parent.event == prompt.event
                    and KINDS[parent.kind].policy.buttons == "yes or no"
                )
            )
            and (meant := prompt.if_yes if agrees else prompt.if_no)
        ):
            return about_event(parse(meant, self._now), prompt.event)
        chatty = isinstance(exact, _CHATTY)
        if parent and parent.kind in ("relayed", "table_says") and parent.writer and chatty:
            return commands.Reply(self._text, parent.writer, event=parent.event)
        just_passed_on = prompt and prompt.writer and prompt.fresh and not parent
        if just_passed_on and isinstance(exact, commands.Answer) and not lookup.invited_to(turn):
            return commands.Offer(commands.Reply(self._text))
        return None
