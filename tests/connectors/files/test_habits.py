"""However a program or a person saved the files, they mean the same."""

import codecs
import csv
import gzip
import re

import pytest

from connectors.files import read_scored_graph
from tests.connectors.files.samples import (
    CLUB,
    GRAPH,
    contents,
    read,
    rewritten,
    save_folder,
    save_workbook,
    save_zip,
)


def headed(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


def decimal_comma(cell):
    return cell.replace(".", ",") if re.fullmatch(r"-?\d+\.\d+", cell) else cell


def reversed_columns(text):
    return "\n".join(
        ",".join(f'"{cell}"' for cell in reversed(row)) for row in csv.reader(text.splitlines())
    )


def aligned(text):
    return rewritten(text, quoting=csv.QUOTE_ALL).replace('","', '"   , "').replace("\n", " \n")


HABITS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: text.replace("ë", "e\u0308"),
    "gzip under a plain name": lambda text: gzip.compress(text.encode()),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "semicolons": lambda text: rewritten(text, ";"),
    "semicolons and decimal commas": lambda text: rewritten(text, ";", decimal_comma),
    "quoted decimal commas": lambda text: rewritten(text, ",", decimal_comma),
    "tabs": lambda text: rewritten(text, "\t"),
    "bars": lambda text: rewritten(text, "|"),
    "Excel's Unicode text": lambda text: rewritten(text, "\t", decimal_comma).encode("utf-16"),
    "sep line": lambda text: "\ufeffsep=;\r\n" + rewritten(text, ";"),
    "sep line with a rare separator": lambda text: "sep=~\n" + rewritten(text, "~"),
    "every cell quoted": lambda text: rewritten(text, quoting=csv.QUOTE_ALL),
    "aligned columns": aligned,
    "padded cells": lambda text: rewritten(text, cell=lambda cell: f" {cell}\u00a0"),
    "invisible marks": lambda text: rewritten(text, cell=lambda cell: f"\u200b{cell}"),
    "shouting header": headed(str.upper),
    "spaced header": headed(lambda header: header.title().replace(",", " , ")),
    "columns in another order": reversed_columns,
    "title": lambda text: f"Our club; as of May, 2026\n\n{text}",
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n,,\n   \n"),
    "separator at each line's end": lambda text: text.replace("\n", ",\n"),
    "two exports joined": lambda text: text + text.partition("\n")[0],
    "row of totals": lambda text: f"{text}Total,3\n",
    "pasted from a chat": lambda text: f"```csv\n{text}```\n",
}

NAMINGS = {
    "shouting": str.upper,
    "spaced": lambda name: f" {name.title().replace('.Csv', ' .csv')}",
    "text": lambda name: name.replace(".csv", ".txt"),
    "doubled ending": lambda name: f"{name}.csv",
    "gz that a browser unpacked": lambda name: f"{name}.gz",
    "download of one sheet": lambda name: f"Our club - {name.replace('.csv', ' (2).csv')}",
    "wrapped": lambda name: f"export/café/{name}",
}


def scores(graph):
    parts = graph.interest, graph.sources, graph.targets, graph.tightness
    return graph.ids, *(part.tolist() for part in parts)


@pytest.fixture
def holds(tmp_path):
    def check(change, save=save_folder):
        places = [tmp_path / name for name in "abcd"]
        for place in places:
            place.mkdir()
        club, graph = save_folder(places[0], CLUB), save_folder(places[1], GRAPH)
        assert contents(read(save(places[2], change(CLUB)))) == contents(read(club))
        changed = read_scored_graph(save(places[3], change(GRAPH)))
        assert scores(changed) == scores(read_scored_graph(graph))

    return check


@pytest.mark.parametrize("habit", HABITS)
def test_the_habits_of_a_text_file_change_nothing(holds, habit):
    holds(lambda files: {name: HABITS[habit](text) for name, text in files.items()})


@pytest.mark.parametrize("save", [save_folder, save_zip])
@pytest.mark.parametrize("naming", NAMINGS)
def test_the_spelling_of_a_file_name_changes_nothing(holds, naming, save):
    holds(lambda files: {NAMINGS[naming](name): text for name, text in files.items()}, save)


@pytest.mark.parametrize("habit", ["title", "empty rows", "shouting header", "padded cells"])
def test_a_workbook_means_what_its_sheets_would_as_files(holds, habit):
    holds(lambda files: {n.title()[:-4]: HABITS[habit](t) for n, t in files.items()}, save_workbook)


def test_what_a_mac_and_an_open_spreadsheet_leave_beside_the_files_is_passed_over(holds):
    clutter = {"__MACOSX/club/._people.csv": b"\0\5", "club/.DS_Store": b"\0", "club/~$a.xlsx": "a"}
    holds(lambda files: clutter | {f"club\\{name}": text for name, text in files.items()}, save_zip)


def test_usual_synonyms_stand_in_for_names(holds):
    synonyms = {
        "people.csv": "Members.csv",
        "friends.csv": "friendships.csv",
        "ties.csv": "edges.csv",
        "id,": "E-mail,",
        "from,to": "Source,Target",
        "person,": "User ID,",
        ",name,": ",Full name,",
        ",time": ",Date",
        "tightness": "Weight",
        ",text,": ",tag,",
    }
    pattern = re.compile("|".join(f"{word}(?!zone)" for word in synonyms))

    def renamed(text):
        return pattern.sub(lambda match: synonyms[match[0]], text)

    holds(lambda files: {renamed(name): headed(renamed)(text) for name, text in files.items()})
