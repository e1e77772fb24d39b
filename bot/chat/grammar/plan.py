"""A plan, as far as it has been given."""

import re
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime, timedelta
from typing import Any, Literal, Self

from bot import limits
from bot.chat.grammar import Unsettled
from bot.chat.grammar.clauses import Splitter
from bot.chat.grammar.clock import Hint
from bot.chat.grammar.contents import Contents, read_reply
from bot.chat.grammar.days import WEEKDAY
from bot.chat.grammar.moments import TO_AN_INVITATION, YES, Times
from bot.chat.grammar.scanner import END, Scanner, excerpt, phrase
from bot.chat.grammar.talk import SPARE, ShortReply, Talk, find_topic, reworded
from bot.chat.grammar.values import SIZE, within
from bot.chat.grammar.when import When, read_when
from bot.domain.recurrence import Recurrence
from bot.domain.wish import Wish
from bot.errors import Refusal

_OCCASIONS: dict[str, tuple[Hint, float | None]] = {
    "breakfast": ("morning", 9),
    "brunch": ("morning", 11),
    "lunch": ("morning", 12.5),
    "morning": ("morning", 10),
    "sunrise": ("morning", None),
    "dinner|supper|drinks|evening|night|pub|poker|karaoke|concert|gig": ("evening", 19),
    "sunset": ("evening", None),
    "afternoon": ("afternoon", 15),
    "coffee|run|running|jog|swim|swimming|yoga|gym|workout|ride|cycling": ("either", None),
}
"""What a topic suggests for an hour with no am or pm, and its usual hour."""
_SHORTEST = timedelta(minutes=5)
_LONGEST = timedelta(days=14)
_NUMBER_ALONE = re.compile(
    rf"(?i)^((?:(?:{SPARE}|but)\W+)*+)({SIZE}(?:-?ish)?)"
    rf"(?=,| (?:and|at|on|please|is|would|will)\b|{END})"
)
_OF_A_WISH = frozenset(field.name for field in fields(Wish))


@dataclass(frozen=True)
class _Plan:
    wish: Wish
    """Its `required` and `excluded` are empty: the names below are yet to be looked up."""
    place: str = ""
    duration: timedelta | None = None
    with_names: tuple[str, ...] = ()
    without_names: tuple[str, ...] = ()
    auto_send: bool = False


@dataclass(frozen=True)
class Proposal(_Plan):
    times: tuple[datetime, ...] = ()
    """None yet, one, or several for a poll."""
    recurrence: Recurrence | None = None


@dataclass(frozen=True, kw_only=True)
class PartialPlan(_Plan):
    """While they are missing, the wish's topic is empty and its size is 0."""

    times: Times
    assumed: tuple[Literal["size", "hour"], ...] = ()
    """What `assuming` has put in, and the host has not yet agreed to."""
    remarks: tuple[str, ...] = ()
    """Words of a request that are no part of the plan."""

    def settle(self) -> Proposal:
        if not self.wish.topic:
            raise Unsettled("topic", Refusal("no_topic"))
        if not self.wish.size:
            raise Unsettled("size", Refusal("no_size"), ("4", "6", "8"))
        if self.wish.newcomers >= self.wish.size:
            raise Refusal("too_many_newcomers", most=self.wish.size - 1)
        slots = self.times.settle()
        recurrence = slots[0].recurrence if slots else None
        lengths = {self.duration, *(slot.length for slot in slots)} - {None}
        if recurrence and self.duration and self.duration.days >= 7:
            raise Refusal("series_has_no_end")
        if self.auto_send and not recurrence:
            raise Refusal("auto_send_alone")
        if len(lengths) > 1:
            raise Refusal("said_twice", what="length")
        shared = {field.name: getattr(self, field.name) for field in fields(_Plan)}
        shared["duration"] = check_length(next(iter(lengths), None))
        return Proposal(**shared, times=tuple(slot.start for slot in slots), recurrence=recurrence)

    def assuming(self, size: int | None = None) -> Self:
        """With `size` if it has none, and the hour that the part of the day or topic suggests."""
        plan, usual = self, _occasion(self.wish.topic)[1]
        if size and not self.wish.size:
            plan = replace(
                plan, wish=replace(self.wish, size=size), assumed=(*plan.assumed, "size")
            )
        times = self.times.assuming(None if usual is None else round(60 * usual))
        return (
            plan
            if times == self.times
            else replace(plan, times=times, assumed=(*plan.assumed, "hour"))
        )

    def answered(self, reply: str, now: datetime) -> Self | None:
        """None if the reply is about something else. A yes agrees to all that was assumed."""
        if Scanner(reply).sees(TO_AN_INVITATION):
            return None
        before = replace(self, times=replace(self.times, heard=now.astimezone(UTC)))
        plan = replace(before, assumed=()) if Scanner(reply).sees(YES) else before
        text = reworded(reply)
        topical = None if self.wish.topic else plan._with_request(text, now, asked=True)
        if topical and topical.wish.topic:
            return topical
        if not self.wish.size or "size" in self.assumed:
            text = _NUMBER_ALONE.sub(r"\1for \2", text)
        for time, _, others in ((text, "", ""), text.partition(",")):
            if times := plan.times.answered(time, now):
                return plan._with({}, times)._with_answer(others, now)
        changed = plan._with_answer(text, now)
        return changed if changed != before else None

    def _with_answer(self, text: str, now: datetime) -> Self | None:
        if not (contents := read_reply(text, now, ShortReply)):
            return None
        times = self.times
        merged = times.merged(contents.whens, now, times.question()) if contents.whens else times
        return self._with(contents.said(), merged) if merged else None

    def _with_request(self, text: str, now: datetime, *, asked: bool = False) -> Self:
        contents = Contents(text, now, Talk)
        topic, remarks = find_topic(contents.all("topic", "stray"), asked=asked)
        whens = _dated(contents, topic, always=True)
        times = self.times.merged(whens, now) if self.times.whens and whens else None
        times = times or (Times.of(whens, now) if whens else self.times)
        return self._with(contents.said() | {"topic": topic, "remarks": tuple(remarks)}, times)

    def _with(self, said: dict[str, Any], times: Times) -> Self:
        wish = replace(self.wish, **{name: said[name] for name in said.keys() & _OF_A_WISH})
        within(wish.topic, limits.TOPIC_LENGTH, "topic")
        others = {name: said[name] for name in said.keys() - _OF_A_WISH}
        for name in others.keys() & {"with_names", "without_names"}:
            others[name] = getattr(self, name) + others[name]
        hours = [[when.hour for when in each.whens] for each in (self.times, times)]
        given = {"size": "size" in said, "hour": hours[0] != hours[1]}
        assumed = tuple(slot for slot in self.assumed if not given[slot])
        times = replace(times, hint=_occasion(wish.topic)[0])
        return replace(self, wish=wish, times=times, assumed=assumed, **others)


def _occasion(topic: str) -> tuple[Hint, float | None]:
    fitting = (v for k, v in _OCCASIONS.items() if re.search(rf"\b(?:{k})\b", topic.lower()))
    return next(fitting, (None, None))


def _dated(contents: Contents, topic: str, *, always: bool) -> list[When]:
    """An hour alone is today's, unless the day may be hiding in words that were not read."""
    whens, now = contents.whens, contents.splitter.scanner.now
    if any(when.day or when.repeat or when.unread for when in whens) or not (whens or always):
        return whens
    scanner = Scanner(topic, now)
    if scanner.take(rf"(?:an? )?(?={WEEKDAY}(?<=day)\b)") and (named := read_when(scanner)):
        return [replace(when, day=named.day) for when in whens or [When()]]  # Sunday roast at 1pm
    today = None if contents.may_hide_a_day else When.at(now).day
    return [replace(when, day=today) if when.hour else when for when in whens]


def check_length(length: timedelta | None) -> timedelta | None:
    if length is not None and not _SHORTEST <= length <= _LONGEST:
        raise Refusal("length_out_of_range", minutes=_SHORTEST.seconds // 60, days=_LONGEST.days)
    return length


def _empty(now: datetime) -> PartialPlan:
    return PartialPlan(Wish("", 0), times=Times.of([], now))


def read_partial_plan(text: str, now: datetime) -> PartialPlan:
    """All that follows `plan`. With no word about time, it settles as a draft that has none."""
    contents = Contents(text, now, Splitter)
    for stray in contents.all("stray"):
        raise Refusal("unread_plan", text=excerpt(stray))
    topic = phrase("".join(contents.all("topic")))
    times = Times.of(_dated(contents, topic, always=False), now)
    return _empty(now)._with(contents.said() | {"topic": topic}, times)


def read_request(text: str, now: datetime) -> PartialPlan:
    """The plan in `anyone up for chess tomorrow?`. Its time is asked for, if it has none."""
    plan = _empty(now)._with_request(reworded(text), now)
    return replace(plan, times=replace(plan.times, whens=plan.times.whens or (When(),)))
