"""A status line that appears on a terminal once work has taken a while, and never in a pipe."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_PATIENCE_SECONDS = 0.5


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Gives a function that sets the text. The line is erased at the end."""
    started = time.monotonic()
    line = None

    def show(text: str) -> None:
        nonlocal line
        if not sys.stderr.isatty() or time.monotonic() - started < _PATIENCE_SECONDS:
            return
        from rich.console import Console
        from rich.text import Text

        line = line or stack.enter_context(Console(stderr=True).status(Text(text)))
        line.update(Text(text))

    with ExitStack() as stack:
        yield show
