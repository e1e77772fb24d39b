"""What a column seems to mean, by its heading and its cells, before the table's kind is known."""

from typing import NamedTuple

from connectors.files import cells, wording
from connectors.files.cells import holds_ticks, share
from connectors.files.layouts import plain
from connectors.files.table import Column
from connectors.files.wording import asked_for, question_in, words


class Guess(NamedTuple):
    meaning: str
    note: str = ""


ATTRIBUTE = Guess("attribute")
UNUSED = Guess("ignore")
EMPTY = Guess("ignore", "empty")
PRIVATE = Guess("ignore", "private")
SENSITIVE = Guess("ignore", "personal")

_MEMBER_HEADINGS = (
    (wording.LEFT, "left"),
    (wording.MEMBERSHIP, "status"),
    (wording.SUBMITTED, "submitted"),
    (wording.TICKET_NUMBER, "alias"),
    (wording.MEMBER_NUMBER, "alias"),
)
_NAMES = (
    (wording.FIRST_NAME, "first_name"),
    (wording.LAST_NAME, "last_name"),
    (wording.ALIAS, "alias"),
    (wording.NAME, "name"),
)


def guess(column: Column) -> Guess:
    """What the column would mean in a list of people."""
    if all(map(cells.is_nothing, column.values)):
        return EMPTY
    said = words(column.heading)
    for pattern, meaning in _MEMBER_HEADINGS:
        if pattern.match(said):
            return Guess(meaning)
    if is_occasion(column.heading) and (holds_ticks(column) or share(column, cells.date_in) == 1):
        return ATTRIBUTE  # Also "Birthday party" and "Health walk", which are not private.
    found = _ticked(column) if holds_ticks(column) else _written(column)
    if found:
        return found
    if wording.SENSITIVE.search(said):
        return SENSITIVE
    if wording.PRIVATE.search(said) or share(column, cells.is_phone) >= 0.5:
        return PRIVATE
    if share(column, cells.is_prose) >= 0.5:
        return Guess("ignore", "free text")
    if wording.BOOKKEEPING.search(said) or not plain(column.heading):
        return UNUSED
    return ATTRIBUTE


def guess_of_event(column: Column) -> Guess | None:
    """What the column would mean in a table of events and who came to them, if anything."""
    said = words(column.heading)
    if not any(column.values):
        return None
    if wording.ABSENT.match(said):
        return Guess("left")
    if wording.CAME.match(said) or wording.MAY_HAVE_COME.match(said):
        answers = share(column, lambda cell: cells.answer(cell) is not None or cells.date_in(cell))
        return Guess("status") if answers >= 0.5 else None
    if wording.EVENT_TIME.match(said):
        return Guess("time" if said.endswith("time") else "date")
    if wording.EVENT.match(said) and not holds_ticks(column):
        return Guess("title")
    return None


def says_who(heading: str) -> bool:
    """Whether it asks for the person's own name or address."""
    said, asked = words(heading), asked_for(heading)
    if wording.EMAIL.search(said):
        return not wording.SOMEONE_ELSE.search(said)
    return any(pattern.match(asked) for pattern, meaning in _NAMES if meaning != "alias")


def is_occasion(heading: str) -> bool:
    said = words(heading)
    is_one = cells.date_in_heading(heading) or wording.AN_OCCASION.search(said)
    return bool(is_one and "?" not in heading and not wording.NO_OCCASION.search(said))


def may_be_pastime(heading: str) -> bool:
    """Whether a tick under this heading could stand for an event or an interest."""
    said = words(heading)
    is_other = wording.ADMINISTRATION.search(said) or wording.NO_OCCASION.search(said)
    return is_occasion(heading) or not (is_other or "?" in heading)


def topic_in(heading: str) -> str:
    found = wording.TOPIC.search(heading)
    return (found[1] or found[2]).strip() if found else ""


def matches_addresses(names: Column, addresses: Column) -> bool:
    """Whether these are the names of the addresses' owners, as Ana Vidal is of ana@example.org."""
    rows = range(min(len(names.codes), cells.SAMPLE))
    fits = sum(
        any(len(part) > 2 and part in addresses[row].partition("@")[0].lower() for part in parts)
        for row in rows
        if cells.is_name(names[row]) and (parts := words(names[row]).split())
    )
    return 2 * fits > len(rows)


def _ticked(column: Column) -> Guess | None:
    heading = column.heading
    is_topic = "[" not in heading or _asks_for_interests(heading)
    if topic_in(heading) and is_topic and _is_positive(heading) and not _is_private(heading):
        return Guess("likes")
    return None


def _written(column: Column) -> Guess | None:
    heading, said = column.heading, words(column.heading)
    is_text = share(column, cells.is_number) < 0.5 and share(column, cells.is_phone) < 0.5
    is_open = is_text and _is_positive(heading) and not _is_private(heading)
    if is_open and wording.FRIENDS.search(said) and not _asks_for_interests(heading):
        return Guess("friends")
    addresses = share(column, cells.is_address)
    if addresses >= 0.5 or (addresses and wording.EMAIL.search(said)):
        return PRIVATE if wording.SOMEONE_ELSE.search(said) else Guess("email")
    asked = asked_for(heading)
    for pattern, meaning in _NAMES:
        if is_text and pattern.match(asked) and (meaning != "name" or _are_names(column, asked)):
            return Guess(meaning)
    if wording.TIMEZONE.search(said):
        return Guess("timezone")
    if is_open and _asks_for_interests(heading) and share(column, _is_no_interest) < 0.5:
        return Guess("interests")
    return None


def _are_names(column: Column, asked: str) -> bool:
    """Under a heading such as "Member" or "Label", a few words that repeat are something else."""
    return (
        "nam" in asked
        or "nom" in asked
        or 2 * len(column.values) > len(column.codes)
        or (share(column, cells.is_full_name) >= 0.7)
    )


def _is_no_interest(cell: str) -> bool:
    return cells.is_prose(cell) or bool(cells.date_in(cell))


def _asks_for_interests(heading: str) -> bool:
    return bool(wording.INTERESTS.search(question_in(heading)))


def _is_positive(heading: str) -> bool:
    return not wording.NO_INTEREST.search(question_in(heading))


def _is_private(heading: str) -> bool:
    question = question_in(heading)
    return bool(wording.PRIVATE.search(question) or wording.SENSITIVE.search(question))
