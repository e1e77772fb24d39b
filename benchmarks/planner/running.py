"""What every benchmark of the planner begins with, and how it prints."""

import argparse
import sys
from pathlib import Path

from planner.warmup import warm_up


def begin(description: str | None) -> Path:
    """Read the command line, and compile the kernels so that no timing includes that."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, required=True, help="the folder of the data sets")
    data: Path = parser.parse_args().data
    for algorithm in ("cbas-nd+", "cbas-nd"):
        warm_up(lambda _cached: print("Compiling", file=sys.stderr), algorithm)
    return data


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
