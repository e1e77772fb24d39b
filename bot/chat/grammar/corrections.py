"""What a remark such as `actually sunday` or `swap Ben for Eli` changes in a draft."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Self

from bot import limits
from bot.chat.grammar import Unsettled
from bot.chat.grammar.clock import Clock, read_length, shown
from bot.chat.grammar.contents import read_reply
from bot.chat.grammar.days import MONTH, NAMED_DAY, parts_of, read_day_phrase
from bot.chat.grammar.moments import Times
from bot.chat.grammar.plan import check_length
from bot.chat.grammar.scanner import NUMBER, ORDINAL, QUOTED, Scanner, attempt, number, phrase
from bot.chat.grammar.talk import SPARE, ShortReply, find_topic
from bot.chat.grammar.values import PEOPLE, group_size, within
from bot.chat.grammar.when import AHEAD, TIME_WORD, When, read_when
from bot.errors import Refusal

_VERBS = "swap|replace|switch|drop|remove|lose|add|invite|include|ask|move|change|keep|bring|put"
_WORD = (
    rf"(?!(?:{SPARE}|{AHEAD}|{_VERBS}|{TIME_WORD}|{NAMED_DAY}|{NUMBER}|an?|the|my|out|off|of|this|"
    r"next|him|her|them|people|come|join|sure|yet|now|really|more|morning|afternoon|evening|late|"
    r"early)\b(?!-))"
    r"@?[^\W\d][\w.'-]*(?<![.'-])"
)
_POSITION = (
    rf"(?:the )?({ORDINAL}|last)(?: ({NUMBER}))?(?: (?:person|people|guests?|names?|ones))?"
    rf"|(?:number |guest |#)({NUMBER})"
)
_ANYONE = "some(?:one|body) (?:else|new|different)|any(?:one|body) else|other people"
_INSTEAD = "(?:instead of|rather than|in place of)"
_SWAPS = (
    ("(?:swap|replace|switch|trade|change)(?: out)?", "OUT", "(?:out )?(?:for|with|to|by)", "IN"),
    ("(?:add|invite|ask|have|get|find)?", "IN", f"(?:(?:come|join) )?{_INSTEAD}|,?\\s*not", "OUT"),
    ("drop|remove|lose|skip|uninvite|replace|swap(?: out)?|(?:take|leave) out|minus", "OUT"),
    ("don'?t (?:invite|ask|know|want|like)|get rid of|not(?![^,]*,)", "OUT"),
    ("take|leave", "OUT", "out|off"),
    ("put|bring|get", "IN", "in|on|along"),
    ("OUT", "can'?t (?:come|make it)|is (?:away|busy|out)"),
    ("make sure|want|like|need", "IN", "(?:is |to be )?(?:there|in|invited)|comes|to come"),
    ("add|invite|include|ask|plus", "IN"),
)
"""Words, and between them who goes and who comes."""
_MOST_NAMES = 12
_MORE = (
    rf"(?:(?:add|invite|(?:room|space) for|need|find(?: me)?|use) )?({NUMBER}|a couple) "
    rf"(?:(more|extra)|fewer|less)(?: {PEOPLE}| guests?)?"
    rf"|(?:add|invite) (?:another(?: ({NUMBER}))?|({NUMBER}))(?: {PEOPLE}| guests?)"
)
_FIELDS = (
    (r"(?:place|venue|location)(?: (?:to|is|should be)|:)", "place"),
    (
        r"(?:topic|activity)(?: (?:to|is|should be)|:)|play|"
        r"(?:make it|do)(?= an? )|(?:do|try)(?=.* instead)",
        "topic",
    ),
    (r"(?:move|go|take)(?: it)? to(?= the | my )", "place"),
    (rf"(?=the (?!(?:{ORDINAL}|last)\b)\w+(?: \w+)? instead)", "place"),
)
_NO_TOPIC = rf"(?i)\b(?:{TIME_WORD}|bit|little|lot)\b|^(?:at|in|it)\b"
_GOES_ON = rf",?\s*(?:and )?(?:{_VERBS}|make|not|rather)"
_CHANGE = (
    r"(?:move|change|switch|push|shift|start|put)(?: (?:it|that|the(?: time| date| day)?))?"
    r"(?: to| for(?! \d))?|(?:at )?(?:the )?same (?:time|place|day)|the(?= place| venue| topic)"
    r"|(?:have|hold) it|(?:need|have|want|like) to|if you can\b[^,;]*"
)
_NUMBER_ALONE = (
    rf"(?:(?:make|change) (?:it|that)(?: to)? |^)({NUMBER})"
    r"(?=\s*(?:[,;]|$)| (?:instead|please|and|not|then)\b)"
)
_PUSH = (
    "(?:(?:push|move|put|bring) (?:it )?)?(back|forward)(?: by)?|(?:postpone|delay)(?: it)?(?: by)?"
)
_TEXT = (
    rf"({QUOTED}|[^,;]+?)"
    rf"(?=\s*(?:[,;]|$)| (?:instead|please|rather|and (?:{_VERBS}|make)|on|at|for \d)\b)"
)
_CLAUSE_BREAK = re.compile(r"(?i)\s*(?:[,;]|\.(?= )|\b(?:because|since|so)\b)\s*(?:and )?")
_MAY_HOLD_A_VALUE = (
    rf"^\S+( \S+)?$|\d|(?<=\S )(?!I\b)[A-Z]|(?i:\b(?:{TIME_WORD}|{NAMED_DAY}|{MONTH}|"
    r"at|if|unless|or|morning|afternoon|evening|cancel|send)\b)"
)
"""A clause of a word or two may be a name."""


@dataclass(frozen=True)
class Correction:
    """As read, it depends on the draft. `over` gives the same with every value in full."""

    times: Times | None = None
    later: timedelta | None = None
    duration: timedelta | None = None
    size: int | None = None
    max_size: int | None = None
    more: int = 0
    """Seats to add, or to take away."""
    number: int | None = None
    """Of `make it 8`, which is a size or an hour."""
    place: str = ""
    topic: str = ""
    with_names: tuple[str, ...] = ()
    without_names: tuple[str, ...] = ()
    without_positions: tuple[int, ...] = ()
    """Indexes into the guests as the draft lists them, so -1 is the last."""

    def over(self, start: datetime | None, size: int, topic: str, now: datetime) -> Self:
        """For a draft with these. Afterwards `later`, `more` and `number` are not set."""
        start = start and start.astimezone(now.tzinfo)
        done = self._with_number_placed(start, size, now)
        if start and done.later:
            start = start + done.later
        if done.times or done.later:
            base = Times.of([replace(When.at(start), zone=None) if start else When()], now)
            whens = list(done.times.whens) if done.times else [When()]
            done = replace(done, times=base.merged(whens, now) or done.times, later=None)
        if done.more:
            done = replace(done, size=group_size(str(size + done.more)), more=0)
        # In `poker instead of chess`, what looked like names are topics.
        if [name.lower() for name in done.without_names] == [topic.lower()]:
            done = replace(
                done,
                topic=done.topic or " and ".join(done.with_names),
                with_names=(),
                without_names=(),
            )
        return done

    def answered(self, reply: str, now: datetime) -> Self | None:
        """With the answer to whether its `number` is a size or an hour."""
        kinds = {
            "people|size|guests": f"{self.number} people",
            "time|hour|o'?clock": f"at {self.number}",
        }
        meant = (
            typed for words, typed in kinds.items() if Scanner(reply).sees(f"(?:the )?(?:{words})")
        )
        other = read_correction(next(meant, reply), now)
        if not other or not (other.size or (other.times and other.times.whens[0].hour)):
            return None
        return replace(self, **parts_of(other), number=None)

    def _with_number_placed(self, start: datetime | None, size: int, now: datetime) -> Self:
        """It is whichever of the two it is clearly nearer to, and is not already."""
        if (value := self.number) is None:
            return self
        seats, hours, clock = abs(value - size), 99.0, Clock(())
        if start and 1 <= value <= 23 and not self.times:
            at = 60 * start.hour + start.minute
            clock = Clock((value % 12 * 60, value % 12 * 60 + 720)[value > 12 :]).near(at)
            hours = abs(clock.readings[0] - at) / 60
        if clock.readings and (self.size or value < 2 or (hours and hours + 2 <= seats)):
            return replace(self, number=None, times=Times.of([When(hour=clock)], now))
        if not hours or 0 < seats < hours or not clock.readings:
            return replace(self, number=None, size=group_size(str(value)))
        offers = (f"{value} people", shown(clock.readings[0]))
        raise Unsettled("size", Refusal("size_or_hour", number=value), offers)


class _Corrector(ShortReply):
    def take_aside(self) -> bool:
        scanner, start = self.scanner, self.scanner.position
        if self.inside("place", "with", "without", "filter"):
            return bool(scanner.sees(_GOES_ON)) or super().take_aside()
        readers = (self._take_old_value, self._take_size_change, self._take_delay, self._take_field)
        for read in (*readers, self._take_guests):
            if read():
                return True
            scanner.position = start
        return bool(scanner.take(_CHANGE)) or super().take_aside()

    def _take_old_value(self) -> bool:
        """`instead of friday` changes nothing by itself."""
        scanner = self.scanner
        if scanner.take("from|change|swap|switch"):
            return bool(read_day_phrase(scanner) and scanner.take("to|for"))
        if not scanner.take(f"{_INSTEAD}|not") or scanner.sees(
            rf"(?!.*\d\w)(?:{_POSITION})(?! of)"
        ):
            return False
        return bool(
            scanner.take(f"{NUMBER} {PEOPLE}")
            or read_when(scanner, expected=True)
            or scanner.take(r"(?:at )?the \w+")
        )

    def _take_size_change(self) -> bool:
        if match := self.scanner.take(_MORE):
            count = number((match[1] or match[3] or match[4] or "a").replace("a couple", "two"))
            return self.say("more", -count if match[1] and not match[2] else count)
        if match := self.scanner.take(_NUMBER_ALONE):
            return self.say("number", number(match[1]))
        match = self.scanner.take(
            rf"(?:the )?size (?:to )?({NUMBER})|"
            rf"({NUMBER})(?: {PEOPLE})? (?:is|would be|will be) (?:enough|plenty)"
        )
        return self.say("size", group_size(match[1] or match[2])) if match else False

    def _take_delay(self) -> bool:
        way = self.scanner.take(_PUSH)
        length = read_length(self.scanner)
        if not (length and (way := way or self.scanner.take("(later|earlier)"))):
            return False
        return self.say("later", -length if way[1] in ("earlier", "forward") else length)

    def _take_field(self) -> bool:
        scanner = self.scanner
        name = next((name for lead, name in _FIELDS if scanner.take(lead)), None)
        if not name or read_when(Scanner(scanner.rest), expected=True):
            return False
        text = scanner.text[slice(*match.span(1))] if (match := scanner.take(_TEXT)) else ""
        if name == "topic":
            text = "" if re.search(_NO_TOPIC, text) else find_topic([text])[0]
        most = limits.TOPIC_LENGTH if name == "topic" else limits.PLACE_LENGTH
        return bool(text) and self.say(name, within(phrase(text), most, name))

    def _take_guests(self) -> bool:
        for form in _SWAPS:
            if found := _read_swap(self.scanner, form):
                for name, values in found.items():
                    self.said[name] = self.said.get(name, ()) + values
                return True
        return False


@attempt
def _read_swap(scanner: Scanner, form: tuple[str, ...]) -> dict[str, tuple[str | int, ...]] | None:
    found: dict[str, tuple[str | int, ...]] = {}
    for step in form:
        if step not in ("IN", "OUT"):
            if not scanner.take(step):
                return None
        elif step == "OUT" or not scanner.take(_ANYONE):
            if not (people := _read_people(scanner, positions=step == "OUT")):
                return None
            for each in people:
                names = "with_names" if step == "IN" else "without_names"
                key = names if isinstance(each, str) else "without_positions"
                found[key] = (*found.get(key, ()), each)
    return found


def _read_people(scanner: Scanner, *, positions: bool) -> list[str | int]:
    """Names, and indexes into the list of guests."""
    people: list[str | int] = []
    end = scanner.position
    while len(people) < _MOST_NAMES and (not people or scanner.take(r",?\s*(?:and|&|n?or)|,")):
        start = scanner.position
        if positions and (match := scanner.take(_POSITION)):
            count = min(number(match[2] or "a"), _MOST_NAMES)
            first = -count if match[1] == "last" else number(match[1] or match[3]) - 1
            people += range(first, first + count)
        elif scanner.take(rf"<@[^<>\s]+>|{_WORD}"):
            scanner.take(_WORD)  # a surname
            people.append(scanner.since(start))
        else:
            break
        end = scanner.position
    scanner.position = end
    return people


def read_correction(text: str, now: datetime) -> Correction | None:
    """None if it changes nothing, or has words left over that might matter."""
    text = re.sub(r"[?!]+", " ;", " ".join(text.split())).rstrip(" .;")
    if whole := _read_whole(text, now):
        return whole
    # In `not Ben, we fell out`, the second clause only says why.
    clauses = _CLAUSE_BREAK.split(text)
    kept = [c for c in clauses if _read_whole(c, now) or re.search(_MAY_HOLD_A_VALUE, c)]
    return _read_whole("; ".join(kept), now) if 0 < len(kept) < len(clauses) else None


def _read_whole(text: str, now: datetime) -> Correction | None:
    contents = read_reply(text, now, _Corrector)
    if not contents or any(when.repeat for when in contents.whens):
        return None
    said = contents.said()
    if not (said or contents.whens) or said.keys() - Correction.__annotations__.keys():
        return None
    check_length(said.get("duration"))
    return Correction(Times.of(contents.whens, now) if contents.whens else None, **said)
