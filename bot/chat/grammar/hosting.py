"""What follows each word with which a host changes a draft or an event."""

import re
from collections.abc import Callable
from datetime import datetime

from bot import limits
from bot.chat import commands
from bot.chat.commands import Command
from bot.chat.grammar.days import MONTH, WEEKDAY
from bot.chat.grammar.moments import read_choices, settle_all
from bot.chat.grammar.scanner import END, NUMBER, OFF, Scanner, excerpt, phrase, unquote
from bot.chat.grammar.values import PEOPLE, group_size, read_list, usage, within
from bot.errors import Refusal

GUESTS = "(?:(?:all )?(?:the |my )?guests|them(?: all)?|everyone|everybody)"

_SUBJECT = r"(?:i|we|it|the)(?:'\w+)?"
_OPENER = (
    rf"sorry|hi|hey|hello|so|ok|okay|fyi|btw|oops|actually|unfortunately|sadly|now|today|tonight|"
    rf"tomorrow|{WEEKDAY}|please|remember|reminder|note|yes|no|thanks|that|if|when|as|hope|glad|"
    rf"think|maybe|looks|seems|sure|all|can|could|shall|should|will|do|are|and|but|also|{_SUBJECT}"
)
_TO_ONE_PERSON = (
    rf"<?@\S+|(?:the )?host|(?!(?:{_OPENER})\b)[^\W\d]+ "
    rf"(?:(?:i|we)(?:'\w+)?|that {_SUBJECT}|(?:yes|no|thanks|hi|sorry){END})"
)
_NAMES_END = re.compile(
    r"(?i)(?: (?:to|from) (?:the |this |my )?(?:(?:guest )?list|draft|event|group|it)| too|"
    r" as well| instead| back){0,3}"
    r"(?:(?: to| from)? (?:event|draft) (\d{1,9})| (?:to|from) (\d{1,9}))?"
    r"(?:,? please)?[.!?]*$"
)


def whole_event(kind: Callable[..., Command], verb: str, scanner: Scanner, _: datetime) -> Command:
    """`send 12`. A question such as `cancel?` does nothing, since these cannot be taken back."""
    scanner.take(r"(?:out )?(?:it|this|them|(?:the|my|this) (?:event|draft)|(?:the )?invit\w+)")
    event = _event(scanner, r"(?:of |for )?(?:event |draft )?#?(\d{1,9})")
    scanner.take("out")
    scanner.take("now")
    if _only_wonders(scanner) and verb != "status":
        raise usage(verb)
    scanner.finish("usage", verb=verb)
    return kind(event=event)


def names(kind: Callable[..., Command], verb: str, scanner: Scanner, _: datetime) -> Command:
    if scanner.sees(rf"(?:{NUMBER}|a few|some) (?:more|{PEOPLE}|guests)"):
        raise usage("size")
    ending = _NAMES_END.search(scanner.rest)
    assert ending, "every part of it is optional"
    found = read_list(scanner.rest[: ending.start()])
    if not found:
        raise usage(verb)
    if any(
        Scanner(name).sees(r"(?:then )?(?:add|drop|remove|invite|send|reroll)") for name in found
    ):
        raise Refusal("one_at_a_time")
    event = ending[1] or ending[2]
    return kind(found, event=int(event) if event else None)


def preview(scanner: Scanner, _: datetime) -> Command:
    if event := _event(scanner, rf"(\d{{1,9}}){END}"):
        return commands.Preview(event=event)
    scanner.take(rf"for|(?:it|(?:the )?invit\w+){END}")
    return commands.Preview(phrase(scanner.rest.rstrip("!?")) or None)


def note(scanner: Scanner, _: datetime) -> Command:
    event = _event_before_text(scanner)
    if not scanner.rest:
        raise usage("note")
    return commands.Note("" if scanner.sees(OFF) else unquote(scanner.rest), event=event)


def tell(scanner: Scanner, _: datetime) -> Command:
    """It goes out at once to every guest, so words that seem meant for one person are held."""
    event = _event_before_text(scanner)
    to_all = scanner.take(
        rf"{GUESTS}(?:\s*[:,]| that(?= {_SUBJECT}\b)|"
        r"(?=\s|$)(?! (?:is|are|has|have|can|should|must|who)\b))"
    )
    if not to_all and not scanner.since(0).endswith(":") and scanner.sees(_TO_ONE_PERSON):
        raise Refusal("tell_whom")
    if not unquote(scanner.rest):
        raise usage("tell")
    return commands.Tell(unquote(scanner.rest), event=event)


def tone(scanner: Scanner, _: datetime) -> Command:
    event = _event(scanner, r"(\d{1,9})(?= )")
    scanner.take("to")
    if name := phrase(scanner.rest).lower():
        return commands.Tone(excerpt(name), event=event)
    raise usage("tone")


def move(scanner: Scanner, now: datetime) -> Command:
    """Guests hear of it at once, so an hour that could be morning or evening is asked about."""
    day_ahead = rf"to|{WEEKDAY}|today|tonight|tomorrow|next|this|\d\d?\w* {MONTH}|\d{{4}}-\S+"
    event = _event(scanner, rf"(\d{{1,9}})(?= (?:{day_ahead})\b)")
    scanner.take("it|the event")
    scanner.take("to|for")
    if scanner.sees(END) or _only_wonders(scanner):
        raise usage("move")
    choices = read_choices(scanner)
    if not choices:
        raise Refusal("unread_move", text=excerpt(scanner.rest))
    scanner.finish("unread_time")
    if choices[0].hours and not choices[0].day:
        raise Refusal("no_day", text=choices[0].hours.start.text)
    slots = settle_all(choices, now, "either")
    if any(slot.length for slot in slots):
        raise Refusal("move_keeps_length")
    return commands.Move(tuple(slot.start for slot in slots), event=event)


def place(scanner: Scanner, _: datetime) -> Command:
    event = _event(scanner, r"(\d{1,9})(?= (?:the|to|at|my)\b)")
    if not scanner.take("is now|to|at") and scanner.sees("is|was|looks|sounds|seems|works"):
        raise usage("place")
    if text := phrase(scanner.rest):
        return commands.Place(within(text, limits.PLACE_LENGTH, "place"), event=event)
    raise usage("place")


def size(scanner: Scanner, _: datetime) -> Command:
    match = scanner.take(rf"(?:to )?(-?{NUMBER})(?: {PEOPLE})?")
    scanner.finish("usage", verb="size")
    if not match:
        raise usage("size")
    return commands.Resize(group_size(match[1]))


def _only_wonders(scanner: Scanner) -> bool:
    return scanner.text.endswith("?") and not re.match(r"(?i)(?:can|could) ", scanner.text)


def _event(scanner: Scanner, pattern: str) -> int | None:
    match = scanner.take(pattern)
    return int(match[1]) if match else None


def _event_before_text(scanner: Scanner) -> int | None:
    """`tell 12 we're upstairs`, but not `tell 10 minutes to go`."""
    return _event(scanner, rf"(\d{{1,9}})(?= (?:{_SUBJECT}|{GUESTS}|bring|please|sorry|see)\b)")
