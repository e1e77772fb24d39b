"""Reading and checking each data set, beside Python's csv module merely listing its rows."""

import argparse
import csv
import gzip
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.planner.instances import read_network, score
from connectors.files import open_source, read_scored_graph

COMMUNITIES = ("copenhagen", "lastfm", "meetup/community", "deezer")
GRAPH = "facebook-new-orleans"
RUNS = 3


def read_community(folder: Path) -> object:
    return list(open_source(folder).read({}))


def list_rows(folder: Path) -> int:
    tables = []
    for path in folder.iterdir():
        with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
            tables.append(list(csv.reader(file))[1:])
    return sum(map(len, tables))


def quickest(read: Callable[[Path], object], folder: Path) -> float:
    seconds = []
    for _ in range(RUNS):
        began = time.process_time()
        read(folder)
        seconds.append(time.process_time() - began)
    return min(seconds)


def report(name: str, read: Callable[[Path], object], folder: Path) -> None:
    ours, baseline = quickest(read, folder), quickest(list_rows, folder)
    print(f"| {name} | {list_rows(folder):,} | {ours:.2f} s | {baseline:.2f} s |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    data = parser.parse_args().data
    print("| Data | Rows | Foregather | `list(csv.reader(…))` |\n|---|---|---|---|")
    for name in COMMUNITIES:
        report(name, read_community, data / name)
    with tempfile.TemporaryDirectory() as folder:
        score(read_network(data, GRAPH), "common").save(Path(folder))
        report(GRAPH, read_scored_graph, Path(folder))


if __name__ == "__main__":
    main()
