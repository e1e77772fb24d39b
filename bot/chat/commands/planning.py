"""The command that starts an event or a series."""

import re
import uuid
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from bot import limits
from bot.actions.scheduling import draft_next
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.arranging import Arrange, split_arrangements
from bot.chat.commands.base import (
    Command,
    Line,
    NeedsYes,
    verb,
)
from bot.chat.commands.overview import Help
from bot.chat.grammar import Unsettled
from bot.chat.grammar.corrections import Correction, read_correction
from bot.chat.grammar.plan import PartialPlan, Proposal, read_partial_plan, read_request
from bot.chat.grammar.scanner import END, NUMBER
from bot.domain.event import (
    DEFAULT_DURATION,
    LIVE,
    Arrangements,
    Details,
    Event,
    EventStage,
    Redraft,
)
from bot.domain.series import Series
from bot.domain.wish import Wish
from bot.errors import Refusal
from bot.events import drafts, timing
from bot.store import events, series

USUAL_SIZE = 6


@verb(
    "plan",
    "plan",
    "plan board games for 6 on friday 7pm at the library",
    words=r"plan(?! (?:to (?:come|be)|on (?:it|me))\b)|organi[sz]e|"
    rf"(?:host|arrange|set up|schedule|poll)(?=.* for {NUMBER}\b)",
)
@dataclass(frozen=True)
class Plan(Command):
    plan: PartialPlan
    arranging: tuple[Arrange, ...] = ()

    @classmethod
    def read(cls, line: Line) -> Command:
        if line.sees(END):
            return Help("plan")
        text, arranging = split_arrangements(line.rest, line.now)
        plan = read_partial_plan(text, line.now)
        wished = re.match(r"(?i)i\b|can|could|would|let", line.text) and not plan.wish.size
        return cls(plan.assuming(USUAL_SIZE) if wished else plan, arranging)

    @classmethod
    def requested(cls, text: str, now: datetime, like: Event | None = None) -> "Plan":
        """From ordinary words. What they leave out is as it was at `like`, or else assumed."""
        text, arranging = split_arrangements(text, now)
        plan = read_request(text, now)
        if like and re.fullmatch(r"(?i)(?:.*\b(?:same|again)\b.*)?", plan.wish.topic):
            began = like.starts.astimezone(now.tzinfo)
            plan = replace(
                plan,
                wish=replace(
                    plan.wish, topic=like.wish.topic, size=plan.wish.size or like.wish.size
                ),
                place=plan.place or like.place,
                times=plan.times.assuming(60 * began.hour + began.minute),
            )
        return cls(plan.assuming(USUAL_SIZE), arranging)

    @property
    def brings_messages(self) -> bool:
        return True

    def answered(self, reply: str, now: datetime) -> Command | None:
        text, more = split_arrangements(reply, now, after_topic=bool(self.plan.wish.topic))
        if more and not text.strip(".!"):
            return replace(self, arranging=self.arranging + more)
        plan = self.plan.answered(text, now) or self._with_guests_named(text, now)
        if plan is None:
            return None
        return Plan(plan.assuming() if self.plan.assumed else plan, self.arranging + more)

    def _with_guests_named(self, reply: str, now: datetime) -> PartialPlan | None:
        """A host may say whom they want before they answer what the bot has asked."""
        said, plan = read_correction(reply, now), self.plan
        if not said or replace(said, with_names=(), without_names=()) != Correction():
            return None
        return replace(
            plan,
            with_names=plan.with_names + said.with_names,
            without_names=plan.without_names + said.without_names,
        )

    def question(self, turn: Turn) -> NeedsYes:
        return NeedsYes(self, "plan", topic=self.plan.wish.topic)

    def carry_out(self, turn: Turn) -> Result:
        """Stores the wish. The search for its guests follows in a step of its own."""
        host = turn.sender
        _check_may_plan(turn)
        proposal = self.plan.settle()
        if "size" in self.plan.assumed:
            times = proposal.times if "hour" in self.plan.assumed else ()
            assumed = Refusal(
                "assumed", size=proposal.wish.size, times=times, topic=proposal.wish.topic
            )
            raise Unsettled("size", assumed, ("yes", "4", "8"))
        details, times = self._details(turn, proposal), workable_times(turn, proposal.times)
        if dates := proposal.recurrence:
            made = Series(
                **details.details(),
                host=host,
                recurrence=dates,
                auto_send=proposal.auto_send,
                upcoming=times[0],
            )
            draft_next(turn, series.save(turn.db, made))
        elif earlier := _same_draft(turn, details.wish, times):
            wish, duration = details.wish, details.duration
            change = drafts.start_over(earlier, wish, times or earlier.times, duration, host, turn)
            change.set(place=details.place or earlier.place, arrangements=details.arrangements)
            turn.apply(change)
        else:
            event = Event(
                **details.details(), uid=str(uuid.uuid4()), host=host, times=times, created=turn.now
            )
            redraft = Redraft(details.wish, times, host, first=True)
            event = events.create(turn.db, replace(event, redraft=redraft))
            # Before this command there was no such draft, which is what `undo` goes back to.
            turn.touched[event.id] = replace(event, stage=EventStage.DISCARDED, redraft=None)
        return []

    def _details(self, turn: Turn, proposal: Proposal) -> Details:
        host, wish = turn.sender, proposal.wish
        required = frozenset(lookup.person(turn, name) for name in proposal.with_names) - {host}
        excluded = frozenset(lookup.others(turn, proposal.without_names, host))
        for person in sorted(required & excluded):
            raise Refusal("with_and_without", person=person)
        arrangements = Arrangements(waves=turn.settings.waves)
        for each in self.arranging:
            arrangements = each.applied_to(arrangements, wish.max_size or wish.size, turn)
        topic = lookup.spelled_out(turn, wish.topic)
        return Details(
            wish=replace(wish, topic=topic, required=required, excluded=excluded),
            zone=turn.zone(host),
            duration=proposal.duration or DEFAULT_DURATION,
            place=lookup.spelled_out(turn, proposal.place),
            arrangements=arrangements,
        )


def _check_may_plan(turn: Turn) -> None:
    host = turn.sender
    if turn.availability([host]).restricted():
        raise Refusal("restricted")
    open_now = len(events.in_stages(turn.db, LIVE, host)) + len(series.hosted_by(turn.db, host))
    if open_now >= limits.OPEN_EVENTS:
        raise Refusal("too_many", what="open events", limit=limits.OPEN_EVENTS)


def _same_draft(turn: Turn, wish: Wish, times: tuple[datetime, ...]) -> Event | None:
    """A host who plans the same thing for the same time again is correcting their draft."""
    for draft in lookup.own_drafts(turn):
        same_time = not (times and draft.times) or times == draft.times
        if (
            same_time
            and not (draft.series or draft.redraft)
            and draft.wish.topic.casefold() == wish.topic.casefold()
        ):
            return draft
    return None


def still_ahead(turn: Turn, typed: tuple[datetime, ...]) -> tuple[datetime, ...]:
    """They were ahead when they were typed, which may have been before some downtime."""
    times = tuple(sorted({time.astimezone(UTC) for time in typed}))
    if times and times[0] <= turn.now:
        raise Refusal("read_too_late", time=times[0])
    return times


def workable_times(turn: Turn, typed: tuple[datetime, ...]) -> tuple[datetime, ...]:
    """For new invitations, which someone must be awake to get in time."""
    times = still_ahead(turn, typed)
    if times and times[0] - turn.now < 2 * timing.DAY:
        morning = turn.availability().first_awake(besides=turn.sender)
        if morning > max(times[0] - timing.LAST_CALL, turn.now):
            raise Refusal("all_asleep", until=morning)
    return times
