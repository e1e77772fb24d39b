"""Which kind of table this is, when its name and its headings do not simply say."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from connectors.files import cells, file_names, guessing, wording
from connectors.files.cells import holds_ticks, share
from connectors.files.guessing import Guess
from connectors.files.layouts import ATTENDANCE, FRIENDS, INTERACTIONS, INTERESTS
from connectors.files.meanings import WHO
from connectors.files.table import Column, Table
from connectors.files.wording import words


class Evidence:
    """The table's name, its headings, and what each column seems to mean.

    A column that has a meaning already was given it by the admin.
    """

    def __init__(self, table: Table, guesses: Sequence[Guess], *, alone: bool) -> None:
        self.table, self.alone = table, alone
        self.hint = file_names.hint(table.origin.name)
        self._columns = table.columns
        self._headings = ["" if column.meaning else column.heading for column in table.columns]
        self._said = [words(heading) for heading in self._headings]
        self._given = {column.meaning for column in table.columns}
        self._seeming = [
            c.meaning or g.meaning for c, g in zip(self._columns, guesses, strict=True)
        ]
        self._open = [
            place
            for place, (column, guess) in enumerate(zip(self._columns, guesses, strict=True))
            if not column.meaning and guess == guessing.ATTRIBUTE
        ]

    def kind(self) -> str:
        if "knows" in self._given or self.square():
            return "matrix"
        if self._given & {"from", "to"} or self.pair():
            return "interactions" if self._has_contacts() else "friends"
        if self._has_events():
            return "attendance"
        if "text" in self._given or self._has_one_interest_a_row():
            return "interests"
        if "attended" in self._given or "attended" in self.ticks().values():
            return "people" if self.hint == "people" or "interests" in self._seeming else "register"
        return "guests" if self._is_guest_list() else "people"

    def square(self, *, surely: bool = False) -> dict[int, str]:
        """Meanings by place, if the people in one column also head the other columns.

        With `surely`, the table is known to be such a square, however few of the names match.
        """
        columns = self._columns
        worded = (at for at, column in enumerate(columns) if share(column, _is_word) >= 0.5)
        rows = next(worded, 0) if columns[0].heading else 0
        people = {cell.casefold() for cell in columns[rows].values[: 5 * cells.SAMPLE] if cell}
        people |= {person.split()[0] for person in people}
        scored = [
            place
            for place, column in enumerate(columns)
            if place != rows and self._headings[place] and share(column, _is_word) < 0.5
        ]
        known = [place for place in scored if self._headings[place].casefold() in people]
        if not surely and (len(known) < 2 or 2 * len(known) < len(columns) - 1):
            return {}
        others = [p for p in scored if p in self._open and any(columns[p].values)]
        who = "name" if share(columns[rows], cells.is_full_name) > 0.5 else "id"
        return dict.fromkeys(known + others, "knows") | {rows: who}

    def pair(self) -> dict[int, str]:
        """The columns with the two ends of a tie."""
        who = [place for place, meaning in enumerate(self._seeming) if meaning in WHO]
        return self._listed_pair() or self._twins(who) or self._one_and_their_friends(who)

    def ticks(self, kind: str | None = None) -> dict[int, str]:
        """The ticked columns that stand for events or interests."""
        is_register = kind == "register" or self.hint in ("register", "guests")
        ticked = {
            place: column
            for place in self._open
            if guessing.may_be_pastime((column := self._columns[place]).heading)
            and not guessing.guess_of_event(column)
            and _is_ticked(column, is_register)
        }
        if self.table.basis == "named":
            return {
                p: "attended"
                for p, column in ticked.items()
                if cells.date_in_heading(column.heading)
            }
        events = [place for place, column in ticked.items() if _is_event(column)]
        fills_table = 2 * len(ticked) > len(self._open)
        if self.hint == "guests" and not events:
            return {}
        if self.hint != "interests" and (is_register or 2 * len(events) >= len(ticked)):
            return dict.fromkeys(ticked, "attended")
        if self.hint == "interests" or (fills_table and "interests" not in self._seeming):
            likes = ticked if len(ticked) > 1 or self.hint == "interests" else {}
            return dict.fromkeys(likes, "likes")
        return dict.fromkeys(events, "attended")

    def unheaded_names(self) -> int | None:
        """A column of names under a heading that does not say so."""
        for place, column in enumerate(self._columns):
            is_free = place in self._open or not (column.heading or column.meaning)
            if is_free and share(column, cells.is_name) >= 0.7 and self._are_names(column):
                return place
        return None

    def event_title(self) -> int | None:
        """`Title` may be a member's title as well as an event's."""
        if "title" not in self._said or self.hint not in ("register", "guests"):
            return None
        place = self._said.index("title")
        is_full = not self._columns[place].blank().any()
        return place if is_full and not any(map(wording.TICKETING.search, self._said)) else None

    def _are_names(self, column: Column) -> bool:
        addresses = [c for c, m in zip(self._columns, self._seeming, strict=True) if m == "email"]
        if addresses and guessing.matches_addresses(column, addresses[0]):
            return True
        is_beside_people = bool(addresses) or any(map(holds_ticks, self._columns))
        are_full = share(column, cells.is_full_name) >= 0.7 and _is_distinct(column)
        if not column.heading:
            is_bare = not self.table.header_line and not addresses
            return are_full or is_bare or (is_beside_people and column is self._columns[0])
        said = words(column.heading)
        said = said if " of " in said else said.removeprefix("name")
        is_other = wording.A_LIST.search(said) or wording.ONE_THING.search(said)
        if is_other or self.table.basis == "named":
            return False
        # A heading that is a name too is the first row of a table without a header.
        is_expected = (self.alone or bool(self.hint)) and not cells.is_full_name(column.heading)
        return are_full and (is_beside_people or is_expected)

    def _listed_pair(self) -> dict[int, str]:
        """A list of people may have `From` and `To` as well, or `Member` and `Friend`."""
        ends = {places[0]: end for end, places in FRIENDS.candidates(self._headings).items()}
        others = {meaning for place, meaning in enumerate(self._seeming) if place not in ends}
        if len(ends) < 2 or others & {"name", "first_name", "interests"}:
            return {}
        return {} if share(self._columns[min(ends)], cells.date_in) > 0.5 else ends

    def _twins(self, who: list[int]) -> dict[int, str]:
        """Such as `Name 1` and `Name 2`, or two columns of addresses."""
        twins = [place for place, said in enumerate(self._said) if wording.PAIR.match(said)]
        if not twins and (not any(self._headings) or self.hint == "friends"):
            twins = [place for place in who if self._seeming[place] == "email"]
        elif self.hint != "friends" and all(self._seeming[place] == "email" for place in twins):
            return {}
        is_pair = len(twins) == 2 and set(who) <= set(twins)
        return dict(zip(twins, ("from", "to"), strict=True)) if is_pair else {}

    def _one_and_their_friends(self, who: list[int]) -> dict[int, str]:
        who = who or [p for p, said in enumerate(self._said) if said in ("id", "user", "from")]
        if self.hint != "friends" or len(who) != 1 or "interests" in self._seeming:
            return {}
        people = set(self._columns[who[0]].values)

        def names_one(cell: str) -> bool:
            return not people.isdisjoint(cells.split_at_commas(cell.replace(";", ",")))

        friends = [place for place, meaning in enumerate(self._seeming) if meaning == "friends"]
        friends += [place for place in self._open if share(self._columns[place], names_one) >= 0.5]
        friends = [place for place in friends if place != who[0]]
        return {who[0]: "from"} | dict.fromkeys(friends, "to") if friends else {}

    def _has_contacts(self) -> bool:
        if self._given & {"time", "date", "count", "kind"} or self.hint == "friends":
            return self.hint != "friends"
        timed = INTERACTIONS.candidates(self._headings).keys() & {"time", "date"}
        return bool(timed or {"count", "amount", "sender"}.intersection(self._said))

    def _has_events(self) -> bool:
        if self._given & {"event", "title"} or self.event_title() is not None:
            return True
        listed = ATTENDANCE.candidates(self._headings)
        found = [guessing.guess_of_event(self._columns[place]) for place in self._open]
        if "event" in listed or Guess("title") in found:
            return True
        # A sign-in book: who came on which day.
        days = [self._columns[listed[name][0]] for name in ("date", "time") if name in listed]
        has_days = self._given & {"date", "time"} or any(share(c, cells.date_in) for c in days)
        is_bare = len(self._columns) == 2 and not all(map(_is_unique, self._columns))
        is_bare &= self.hint is None and "submitted" not in self._seeming
        return bool(has_days) and (self.hint == "register" or is_bare) and not self.ticks()

    def _has_one_interest_a_row(self) -> bool:
        listed = INTERESTS.candidates(self._headings)
        if "text" not in listed or len(self._open) > len(listed):
            return False
        is_bare = self._said[listed["text"][0]] in ("topic", "tag") and len(self._columns) == 2
        is_list = self._said[listed["text"][0]] == "interests"
        return is_bare or (not is_list and ("weight" in listed or self.hint == "interests"))

    def _is_guest_list(self) -> bool:
        answers = [
            (said, column)
            for said, column in zip(self._said, self._columns, strict=True)
            if not column.meaning and guessing.guess_of_event(column) == Guess("status")
        ]
        if any(map(wording.TICKETING.search, self._said)):
            return True
        if any(wording.CAME.match(said) or share(c, _is_presence) for said, c in answers):
            return self.hint != "people" or "interests" not in self._seeming
        if "interests" in self._seeming or self.hint == "people":
            return False
        title, date = file_names.event_in(self.table.origin.name)
        if self.hint in ("register", "guests"):
            return bool(title or date or answers or "status" in self._given)
        is_event = date or guessing.is_occasion(title)
        return bool(is_event and not self.alone and (answers or not self._open))


def join_second_header(table: Table) -> None:
    """A register may give each event's date under its title, or its title under the date."""
    if len(table) < 2 or table.columns[0][0]:
        return
    under = [column for column in table.columns if column[0]]
    if len(under) > 1 and all(
        cells.answer(column[0]) is None and cells.date_in(f"{column.heading} {column[0]}")
        for column in under
    ):
        table.columns = [replace(c, heading=f"{c.heading} {c[0]}".strip()) for c in table.columns]
        table.keep(np.arange(len(table)) > 0)


def _is_ticked(column: Column, is_register: bool) -> bool:
    takes_dates = is_register or guessing.is_occasion(column.heading)
    return holds_ticks(column) or (takes_dates and share(column, cells.date_in) >= 0.5)


def _is_word(cell: str) -> bool:
    return cells.answer(cell) is None and not cells.is_number(cell)


def _is_event(column: Column) -> bool:
    return guessing.is_occasion(column.heading) or share(column, _is_presence) > 0


def _is_presence(cell: str) -> bool:
    return bool(wording.PRESENCE.search(words(cell)))


def _is_distinct(column: Column) -> bool:
    return len(column.values) >= 0.7 * len(column.codes)


def _is_unique(column: Column) -> bool:
    return len(column.values) == len(column.codes)
