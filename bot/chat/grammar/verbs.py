"""The commands that open with a word of their own, and what each takes after it."""

import re
from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Literal

from bot import limits
from bot.chat import commands
from bot.chat.commands import Command
from bot.chat.grammar.availability import read_busy, read_pause
from bot.chat.grammar.moments import read_choices, settle_all
from bot.chat.grammar.plan import read_plan
from bot.chat.grammar.scanner import END, NUMBER, Scanner, excerpt, phrase, unquote
from bot.chat.grammar.values import PEOPLE, group_size, read_balance, read_list, within
from bot.errors import Refusal
from connectors.zones import find_zone

Reader = Callable[[Scanner, datetime], Command]

EVENT = r"(?:(?:event|draft) #?|#)(\d{1,9})"
_OFF = rf"(?:off|none|clear|remove|reset|default|delete){END}"
_SUBJECTS: dict[Literal["plan", "host", "guest", "me"], str] = {
    "plan": "plan(?:s|ning)?|dates?|times?|polls?|series|every",
    "host": (
        "host(?:s|ing)?|drafts?|send|add|drop|reroll|preview|note|tone|mix|move|place|size|tell|"
        "cancel|status|events?|review"
    ),
    "guest": "guests?|answers?|yes|no|maybe|invit\\w+",
    "me": (
        "me|settings|privacy|like|dislike|friend|avoid|partner|balance|timezone|busy|free|"
        "calendar|pause|stop|start|forget(?: me)?"
    ),
}


def _usage(verb: str) -> Refusal:
    return Refusal("usage", verb=verb)


def _alone(command: Command, verb: str) -> Reader:
    def read(scanner: Scanner, _now: datetime) -> Command:
        scanner.finish("usage", verb=verb)
        return command

    return read


def _numbered(kind: Callable[..., Command], verb: str) -> Reader:
    """`send 12`. A question such as `cancel?` does nothing, since these cannot be taken back."""

    def read(scanner: Scanner, _now: datetime) -> Command:
        scanner.take("(?:out )?(?:it|this|them|(?:the|my|this) (?:event|draft)|(?:the )?invit\\w+)")
        match = scanner.take(r"(?:(?:of |for )?(?:event |draft )?#?(\d{1,9}))?(?: out)?(?: now)?")
        asked = scanner.text.endswith("?") and not re.match(r"(?i)(?:can|could) ", scanner.text)
        if asked and verb != "status":
            raise _usage(verb)
        scanner.finish("usage", verb=verb)
        return kind(event=int(match[1]) if match and match[1] else None)

    return read


def _names(kind: Callable[[tuple[str, ...]], Command], verb: str) -> Reader:
    def read(scanner: Scanner, _now: datetime) -> Command:
        if names := read_list(scanner.rest):
            return kind(names)
        raise _usage(verb)

    return read


def _plan(scanner: Scanner, now: datetime) -> Command:
    if scanner.sees(END):
        return commands.Help("plan")
    return read_plan(" ".join(scanner.rest.split()), now)


def _preview(scanner: Scanner, _now: datetime) -> Command:
    scanner.take("for")
    return commands.Preview(phrase(scanner.rest.rstrip("!?")) or None)


def _note(scanner: Scanner, _now: datetime) -> Command:
    if not scanner.rest:
        raise _usage("note")
    return commands.Note("" if scanner.sees(_OFF) else unquote(scanner.rest))


def _tell(scanner: Scanner, _now: datetime) -> Command:
    scanner.take(
        r"(?:(?:the |my |all )?guests|them|everyone|everybody)"
        r"(?:\s*[:,]| that(?= (?:i|we|it|the)\b)|(?=\s)(?! (?:is|are|has|have|can|should|must|who)\b))"
    )
    if not unquote(scanner.rest):
        raise _usage("tell")
    return commands.Tell(unquote(scanner.rest))


def _tone(scanner: Scanner, _now: datetime) -> Command:
    scanner.take("to")
    if name := phrase(scanner.rest).lower():
        return commands.Tone(excerpt(name))
    raise _usage("tone")


def _move(scanner: Scanner, now: datetime) -> Command:
    match = scanner.take(r"(?:(\d{1,9})(?= to\b)|it|the event)?\s*(?:to|for)?")
    choices = read_choices(scanner)
    if not choices and scanner.sees(END):
        raise _usage("move")
    scanner.finish("unread_time")
    if choices and not choices[0].day and not choices[0].complete:
        raise Refusal("no_day", text=choices[0].hours.start.text if choices[0].hours else "")
    if not choices:
        raise _usage("move")
    times = tuple(slot.start for slot in settle_all(choices, now))
    return commands.Move(times, event=int(match[1]) if match and match[1] else None)


def _place(scanner: Scanner, _now: datetime) -> Command:
    scanner.take("is(?: now)?|to|at")
    if text := phrase(scanner.rest):
        return commands.Place(within(text, limits.PLACE_LENGTH, "place"))
    raise _usage("place")


def _size(scanner: Scanner, _now: datetime) -> Command:
    match = scanner.take(rf"(?:to )?(-?{NUMBER})(?: {PEOPLE})?")
    scanner.finish("usage", verb="size")
    if not match:
        raise _usage("size")
    return commands.Resize(group_size(match[1]))


def _balance(kind: Callable[[float], Command], verb: str) -> Reader:
    def read(scanner: Scanner, _now: datetime) -> Command:
        balance = read_balance(scanner)
        scanner.finish("usage", verb=verb)
        if not balance:
            raise _usage(verb)
        return kind(*balance)

    return read


def _series(action: Literal["pause", "resume", "end"], scanner: Scanner, _: datetime) -> Command:
    match = scanner.take(r"#?(\d{1,9})")
    scanner.finish("usage", verb="series")
    return commands.ManageSeries(action, int(match[1]) if match else None)


def _prefer(
    kind: Literal["like", "dislike", "friend", "avoid", "partner"],
    scanner: Scanner,
    _now: datetime,
    *,
    undo: bool = False,
) -> Command:
    if kind == "partner" and scanner.take(_OFF):
        undo = True
    # Topics hold `and` too often to be split there: rock and roll, Dungeons and Dragons.
    topics = kind in ("like", "dislike")
    values = read_list(scanner.rest, split_on_and=not topics)
    if (not values and not (kind == "partner" and undo)) or (kind == "partner" and values[1:]):
        raise _usage(kind)
    for value in values if topics else ():
        within(value, limits.TOPIC_LENGTH, "topic")
    return commands.Prefer(kind, values, undo)


def _timezone(scanner: Scanner, _now: datetime) -> Command:
    scanner.take("is|to")
    name = phrase(scanner.rest)
    if not name:
        raise _usage("timezone")
    if zone := find_zone(name):
        return commands.SetTimezone(zone.key)
    raise Refusal("unread_zone", text=excerpt(name))


def _busy(scanner: Scanner, now: datetime) -> Command:
    if scanner.sees(_OFF):
        return commands.SetBusy((), undo=True)
    if scanner.sees(END):
        raise _usage("busy")
    return commands.SetBusy(read_busy(scanner, now))


def _free(scanner: Scanner, now: datetime) -> Command:
    everything = scanner.sees(rf"(?:all|always|everything)?{END}")
    return commands.SetBusy(() if everything else read_busy(scanner, now), undo=True)


def _calendar(scanner: Scanner, _now: datetime) -> Command:
    if scanner.sees(_OFF):
        return commands.SetCalendar(None)
    address = unquote(scanner.rest).removeprefix("<").removesuffix(">")
    if not re.fullmatch(r"(?i)(?:https?|webcals?)://\S+", address):
        raise _usage("calendar")
    return commands.SetCalendar(address)


def _help(scanner: Scanner, _now: datetime) -> Command:
    scanner.take("with|on|for|about")
    found = (subject for subject, words in _SUBJECTS.items() if scanner.sees(f"(?:{words}){END}"))
    return commands.Help(next(found, ""))


def _of_series(verbs: str) -> str:
    return rf"(?:{verbs}) (?:the |my |this )?series|series (?:{verbs})"


_SET = "(?:(?:set|change) )?(?:the |my )?"
_SHOW = "(?:(?:show|list) )?(?:my )?"

VERBS: dict[str, Reader] = {
    _of_series("pause"): partial(_series, "pause"),
    _of_series("resume|start|restart|unpause|continue"): partial(_series, "resume"),
    _of_series("end|stop|cancel|delete"): partial(_series, "end"),
    rf"{_SHOW}series(?: list)?": _alone(commands.ManageSeries("list"), "series"),
    "plan|organi[sz]e": _plan,
    "send": _numbered(commands.Send, "send"),
    r"cancel(?! (?:me|my (?:rsvp|seat|spot|place))\b)": _numbered(commands.Cancel, "cancel"),
    rf"{_SHOW}status|who(?:'?s| is) coming": _numbered(commands.Status, "status"),
    "re-?roll|reshuffle": _numbered(commands.Reroll, "reroll"),
    "add(?: a)? note|note": _note,
    "add|invite(?! me\\b)": _names(commands.Add, "add"),
    r"(?:drop|remove|uninvite)(?! (?:me|out|my)\b)": _names(commands.Drop, "drop"),
    "preview": _preview,
    f"{_SET}tone": _tone,
    "mix|rebalance": _balance(commands.Rebalance, "mix"),
    "move|reschedule|postpone|(?:set|change) (?:the )?(?:time|date)|when(?= \\S+ \\d)": _move,
    f"{_SET}(?:place|venue|location)(?!.*\\?$)": _place,
    f"{_SET}size|resize": _size,
    r"tell(?! (?:me|us)\b)": _tell,
    f"{_SHOW}events|list(?={END})": _alone(commands.ListEvents(), "events"),
    "review": _alone(commands.Review(), "review"),
    r"(?:i )?(?:dislike|hate|don'?t like)(?! (?:to|it|that|this)\b)": partial(_prefer, "dislike"),
    r"(?:i )?like(?! (?:to|it|that|this|i)\b)": partial(_prefer, "like"),
    "friend": partial(_prefer, "friend"),
    "avoid": partial(_prefer, "avoid"),
    "partner": partial(_prefer, "partner"),
    "un-?like": partial(_prefer, "like", undo=True),
    "un-?dislike": partial(_prefer, "dislike", undo=True),
    "un-?friend": partial(_prefer, "friend", undo=True),
    "un-?avoid|stop avoiding": partial(_prefer, "avoid", undo=True),
    "un-?partner": partial(_prefer, "partner", undo=True),
    f"{_SET}balance {_OFF}": _alone(commands.SetBalance(None), "balance"),
    f"{_SET}balance": _balance(commands.SetBalance, "balance"),
    rf"{_SET}(?:time\s*zone|tz)": _timezone,
    r"busy(?!,? (?:then|that|sorry)\b)": _busy,
    r"free(?!,? (?:then|that|and)\b)|unbusy": _free,
    f"{_SET}calendar": _calendar,
    "pause|snooze|stop(?= (?:until|till?)\\b)": lambda s, now: commands.Pause(read_pause(s, now)),
    rf"(?:start(?: again)?|resume|join|unpause|unstop|subscribe|opt[-\s]?in)(?=(?: please)?{END})": (
        _alone(commands.Start(), "start")
    ),
    rf"(?:me|about me|my (?:data|settings|profile)|settings|who\s*am\s*i)(?={END})": (
        _alone(commands.Me(), "me")
    ),
    rf"help|commands|\?+$|(?:tell me more|what can you do|who are you|what is this)(?={END})": _help,
}
"""The first that fits is taken."""

WORDS = (
    "yes|maybe|stop|plan|send|help|status|cancel|add|drop|reroll|preview|note|tone|mix|move|place|"
    "size|tell|events|series|review|like|dislike|friend|avoid|partner|unlike|undislike|unfriend|"
    "unavoid|unpartner|balance|timezone|busy|free|calendar|pause|start|resume|unsubscribe|forget"
).split("|")
"""What a slip is compared with, likeliest first."""
