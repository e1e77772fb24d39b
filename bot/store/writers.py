"""Which thread of this process writes next. Background work gives way to answers."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

LULL_SECONDS = 0.004
PATIENCE_SECONDS = 0.5

# SQLite makes a waiting writer poll, with ever longer sleeps. Threads queue here instead.
_lock = threading.RLock()
_thread = threading.local()
_pressing: set[int] = set()
_last_pressed = 0.0


@contextmanager
def write_lock() -> Iterator[None]:
    global _last_pressed
    if getattr(_thread, "in_background", False):
        give_way()
        with _lock:
            yield
        return
    _pressing.add(threading.get_ident())
    try:
        with _lock:
            yield
    finally:
        _last_pressed = time.monotonic()
        _pressing.discard(threading.get_ident())


@contextmanager
def in_background() -> Iterator[None]:
    """Each of this thread's writes gives way to those of the others."""
    _thread.in_background = True
    try:
        yield
    finally:
        _thread.in_background = False


def give_way() -> None:
    """Wait until no answer is being written, but at most `PATIENCE_SECONDS`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (now := time.monotonic()) < deadline and (
        _pressing or now - _last_pressed < LULL_SECONDS
    ):
        time.sleep(LULL_SECONDS)
