"""Giving a table its kind, and each of its columns a meaning.

The admin's corrections come first, then the names that the manual lists, and then guesses.
"""

from collections.abc import Mapping
from dataclasses import replace

from connectors.account import Basis
from connectors.errors import BadInput
from connectors.files import cells, guessing, wording
from connectors.files.guessing import Guess
from connectors.files.kinds import Evidence, join_second_header
from connectors.files.layouts import COMMUNITY, Layout, plain
from connectors.files.meanings import KINDS, LISTS, POSSIBLE, REPEATABLE, WHO
from connectors.files.table import Column, Table, quote

_LAYOUTS = {layout.name: layout for layout in COMMUNITY}
_LAYOUTS |= dict.fromkeys(LISTS, _LAYOUTS["people"]) | {"guests": _LAYOUTS["attendance"]}
_ADDRESS = ("email", "emailaddress")
_VAGUE = ("member", "user", "person", "guest", "attendee")
_NAMES = ("name", "first_name", "last_name")
_LISTED = (
    *(*_ADDRESS, "status", "username", "displayname", "fullname", "realname"),
    *("firstname", "givenname", "lastname", "surname", "familyname"),
)
"""Names that the manual lists, beside those of the layouts."""


class Unrecognised(BadInput):
    """The table lacks a column that it cannot do without."""

    def __init__(self, message: str, brief: str) -> None:
        super().__init__(message)
        self.brief = brief
        """The shorter message for a table that is skipped while others are read."""


def recognise(
    table: Table, layout: Layout | None, given: Mapping[int, str], kind: str | None, *, alone: bool
) -> None:
    """`layout` is the one that it is named after, and `kind` what the admin or its format says."""
    for place, meaning in given.items():
        _set(table, place, Guess(meaning), "given")
    is_named = layout is not None and kind in (None, layout.name) and _is_complete(table, layout)
    if layout and is_named:
        table.kind, table.basis = layout.name, "named"
    else:
        join_second_header(table)
    is_of_people = not is_named or table.kind in ("people", "attendance", "interests")
    guesses = [guessing.guess(c) if is_of_people else guessing.UNUSED for c in table.columns]
    evidence = Evidence(table, guesses, alone=alone)
    table.kind = table.kind or kind or evidence.kind()

    _set_by_shape(table, evidence)
    set_listed(table, _LAYOUTS[table.kind])
    _set_guessed(table, guesses, evidence)
    table.columns = [
        replace(column, heading=column.heading or f"column {place + 1}")
        for place, column in enumerate(table.columns)
    ]
    _check(table, layout)
    if is_named and table.kind != "people":
        warn_of_ignored(table, _LAYOUTS[table.kind])


def set_listed(table: Table, layout: Layout) -> None:
    """Find the layout's columns by the names that the manual lists."""
    for name, places in layout.candidates(_usable_headings(table, layout)).items():
        meaning = "id" if name == "person" else name
        names = {place: plain(table.columns[place].heading) for place in places}
        if meaning == "id" and layout in COMMUNITY:
            others = [place for place in places if names[place] not in _ADDRESS]
            meaning, places = ("id", others) if others else ("email", places[:1])
        is_twice = len({names[place] for place in places[:2]}) == 1
        is_doubtful = len(places) > 1 and (name in layout.required or is_twice)
        if meaning in table and meaning != "email":
            if meaning == "id" and "alias" in POSSIBLE.get(table.kind, ()):
                _set(table, places[0], Guess("alias"), "named")
        elif is_doubtful and table.basis == "named":
            first, second = (quote(table.columns[place].heading) for place in places[:2])
            raise table.origin.error(
                table.header_line,
                f'both {first} and {second} could be the column "{name}". '
                f'Call one of them "{name}", and the other something else.',
            )
        else:
            guess = Guess(meaning, "" if any(table.columns[places[0]].values) else "empty")
            _set(table, places[0], guess, "guessed" if is_doubtful else "named")


def warn_of_ignored(table: Table, layout: Layout) -> None:
    ignored = [
        quote(column.heading) if column.heading else "a column with no heading"
        for column in table.every("ignore", "")
        if any(column.values) and column.basis != "given"
    ]
    if ignored:
        table.origin.warnings.append(
            f"{table.origin.label}: ignored {', '.join(ignored[:10])}. "
            f"The columns of {layout.name} are {', '.join(layout.columns)}."
        )


def _set(table: Table, place: int, guess: Guess, basis: Basis) -> None:
    column = table.columns[place]
    if not column.meaning:
        table.columns[place] = replace(column, meaning=guess.meaning, basis=basis, note=guess.note)


def _is_complete(table: Table, layout: Layout) -> bool:
    own = (*layout.required, "id", "email")
    usable = _usable_headings(table, layout)
    headings = [
        c.heading if c.meaning in own else h for c, h in zip(table.columns, usable, strict=True)
    ]
    return layout.candidates(headings).keys() >= layout.required.keys()


def _usable_headings(table: Table, layout: Layout) -> list[str]:
    """The headings, but blank where a column has a meaning or its cells contradict its name."""
    is_named = table.basis == "named"

    def is_usable(column: Column) -> bool:
        name = plain(column.heading)
        if column.meaning:
            return False
        if name in _VAGUE and "from" not in layout.required:
            return _tells_people_apart(column, table)
        if name in ("name", *_ADDRESS) and len(table) and all(map(cells.is_nothing, column.values)):
            return False
        if table.kind in ("guests", "attendance") and not is_named:
            # A bare title may be a guest's, and these times are of signing up.
            return name not in ("title", "createdat", *["timestamp"] * (table.kind == "guests"))
        return True

    return [column.heading if is_usable(column) else "" for column in table.columns]


def _tells_people_apart(column: Column, table: Table) -> bool:
    """`Member` may head a yes or a no, and `Attendee #` the number of a ticket."""
    rest = (other for other in table.columns if other is not column)
    others = [other for other in rest if guessing.says_who(other.heading)]
    if not others:
        return True
    if wording.TICKET_NUMBER.match(wording.words(column.heading)):
        return False
    is_answer = cells.share(column, lambda c: len(c) > 1 and cells.answer(c) is not None) == 1
    return not is_answer and (2 * len(column.values) > min(len(c.values) for c in others))


def _set_by_shape(table: Table, evidence: Evidence) -> None:
    found: dict[int, str] = {}
    if table.kind in LISTS:
        found = evidence.ticks(table.kind)
    if table.kind == "matrix":
        found = evidence.square(surely=True)
    elif table.kind in ("friends", "interactions") and table.basis != "named":
        listed = _LAYOUTS[table.kind].candidates([column.heading for column in table.columns])
        if not listed.keys() >= {"from", "to"}:
            found = {p: end for p, end in evidence.pair().items() if end not in table}
    elif table.kind == "attendance" and table.basis != "named":
        title = evidence.event_title()
        found = {} if title is None else {title: "title"}
    for place, meaning in found.items():
        _set(table, place, Guess(meaning), "guessed")


def _set_guessed(table: Table, guesses: list[Guess], evidence: Evidence) -> None:
    chosen = [_in_kind(table, *each) for each in zip(table.columns, guesses, strict=True)]
    seeming = {column.meaning or g.meaning for column, g in zip(table.columns, chosen, strict=True)}
    lacks_names = seeming.isdisjoint(_NAMES) and ("id" not in seeming or "email" in seeming)
    if lacks_names and "name" in POSSIBLE[table.kind]:
        place = evidence.unheaded_names()
        chosen = [Guess("name") if at == place else guess for at, guess in enumerate(chosen)]
    for place, guess in enumerate(chosen):
        if guess.meaning in table and guess.meaning not in REPEATABLE:
            guess = Guess("alias") if guess.meaning == "name" else guessing.ATTRIBUTE
        if guess.meaning not in POSSIBLE[table.kind]:
            guess = guessing.UNUSED
        _set(table, place, guess, _basis(table, table.columns[place], guess))
    if "event" not in table and "title" in table:
        title = table["title"]
        table.columns = [replace(c, meaning="event") if c is title else c for c in table.columns]


def _basis(table: Table, column: Column, guess: Guess) -> Basis:
    """The manual says that a further column is an attribute of people, and ignored elsewhere."""
    if guess.meaning != "ignore" and plain(column.heading) in _LISTED:
        return "named"
    is_usual = guess == guessing.ATTRIBUTE if table.kind == "people" else guess.meaning == "ignore"
    return (
        "named" if guess == guessing.EMPTY or (table.basis == "named" and is_usual) else "guessed"
    )


def _in_kind(table: Table, column: Column, guess: Guess) -> Guess:
    """Adapt a guess, which assumes a list of people, to this kind of table."""
    said = wording.words(column.heading)
    if table.kind == "friends":
        is_weight = wording.WEIGHT.match(said) and cells.share(column, cells.is_number) == 1
        return Guess("weight") if is_weight else guess
    if wording.MEMBER_NUMBER.match(said) and guess.meaning == "alias" and "id" not in table:
        return guess if table.basis == "named" else Guess("id")
    if table.kind in LISTS:
        return _in_named_list(table, column, guess) if table.basis == "named" else guess
    if table.kind != "interests" and (of_event := guessing.guess_of_event(column)):
        return of_event
    if guess.meaning in ("status", "left") or (table.basis == "named" and guess.meaning not in WHO):
        return guess if guess.meaning in ("ignore", "alias") else guessing.UNUSED
    is_of_event = (
        guess.meaning == "name"
        and table.kind != "guests"
        and not _are_names_of(column, table["id"])
    )
    return guessing.UNUSED if is_of_event and "id" in table else guess


def _in_named_list(table: Table, column: Column, guess: Guess) -> Guess:
    """In the manual's own list of people, a spare column stays an attribute to filter on."""
    if guess == guessing.SENSITIVE:
        return Guess("attribute", guess.note)
    is_spare = (
        guess in (guessing.UNUSED, guessing.EMPTY)
        and any(column.values)
        and bool(plain(column.heading))
    )
    is_second = guess.meaning == "interests" and "interests" in table
    is_label = guess.meaning == "name" and plain(column.heading) == "label"
    is_label &= cells.share(column, cells.is_full_name) < 0.7
    return guessing.ATTRIBUTE if is_spare or is_second or is_label else guess


def _are_names_of(names: Column, ids: Column) -> bool:
    """Whether these are the people's names, and not those of their events or interests."""
    pairs = len(set(zip(names.codes.tolist(), ids.codes.tolist(), strict=True)))
    return pairs < 1.5 * len(ids.values) and len(ids.values) < 2 * len(names.values)


def _check(table: Table, layout: Layout | None) -> None:
    present = {column.meaning for column in table.columns}
    for column in table.columns:
        is_twice = column.meaning not in REPEATABLE and table[column.meaning] is not column
        if column.meaning not in POSSIBLE[table.kind] or is_twice:
            fault = "Another column is that already" if is_twice else f"It is {KINDS[table.kind]}"
            raise BadInput(
                f"{table.origin.label}: {quote(column.heading)} cannot be {column.meaning}. "
                f'{fault}. To say what the table is, add --column "{table.origin.name}:=KIND".'
            )
    if table.kind in ("friends", "interactions"):
        is_whole = present >= {"from", "to"}
    else:
        is_whole = bool(present & WHO) and (table.kind != "interests" or "text" in present)
    # A friends.csv whose second column is not understood must not pass for a list of people.
    is_stray = table.kind == "people" and layout is not None and layout.name != "people"
    is_stray &= "attribute" in present and not present & {"interests", "friends", "likes"}
    if not is_whole or (is_stray and len(present & WHO) < 2 and table.basis != "given"):
        raise _lacking(
            table, layout if is_stray or table.kind == "people" else _LAYOUTS[table.kind]
        )


def _lacking(table: Table, layout: Layout | None) -> Unrecognised:
    headings = [column.heading for column in table.columns]
    there = ", ".join(quote(heading) for heading in headings[:10] if heading)
    seen = f"This {table.origin.unit} has {there}." if table.header_line else "There is no header."
    found = {*(layout.candidates(headings) if layout else ()), *(c.meaning for c in table.columns)}
    missing = [name for name in (layout.required if layout else ()) if name not in found]
    if missing and missing != ["id"]:
        cause = f'the column "{missing[0]}" is missing'
        cause += "".join(f', and so is "{name}"' for name in missing[1:])
    else:
        missing, cause = ["name"], "no column says who the people are"
    advice = f'Give a column the heading "{missing[0]}"'
    if layout is None or layout in COMMUNITY:
        advice += f', or say which it is with --column "HEADING={missing[0]}"'
    error = table.origin.error(table.header_line or 1, f"{cause}. {seen} {advice}.")
    flag = f'--column "{table.origin.name}:HEADING={missing[0]}"'
    return Unrecognised(str(error), f"{cause}. If it is there, add {flag}.")
