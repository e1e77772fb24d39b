"""SIGKILL the real daemon at random moments, and count what was lost or doubled."""

import argparse
import contextlib
import io
import tempfile
from pathlib import Path

from benchmarks.reliability.forking import ForkedDaemon
from tests.reliability.crashing import Outcome, kill_repeatedly


def trial(name: str, kills: int, seed: int, *, keeps_history: bool) -> Outcome:
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        outcome = kill_repeatedly(
            Path(folder), kills, seed, keeps_history=keeps_history, run=ForkedDaemon
        )
    print(name)
    for what, count in (*outcome.seen.items(), *outcome.harm.items()):
        print(f"  {what:24}{count:7,}", flush=True)
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    outcome = trial("Foregather", options.kills, options.seed, keeps_history=True)
    baseline = "Baseline: a message in doubt is simply sent again"
    trial(baseline, options.kills // 10, options.seed, keeps_history=False)
    raise SystemExit(any(outcome.harm.values()))


if __name__ == "__main__":
    main()
