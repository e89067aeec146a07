"""Asking Leap the same thing until the reply changes, through any short outage."""

import logging
import time
from collections.abc import Callable, Iterator

from hadqubo.leap.faults import TransientError, Value

log = logging.getLogger(__name__)

OUTAGE_SECONDS = 900.0
"""How long Leap may be out of reach while a job is awaited, if the time limit allows as much."""

_FIRST_POLL = 0.05
_LONGEST_POLL = 2.0
_POLL_GROWTH = 1.3


class Poller:
    """Repeats requests that cost nothing.

    Attributes:
        outage: The latest failure, while Leap is out of reach.
    """

    def __init__(self) -> None:
        self.outage: TransientError | None = None

    def replies(self, request: Callable[[], Value], stopped: Callable[[], bool]) -> Iterator[Value]:
        """The replies to a request that is made at once, and then after growing pauses, until `stopped`.

        Raises:
            TransientError: There has been no reply for `OUTAGE_SECONDS`.
        """
        last_reply = time.monotonic()
        for _ in _polls(stopped):
            try:
                reply = request()
            except TransientError as outage:
                if time.monotonic() - last_reply >= OUTAGE_SECONDS:
                    raise
                if not self.outage:
                    log.warning("Leap is out of reach. The wait goes on, and nothing is submitted again.")
                self.outage = outage
            else:
                self.outage = None
                last_reply = time.monotonic()
                yield reply


def _polls(stopped: Callable[[], bool]) -> Iterator[None]:
    pause = _FIRST_POLL
    while True:
        yield
        next_poll = time.monotonic() + pause
        pause = min(pause * _POLL_GROWTH, _LONGEST_POLL)
        while time.monotonic() < next_poll:
            if stopped():
                return
            time.sleep(_FIRST_POLL / 2)
