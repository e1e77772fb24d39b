"""People's names: putting one together from columns, and telling whether two are one person's."""

from collections.abc import Iterator

from connectors.files.cells import is_address, is_full_name, is_nothing, name_before_address, share
from connectors.files.layouts import plain
from connectors.files.table import Column, Table


def read_names(table: Table) -> Column:
    """From the whole name, its parts or both. An address is never a name."""
    whole, first, last = (_spaced(table[part]) for part in ("name", "first_name", "last_name"))
    if any(first.values) or any(last.values):
        whole = Column.of("name", map(_joined, whole.cells(), first.cells(), last.cells()))
    for spare in _spare_names(table) if "" in whole.values else ():
        pairs = zip(whole.cells(), _spaced(spare).cells(), strict=True)
        whole = Column.of(whole.heading, (name or other for name, other in pairs))
    return whole


def name_key(name: str) -> str:
    """The same for `Ana Vidal`, `ana vidal` and `Vidal, Ana`."""
    last, _, first = name.casefold().replace(".", " ").partition(",")
    return " ".join(f"{first} {last}".split())


def shortens(short: str, full: str) -> bool:
    """True of `Ana` and of `Ana V.`, for `Ana Vidal`."""
    parts = name_key(full).split()
    return all(
        any(word == part or (len(word) == 1 and part.startswith(word)) for part in parts)
        for word in name_key(short).split()
    )


def agree(one: str, other: str) -> bool:
    """Whether either name shortens the other. A blank agrees with any name."""
    return shortens(one, other) or shortens(other, one)


def may_be_one(one: str, other: str) -> bool:
    """Whether two names at one address may differ only by a nickname or a new surname."""
    if agree(one, other):
        return True
    words = sorted((name_key(one).split(), name_key(other).split()), key=len)
    short, long = sorted((words[0][0], words[1][0]), key=len)
    return long.startswith(short) or len(words[0]) == 1 < len(words[1])


def _spare_names(table: Table) -> Iterator[Column]:
    """Columns that may give a name to a row that has none."""
    for column in table.every("email"):
        yield column.mapped(lambda cell: cell if is_address(cell) else "")
    for column in table.every("alias"):
        if plain(column.heading) != "username" and "nam" in column.heading.lower():
            yield column
    if table.basis != "named" and share(table["id"], is_full_name) > 0.5:
        yield table["id"]


def _spaced(column: Column) -> Column:
    def tidy(name: str) -> str:
        if "@" in name and is_address(name):
            name = name_before_address(name)
        return "" if is_nothing(name) else " ".join(name.split())

    return column.mapped(tidy)


def _joined(whole: str, first: str, last: str) -> str:
    if not whole:
        return f"{first} {last}".strip()
    # Beside `Surname`, a column called `Name` holds first names, and beside `Vorname` last ones.
    if bool(first) == bool(last) or shortens(first or last, whole):
        return whole
    return f"{whole} {last}" if last else f"{first} {whole}"
