"""Commands by which a host says how the table is filled, and what guests may see and do."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import VERBS, Command, EventCommand, Line, NeedsYes, verb, whole
from bot.chat.commands.consent import Stop
from bot.chat.grammar.scanner import NUMBER, QUOTED
from bot.chat.grammar.values import PEOPLE, group_size
from bot.domain.event import Arrangements
from bot.errors import Refusal
from bot.events import hosting

_PLUS_ONES = r"(?:plus[-\s]?ones?|\+1s)"
_GUEST_LIST = "(?:the )?(?:guests|guest list)"
_CHANNEL = r"(?:in|to) #([^\s,]+)"
_APPROVAL = "(?:with|by|on) (?:my )?approval"
_GO_ON = "(?:keep|resume|carry on|go on|do(?:n'?t| not) stop)"
_OTHERS = "(?:any |more |new )?(?:people|guests|anyone|anybody|others|more)(?: else)?"

_SETS: dict[str, dict[str, Any]] = {
    "one at a time": {"waves": False},
    "in waves": {"waves": True},
    "stop inviting": {"inviting": False},
    "keep inviting": {"inviting": True},
    "private": {"joining": "closed", "channel": ""},
    "hide guests": {"guests_hidden": True},
    "show guests": {"guests_hidden": False},
    "allow plus-ones": {"plus_ones": True},
    "no plus-ones": {"plus_ones": False},
    "no minimum": {"least": None},
}
_IN_A_PLAN = re.compile(
    rf"(?i)(?<!\w){QUOTED}|,?\s+(?:and )?(one at a time|in waves|hide {_GUEST_LIST}|"
    rf"(?:allow|with) {_PLUS_ONES}|at least {NUMBER}(?: {PEOPLE})?(?! (?:hours?|min))|"
    rf"(?-i:open)(?: to (?:all|everyone))?(?:,? (?:{_CHANNEL}|{_APPROVAL})){{0,2}})"
    r"(?=[,.]|$|\s+(?:on|at|for|with|without|in|every|and|one|hide|allow|open|auto)\b)"
)


@verb("one at a time", "invite", words="(?:invite |ask )?one (?:at a time|by one)")
@verb("in waves", "invite", words="(?:invite |ask )?in waves")
@verb("stop inviting", "invite", words=whole(f"stop (?:inviting|asking)(?: {_OTHERS})?"))
@verb("keep inviting", "invite", words=f"{_GO_ON} (?:inviting|asking)")
@verb("open", "invite", "open", "open in #games", "open with approval", words="open(?= |$|[,.!])")
@verb("private", "invite", words=whole("(?:make it )?private|close(?: it)?"))
@verb("hide guests", "invite", words=f"hide {_GUEST_LIST}")
@verb("show guests", "invite", words="show guests|unhide (?:the )?guest(?:s| list)")
@verb("allow plus-ones", "invite", words=f"(?:allow|with) {_PLUS_ONES}")
@verb("no plus-ones", "invite", words=r"no (?:plus[-\s]?ones|\+1s)")
@verb("at least", "invite", "at least 4", words=rf"(?:at least|minimum)(?= {NUMBER})")
@verb("no minimum", "invite")
@dataclass(frozen=True)
class Arrange(EventCommand):
    what: str
    """The verb's name."""
    least: int | None = None
    channel: str = ""
    approval: bool = False

    @classmethod
    def read(cls, line: Line) -> Command:
        made = cls(line.verb.name)
        if made.what == "at least" and (size := line.take(rf"({NUMBER})(?: {PEOPLE})?")):
            made = replace(made, least=group_size(size[1]))
        line.take(r"(?:it|the table)(?: up)?")
        line.take("to (?:all|everyone)")
        event = line.event(r"(\d{1,9})")
        while made.what == "open" and (more := line.take(rf",?\s*(?:{_CHANNEL}|({_APPROVAL}))")):
            channel = line.text[slice(*more.span(1))].rstrip(".!") if more[1] else made.channel
            made = replace(made, channel=channel, approval=made.approval or bool(more[2]))
        line.end()
        return replace(made, event=event)

    def applied_to(self, was: Arrangements, size: int, turn: Turn) -> Arrangements:
        if self.what == "at least":
            if self.least and self.least > size:
                raise Refusal("least_above_size", least=self.least, size=size)
            return replace(was, least=self.least)
        if self.what != "open":
            return replace(was, **_SETS[self.what])
        if self.channel and not turn.abilities.posts:
            raise Refusal("no_channels")
        was = replace(was, channel=self.channel or was.channel)
        return replace(was, joining="approval" if self.approval else "open")

    def question(self, turn: Turn) -> NeedsYes:
        if self.what == "open":
            event = lookup.hosted(turn, self, drafts_first=True)
            return NeedsYes(replace(self, event=event.id), "open", event)
        return NeedsYes(self, "command", text=self.what)

    def carry_out(self, turn: Turn) -> Result:
        hosts_nothing = self.event is None and not lookup.run_by_sender(turn)
        if self.what == "stop inviting" and hosts_nothing:
            return Stop().carry_out(turn)
        event = lookup.hosted(turn, self, drafts_first=not self.what.endswith("inviting"))
        arrangements = self.applied_to(event.arrangements, event.wish.size, turn)
        return turn.act_for_host(hosting.arrange(event, self.what, arrangements, turn))


def split_arrangements(
    text: str, now: datetime, *, after_topic: bool = False
) -> tuple[str, tuple[Arrange, ...]]:
    """A plan's text without these commands, which may stand in it as clauses.

    They count only after the size, so `open mic for 6` and `the french open for 6` are topics.
    In a reply that comes `after_topic`, they count anywhere.
    """
    text, found = " " + " ".join(text.split()), []
    size = re.search(rf"(?i)\bfor {NUMBER}\b", text)

    def take_out(clause: re.Match[str]) -> str:
        if not (clause[1] and (after_topic or (size and clause.start() >= size.end()))):
            return clause[0]
        openings = ((Line(clause[1], 0, each, now), each) for each in VERBS.values())
        own = next(o for o, each in openings if each.command is Arrange and o.take(each.words))
        found.append(Arrange.read(own))
        return ""

    rest = _IN_A_PLAN.sub(take_out, text).lstrip(" ,")
    return rest, tuple(each for each in found if isinstance(each, Arrange))


@verb("replace them", "invite", words=whole("replace (?:them|those)"))
@verb("keep their seats", "invite", words=whole("keep (?:them|their seats?)"))
@dataclass(frozen=True)
class SettleUnconfirmed(EventCommand):
    replace_them: bool

    @classmethod
    def read(cls, line: Line) -> Command:
        return cls(line.verb.name == "replace them")

    def carry_out(self, turn: Turn) -> Result:
        event = lookup.with_guests(turn, lookup.sent(turn, self))
        return turn.act_for_host(hosting.settle_unconfirmed(event, self.replace_them, turn))
