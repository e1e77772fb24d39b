"""Whole commands on the Deezer community, and on one ten times its size.

The larger one is ten copies with their own ids. A tenth of each copy's friendships lead into the
next copy, so it is one connected community with the same number of friends a head.
"""

import argparse
import csv
import gzip
import tempfile
from pathlib import Path

from benchmarks.files.measuring import Cost, measure

PLAN = ("plan", "jazz", "--size", "8")


def multiply(deezer: Path, copies: int, folder: Path) -> None:
    """A row at a time: a child's peak memory starts from that of the process that forked it."""
    folder.mkdir()
    for name in ("people", "friends"):
        with gzip.open(folder / f"{name}.csv.gz", "wt", compresslevel=1, newline="") as target:
            writer = csv.writer(target)
            for copy in range(copies):
                with gzip.open(deezer / f"{name}.csv.gz", "rt", newline="") as source:
                    rows = csv.reader(source)
                    header = next(rows)
                    if copy == 0:
                        writer.writerow(header)
                    for number, (person, second) in enumerate(rows):
                        if name == "friends":
                            second += f"-{(copy + (number % 10 == 0)) % copies}"
                        writer.writerow([f"{person}-{copy}", second])


def costs(deezer: Path, copies: int) -> dict[str, Cost]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        multiply(deezer, copies, folder / "community")
        files = ("--from", "community")
        return {
            "`plan --from`": measure(folder, *PLAN, *files),
            "`sync`": measure(folder, "sync", *files, saying="Synced"),
            "`sync` again": measure(folder, "sync", *files, saying="Nothing has changed"),
            "`plan` on the store": measure(folder, *PLAN),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--copies", type=int, default=10)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        measure(Path(name), "demo")  # The planner's first compile is no part of this.
    small, large = (costs(options.data / "deezer", copies) for copies in (1, options.copies))
    many = f"{options.copies}×"
    print(f"| Command | 1× | {many} | Growth | 1× memory | {many} memory | Growth |")
    print("|---|---|---|---|---|---|---|")
    for command, one in small.items():
        more = large[command]
        print(
            f"| {command} | {one.seconds:.1f} s | {more.seconds:.1f} s "
            f"| {more.seconds / one.seconds:.1f} | {one.megabytes:,.0f} MB "
            f"| {more.megabytes:,.0f} MB | {more.megabytes / one.megabytes:.1f} |"
        )


if __name__ == "__main__":
    main()
