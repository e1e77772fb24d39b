"""From the path that a user gives to the reader for what is there."""

import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo
from pathlib import Path

from connectors.errors import BadInput
from connectors.files.community import read_community
from connectors.files.finding import File, files_in, is_table_file, lone_file, read_tables
from connectors.files.graphml import read_graphml
from connectors.files.layouts import SCORED_GRAPH
from connectors.files.scored import ScoredGraph, score_tables
from connectors.files.table import Origin
from connectors.files.tree import SLACK_DAY, Tree, open_tree, reading
from connectors.protocols import Source
from connectors.records import Batch

_GRAPHML = (".graphml", ".graphml.gz", ".graphmlz", ".xml")


def open_source(path: Path, zone: tzinfo = UTC) -> Source:
    """Community files or a Slack export. A time in a table that names no zone is in `zone`."""
    with reading(str(path)):
        path.stat()
    return _FileSource(path, zone)


def read_scored_graph(path: Path) -> ScoredGraph:
    """From a folder, zip or workbook with `people` and `ties`, or from GraphML."""
    warnings: list[str] = []
    with _opened(path) as (_, files):
        tables = read_tables(files, SCORED_GRAPH, warnings)
        graphs = [file for file in files if file.name.lower().endswith(_GRAPHML)]
        if len(graphs) == 1 and not tables:
            return score_tables(*read_graphml(graphs[0].read(), Origin(graphs[0].label, warnings)))
    if missing := [layout.name for layout in SCORED_GRAPH if layout.name not in tables]:
        advice = (
            "A scored graph is a folder, zip or workbook with people (id, interest) and "
            "ties (from, to, tightness), or one GraphML file."
        )
        lack = f"{path} has no table of {' or '.join(missing)}."
        raise BadInput(" ".join([lack, *warnings[:3], advice]))
    return score_tables(tables["people"], tables["ties"])


@dataclass(frozen=True)
class _FileSource:
    path: Path
    zone: tzinfo

    def read(self, cursors: Mapping[str, str]) -> Iterator[Batch]:
        with _opened(self.path) as (tree, files):
            if tree and _is_slack_export(tree):
                yield from _read_slack_export(tree, cursors)
            else:
                yield read_community(files, str(self.path), self.zone)


def _read_slack_export(tree: Tree, cursors: Mapping[str, str]) -> Iterator[Batch]:
    from connectors.slack.export import SlackExport

    unread = [
        f"{tree.label(name)} was not read, because it lies in a Slack export."
        for name in filter(_holds_table, tree.files())
    ]
    batches = SlackExport(tree).read(cursors)
    first = next(batches)
    yield replace(first, warnings=[*first.warnings, *unread])
    yield from batches


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Tree | None, list[File]]]:
    """The files in a folder or zip, with its tree, or else the one file that `path` is."""
    with reading(str(path)):
        path.stat()
    name = path.name.lower()
    if not path.is_dir() and (is_table_file(name) or name.endswith(_GRAPHML)):
        yield None, [lone_file(path)]
    elif path.is_dir() or (path.is_file() and (name.endswith(".zip") or zipfile.is_zipfile(path))):
        with open_tree(path) as tree:
            if [name[-4:].lower() for name in tree.files()] == [".zip"] and not tree.folders():
                inner = tree.label(tree.files()[0])
                raise BadInput(f"{path} holds only a zip, {inner}. Take it out, and give that.")
            yield tree, files_in(tree)
    else:
        raise BadInput(f"{path} is not a folder, nor a zip, xlsx, CSV or GraphML file.")


def _is_slack_export(tree: Tree) -> bool:
    names = tree.files()
    if "channels.json" in names:
        return True
    # A stray users.json, or a folder of logs, does not outweigh a community's tables.
    return not any(map(_holds_table, names)) and (
        "users.json" in names
        or any(SLACK_DAY.fullmatch(day) for folder in tree.folders() for day in tree.files(folder))
    )


def _holds_table(name: str) -> bool:
    return is_table_file(name) and not name.lower().endswith(".txt")
