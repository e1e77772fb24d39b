"""Which file or sheet holds which table."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from connectors.errors import BadInput
from connectors.files.delimited import read_delimited
from connectors.files.layouts import Layout, plain
from connectors.files.table import Origin, Table, quote
from connectors.files.tree import Tree, read_file
from connectors.files.workbook import Workbook

_WORKBOOKS = (".xlsx", ".xlsm")
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
_TABLE_SUFFIXES = re.compile(r"(\.(csv|tsv|txt|gz|xls[xmb]?|ods|numbers))+\Z", re.IGNORECASE)


class File(NamedTuple):
    name: str
    label: str
    read: Callable[[], bytes]


class _Place(NamedTuple):
    """A file or a sheet that may hold a table."""

    name: str
    origin: Origin
    read: Callable[[Layout, Origin], Table | None]


def files_in(tree: Tree) -> list[File]:
    return [File(name, tree.label(name), partial(tree.read, name)) for name in tree.files()]


def lone_file(path: Path) -> File:
    return File(path.name, str(path), partial(read_file, path, str(path)))


def is_table_file(name: str) -> bool:
    return bool(_TABLE_SUFFIXES.search(name))


def read_tables(
    files: Sequence[File], layouts: Sequence[Layout], warnings: list[str]
) -> dict[str, Table]:
    """Those that are there, by the layout's name. What is left unread gets a warning."""
    files = [file for file in files if is_table_file(file.name)]
    has_named = any(_is_named(file.name, layouts) for file in files)
    places = []
    for file in files:
        # Beside files with the tables' own names, a workbook is what they were exported from.
        if file.name.lower().endswith(_WORKBOOKS + _OTHER_SPREADSHEETS) and (
            _is_named(file.name, layouts) or not has_named
        ):
            places += _sheets(file, layouts, warnings)
        else:
            places.append(_Place(file.name, Origin(file.label, warnings), partial(_read, file)))

    tables = {}
    for layout in layouts:
        if place := _choose(places, layout):
            places.remove(place)
            table = place.read(layout, place.origin)
            if table is None:
                warnings.append(f"{place.origin.label} is empty.")
            else:
                tables[layout.name] = table
    names = ", ".join(layout.name for layout in layouts)
    warnings += [
        f"{place.origin.label} was not read, because its name is none of {names}."
        for place in places
        if not place.name.lower().endswith(".txt")
    ]
    return tables


def _read(file: File, layout: Layout, origin: Origin) -> Table | None:
    data = file.read()
    if data.startswith(b"PK\x03\x04"):
        raise BadInput(f"{file.label} is a workbook or a zip. End its name in .xlsx or .zip.")
    return read_delimited(data, layout, origin)


def _sheets(file: File, layouts: Sequence[Layout], warnings: list[str]) -> list[_Place]:
    if not file.name.lower().endswith(_WORKBOOKS):
        raise BadInput(f"{file.label} is in a format that is not read. Save it as xlsx or CSV.")
    book = Workbook(file.read(), file.label)
    places = [
        _Place(
            sheet,
            Origin(f"{file.label}, sheet {quote(sheet)}", warnings, "row"),
            partial(book.read, sheet),
        )
        for sheet in book.sheets()
    ]
    if places and not any(_is_named(place.name, layouts) for place in places):
        places[0] = places[0]._replace(name=file.name)
    return places


def _choose(places: Sequence[_Place], layout: Layout) -> _Place | None:
    found = [place for place in places if _table_name(place.name) == layout.name] or [
        place for place in places if _table_name(place.name) in layout.synonyms
    ]
    if len(found) > 1:
        raise BadInput(
            f"Both {found[0].origin.label} and {found[1].origin.label} could be the table "
            f"{layout.name}. Remove or rename one of them."
        )
    return found[0] if found else None


def _is_named(name: str, layouts: Sequence[Layout]) -> bool:
    return any(_table_name(name) in (layout.name, *layout.synonyms) for layout in layouts)


def _table_name(name: str) -> str:
    """`people`, from `People.CSV.gz` or from a download such as `Club - people (1).csv`."""
    stem = re.sub(r"\(\d+\)\s*\Z", "", _TABLE_SUFFIXES.sub("", name.strip()))
    return plain(stem.rpartition(" - ")[2])
