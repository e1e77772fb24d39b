"""A chat that WhatsApp exported. Its lines vary with the phone and the language."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from connectors.files import limits
from connectors.files.builder import table_of
from connectors.files.cells import is_phone
from connectors.files.table import Origin, Table, clean, quote
from connectors.files.times import YEARS

_MARK = "\u200e"
"""An iPhone puts it before a line with an attachment, and before words that nobody typed."""
_HALF = r"[ap]\.? ?m\.?|vorm\.|nachm\.|[上下]午|오[전후]|午[前後]"
_LINE = re.compile(
    rf"[ \u200e\u200f]*(?P<bracket>\[)?(\d{{1,4}})[-/.] ?(\d{{1,4}})[-/.] ?(\d{{1,4}})\.? ?[,،]? +"
    rf"(?:(?P<before>{_HALF}) ?|[^\W\d]{{1,3}}\.? )?"
    rf"(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d))?(?: ?(?P<after>{_HALF}))?"
    r"(?(bracket)\] ?|(?: [-–]|:)? )(?P<rest>.*)",
    re.IGNORECASE,
)
_AFTERNOON = re.compile("p|nachm|下午|오후|午後", re.IGNORECASE)
_SENT = re.compile(r"([^:,;\t][^:\t]{0,79}):(?!//)\s?(.*)", re.DOTALL)
_NOTICE = re.compile(r" (changed|created) (the|this|group)\b|\A[^\"]*\"[^\"]*\Z|[“„«][^”“»]*\Z")
_LEFT = re.compile(
    r"(.+) (?:left|hat die Gruppe verlassen|est partie?|salió del grupo|saiu)\.?"
    r"|.+ removed (.+?)\.?"
)
_NOT_TYPED = re.compile(
    r"<[^<>]*>|\S+\.\w{3,4} \([^()]*\)|\A(null|This message was deleted|You deleted this.*)\.?\Z"
    rf"|{_MARK}.*|\A(POLL|OPTION|location):",
    re.MULTILINE,
)
_BOTS = ("Meta AI",)
_MEANINGS = {"Time": "time", "Sender": "name", "Words": "text", "Mentions": "to", "Left": "left"}


class _Message(NamedTuple):
    line: int
    stamp: re.Match[str]
    parts: list[str]


def is_chat(text: str) -> bool:
    """It starts with a message, or has several near its start."""
    stamps = [_LINE.match(line) for line in _spaced(text[:5000]).split("\n") if line.strip()]
    found = [stamp for stamp in stamps if stamp]
    sent = sum(bool(_SENT.match(stamp["rest"])) for stamp in found)
    return sent > 1 or (bool(stamps and stamps[0]) and (sent == 1 or len(found) > 5))


def read_chat(text: str, origin: Origin) -> Table:
    """A row for each message, and for each time that someone left."""
    limits.check_count(origin.label, text.count("\n"), limits.ROWS, "rows")
    messages: list[_Message] = []
    above = []
    for number, line in enumerate(_spaced(text).split("\n"), start=1):
        if stamp := _LINE.match(line):
            messages.append(_Message(number, stamp, [stamp["rest"]]))
        elif messages:
            messages[-1].parts.append(line)
        elif line.strip():
            above.append(number)
    origin.skip(above, "skipped what stands above the first message.")
    said = [_sender_and_words(message) for message in messages]
    senders = {sender for sender, _ in said if sender}
    mention, called = _mentions(senders)
    lines, rows, notices = [], [], []
    for message, time, (sender, words) in zip(
        messages, _times(messages, origin), said, strict=True
    ):
        left = None if sender else _LEFT.fullmatch(clean(words))
        if sender:
            named = "\n".join(called[name] for name in mention.findall(words) if name in called)
            typed = _NOT_TYPED.sub(" ", mention.sub(" ", words))
            rows.append([time.isoformat(), sender, typed, named, ""])
        elif left and (who := _name(left[1] or left[2])) in senders:
            rows.append([time.isoformat(), who, "", "", "yes"])
        else:
            notices.append(message.line)
            continue
        lines.append(message.line)
    origin.skip_quietly(notices, "a notice from WhatsApp.")
    if numbers := sum(map(is_phone, senders)):
        origin.warnings.append(
            f"{origin.label}: {numbers:,} of the senders have only a phone number, which others "
            "would see as their name. Save them as contacts, and export the chat again."
        )
    attachments = tuple(re.findall(r"[^:\n]*\.vcf", text)) if ".vcf" in text else ()
    table = table_of(replace(origin, attachments=attachments), list(_MEANINGS), lines, rows)
    table.columns = [replace(each, meaning=_MEANINGS[each.heading]) for each in table.columns]
    table.kind = "chat"
    return table


def _spaced(text: str) -> str:
    return text.replace("\u202f", " ").replace("\u00a0", " ")


def _name(text: str) -> str:
    return clean(text).removeprefix("~").strip()


def _sender_and_words(message: _Message) -> tuple[str, str]:
    """A notice has no sender."""
    text = "\n".join(message.parts)
    sent = _SENT.fullmatch(text)
    if not sent or "\n" in sent[1] or _NOTICE.search(sent[1]) or _name(sent[1]) in _BOTS:
        return "", text
    is_notice = sent[2].startswith(_MARK) and not message.stamp[0].startswith(_MARK)
    return "" if is_notice else _name(sent[1]), sent[2]


def _mentions(senders: Iterable[str]) -> tuple[re.Pattern[str], dict[str, str]]:
    """A pattern for mentions, and the sender whom each stands for."""
    called = {
        f"@{written}": sender
        for sender in senders
        for name in [sender, *([re.sub(r"\D", "", sender)] if is_phone(sender) else [])]
        for written in (name, f"\u2068{name}\u2069", f"\u2068~{name}\u2069")
    }
    known = (re.escape(name) + r"(?!\w)" for name in sorted(called, key=len, reverse=True))
    return re.compile("|".join([*known, "@\u2068[^\u2069]*\u2069", r"@\d{6,}"])), called


def _times(messages: list[_Message], origin: Origin) -> list[datetime]:
    """The export does not say whether the day comes first, but its messages are in order."""
    first = messages[0].stamp
    readings, sound = {}, 0
    # All else being equal, a twelve-hour clock goes with the month first.
    for order in ("mdy", "dmy", "ymd") if first["after"] else ("dmy", "mdy", "ymd"):
        times: list[datetime] = []
        with suppress(ValueError):
            for message in messages:
                times.append(_time(message.stamp, order))
            readings[order] = times
        sound = max(sound, len(times))
    if not readings:
        cause = "this date does not exist, or is in another order than those above it."
        raise origin.error(messages[sound].line, f"{cause} Export the chat again.")

    doubts = {order: (_steps_back(times), order == "ymd") for order, times in readings.items()}
    likely = [readings[order] for order in readings if doubts[order] == min(doubts.values())]
    best = min(likely, key=lambda times: abs(times[-1] - times[0]))
    if any(times != best for times in likely):
        origin.warn(
            [messages[0].line],
            f"{quote('/'.join(first.group(2, 3, 4)))} could start with the day or the month, and "
            f"was read as {best[0]:%Y-%m-%d}. A longer export settles it.",
        )
    return best


def _steps_back(times: list[datetime]) -> int:
    return sum(later.date() < earlier.date() for earlier, later in pairwise(times))


def _time(stamp: re.Match[str], order: str) -> datetime:
    parts = dict(zip(order, stamp.group(2, 3, 4), strict=True))
    hour, half = int(stamp["hour"]), stamp["before"] or stamp["after"]
    if half:
        hour = hour % 12 + 12 * bool(_AFTERNOON.match(half))
    year = int(parts["y"]) + (2000 if len(parts["y"]) == 2 else 0)
    if year not in YEARS:
        raise ValueError(year)
    clock = hour, int(stamp["minute"]), int(stamp["second"] or 0)
    return datetime(year, int(parts["m"]), int(parts["d"]), *clock)  # noqa: DTZ001  it names no zone
