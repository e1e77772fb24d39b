"""Reading the answer to a welcome, which may be no more than `2, pottery, weekends`."""

import re
from datetime import datetime
from functools import partial

from bot.actions.turn import Turn
from bot.chat import commands, lookup
from bot.chat.commands import Command, Introduce, Offer
from bot.chat.commands.first_day import WELCOME_LIFE
from bot.chat.grammar.free_times import find_free_times
from bot.chat.grammar.likings import Likings, read_likings
from bot.chat.guessing import load_interpreter
from bot.chat.redirecting import Involvement
from bot.errors import Refusal
from bot.store import outbox, preferences, welcomes
from bot.store.outbox import Parent
from bot.understanding.intents import Situation

_ASKING = ("welcome", "acquainted")
_MAY_BE_TOPICS = ("like", "other", "unclear", "plan", "pick_times", "join")
_NOTHING = re.compile(r"(?i)(?:not interested|nothing|no idea|(?:i )?don.?t know|dunno|pass)\W*")
_NO_LIST = re.compile(
    r"(?i)\?|\b(?:i|i'?m|me|my|you|we|us|is|are|was|do|does|can|what|who|why|how|when|where|no|"
    r"not|yes|hi|hello|hey|thanks|thank|please|lol|nothing|anything|everything|dunno|idk|for \d+)\b"
)


def read_introduction(
    turn: Turn, text: str, now: datetime, exact: Command | Refusal, parent: Parent | None
) -> Command | None:
    """None unless the sender has lately been welcomed, and this answers it."""
    asked = welcomes.delivered_since(turn.db, turn.sender, turn.now - WELCOME_LIFE)
    if asked is None or (parent and parent.kind not in _ASKING):
        return None
    owes = asked.owes_likes or asked.owes_times
    prompted = bool(parent) or outbox.last_kind(turn.db, turn.sender) in _ASKING
    undisturbed = bool(parent) or not _has_other_business(turn)
    match exact:
        case commands.Numbers(values=values) if undisturbed or (prompted and owes):
            return (
                Introduce(_picked(tuple(map(str, values)), asked.topics)) if asked.topics else None
            )
        case commands.Answer(reply="yes", text=said) if owes and undisturbed and prompted:
            return Introduce(asked.topics if said.lower() == "all" else ())
        case commands.Answer() | commands.Skip(dates=None) if owes and undisturbed and prompted:
            return Introduce(declines=True)
        case commands.Like(kind="like", undo=False) | commands.SetBusy(undo=True) | Refusal() if (
            owes
        ):
            return _in_words(turn, text, now, asked, sure=prompted and undisturbed)
    return None


def _has_other_business(turn: Turn) -> bool:
    hosts = lookup.run_by_sender(turn)
    return bool(hosts or lookup.invited_to(turn) or Involvement(turn))


def _in_words(
    turn: Turn, text: str, now: datetime, asked: welcomes.Welcome, *, sure: bool
) -> Command | None:
    """Unless it is `sure` that this is an answer, one day is none, and bare topics a guess."""
    known = partial(preferences.is_known_topic, turn.db)
    times = find_free_times(text, now)
    rest, free = (times.rest, times.slots) if times else (text, None)
    if not rest:
        weekly = times and times.slots and (times.stated or re.search(r"(?i)[a-z]s\b", text))
        return Introduce(free=free) if sure or weekly else None
    if sure and _NOTHING.fullmatch(rest):
        return Introduce(free=free, declines=True)
    rest = re.sub(r"(?i)\bgoing (?:to|for|on) (?:the |an? )?", "", rest)
    if any(stated := read_likings(rest, known)):
        return Introduce(_picked(stated.likes, asked.topics), stated.dislikes, free)
    listed = Likings() if _NO_LIST.search(rest) else read_likings(f"like {rest}", known)
    if not (asked.owes_likes and listed.likes and all(map(_has_words, listed.likes))):
        return None
    command = Introduce(_picked(listed.likes, asked.topics), listed.dislikes, free)
    if times or all(map(known, listed.likes)):
        return command if sure or times else Offer(command)
    guess = load_interpreter(semantic=turn.settings.semantic).guess(rest, Situation())
    if guess.intent not in _MAY_BE_TOPICS and (guess.sure or not sure):
        return None
    if sure:
        return command
    return None if lookup.invited_to(turn) or guess.intent == "plan" else Offer(command)


def _has_words(topic: str) -> bool:
    return any(map(str.isalnum, topic))


def _picked(named: tuple[str, ...], offered: tuple[str, ...]) -> tuple[str, ...]:
    """A number stands for that one of the topics on offer."""
    by_number = {str(number): topic for number, topic in enumerate(offered, 1)}
    parts = [
        p for each in named for p in (each.split() if re.fullmatch(r"[\d ]+", each) else [each])
    ]
    if offered and any(len(p) == 1 and p.isdecimal() and p not in by_number for p in parts):
        raise Refusal("no_such_topic", count=len(offered))
    return tuple(dict.fromkeys(by_number.get(part, part) for part in parts))
