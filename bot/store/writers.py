"""Which thread of this process writes next. Background work gives way to answers."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

LULL_SECONDS = 0.004
PATIENCE_SECONDS = 3.0
"""Long enough to clear the answers that pile up during one search in a large community."""

# SQLite makes a waiting writer poll, with ever longer sleeps. Threads queue here instead.
_lock = threading.RLock()
_thread = threading.local()
_pressing: list[int] = []
_last_pressed = 0.0


@contextmanager
def write_lock() -> Iterator[None]:
    give_way_if_in_background()
    with nullcontext() if _is_in_background() else pressing(), _lock:
        yield


@contextmanager
def pressing() -> Iterator[None]:
    """Work that someone is waiting for. Background work gives way to it."""
    global _last_pressed
    _pressing.append(threading.get_ident())
    try:
        yield
    finally:
        _last_pressed = time.monotonic()
        _pressing.remove(threading.get_ident())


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


def give_way_if_in_background() -> None:
    """For long work between two writes."""
    if _is_in_background():
        give_way()


def _is_in_background() -> bool:
    return getattr(_thread, "in_background", False)
