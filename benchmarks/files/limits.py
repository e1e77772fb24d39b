"""How soon `sync` refuses a file beyond each limit, beside syncing a file of one row."""

import argparse
import gzip
import os
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.files.measuring import measure
from connectors.files import limits

PIECES = 1_000
"""Files are written in pieces, because a child's peak memory starts from its parent's."""


def repeated(row: bytes, count: int) -> Callable[[Path], Path]:
    def save(folder: Path) -> Path:
        with gzip.open(folder / "people.csv.gz", "wb", compresslevel=1) as file:
            file.write(b"id\n")
            file.writelines([row * (count // PIECES + 1)] * PIECES)
        return folder / "people.csv.gz"

    return save


def large_file(folder: Path) -> Path:
    (folder / "people.csv").touch()
    os.truncate(folder / "people.csv", limits.FILE_BYTES + 1)
    return folder / "people.csv"


def large_zip(folder: Path) -> Path:
    with (
        zipfile.ZipFile(folder / "club.zip", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("people.csv", "w") as file,
    ):
        file.writelines([b"a" * (limits.FILE_BYTES // PIECES + 1)] * PIECES)
    return folder / "club.zip"


CASES = {
    "File size": large_file,
    "Unpacked size, zip": large_zip,
    "Unpacked size, gzip": repeated(b"a", limits.FILE_BYTES),
    "Rows": repeated(b"a\n", limits.ROWS),
    "Cells": repeated(b",", limits.CELLS),
}


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| Beyond the limit on | Time | Memory |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "members.csv").write_text("id\nana\n")
        costs = {"Nothing: one row, synced": measure(folder, "sync", "--from", "members.csv")}
        for case, save in CASES.items():
            costs[case] = measure(folder, "sync", "--from", save(folder), status=2, saying="limit")
    for case, cost in costs.items():
        print(f"| {case} | {cost.seconds:.1f} s | {cost.megabytes:,.0f} MB |")


if __name__ == "__main__":
    main()
