"""Processor time and peak memory of a whole process, from its start to its exit."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    """User and system, over all threads. Other work on the machine moves it little."""
    megabytes: float


def measure(folder: Path, *arguments: str | Path, status: int = 0, saying: str = "") -> Cost:
    """Run `foregather` in an empty folder, so that no settings of the developer's count."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("FOREGATHER_")}
    command = [Path(sys.executable).with_name("foregather"), *arguments]
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
        _, outcome, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(outcome)
        output.seek(0)
        said = output.read()
    if process.returncode != status or saying not in said:
        raise SystemExit(f"{arguments} ended with {process.returncode}:\n{said}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6)
