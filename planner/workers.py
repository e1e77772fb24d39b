"""The threads of one search, and its deadline."""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Timer
from time import perf_counter
from types import TracebackType
from typing import Self

import numpy as np

from planner.kernels.arrays import Queue

MOST_THREADS = 8
"""The most threads by default. Each has its own arrays, and a short search cannot use more."""
LONGEST_WAIT = 1e6


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """Kernels run in the pool alone, so the caller stays free to hear Ctrl-C and stop them."""

    def __init__(self, threads: int | None, time_limit: float | None) -> None:
        self.count = min(threads or MOST_THREADS, _processors() if threads is None else 256)
        self._pool = ThreadPoolExecutor(self.count, "planner")
        self._alarm = np.zeros(1, np.int64)
        self._timer = None
        self._deadline = perf_counter() + (math.inf if time_limit is None else time_limit)
        if time_limit is not None and time_limit < LONGEST_WAIT:
            self._timer = Timer(time_limit, self._alarm.fill, [1])

    def __enter__(self) -> Self:
        if self._timer:
            self._timer.start()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._alarm.fill(1)
        if self._timer:
            self._timer.cancel()
        self._pool.shutdown()

    @property
    def out_of_time(self) -> bool:
        return bool(self._alarm[0])

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - perf_counter(), 0.0)

    def share(
        self, tasks: int, work: Callable[[int, Queue], object], *, timed: bool = True
    ) -> None:
        """Call `work` with each thread's number, and a queue of tasks that they all draw from."""
        queue = Queue(np.zeros(1, np.int64), self._alarm if timed else np.zeros(1, np.int64))
        threads = range(min(self.count, tasks))
        for future in wait([self._pool.submit(work, thread, queue) for thread in threads]).done:
            future.result()
