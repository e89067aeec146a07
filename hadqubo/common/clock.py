"""Clocks that stand still while kernels compile, so that limits and timings mean search.

Each search has a clock of its own, which the threads that it starts inherit. So nothing that
happens elsewhere in the program can stop it.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar


class Clock:
    """Seconds since it was made, less the time spent paused. Any thread may read or pause it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._zero = time.perf_counter()
        self._open_pauses = 0
        self._paused_at = 0.0

    def now(self) -> float:
        """The seconds counted so far."""
        with self._lock:
            return (self._paused_at if self._open_pauses else time.perf_counter()) - self._zero

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keep a block off this clock. Pauses may nest and overlap."""
        with self._lock:
            if not self._open_pauses:
                self._paused_at = time.perf_counter()
            self._open_pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._open_pauses -= 1
                if not self._open_pauses:
                    self._zero += time.perf_counter() - self._paused_at


_current = ContextVar[Clock | None]("clock", default=None)


@contextmanager
def started() -> Iterator[Clock]:
    """Give the block a clock: that of the search which it is part of, or else a new one."""
    clock = _current.get() or Clock()
    token = _current.set(clock)
    try:
        yield clock
    finally:
        _current.reset(token)


def now() -> float:
    """The time on the clock of the search under way. Only differences mean anything."""
    clock = _current.get()
    return clock.now() if clock else time.perf_counter()


def paused() -> AbstractContextManager[None]:
    """Keep a block, such as a late import, off the clock of the search under way."""
    clock = _current.get()
    return clock.paused() if clock else nullcontext()
