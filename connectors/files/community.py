"""A community's tables, as one batch."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import tzinfo

import numpy as np

from connectors.errors import BadInput
from connectors.files import cells
from connectors.files.accounting import AccountBuilder
from connectors.files.attendance import read_ticks, read_visits
from connectors.files.choosing import recognise_all
from connectors.files.corrections import Corrections
from connectors.files.directory import Directory
from connectors.files.duplicates import repeats
from connectors.files.enrolling import enrol
from connectors.files.file_names import own_name
from connectors.files.finding import File, Found, find_tables
from connectors.files.ids import warn_of_lookalikes
from connectors.files.layouts import COMMUNITY
from connectors.files.meanings import LISTS, WHO
from connectors.files.numbers import read_numbers
from connectors.files.people import Profiles, drop_departed, read_list
from connectors.files.table import Table, quote
from connectors.files.ties import Ties, read_pairs, read_ties
from connectors.files.times import read_times
from connectors.records import Attendance, Batch, Friendship, Interaction, Interest
from connectors.text import some

SCOPE = "files"

_ORDER = ("people", "register", "matrix", "guests", "friends", "interactions", "interests")


def read_community(files: Sequence[File], label: str, zone: tzinfo, given: Corrections) -> Batch:
    found = find_tables(files, COMMUNITY, given)
    recognise_all(found, given)
    account_builder = AccountBuilder(found)
    signals = Signals(found, zone)
    friendships = signals.friendships()
    people = signals.profiles.people(signals.directory)
    warnings = found.all_warnings()
    if not people:
        advice = "Give it a table with a column of names or addresses, and a row for each person."
        raise BadInput(" ".join([f"The community in {label} is empty.", *warnings[:3], advice]))
    warn_of_lookalikes((person.id for person in people), label, warnings)
    gone = signals.directory.gone
    aliases = {alias: None if p in gone else p for alias, p in signals.directory.aliases.items()}
    batch = Batch(
        SCOPE,
        people=people,
        friendships=friendships,
        interactions=signals.interactions,
        interests=signals.interests,
        attendance=signals.attendance,
        warnings=warnings,
        aliases=aliases | dict.fromkeys(gone),
    )
    return replace(batch, account=account_builder.finish(batch))


class Signals:
    """All that recognised tables say. People are found first, so that any table can name them."""

    def __init__(self, found: Found, zone: tzinfo) -> None:
        self._zone = zone
        self.directory, self.profiles = Directory(), Profiles()
        self.ties: list[Ties] = []
        self.interactions: list[Interaction] = []
        self.interests: list[Interest] = []
        self.attendance: list[Attendance] = []
        tables = sorted(found.tables(), key=_reading_order)
        enrolled = [table for table in tables if _has_own_people(table)]
        for table in enrolled:
            self._enrol(table, tables)
        for table in tables:
            known = len(self.directory.positions)
            self._read(table, is_enrolled=table in enrolled)
            self._tell_of_strangers(table, known)
        if sum(table.kind in ("attendance", "guests", "register") for table in tables) > 1:
            self.attendance = list(dict.fromkeys(self.attendance))

    def friendships(self) -> list[Friendship]:
        """A friendship is mutual, so a second row for it, in either direction, says nothing new."""
        if not self.ties:
            return []
        ends = []
        for table, sources, targets in self.ties:
            weak = read_numbers(table, "weight", blank=1.0) <= 0
            table.drop(weak, f"skipped, because {table['weight'].heading} is not above zero.")
            ends.append((sources[~weak], targets[~weak]))
        sources, targets = (np.concatenate(end) for end in zip(*ends, strict=True))
        new = ~repeats(np.minimum(sources, targets), np.maximum(sources, targets))
        ids = np.array(list(self.directory.positions), object)
        return list(map(Friendship, ids[sources[new]].tolist(), ids[targets[new]].tolist()))

    def _enrol(self, table: Table, tables: list[Table]) -> None:
        directory, known = self.directory, len(self.directory.positions)
        if table.kind in LISTS:
            read_list(table, directory, self._zone, admit=not _only_adds_details(table, tables))
        else:
            enrol(table, directory)
        if table.kind == "chat":
            self._read_mentions_as_ids(table)
            drop_departed(table, directory)
        if table.kind == "people":
            directory.listed = len(directory.positions)
        self._tell_of_strangers(table, known)

    def _read(self, table: Table, *, is_enrolled: bool) -> None:
        if is_enrolled:
            self.directory.drop_gone(table, "id")
        elif "from" not in table:
            self._resolve_person(table)
        if table.kind == "interactions":
            self._read_interactions(table)
        elif table.kind == "interests":
            self._read_interests(table)
        elif table.kind == "chat":
            self._read_chat(table)
        else:
            if table.kind != "friends":
                self.interests += self.profiles.read(table)
                self.attendance += read_ticks(table, self._zone)
            if ties := read_ties(table, self.directory):
                self.ties.append(ties)
            if table.kind in ("attendance", "guests"):
                self.attendance += read_visits(table, self._zone)

    def _resolve_person(self, table: Table) -> None:
        (column,) = table.every(*WHO)
        table.columns = [replace(c, meaning="id") if c is column else c for c in table.columns]
        if table.kind == "attendance":
            is_plural = column.heading.lower().endswith(("s", "came", "people"))
            self.directory.spread_lists(table, "id", commas=is_plural, surely=is_plural)
        self.directory.resolve(table, "id")
        table.drop_blank("id")

    def _read_interactions(self, table: Table) -> None:
        read_pairs(table, self.directory)
        amounts = read_numbers(table, "count", blank=1.0)
        table.refuse(table["count"], amounts < 0, "is below zero. Give the number of times.")
        kinds = [" ".join(kind.casefold().split()) or "message" for kind in table["kind"].values]
        self.interactions += map(
            Interaction,
            table["from"].cells(),
            table["to"].cells(),
            table["kind"].spread(kinds),
            read_times(table, self._zone),
            amounts.tolist(),
        )

    def _read_interests(self, table: Table) -> None:
        table.drop_blank("text")
        column = table["text"]
        lists: list[tuple[str, ...]] = [(text,) for text in column.values]
        if column.heading.lower() == "interests":
            lists, _ = cells.split_lists(column, commas=True)
        weights = read_numbers(table, "weight", blank=1.0).tolist()
        times = read_times(table, self._zone)
        rows = zip(table["id"].cells(), column.spread(lists), weights, times, strict=True)
        self.interests += [
            Interest(who, text, "declared", weight, time)
            for who, texts, weight, time in rows
            for text in texts
        ]

    def _read_mentions_as_ids(self, table: Table) -> None:
        ids = dict(zip(table["name"].cells(), table["id"].cells(), strict=True))
        table.put(
            "to", table["to"].mapped(lambda c: "\n".join(ids.get(n, "") for n in c.split("\n")))
        )

    def _read_chat(self, table: Table) -> None:
        """As a Slack channel is read: words are signs of interest, and mentions are contact."""
        columns = (table[name].cells() for name in ("id", "text", "to"))
        for author, words, named, time in zip(*columns, read_times(table, self._zone), strict=True):
            if words:
                self.interests.append(Interest(author, words, "post", time=time))
            self.interactions += (
                Interaction(author, other, "mention", time)
                for other in dict.fromkeys(named.split("\n"))
                if other not in ("", author) and other not in self.directory.gone
            )

    def _tell_of_strangers(self, table: Table, known: int) -> None:
        directory = self.directory
        is_list = table.kind == "people" or table.basis == "named"
        if directory.listed and not is_list and len(directory.positions) > known:
            new = [quote(directory.names.get(p, p)) for p in list(directory.positions)[known:]]
            table.origin.warnings.append(
                f"{table.origin.label} adds members who are on no list of people: {some(new)}."
            )


def _reading_order(table: Table) -> tuple[int, bool, bool]:
    """Lists come first, and of those the ones that tell people apart best."""
    kind = (
        _ORDER.index(table.kind) if table.kind in _ORDER else len(_ORDER) + (table.kind == "chat")
    )
    return kind, table.basis != "named", not table.every("id", "email")


def _has_own_people(table: Table) -> bool:
    """Whether its rows describe people, and do not only refer to them."""
    who = table.every(*WHO)
    return table.kind in (*LISTS, "guests", "chat") or len(who) > 1


def _only_adds_details(table: Table, tables: list[Table]) -> bool:
    """Whether this list adds no members, as the manual's own list of people lies beside it."""
    named = {each.kind for each in tables if each.basis == "named"}
    has_edges = own_name(table.origin.name).lower() == "nodes" and "friends" not in named
    return (
        table.kind == "people" and table.basis == "guessed" and "people" in named and not has_edges
    )
