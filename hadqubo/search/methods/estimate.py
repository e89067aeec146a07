"""The units in which methods are compared."""

import math
from typing import NamedTuple

FLIP_SECONDS = 1.5e-9
"""Nominally, for a kernel to weigh one flip. That is the unit of effort."""

CALL_EFFORT = 2000
"""One call on a small BQM gets about as far as tabu search does by weighing this many flips."""

CALL_SECONDS = 3e-3


class Estimate(NamedTuple):
    """What finding one matrix should take.

    Attributes:
        cost: log₂ of the effort.
        chance: log₂ of the probability that the problem has a solution at all.
        seconds_per_effort: Nominal, so that a plan is the same on every machine.
    """

    cost: float
    chance: float = 0.0
    seconds_per_effort: float = CALL_SECONDS / CALL_EFFORT

    @property
    def log_seconds(self) -> float:
        """log₂ of the expected time, by which methods are ranked."""
        return self.cost + math.log2(self.seconds_per_effort)
