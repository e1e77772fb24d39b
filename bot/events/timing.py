"""How long a guest has to answer, and when the bot next has something to do."""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Literal

from bot.domain.event import DECIDING, LIVE, Event, EventStage

if TYPE_CHECKING:  # it brings in every kind of message, which `plan` starts quicker without
    from bot.events.change import World

MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)

LAST_CALL = 15 * MINUTE
"""This close to the start, nobody is invited."""
UNDATED_DRAFT_LIFE = 14 * DAY
FEEDBACK_DELAY = HOUR
SOONEST_NUDGE = 2 * HOUR
USUAL_DEADLINES = (10, 12, 15, 18, 20)

Search = Literal["draft", "poll", "fill"]


def patience(time_left: timedelta) -> timedelta:
    """A quarter of the time left, so that a seat can go round a few times, as a round figure."""
    quarter = time_left / 4
    unit = DAY if quarter >= DAY else HOUR if quarter >= HOUR else 5 * MINUTE
    return min(max(quarter // unit * unit, LAST_CALL), 2 * DAY)


def last_call(notice: timedelta) -> timedelta:
    """For replacements. An event that was planned days ahead does not ask at the last minute."""
    return min(max(notice / 4, LAST_CALL), 2 * HOUR)


def deadline(person: str, starts: datetime, world: "World") -> datetime:
    """The first time of day that a person would name, once their patience has run out.

    Where time is short that is the next whole hour or quarter, and never within their quiet hours.
    """
    asked = world.awake(person, world.now)
    earliest = world.awake(person, asked + patience(starts - asked))
    if earliest > asked + patience(starts - asked):
        earliest += HOUR
    zone = world.zone(person)
    quarters = (_next_quarter(earliest) + step * 15 * MINUTE for step in range(4 * 24))
    within = [time for time in quarters if time - earliest <= (starts - earliest) / 2]
    hours = [t for t in within if not t.astimezone(zone).minute and world.awake(person, t) == t]
    usual = [time for time in hours if time.astimezone(zone).hour in USUAL_DEADLINES]
    best = (usual if starts - asked >= DAY else []) or hours[:1] or within or [earliest]
    return min(best[0], starts)


def _next_quarter(time: datetime) -> datetime:
    whole = time.replace(minute=time.minute // 15 * 15, second=0, microsecond=0)
    return whole if time - whole < MINUTE else whole + 15 * MINUTE


def nudge(now: datetime, deadline: datetime) -> datetime | None:
    """Halfway, but not on the heels of the question."""
    return now + (deadline - now) / 2 if deadline - now >= 2 * SOONEST_NUDGE else None


def reminder(person: str, starts: datetime, world: "World") -> datetime | None:
    """A day ahead, or two hours ahead after a later yes. Never on the heels of the yes.

    One that the morning would be too late for comes the evening before.
    """
    for lead in (DAY, 2 * HOUR):
        if starts - world.now >= lead * 1.25:
            due = starts - lead
            if world.awake(person, due) > starts - HOUR:
                due = world.bedtime(person, due) - HOUR
            return due if due - world.now >= HOUR / 2 else None
    return None


def next_due(event: Event) -> datetime | None:
    if event.stage not in LIVE or event.redraft:
        return None
    if event.stage is EventStage.DRAFT:
        lapses = event.times[-1] if event.times else event.created + UNDATED_DRAFT_LIFE
        return min(lapses, event.host_reminder or lapses)
    timers = (
        time
        for invitation in event.invitations.values()
        for time in (invitation.nudge, invitation.deadline, invitation.reminder)
        if time
    )
    filling = event.filling
    own = filter(
        None, (event.host_reminder, filling.look_again, filling.check_size, *filling.digests)
    )
    return min([event.ends + FEEDBACK_DELAY, *own, *timers])


def search_needed(event: Event) -> Search | None:
    """Searches follow from the state, so one that a crash cuts short is simply done again."""
    if event.stage is EventStage.DRAFT and event.redraft:
        return "draft"
    if event.stage is EventStage.POLL and not event.guests(*DECIDING):
        return "poll"
    return "fill" if event.stage is EventStage.OPEN and event.filling.needs_review else None
