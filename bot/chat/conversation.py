"""One incoming message: who sent it, whether to listen, and what to do or ask."""

from collections.abc import Callable
from dataclasses import replace

from bot.actions import leaving, undoing
from bot.actions.turn import Result, Turn
from bot.chat import commands, questions
from bot.chat.commands.base import NeedsYes, Reread
from bot.chat.commands.talking import ask_again
from bot.chat.grammar import Unsettled
from bot.chat.interpreting import Reading
from bot.chat.lookup import WhichEvent, WhichPerson
from bot.chat.questions import Gap, Slot
from bot.domain.views import event_view
from bot.errors import Refusal
from bot.events import posting
from bot.messages import KINDS, replies
from bot.store import dialogue, events, kept_apart, members, outbox
from bot.store.community import admit, is_forgotten, unforget
from bot.store.database import transaction
from connectors.messages import Incoming
from connectors.records import Person

_ALWAYS_HEARD = (commands.Stop, commands.ForgetMe)
_GAPS: dict[str, Slot] = {"topic": "topic", "choice": "choice"}
_ANSWERS = (commands.Answer, commands.AnswerRound, commands.Met, commands.Numbers, commands.Rate)


def hear(turn: Turn, message: Incoming, reading: Reading) -> None:
    if message.kind in ("left", "bounced", "unopened"):
        _note_news(replace(turn, asker=None), message)
        return
    meaning = reading.meaning
    if isinstance(meaning, _ALWAYS_HEARD):
        members.note_withdrawal(turn.db, message.sender, message.time)
    starting = isinstance(meaning, commands.Start)
    if starting and members.withdrew_after(turn.db, message.sender, message.time):
        return  # it was overtaken by the `stop` that followed it
    if not _is_member(turn, message, meaning):
        return
    if message.kind == "reaction" and not _answers_a_question(turn, message, reading):
        return
    if _within_rate_limit(turn, message, meaning):
        _respond(turn, reading)


def _respond(turn: Turn, reading: Reading) -> None:
    meaning = reading.meaning
    if reading.answers_question and not isinstance(meaning, commands.NeverMind):
        dialogue.drop_question(turn.db, turn.sender)
    else:
        dialogue.grow_old(turn.db, turn.sender, dialogue.Age.INTERRUPTED)
    acts = isinstance(meaning, commands.Command) and meaning.affects == "event"
    dialogue.pass_prompt(turn.db, turn.sender, settled=reading.answers_prompt or acts)
    if isinstance(meaning, Refusal):
        turn.refuse(meaning)
        return
    result = attempt(turn, meaning)
    if _leaves_invitation_open(reading) and not any(n.message.awaits_reply() for n in result):
        result += ask_again(turn)
    turn.send(result)


def _leaves_invitation_open(reading: Reading) -> bool:
    """A guest who meant to answer must not believe that they have."""
    declined_guess = reading.answers_question and isinstance(reading.meaning, commands.NeverMind)
    asks_itself = commands.Answer | commands.AskAbout | commands.AskWhy | commands.Plan
    aside = reading.guessed and not isinstance(reading.meaning, asks_itself)
    return declined_guess or aside


def attempt(
    turn: Turn,
    command: commands.Command,
    ask: Callable[[Turn, commands.Command, Gap], None] = questions.ask,
) -> Result:
    """Carry it out or, if something is missing, `ask`. The page keeps its questions itself."""
    try:
        with transaction(turn.db):
            return _carry_out(turn, command)
    except Reread as filled_in:
        return attempt(turn, filled_in.command, ask)
    except NeedsYes as needed:
        ask(turn, needed.command, Gap("yes"))
        return turn.reply(needed.message, needed.event)
    except WhichEvent as unclear:
        ask(turn, command, Gap("event", tuple(each.id for each in unclear.candidates)))
        return turn.reply(replies.WhichEvent(tuple(map(event_view, unclear.candidates))))
    except WhichPerson as unclear:
        ask(turn, command, Gap("person", name=unclear.typed, people=unclear.people))
        return turn.reply(replies.Refused(unclear.cause, unclear.facts, unclear.offers))
    except Unsettled as unclear:
        ask(turn, command, Gap(_GAPS.get(unclear.slot, "detail")))
        return turn.reply(replies.Refused(unclear.cause, unclear.facts, unclear.offers))
    except Refusal as refusal:
        return turn.reply(replies.Refused.of(refusal))


def _carry_out(turn: Turn, command: commands.Command) -> Result:
    if command.affects == "nothing":
        return commands.carry_out(turn, command)
    before = undoing.begin(turn, personal=command.affects == "profile")
    result = commands.carry_out(turn, command)
    if result or turn.touched or command.affects == "event":
        undoing.remember(turn, before, as_guest=command.affects == "answer")
        questions.drop_if_settled(turn, command)
    return result


def _note_news(turn: Turn, news: Incoming) -> None:
    """What the platform tells of a member, who has written nothing."""
    person = news.sender
    if news.kind == "left":
        leaving.depart(turn, person)
    elif news.kind == "unopened":
        for event in events.inviting(turn.db, person, turn.now):
            turn.apply(posting.unopened(event, person, turn))
    elif parent := outbox.parent(turn.db, news.reply_to, person):
        about = events.find(turn.db, parent.event or 0)
        if about and person in about.invitations:
            turn.apply(posting.undeliverable(about, person, KINDS[parent.kind].policy, turn))


def _is_member(turn: Turn, message: Incoming, meaning: commands.Command | Refusal) -> bool:
    starting, profile = isinstance(meaning, commands.Start), message.profile
    if is_forgotten(turn.db, message.sender):
        if starting:
            unforget(turn.db, message.sender)
            admit(turn.db, profile or Person(message.sender))
            kept_apart.restore(turn.db, message.sender)
        return starting
    member = members.find(turn.db, message.sender)
    known = member and member.present and not (profile and profile.restricted > member.restricted)
    if profile and (starting or not known):
        admit(turn.db, profile)
        return True
    if member and (member.present or isinstance(meaning, _ALWAYS_HEARD)):
        return True
    turn.refuse(Refusal("stranger", id=message.sender))
    return False


def _answers_a_question(turn: Turn, reaction: Incoming, reading: Reading) -> bool:
    """Any other reaction is only a nod."""
    parent = outbox.parent(turn.db, reaction.reply_to, reaction.sender)
    if parent is None or reading.guessed:
        return False
    is_answer = isinstance(reading.meaning, _ANSWERS)
    return reading.answers_question or (is_answer and bool(KINDS[parent.kind].policy.question))


def _within_rate_limit(turn: Turn, message: Incoming, meaning: commands.Command | Refusal) -> bool:
    """Beyond the limit, an answer or a `stop` still counts, and all else is dropped."""
    count = members.count_message(turn.db, turn.sender, message.time)
    urgent = isinstance(meaning, commands.Command) and meaning.urgent
    if urgent or count <= turn.settings.messages_per_minute:
        return True
    if members.warn_once(turn.db, turn.sender):
        turn.refuse(Refusal("slow_down"))
    return False
