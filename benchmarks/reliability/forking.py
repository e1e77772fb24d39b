"""Daemons forked from a process that has done the imports, which saves seconds at each start."""

import multiprocessing
import os
from pathlib import Path

from tests.e2e.daemon import DEFAULTS, Daemon, wait_for
from tests.reliability.relay import Relay

_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload(["benchmarks.reliability.preload"])


class Fork(_forks.Process):
    """With the methods of a `Popen` that `Daemon` uses."""

    def poll(self) -> int | None:
        return self.exitcode

    def wait(self, timeout: float | None = None) -> int | None:
        self.join(timeout)
        return self.exitcode

    def send_signal(self, number: int) -> None:
        os.kill(self.pid, number)


class ForkedDaemon(Daemon):
    def __init__(self, relay: Relay, folder: Path, **settings: str) -> None:
        super().__init__(folder, **relay.settings, **settings)

    def start(self, wait: bool = True) -> "ForkedDaemon":
        before = self.log.count("Ready")
        self.process = Fork(target=_run, args=[self.log_path, DEFAULTS | self.settings])
        self.process.start()
        if wait:
            wait_for(lambda: self.log.count("Ready") > before, "the daemon to start")
        return self


def _run(log_path: Path, settings: dict[str, str]) -> None:
    from bot.cli import main

    os.chdir(log_path.parent)
    os.environ.update(settings)
    with log_path.open("a") as log:
        os.dup2(log.fileno(), 2)
    main(["run"])
