"""Messages that are no command as they stand, but mean one thing beside the sender's events."""

import re
from datetime import datetime
from typing import cast

from bot.actions.turn import Turn
from bot.chat import commands, lookup
from bot.chat.commands.answering import Answers
from bot.chat.commands.at_table import tables_of_sender
from bot.chat.grammar.corrections import read_correction
from bot.chat.grammar.moments import Times
from bot.chat.reading import parse
from bot.chat.reading.topics import with_number, with_pronoun
from bot.domain.event import EventStage, Rsvp
from bot.errors import Refusal

_ANSWER_TO = re.compile(r"(?i)(yes|no|maybe) (?:to|for) (.+)")
_ABSENT = re.compile(
    r"(?i)([^.;!]+?) (?:(?:didn['’]?t|did not|never) (?:show|showed|turn|turned|come|came|make it)|"
    r"(?:wasn|weren)['’]?t there|(?:was|were) (?:missing|absent))(?: up)?\W*"
)
_LONGEST_TIME = 16
"""In words."""


def expand(turn: Turn, text: str, now: datetime) -> commands.Command | None:
    """The command that was meant, or None if there is any doubt."""
    return (
        _by_topic(turn, text, now)
        or _answers(turn, text)
        or _absent(turn, text)
        or _time_alone(turn, text, now)
    )


def _absent(turn: Turn, text: str) -> commands.Command | None:
    """`Dev didn't show up`, from the host of an event that is over."""
    said = _ABSENT.fullmatch(text)
    if not said or not lookup.run_by_sender(turn, stages=[EventStage.OVER]):
        return None
    names = lookup.named_in(turn, said[1])
    return commands.Attendance(names, came=False) if names else None


def _answers(turn: Turn, text: str) -> commands.Command | None:
    """`yes to the hike, no to chess`, if each part names one of the sender's invitations."""
    parts = [_ANSWER_TO.fullmatch(part) for part in re.split(r"[,;.]? (?:and|but) |[,;.] ", text)]
    if len(parts) < 2 or not all(parts):
        return None
    invited_to, answers = lookup.invited_to(turn), []
    for part in filter(None, parts):
        meant = lookup.by_topic(invited_to, part[2], turn, or_day=True)
        if len(meant) != 1:
            return None
        answers.append(commands.Answer(cast(Rsvp, part[1].lower()), event=meant[0].id))
    return Answers(tuple(answers))


def _time_alone(turn: Turn, text: str, now: datetime) -> commands.Command | None:
    """It is a vote, a time for the sender's table, or the one that a draft lacks."""
    text = re.sub(r"(?i)^(?:actually,? )?(?:only|just) (?:the (?=[a-z]))?| for me\W*$", "", text)
    if len(text.split()) > _LONGEST_TIME or not (times := _as_times(text, now)):
        return None
    polls = [event for event in lookup.invited_to(turn) if event.stage is EventStage.POLL]
    drafts = lookup.own_drafts(turn)
    undated = [draft for draft in drafts if not draft.times]
    choosing = [table for table in tables_of_sender(turn) if table.stage is EventStage.CHOOSING]
    days_only = all(when.day and not when.hour for when in times.whens)
    if len(choosing) == 1 and not (polls or undated):
        vote = commands.Answer("yes", text=text, event=choosing[0].id)
        return vote if days_only else commands.SuggestTime(times)
    match polls, undated:
        case [poll], [] if days_only:
            return commands.Answer("yes", text=text, event=poll.id)
        case [], [draft]:
            return commands.Move(times, event=draft.id)
    return None


def _as_times(text: str, now: datetime) -> Times | None:
    try:
        return Times.of([], now).answered(text, now)
    except Refusal:
        return None


def _by_topic(turn: Turn, text: str, now: datetime) -> commands.Command | None:
    """A host who is also invited to someone else's karaoke must say which they mean."""
    hosting = {each.id: each.wish.topic for each in lookup.run_by_sender(turn)}
    if not hosting:
        return None
    invited_to = {each.id: each.wish.topic for each in lookup.invited_to(turn)}
    named = with_number(text, hosting | invited_to)
    if named and named[0] in hosting:
        return parse(named[1], now)
    for number, topic in hosting.items():
        if (changing := with_pronoun(text, topic)) and (said := read_correction(changing, now)):
            return commands.Amend(said, event=number)
    return None
