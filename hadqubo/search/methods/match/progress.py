"""What each way of matching reports after a piece of work."""

from collections.abc import Sequence
from typing import NamedTuple

from hadqubo.common.arrays import Spins
from hadqubo.search.result import Stage


class Advance(NamedTuple):
    """One piece of work.

    Attributes:
        seconds: Its nominal cost.
        states: Of the whole problem: any solutions, and perhaps a state that only shows how near it is.
        stages: What each has taken so far.
        log_seconds: log₂ of the time that a matrix should take, as it now looks.
    """

    seconds: float
    states: Sequence[Spins]
    stages: Sequence[Stage]
    log_seconds: float
