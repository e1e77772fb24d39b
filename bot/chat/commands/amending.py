"""A correction in ordinary words, such as `actually sunday` or `swap Ben for Eli`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import Command, EventCommand, Line, NeedsYes, Reread, verb
from bot.chat.commands.planning import still_ahead, workable_times
from bot.chat.grammar.corrections import Correction, read_correction
from bot.domain.event import Event, EventStage
from bot.errors import Refusal
from bot.events import drafts, hosting, moving
from bot.events.change import Change


@verb("swap", "draft", "swap Ben for Eli", words="(?=(?:swap|replace) )")
@dataclass(frozen=True)
class Amend(EventCommand):
    correction: Correction
    sure: bool = False

    @classmethod
    def read(cls, line: Line) -> Command:
        if correction := read_correction(line.rest, line.now):
            return cls(correction)
        raise line.verb.misused()

    def answered(self, reply: str, now: datetime) -> Command | None:
        was = self.correction
        times = was.times.answered(reply, now) if was.times else None
        correction = replace(was, times=times) if times else was.answered(reply, now)
        return replace(self, correction=correction) if correction else None

    def question(self, turn: Turn) -> NeedsYes:
        event, wanted = self._target(turn)
        times, duration = _times(wanted)
        coming, going = self._people(turn, event, wanted)
        facts = {"times": times, "duration": duration, "size": wanted.size, "place": wanted.place}
        agreed = replace(self, correction=wanted, sure=True, event=event.id)
        return NeedsYes(
            agreed, "change", event, coming=coming, going=going, topic=wanted.topic, **facts
        )

    def carry_out(self, turn: Turn) -> Result:
        """Guests would hear of a change to an event that is sent, so the bot asks first."""
        event, wanted = self._target(turn)
        if wanted != self.correction:
            raise Reread(replace(self, correction=wanted, event=event.id))
        times, duration = _times(wanted)
        coming, going = self._people(turn, event, wanted)
        place = lookup.spelled_out(turn, wanted.place)
        if event.stage is EventStage.DRAFT:
            wish = hosting.naming(event.wish, coming)
            wish = replace(
                wish,
                topic=lookup.spelled_out(turn, wanted.topic) or wish.topic,
                size=wanted.size or wish.size,
                max_size=wanted.max_size,
                required=wish.required - set(going),
                excluded=wish.excluded | set(going),
            )
            times = workable_times(turn, times) or event.times
            change = drafts.amend(event, wish, times, duration, turn.sender, turn)
            change.set(place=place or event.place)
            return turn.act(change)
        if wanted.topic:
            raise Refusal("topic_is_sent")
        if not self.sure:
            raise self.question(turn)
        return _change_sent(turn, event, wanted, coming, going, place)

    def _target(self, turn: Turn) -> tuple[Event, Correction]:
        """It is about the latest draft, if there is one."""
        latest = lookup.run_by_sender(turn, stages=[EventStage.DRAFT])[-1:]
        event = lookup.hosted(
            turn, replace(self, event=self.event or next((e.id for e in latest), None))
        )
        start = event.starts if event.times else None
        return event, self.correction.over(
            start, event.wish.size, event.wish.topic, turn.typed_locally
        )

    def _people(self, turn: Turn, event: Event, wanted: Correction) -> tuple[list[str], list[str]]:
        """Who is to come, and who is to go."""
        if wanted.with_names or wanted.without_names or wanted.without_positions:
            lookup.with_guests(turn, event)
        listed = list(event.invitations)
        if any(not -len(listed) <= index < len(listed) for index in wanted.without_positions):
            raise Refusal("no_such_guest", count=len(listed))
        going = lookup.others(turn, wanted.without_names, event.host, likely=listed)
        going += [listed[index] for index in wanted.without_positions]
        return lookup.others(turn, wanted.with_names, event.host), going


def _times(wanted: Correction) -> tuple[tuple[datetime, ...], timedelta | None]:
    slots = wanted.times.settle() if wanted.times else []
    lengths = (wanted.duration, *(slot.length for slot in slots))
    return tuple(slot.start for slot in slots), next(filter(None, lengths), None)


def _change_sent(
    turn: Turn, event: Event, wanted: Correction, coming: list[str], going: list[str], place: str
) -> Result:
    times, duration = _times(wanted)
    if len(times) > 1 or (duration and not times and len(event.times) > 1):
        raise Refusal("one_time_only")
    starts = still_ahead(turn, times or event.times)[0]
    steps: list[tuple[object, Callable[[Event], Change]]] = [
        (going, lambda now: hosting.drop(now, going, turn)),
        (place, lambda now: hosting.set_place(now, place, turn)),
        (times or duration, lambda now: moving.move(now, starts, duration, turn)),
        (wanted.size, lambda now: hosting.resize(now, wanted.size or 0, turn)),
        (coming, lambda now: hosting.add(now, coming, turn.unavailable_by_name(now, coming), turn)),
    ]
    result: Result = []
    for asked_for, step in steps:
        if asked_for:
            change = step(event)
            result, event = result + turn.act_for_host(change), change.event
    return result
