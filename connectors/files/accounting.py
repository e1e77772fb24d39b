"""The account of how files were read, and the few lines of it that an admin needs to see."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from connectors.account import Account, ColumnAccount, SamplePerson, TableAccount
from connectors.files.finding import Found
from connectors.files.meanings import KINDS, MEANINGS
from connectors.files.table import Table, quote
from connectors.records import Batch
from connectors.text import some

SAMPLE_PEOPLE = 3
_SHOWN_HEADINGS = 6
_HOW_TO_CORRECT = 'To correct a column, add --column "HEADING=MEANING". --help lists the meanings.'


class AccountBuilder:
    """Notes the recognised columns before reading changes them, and drops the ignored ones."""

    def __init__(self, found: Found) -> None:
        self._found = found
        self._columns = {
            table: [ColumnAccount(c.heading, c.meaning, c.basis, c.note) for c in table.columns]
            for table in found.tables()
        }
        for table in found.tables():
            table.columns = [column for column in table.columns if column.meaning != "ignore"]

    def finish(self, batch: Batch) -> Account:
        firsts = {table: _first_people(table) for table in self._columns}
        wanted = {person for people in firsts.values() for person in people}
        liked = defaultdict(list)
        for interest in [each for each in batch.interests if each.person in wanted]:
            if interest.kind == "declared" and interest.weight > 0:
                liked[interest.person].append(interest.text)
        samples = {
            person.id: SamplePerson(person.id, person.name, person.email, liked[person.id])
            for person in batch.people
            if person.id in wanted
        }
        tables = [
            TableAccount(
                table.origin.label,
                table.origin.name,
                table.kind,
                table.basis,
                _with_notes(columns, table),
                int(np.count_nonzero(np.bincount(table.lines))),
                table.origin.left_out,
                [samples[person] for person in firsts[table]],
            )
            for table, columns in self._columns.items()
        ]
        return Account(tables, self._found.unread)


def explain(batches: Iterable[Batch]) -> list[str]:
    """What the command line says of the guesses, and how to correct one."""
    lines = [line for batch in batches if batch.account for line in describe(batch.account)]
    return lines + [_HOW_TO_CORRECT] * any(line.startswith(" ") for line in lines)


def describe(account: Account) -> list[str]:
    """The tables in which something was guessed or left out. Those read alike share their lines."""
    alike = defaultdict(list)
    for table in account.tables:
        if table.basis == "guessed" or any(map(_is_guess, table.columns)):
            used = tuple(c[:2] for c in table.columns if c.meaning != "ignore")
            alike[table.kind, used].append(table)
    lines = []
    for (kind, _), tables in alike.items():
        rows = sum(table.rows for table in tables)
        left_out = sum(each.rows for table in tables for each in table.left_out)
        counts = f"{rows:,} row{'s' * (rows != 1)}" + f", {left_out:,} left out" * bool(left_out)
        labels = some([table.label for table in tables], "; ")
        lines.append(f"{labels}: {KINDS[kind]} ({counts})")
        if kind != "chat":
            lines += _lines_of(dict.fromkeys(c for table in tables for c in table.columns))
    return lines


def _first_people(table: Table) -> list[str]:
    column = table["from" if "from" in table else "id"]
    return list(dict.fromkeys(column[row] for row in range(min(len(table), 50))))[:SAMPLE_PEOPLE]


def _with_notes(columns: Sequence[ColumnAccount], table: Table) -> list[ColumnAccount]:
    notes = {column.heading: column.note for column in table.columns if column.note}
    return [column._replace(note=notes.get(column.heading, column.note)) for column in columns]


def _is_guess(column: ColumnAccount) -> bool:
    is_remark = column.meaning != "ignore" and column.note not in ("", "empty")
    return column.basis == "guessed" or is_remark


def _lines_of(columns: Iterable[ColumnAccount]) -> list[str]:
    groups: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for column in columns:
        if column.note != "empty":
            groups[column.meaning, column.note].append(quote(column.heading))
    order = list(MEANINGS)
    return [
        f"  {meaning:<10}  {some(headings, shown=_SHOWN_HEADINGS)}{f' ({note})' * bool(note)}"
        for (meaning, note), headings in sorted(groups.items(), key=lambda g: order.index(g[0][0]))
    ]
