"""Commands by which a host manages a series."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal, cast

from bot.actions.turn import Result, Turn
from bot.chat.commands.base import (
    SHOW,
    VERBS,
    Command,
    Line,
    verb,
)
from bot.chat.grammar.availability import Absence, read_busy_times
from bot.chat.grammar.scanner import END, Scanner
from bot.domain.busy import Busy
from bot.domain.event import (
    LIVE,
    EventStage,
)
from bot.domain.series import Series
from bot.errors import Refusal
from bot.events import drafts, hosting, timing
from bot.events import series as schedule
from bot.messages import replies
from bot.store import events, series

SeriesAction = Literal["list", "pause", "resume", "end"]


def _of_series(verbs: str) -> str:
    return rf"(?:{verbs}) (?:the |my |this )?series|series (?:{verbs})"


@verb("series", "series", words=rf"{SHOW}series(?: list)?")
@verb("pause series", "series", "pause series 3", words=_of_series("pause"))
@verb(
    "resume series",
    "series",
    "resume series 3",
    words=_of_series("resume|start|restart|unpause|continue"),
)
@verb("end series", "series", "end series 3", words=_of_series("end|stop|cancel|delete"))
@dataclass(frozen=True)
class ManageSeries(Command):
    action: SeriesAction
    series: int | None = None

    @classmethod
    def read(cls, line: Line) -> Command:
        action = line.verb.name.removesuffix("series").strip()
        number = line.event(r"#?(\d{1,9})") if action else None
        line.end()
        return cls(cast(SeriesAction, action or "list"), number)

    @property
    def brings_messages(self) -> bool:
        return self.action == "resume"

    def carry_out(self, turn: Turn) -> Result:
        if self.action == "list":
            if not (own := series.hosted_by(turn.db, turn.sender)):
                raise Refusal("no_series", series=None)
            return turn.reply(replies.SeriesList("list", tuple(own)))
        chosen = _which_series(turn, self.series, self.action)
        for draft in events.in_stages(turn.db, [EventStage.DRAFT], chosen.host):
            if draft.series == chosen.id and self.action != "resume":
                turn.apply(drafts.drop_reminder(draft, turn))
        if self.action == "end":
            series.delete(turn.db, chosen.id)
        else:
            chosen = replace(
                schedule.skip_past_dates(chosen, turn.now), paused=self.action == "pause"
            )
            series.save(turn.db, chosen)
        return turn.reply(replies.SeriesList(self.action, (chosen,)))


@verb(
    "skip", "series", "skip 21 jan", "skip 21 jan series 3", words=r"skip(?! (?:me|it|this one)\b)"
)
@verb("unskip", "series", "unskip 21 jan", words="un(?:-|do )?skip")
@dataclass(frozen=True)
class Skip(Command):
    dates: Absence | None
    """With none, it is the next date."""
    series: int | None = None
    undo: bool = False

    @classmethod
    def read(cls, line: Line) -> Command:
        named = re.search(r"(?i)(?:\b(?:of|in|for) )?\bseries #?(\d{1,9})", line.rest)
        days = Scanner(line.rest.replace(named[0], "") if named else line.rest, line.now)
        undo = line.verb.name == "unskip"
        next_one = days.sees(rf"(?:(?:the )?next(?: one| date| time)?)?{END}")
        found = None if next_one else read_busy_times(days)
        if undo and next_one:
            raise line.verb.misused()
        return cls(found, int(named[1]) if named else None, undo)

    @property
    def days(self) -> tuple[Busy, ...]:
        days = self.dates.settle() if self.dates else ()
        if any(each.weekly for each in days):
            raise VERBS["skip"].misused()
        return days

    def answered(self, reply: str, now: datetime) -> Command | None:
        dates = self.dates.answered(reply, now) if self.dates else None
        return replace(self, dates=dates) if dates else None

    def carry_out(self, turn: Turn) -> Result:
        """A date that has its draft or its invitations already is cancelled."""
        chosen = self._series(turn)
        made = [
            event
            for event in events.in_stages(turn.db, LIVE, chosen.host)
            if event.series == chosen.id and event.times and event.starts > turn.now
        ]
        if self.undo:
            until = max([turn.now, *(event.starts for event in made)])
            chosen = series.save(turn.db, schedule.unskip(chosen, self.days, until))
            return turn.reply(replies.SeriesList("unskip", (chosen,)))
        first = min([chosen.upcoming, *(event.starts for event in made)]).astimezone(chosen.zone)
        days = self.days or (Busy.hours(first.date()),)
        only_these = replace(chosen, skipped=days)
        called_off = [event for event in made if only_these.skips(event.starts)]
        if not (called_off or _meets_on(chosen, days)):
            raise Refusal("not_a_date", series=chosen.id, next=first)
        chosen = series.save(turn.db, schedule.skip(chosen, days, turn.now))
        result = turn.reply(replies.SeriesList("skip", (chosen,)))
        for event in called_off:
            result += turn.act_for_host(hosting.cancel(event, turn))
        return result

    def _series(self, turn: Turn) -> Series:
        own = series.hosted_by(turn.db, turn.sender)
        fitting = [each for each in own if _meets_on(each, self.days)]
        if self.series is None and len(fitting) == 1:
            return fitting[0]
        return _which_series(turn, self.series, "unskip" if self.undo else "skip")


def _meets_on(series: Series, days: tuple[Busy, ...]) -> bool:
    starts = (each.start.replace(tzinfo=series.zone) - timing.MINUTE for each in days)
    return any(replace(series, skipped=days).skips(series.recurrence.next_after(s)) for s in starts)


def _which_series(turn: Turn, number: int | None, action: str) -> Series:
    if number is not None:
        found = series.find(turn.db, number)
        if found and (found.host == turn.sender or turn.from_admin):
            return found
    elif len(own := series.hosted_by(turn.db, turn.sender)) == 1:
        return own[0]
    elif own:
        raise Refusal("which_series", action=action, numbers=[each.id for each in own])
    raise Refusal("no_series", series=number)
