"""Finding the header among a table's first rows, and what each of its headings means."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from connectors.errors import BadInput
from connectors.files import limits
from connectors.files.layouts import MAKESHIFTS, Layout, plain
from connectors.files.table import Origin, clean, quote

SEARCHED_ROWS = 50


@dataclass(frozen=True)
class Header:
    line: int
    headings: list[str]
    positions: dict[str, int]
    """Of the layout's columns that are there."""


def fit(row: Sequence[str], layout: Layout) -> tuple[bool, int, int]:
    """Higher for a likelier header: it is complete, names more columns, and has more cells."""
    names = {plain(cell) for cell in row[: limits.COLUMNS]}
    found = {
        name
        for name, synonyms in {**layout.required, **layout.optional}.items()
        if not names.isdisjoint((name, *synonyms))
    }
    return found >= set(layout.required), len(found), len(names - {""})


def likeliest(rows: Sequence[Sequence[str]], layout: Layout) -> int:
    """The position of the best fit. Titles, notes and group headings may stand above it."""
    fits = [fit(row, layout) for row in rows]
    # A row of data may well be fuller than the header, so cells count only as far as two.
    return max(range(len(rows)), key=lambda row: (*fits[row][:2], min(fits[row][2], 2)))


def read_header(row: Sequence[str], line: int, layout: Layout, origin: Origin) -> Header:
    limits.check_count(origin.label, len(row), limits.COLUMNS, "columns")
    headings = [" ".join(clean(cell).split()) for cell in row]
    names = [plain(heading) for heading in headings]
    positions = {}
    for name, synonyms in {**layout.required, **layout.optional}.items():
        found = (
            _places(names, [name])
            or _places(names, [synonym for synonym in synonyms if synonym not in MAKESHIFTS])
            or _places(names, synonyms)
        )
        if len(found) > 1 and (name in layout.required or names[found[0]] == names[found[1]]):
            first, second = (quote(headings[place]) for place in found[:2])
            raise origin.error(
                line,
                f'both {first} and {second} could be the column "{name}". '
                f'Call one of them "{name}", and the other something else.',
            )
        if found:
            positions[name] = found[0]
    header = Header(line, headings, positions)
    if not positions.keys() >= layout.required.keys():
        raise _incomplete(header, layout, origin)
    return header


def warn_of_rows_above(rows: Iterable[tuple[int, Sequence[str]]], origin: Origin) -> None:
    """They are mostly a title, but a table that was sorted with its header has data there."""
    filled = [line for line, row in rows if any(map(clean, row))]
    origin.warn(filled, "skipped what stands above the header.")


def _places(names: list[str], wanted: Sequence[str]) -> list[int]:
    return [place for name in wanted for place, other in enumerate(names) if other == name]


def _incomplete(header: Header, layout: Layout, origin: Origin) -> BadInput:
    missing = [quote(name) for name in layout.required if name not in header.positions]
    present = [quote(heading) for heading in header.headings if heading]
    return origin.error(
        header.line,
        f"the column {missing[0]} is missing"
        + "".join(f", and so is {name}" for name in missing[1:])
        + f". This {origin.unit} has {', '.join(present[:10])}. "
        f"Start the table with a header that has {', '.join(layout.required)}.",
    )
