"""From files to a graph for `solve`: with the user's scores, or from names and ties alone."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC

import numpy as np

from connectors.errors import BadInput
from connectors.files import cells
from connectors.files.accounting import AccountBuilder, describe
from connectors.files.choosing import recognise_all
from connectors.files.community import Signals
from connectors.files.corrections import Corrections
from connectors.files.decoding import gunzip
from connectors.files.duplicates import earliest
from connectors.files.finding import File, Found, find_tables
from connectors.files.graphml import Unscored, read_graphml
from connectors.files.layouts import SCORED_GRAPH, SCORED_PEOPLE, TIES, Layout, plain
from connectors.files.networks import format_of
from connectors.files.numbers import read_numbers
from connectors.files.recognising import set_listed, warn_of_ignored
from connectors.files.scored import ScoredGraph, Scores, read_balance, require, score_tables
from connectors.files.table import Column, Indices, Origin, Table
from connectors.files.ties import Ties
from connectors.records import Batch

_GRAPHML = (".graphml", ".graphml.gz", ".graphmlz", ".xml")
_ADVICE = (
    "A scored graph is a folder, zip or workbook with people (id, interest) and "
    "ties (from, to, tightness), or one GraphML file."
)


def read_graph(files: Sequence[File], label: str, given: Corrections) -> ScoredGraph:
    graphs = [file for file in files if file.name.lower().endswith(_GRAPHML)]
    found = find_tables([file for file in files if file not in graphs], SCORED_GRAPH, given)
    if len(graphs) == 1 and found.is_strict and (scored := _scored_graphml(graphs[0])):
        return scored
    people, ties = (_scored_table(found, layout) for layout in SCORED_GRAPH)
    if people is not None and ties is not None and not given:
        return _from_scores(found, people, ties)
    if graphs:
        found = find_tables(files, SCORED_GRAPH, given)
    return _from_community(found, label, given)


def _scored_graphml(file: File) -> ScoredGraph | None:
    data = gunzip(file.read(), file.label)
    if format_of(file.name, data) != "GraphML":
        return None
    warnings: list[str] = []
    try:
        scored = score_tables(*read_graphml(data, Origin(file.label, warnings)))
    except Unscored:
        return None
    return replace(scored, warnings=warnings)


def _scored_table(found: Found, layout: Layout) -> Table | None:
    """The one with this name, or else the only one with these columns, if it has its scores."""
    named = [tables[0] for place, tables in found.places if place.layout is layout]
    fitting = [table for table in named or found.tables() if _has_scores(table, layout)]
    return fitting[0] if len(fitting) == 1 else None


def _has_scores(table: Table, layout: Layout) -> bool:
    places = layout.candidates([column.heading for column in table.columns])
    if table.kind or not places.keys() >= layout.required.keys():
        return False
    # In a list of members, a column of this name holds words.
    column = table.columns[places.get("interest", [0])[0]]
    return layout is TIES or not any(column.values) or cells.share(column, cells.is_number) > 0


def _from_scores(found: Found, people: Table, ties: Table) -> ScoredGraph:
    for table, layout in zip((people, ties), SCORED_GRAPH, strict=True):
        table.basis = "named"
        set_listed(table, layout)
        warn_of_ignored(table, layout)
    for place, tables in list(found.places):
        if tables[0] not in (people, ties):
            is_text = place.origin.name.lower().endswith(".txt")
            found.leave(place, "solve reads only people and ties.", quietly=is_text)
    return replace(score_tables(people, ties), warnings=found.all_warnings())


def _from_community(found: Found, label: str, given: Corrections) -> ScoredGraph:
    """Without scores, everyone's interest is 0, and each tie is 1."""
    scores = {table: _take_scores(table) for table in found.tables()}
    found.places = [(place._replace(layout=None), tables) for place, tables in found.places]
    recognise_all(found, given)
    account_builder = AccountBuilder(found)
    scored = [table for table in found.tables() if scores[table] and table.kind == "people"]
    for table in scored:
        table.columns += scores[table]
    signals = Signals(found, UTC)
    directory, people = signals.directory, signals.profiles.people(signals.directory)
    if not people or (scored and not signals.ties):
        lack = f"{label} has no table of ties." if people else f"{label} lists nobody."
        raise BadInput(" ".join([lack, *found.all_warnings()[:3], _ADVICE]))

    positions = {person.id: position for position, person in enumerate(people)}
    interest, balance = np.zeros(len(people)), None
    for table in scored[:1]:
        require(table, "interest")
        rows = table["id"].look_up(positions)
        interest[rows] = read_numbers(table, "interest")
        if (given_balance := read_balance(table)) is not None:
            balance = np.full(len(people), 0.5)
            balance[rows] = given_balance
    arcs = _arcs(signals.ties, positions)
    weighted = any("weight" in ties.table for ties in signals.ties)
    gaps = ["each person's interest is 0"] * (not scored)
    gaps += ["each tie's tightness is 1" if signals.ties else "there are no ties"] * (not weighted)
    account = account_builder.finish(Batch("", people=people))
    warnings = [*describe(account), *found.all_warnings()]
    warnings += [f"{label} lacks scores, so {' and '.join(gaps)}."] * bool(gaps)
    names = {person: directory.names[person] for person in positions if person in directory.names}
    return ScoredGraph(list(positions), interest, balance, *arcs, warnings, names)


def _take_scores(table: Table) -> list[Column]:
    """Take a person's scores out of the table, where a community's reader would misread them."""
    places = SCORED_PEOPLE.candidates([column.heading for column in table.columns])
    interests = [table.columns[place] for place in places.get("interest", ())]
    if not interests or not cells.share(interests[0], cells.is_number):
        return []
    taken = {places[name][0]: name for name in ("interest", "balance") if name in places}
    if len(taken) == len(table.columns):
        return []
    scores = [replace(table.columns[place], meaning=name) for place, name in taken.items()]
    table.columns = [column for place, column in enumerate(table.columns) if place not in taken]
    return scores


def _arcs(all_ties: Sequence[Ties], positions: dict[str, int]) -> tuple[Indices, Indices, Scores]:
    """A tie that is given once is felt by both, unless its column is headed `tightness`."""
    nobody = np.zeros(0, np.int32)
    given, mirrored = [(nobody, nobody, np.zeros(0))], []
    for table, _, _ in all_ties:
        sources, targets = (table[end].look_up(positions) for end in ("from", "to"))
        weights = read_numbers(table, "weight", blank=1.0)
        given.append((sources, targets, weights))
        if plain(table["weight"].heading) != "tightness":
            mirrored.append((targets, sources, weights))
        again = weights != weights[earliest(sources, targets)]
        table.origin.warn(table.lines[again], "skipped, because the tie has a weight further up.")
    sources, targets, weights = (
        np.concatenate(part) for part in zip(*given, *mirrored, strict=True)
    )
    first = earliest(sources, targets) == np.arange(len(sources))
    return sources[first], targets[first], weights[first]
