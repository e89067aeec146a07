"""A clock that stands still while kernels compile, so that limits and timings mean search."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_open_pauses = 0
_paused_at = 0.0
_seconds_paused = 0.0


def now() -> float:
    """Seconds since an arbitrary moment, less the time spent paused."""
    with _lock:
        return (_paused_at if _open_pauses else time.perf_counter()) - _seconds_paused


def pause() -> None:
    """Stop the clock until the matching `resume`. Pauses may nest and overlap."""
    global _open_pauses, _paused_at
    with _lock:
        if not _open_pauses:
            _paused_at = time.perf_counter()
        _open_pauses += 1


def resume() -> None:
    """End one pause."""
    global _open_pauses, _seconds_paused
    with _lock:
        _open_pauses -= 1
        if not _open_pauses:
            _seconds_paused += time.perf_counter() - _paused_at


@contextmanager
def paused() -> Iterator[None]:
    """Keep a block, such as a late import, off the clock."""
    pause()
    try:
        yield
    finally:
        resume()
