"""The commands that open with a word of their own, and which reader takes the rest."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Literal

from bot.chat import commands
from bot.chat.commands import Command
from bot.chat.grammar import hosting, tuning
from bot.chat.grammar.days import MONTH, WEEKDAY
from bot.chat.grammar.pauses import read_pause
from bot.chat.grammar.phrases import DAY
from bot.chat.grammar.plan import read_plan
from bot.chat.grammar.scanner import END, NUMBER, OFF, Scanner
from bot.chat.grammar.values import read_balance, usage

Reader = Callable[[Scanner, datetime], Command]

_PREAMBLE = (
    r"(?:please|pls|plz|hi|hey|hello|ok|okay|actually|great|perfect|looks good|also|and|now|"
    r"(?:yes|yep|thanks)(?=\W+(?:please )?(?:send|cancel)(?! my\b))|(?:can|could) you|let'?s|"
    r"(?:i(?:'d like| would like| want) to|help me)(?= (?:plan|organi[sz]e|host|join\W*$)))"
    r"[,.!]*|[/!]"
)
_SUBJECTS: dict[Literal["plan", "host", "guest", "me"], str] = {
    "plan": "plan(?:s|ning)?|dates?|times?|polls?|series|every",
    "host": (
        "host(?:s|ing)?|drafts?|send|add|drop|reroll|preview|note|tone|mix|move|place|size|tell|"
        "cancel|status|events?|review"
    ),
    "guest": r"guests?|answers?|yes|no|maybe|invit\w+",
    "me": (
        "me|settings|privacy|like|dislike|friend|avoid|partner|balance|timezone|busy|free|"
        "calendar|pause|stop|start|forget(?: me)?"
    ),
}


def read_verb(text: str, now: datetime) -> Command | None:
    scanner = Scanner(text)
    while True:
        for pattern, read in _VERBS.items():
            if scanner.take(rf"(?:{pattern})(?:\s*:(?!\S+:))?"):
                return read(scanner, now)
        if not scanner.take(_PREAMBLE) or scanner.sees(END):
            return None


def _alone(command: Command, verb: str) -> Reader:
    def read(scanner: Scanner, _: datetime) -> Command:
        scanner.finish("usage", verb=verb)
        return command

    return read


def _plan(scanner: Scanner, now: datetime) -> Command:
    if scanner.sees(END):
        return commands.Help("plan")
    return read_plan(" ".join(scanner.rest.split()), now)


def _balance(kind: Callable[[float], Command], verb: str, scanner: Scanner, _: datetime) -> Command:
    balance = read_balance(scanner)
    scanner.finish("usage", verb=verb)
    if not balance:
        raise usage(verb)
    return kind(*balance)


def _series(action: Literal["pause", "resume", "end"], scanner: Scanner, _: datetime) -> Command:
    match = scanner.take(r"#?(\d{1,9})")
    scanner.finish("usage", verb="series")
    return commands.ManageSeries(action, int(match[1]) if match else None)


def _help(scanner: Scanner, _: datetime) -> Command:
    scanner.take("with|on|for|about")
    found = (subject for subject, words in _SUBJECTS.items() if scanner.sees(f"(?:{words}){END}"))
    return commands.Help(next(found, ""))


def _of_series(verbs: str) -> str:
    return rf"(?:{verbs}) (?:the |my |this )?series|series (?:{verbs})"


def _whole(phrases: str) -> str:
    return rf"(?:{phrases})(?=(?:,? please)?{END})"


_SET = "(?:(?:set|change) )?(?:the |my )?"
_SHOW = "(?:(?:show|list) (?:me )?)?(?:my )?"
_I_AM = "(?:i'?m|i am|i'?ll be)"
_WHEN_IS_IT = (
    "list|(?:my )?invites|(?:when|where|what time)(?:(?: is|'s| was) (?:it|this|that))?(?: again)?"
)
_A_TASTE = (
    r"(?! (?:to|it|that|this|i|you|those|them|the (?:idea|sound|plan|place|time))\b)"
    r"(?!.*(?:\b(?:but|can'?t|count me|i'?m|i'?ll)\b|[,.!] (?:so )?(?:yes|no|maybe)\b(?! wave)|"
    r"! \w|\bsee you\b))"
)
"""`I like jazz but can't come` is an answer."""
_LASTING = (
    rf"(?= (?:on |from |in |all of )?(?:every|(?:{WEEKDAY}|weekday|weekend)(?<=day|end)s|"
    rf"until(?! \d\d?\b(?! {MONTH}))|(?:\d\S* (?:to \d\S* )?)?{MONTH})\b)(?!.*\b(?:sorry|so|but)\b)"
)
"""`I'm busy on mondays` is for the diary, and `I'm busy on monday` is an answer."""

_VERBS: dict[str, Reader] = {
    _of_series("pause"): partial(_series, "pause"),
    _of_series("resume|start|restart|unpause|continue"): partial(_series, "resume"),
    _of_series("end|stop|cancel|delete"): partial(_series, "end"),
    rf"{_SHOW}series(?: list)?": _alone(commands.ManageSeries("list"), "series"),
    r"plan(?! (?:to (?:come|be)|on (?:it|me))\b)|organi[sz]e|(?:host|arrange|set up|schedule|poll)"
    rf"(?=.* for {NUMBER}\b)": _plan,
    "send": partial(hosting.whole_event, commands.Send, "send"),
    r"cancel(?! (?:me|my (?:rsvp|seat|spot|place))\b)": (
        partial(hosting.whole_event, commands.Cancel, "cancel")
    ),
    rf"{_SHOW}status|who(?: else)?(?:'?s| is) (?:coming|going)|"
    + _whole(
        rf"{_SHOW}(?:the )?(?:draft|guest list)|who(?:'s| has)? (?:said (?:yes|no)|answered)"
    ): (partial(hosting.whole_event, commands.Status, "status")),
    "re-?roll|reshuffle": partial(hosting.whole_event, commands.Reroll, "reroll"),
    _whole("(?:remove|delete|clear) (?:the )?note"): _alone(commands.Note(""), "note"),
    r"add(?: a)? note|note(?! taken\b)": hosting.note,
    r"(?:add|invite)(?! me\b)": partial(hosting.names, commands.Add, "add"),
    r"(?:drop|remove|uninvite)(?! (?:me|out|my|by|in)\b)": (
        partial(hosting.names, commands.Drop, "drop")
    ),
    "preview": hosting.preview,
    f"{_SET}tone": hosting.tone,
    "mix|rebalance": partial(_balance, commands.Rebalance, "mix"),
    r"move|reschedule|postpone|(?:set|change) (?:the )?(?:time|date)|when(?= \S+ \d)": hosting.move,
    rf"{_SET}(?:place|venue|location)(?!.*\?$)": hosting.place,
    f"{_SET}size|resize": hosting.size,
    rf"tell(?! (?:me|us)\b)|(?:message|announce)(?=\s*:| {hosting.GUESTS}\b)": hosting.tell,
    f"{_SHOW}(?:events|invitations)|{_whole(_WHEN_IS_IT)}": _alone(commands.ListEvents(), "events"),
    "review": _alone(commands.Review(), "review"),
    rf"(?:i )?(?:dislike|hate|don'?t like){_A_TASTE}": partial(tuning.prefer, "dislike"),
    rf"(?:like|i (?:also |really )?(?:like|love|enjoy)){_A_TASTE}": partial(tuning.prefer, "like"),
    "friend": partial(tuning.prefer, "friend"),
    "avoid": partial(tuning.prefer, "avoid"),
    "partner": partial(tuning.prefer, "partner"),
    "un(?:-|do )?like": partial(tuning.prefer, "like", undo=True),
    "un(?:-|do )?dislike": partial(tuning.prefer, "dislike", undo=True),
    "un(?:-|do )?friend": partial(tuning.prefer, "friend", undo=True),
    "un(?:-|do )?avoid|stop avoiding": partial(tuning.prefer, "avoid", undo=True),
    "un(?:-|do )?partner": partial(tuning.prefer, "partner", undo=True),
    f"{_SET}balance {OFF}|un(?:-|do )?balance": _alone(commands.SetBalance(None), "balance"),
    f"{_SET}balance": partial(_balance, commands.SetBalance, "balance"),
    rf"{_SET}(?:time\s*zone|tz)": tuning.timezone,
    rf"busy(?!,? (?:then|that|(?:(?:on )?{DAY},? )?sorry)\b)|"
    rf"(?:{_I_AM} )?(?:busy|away){_LASTING}": tuning.busy,
    r"free(?!,? (?:then|that|and)\b)|unbusy|not busy(?= \w)(?! (?:then|that)\b)": tuning.free,
    f"{_SET}calendar": tuning.calendar,
    rf"pause|snooze|stop(?= (?:until|till?|for (?:an?|{NUMBER}) (?:day|week|month|year)s?)\b)": (
        lambda scanner, now: commands.Pause(read_pause(scanner, now))
    ),
    _whole(r"start(?: again)?|resume|join|unpause|unstop|subscribe|opt[-\s]?in"): (
        _alone(commands.Start(), "start")
    ),
    _whole(
        r"me|about me|my (?:data|settings|profile)|settings|who\s*am\s*i|why me|"
        "why did you (?:pick|choose|invite) me|"
        "what do you (?:know|have|hold) (?:about|on) me"
    ): _alone(commands.Me(), "me"),
    r"how (?:do|can) i (?:stop|unsubscribe|opt out|pause|leave).*": (
        _alone(commands.Help("me"), "help")
    ),
    r"help|commands|\?+$|"
    + _whole("tell me more|what can you do|who are you|(?:what|who)(?: is|'?s) this"): _help,
}
"""The first that fits is taken."""
