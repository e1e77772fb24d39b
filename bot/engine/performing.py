"""Carrying out a command from the page, which shows the reply instead of having it sent."""

from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial

from bot.actions import attachments
from bot.actions.turn import Result, Turn
from bot.chat import commands, conversation, lookup
from bot.chat.questions import Gap, Question
from bot.domain.event import Event, EventStage
from bot.engine.core import Engine
from bot.messages import Notice, replies
from bot.store import events, members


@dataclass
class Performed:
    replies: Result = field(default_factory=list)
    question: Question | None = None
    """What the replies ask. The chat does not know of it, so a `yes` there cannot answer it."""


def perform(
    engine: Engine, person: str, command: commands.Command, *, as_guest: bool = False
) -> Performed:
    """It returns once any draft has its guests.

    `as_guest` is for a page that must show nothing meant for a host. That is sent instead.
    """
    performed, may_draft = Performed(), command.affects == "event" and not as_guest
    with engine.drafting if may_draft else nullcontext():
        with engine.services.writing() as turn:
            turn = replace(turn, asker=person)
            if _too_fast(turn, command):
                return Performed(turn.reply(replies.Refused("slow_down")))
            if isinstance(command, commands.Stop | commands.ForgetMe):
                members.note_withdrawal(turn.db, person, turn.now)
            for notice in conversation.attempt(turn, command, partial(_keep, performed)):
                for_host = as_guest and notice.message.policy.reader == "host"
                if for_host or _must_arrive(turn, notice):
                    turn.send([notice])
                if not for_host:
                    performed.replies.append(notice)
            drafts = _drafts_asked_for(turn) if may_draft else []
        for event in drafts:
            assert event.redraft
            engine.searcher.draft(event, event.redraft, partial(_take, performed))
    engine.on_work()
    return performed


def _too_fast(turn: Turn, command: commands.Command) -> bool:
    if members.find(turn.db, turn.sender) is None:
        return False
    count = members.count_message(turn.db, turn.sender, turn.now)
    return count > turn.settings.messages_per_minute and not command.urgent


def _keep(performed: Performed, _: Turn, command: commands.Command, gap: Gap) -> None:
    performed.question = Question.about(command, gap)


def _take(performed: Performed, turn: Turn, result: Result) -> None:
    turn.send([notice for notice in result if _must_arrive(turn, notice)])
    performed.replies += result


def _must_arrive(turn: Turn, notice: Notice) -> bool:
    """Some replies do more than inform: they start a guest's time, or mend a calendar."""
    policy, event = notice.message.policy, events.find(turn.db, notice.event or 0)
    brings_file = policy.calendar and event and attachments.is_out_of_date(turn, event, notice.to)
    return policy.starts_clock or bool(brings_file)


def _drafts_asked_for(turn: Turn) -> list[Event]:
    """A series makes its first draft without touching an event."""
    own = lookup.own_drafts(turn)
    found = (events.find(turn.db, number) for number in {*turn.touched, *(e.id for e in own)})
    return [
        event
        for event in found
        if event and event.stage is EventStage.DRAFT
        if event.redraft and event.redraft.asker == turn.sender
    ]
