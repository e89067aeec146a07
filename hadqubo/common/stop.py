"""Work that can be asked to end, and left behind if it does not."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import TypeVar

import numpy as np

Value = TypeVar("Value")

SEARCH_THREAD = "hadqubo-search"
"""The name of a thread that may be left running, if its sampler never looks at the flag."""


class Stop:
    """Like `threading.Event`, but compiled kernels can read it through `flag` without the GIL."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.uint8)

    def set(self) -> None:
        """Ask the work to end."""
        self.flag[0] = 1

    def is_set(self) -> bool:
        """Whether the work has been asked to end."""
        return bool(self.flag[0])


def in_background(work: Callable[[], Value]) -> Future[Value]:
    """Start `work` in a thread of its own. Unlike a pool's threads, it does not keep Python from exiting."""
    future = Future[Value]()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    context = copy_context()  # it holds the search's clock
    threading.Thread(target=context.run, args=[run], name=SEARCH_THREAD, daemon=True).start()
    return future
