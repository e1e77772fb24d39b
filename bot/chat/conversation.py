"""One incoming message: who sent it, whether to listen, and what it refers to."""

from dataclasses import replace
from datetime import timedelta

from bot.chat import commands, consent
from bot.chat.compose import EventView
from bot.chat.grammar import parse
from bot.chat.handlers import carry_out
from bot.chat.lookup import WhichEvent
from bot.errors import Refusal
from bot.events.seats import QUESTIONS
from bot.store import inbox, members, outbox
from bot.store.community import admit, is_forgotten, unforget
from bot.store.database import transaction
from bot.turn import Turn
from connectors.messages import Incoming
from connectors.records import Person

QUESTION_LIFE = timedelta(hours=12)

_ALWAYS_HEARD = (commands.Stop, commands.ForgetMe)
_ANSWERS = (commands.Answer, commands.Numbers, commands.Rate)
_ANSWERED_BY_REACTION = (*QUESTIONS, "nudge", "feedback")


def hear(turn: Turn, message: Incoming) -> None:
    if message.kind == "left":
        consent.depart(replace(turn, asker=None), message.sender)
        return
    meaning = _read(turn, message, message.text)
    if not _is_member(turn, message, meaning):
        return
    if message.kind == "reaction":
        about = outbox.about(turn.db, message.reply_to or "", message.sender)
        if not (isinstance(meaning, _ANSWERS) and about and about[1] in _ANSWERED_BY_REACTION):
            return
    if not _within_rate_limit(turn, message, meaning):
        return
    text, meaning = _in_context(turn, message, meaning)
    try:
        if isinstance(meaning, Refusal):
            raise meaning
        with transaction(turn.db):
            carry_out(turn, meaning)
    except Refusal as refusal:
        turn.refuse(refusal)
    except WhichEvent as unclear:
        numbers = [event.id for event in unclear.candidates]
        inbox.ask(turn.db, turn.sender, inbox.Question(text, numbers), turn.now + QUESTION_LIFE)
        zone = turn.zone(turn.sender)
        turn.reply("which", events=[EventView.of(event, zone) for event in unclear.candidates])


def _read(turn: Turn, message: Incoming, text: str) -> commands.Command | Refusal:
    """A date counts from when it was typed, which may be before some downtime."""
    if message.kind == "unreadable":
        return Refusal("unreadable")
    try:
        return parse(text, min(message.time, turn.now).astimezone(turn.zone(message.sender)))
    except Refusal as refusal:
        return refusal


def _is_member(turn: Turn, message: Incoming, meaning: commands.Command | Refusal) -> bool:
    starting = isinstance(meaning, commands.Start)
    if is_forgotten(turn.db, message.sender):
        if starting:
            unforget(turn.db, message.sender)
            admit(turn.db, message.profile or Person(message.sender))
        return starting
    member = members.find(turn.db, message.sender)
    if message.profile and (starting or not member or not member.present):
        admit(turn.db, message.profile)
        return True
    if member and (member.present or isinstance(meaning, _ALWAYS_HEARD)):
        return True
    turn.refuse(Refusal("stranger", id=message.sender))
    return False


def _within_rate_limit(turn: Turn, message: Incoming, meaning: commands.Command | Refusal) -> bool:
    """Beyond the limit, an answer or a `stop` still counts, and all else is dropped."""
    count = members.count_message(turn.db, turn.sender, message.time)
    if count <= turn.settings.messages_per_minute or isinstance(meaning, _ALWAYS_HEARD + _ANSWERS):
        return True
    if members.warn_once(turn.db, turn.sender):
        turn.refuse(Refusal("slow_down"))
    return False


def _in_context(
    turn: Turn, message: Incoming, meaning: commands.Command | Refusal
) -> tuple[str, commands.Command | Refusal]:
    """A bare number settles "Which event?", and a reply is about what it replies to."""
    question = inbox.take_question(turn.db, turn.sender, turn.now)
    text, number = message.text, None
    match meaning:
        case commands.Numbers(values=(chosen,), event=None) if (
            question and chosen in question.events
        ):
            text, number = question.text, chosen
            meaning = _read(turn, message, text)
        case commands.EventCommand(event=None) if message.reply_to:
            about = outbox.about(turn.db, message.reply_to, turn.sender)
            number = about[0] if about else None
    if number and isinstance(meaning, commands.EventCommand):
        meaning = replace(meaning, event=number)
    return text, meaning
