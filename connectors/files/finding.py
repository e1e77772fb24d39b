"""The tables in a set of files, each as its file has it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from connectors.account import Unread
from connectors.errors import BadInput
from connectors.files import chats, contacts, endings, networks, wording
from connectors.files.corrections import Corrections
from connectors.files.decoding import decode, gunzip
from connectors.files.delimited import read_delimited
from connectors.files.file_names import hint, own_name
from connectors.files.header import Clues
from connectors.files.layouts import Layout, layout_named, plain, stem, table_name
from connectors.files.table import Origin, Table, quote
from connectors.files.tree import Tree, read_file
from connectors.files.workbook import OLE_MARK, Workbook


class File(NamedTuple):
    name: str
    label: str
    read: Callable[[], bytes]


class Place(NamedTuple):
    """A file or a sheet that may hold a table."""

    origin: Origin
    called: str
    """The name that says which of the manual's tables it is, if any."""
    read: Callable[[Clues, Origin], list[Table]]
    layout: Layout | None = None
    kind: str | None = None
    """What the admin says that it is."""

    @property
    def is_table(self) -> bool:
        """A network or an address book is never one of the manual's tables."""
        return is_table_file(self.origin.name.partition("/")[0])


@dataclass
class Found:
    places: list[tuple[Place, list[Table]]] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_strict: bool = True
    """False where the manual's own tables are there. A fault in another file then stops nothing."""

    def tables(self) -> list[Table]:
        return [table for _, tables in self.places for table in tables]

    def leave(self, place: Place, cause: str, *, quietly: bool = False) -> None:
        """Leave it unread, with a warning unless `quietly`."""
        self.places = [each for each in self.places if each[0] is not place]
        self.unread.append(Unread(place.origin.label, place.origin.name, cause))
        if not quietly:
            self.warnings.append(f"{place.origin.label} was not read: {cause}")

    def fail(self, place: Place, fault: BadInput, *, is_fatal: bool) -> None:
        """Raise the fault if the file matters, or else leave the file unread."""
        is_stray = place.origin.name.lower().endswith(endings.SELDOM_DATA)
        if place.layout or place.kind or (is_fatal and not is_stray):
            raise fault
        cause = str(fault).removeprefix(place.origin.label).lstrip(",: ")
        self.leave(place, re.sub(r"\A(?=is |has |holds )", "it ", cause), quietly=is_stray)

    def all_warnings(self) -> list[str]:
        return [each for table in self.tables() for each in table.origin.warnings] + self.warnings


def files_in(tree: Tree) -> list[File]:
    return [File(name, tree.label(name), partial(tree.read, name)) for name in tree.files()]


def lone_file(path: Path) -> File:
    return File(path.name, str(path), partial(read_file, path, str(path)))


def is_table_file(name: str) -> bool:
    return name.lower().endswith(endings.TABLES)


def is_data_file(name: str) -> bool:
    return name.lower().endswith(endings.DATA)


def to_read_anyway(place: Place, kind: str) -> str:
    return f'To read it, add --column "{place.origin.name}:={kind}".'


def find_tables(files: Sequence[File], layouts: Sequence[Layout], given: Corrections) -> Found:
    found = Found()
    places = _places(files, layouts, given, found)
    found.is_strict = not any(place.layout for place in places)
    aside = [place for place in places if _is_set_aside(place, len(files))]
    for place in places:
        if place in aside and len(aside) < len(places):
            advice = to_read_anyway(place, hint(place.origin.name) or "people")
            found.leave(place, f"by its name, it is not about today's members. {advice}")
            continue
        clues = Clues(place.layout, partial(given.knows, place.origin.name))
        try:
            tables = place.read(clues, place.origin)
        except BadInput as fault:
            if len(places) == 1:
                raise
            found.fail(place, fault, is_fatal=found.is_strict)
            continue
        if tables:
            found.places.append((place, tables))
        else:
            found.leave(place, "it is empty.", quietly=True)
            if place.layout or len(places) == 1:
                found.warnings.append(f"{place.origin.label} is empty.")
    return found


def _is_set_aside(place: Place, files: int) -> bool:
    name = place.origin.name
    text = wording.words(name if files > 1 else own_name(name))
    return not (place.layout or place.kind) and bool(wording.SET_ASIDE.search(text))


def _places(
    files: Sequence[File], layouts: Sequence[Layout], given: Corrections, found: Found
) -> list[Place]:
    has_named = any(is_table_file(f.name) and layout_named(f.name, layouts) for f in files)
    places: list[Place] = []
    copies: list[Place] = []
    for file in files:
        whole = Place(Origin(file.label, [], name=file.name), file.name, partial(_read, file))
        # Beside files with the tables' own names, a workbook is what they were exported from.
        is_copy = has_named and not layout_named(file.name, layouts)
        try:
            is_wanted = given.kind(file.name) != "ignore"
            sheets = _sheets(file, layouts) if is_wanted else None
        except BadInput as fault:
            found.fail(whole, fault, is_fatal=not is_copy)
            continue
        for place in [whole] if sheets is None else sheets:
            place = place._replace(kind=given.kind(place.origin.name))
            if place.kind == "ignore":
                found.leave(place, "you said so.", quietly=True)
            else:
                (copies if is_copy and sheets else places).append(place)
    return _with_layouts(places, copies, layouts, found)


def _with_layouts(
    places: list[Place], copies: list[Place], layouts: Sequence[Layout], found: Found
) -> list[Place]:
    chosen = {layout.name: _named(places, layout) for layout in layouts}
    kept = []
    for place in places + copies:
        layout = layout_named(place.called, layouts) if place.is_table else None
        holders = chosen[layout.name] if layout else []
        if place in holders:
            kept.append(place._replace(layout=layout))
        elif layout and holders and not place.kind and layout.name != "attendance":
            cause = f"{holders[0].origin.label} is the table {layout.name}."
            found.leave(place, f"{cause} {to_read_anyway(place, layout.name)}")
        else:
            kept.append(place)
    return kept


def _named(places: Sequence[Place], layout: Layout) -> list[Place]:
    places = [place for place in places if place.kind in (None, layout.name) and place.is_table]
    found = [place for place in places if table_name(place.called) == layout.name] or [
        place for place in places if table_name(place.called) in layout.synonyms
    ]
    # Each event may have a file of its own, such as "Quiz - attendees.csv".
    names = {plain(stem(place.called)) for place in found}
    if len(found) > (len(names) if layout.name == "attendance" else 1):
        raise BadInput(
            f"Both {found[0].origin.label} and {found[1].origin.label} could be the table "
            f"{layout.name}. Remove or rename one of them."
        )
    return found


def _read(file: File, clues: Clues, origin: Origin) -> list[Table]:
    """Going by what the file holds, since its ending may be anything."""
    data = gunzip(file.read(), file.label)
    if data.startswith(b"PK\x03\x04"):
        raise BadInput(f"{file.label} is a workbook or a zip. End its name in .xlsx or .zip.")
    if form := networks.format_of(file.name, data):
        return networks.read_network(data, form, origin)
    text = decode(data, origin)
    del data
    if contacts.is_vcard(text):
        return [contacts.read_vcards(text, origin)]
    if chats.is_chat(text):
        return [chats.read_chat(text, origin)]
    if language := re.match(r'\s*(?:(<(?i:[?!]|html|head|meta|table))|[{\[]\s*[{"])', text):
        kind = "XML or HTML" if language[1] else "JSON"
        raise BadInput(f"{file.label} is {kind} of a kind that is not read. Save it as CSV.")
    if not is_table_file(file.name) and is_data_file(file.name) and text.strip():
        raise BadInput(f"{file.label} is not in the format that its name says. Export it again.")
    table = read_delimited(text, clues, origin)
    return [] if table is None else [table]


def _sheets(file: File, layouts: Sequence[Layout]) -> list[Place] | None:
    """None if the file is no workbook. Some sites give plain text the ending .xls."""
    name = file.name.lower()
    if name.endswith(".xls") and not file.read().startswith((OLE_MARK, b"PK")):
        return None
    if name.endswith(endings.UNREAD_SPREADSHEETS):
        raise BadInput(f"{file.label} is in a format that is not read. Save it as xlsx or CSV.")
    if not name.endswith(endings.WORKBOOKS):
        return None
    book = Workbook(file.read(), file.label)

    def read(sheet: str, clues: Clues, origin: Origin) -> list[Table]:
        table = book.read(sheet, clues, origin)
        return [] if table is None else [table]

    origin = Origin(file.label, [], "row")
    places = [
        Place(
            replace(
                origin,
                label=f"{file.label}, sheet {quote(sheet)}",
                name=f"{file.name}/{sheet}",
                warnings=[],
                left_out=[],
            ),
            sheet,
            partial(read, sheet),
        )
        for sheet in book.sheets()
    ]
    if places and not any(layout_named(place.called, layouts) for place in places):
        places[0] = places[0]._replace(called=file.name)
    return places
