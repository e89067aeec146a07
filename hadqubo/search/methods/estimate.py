"""The units in which methods are compared."""

import math
from typing import NamedTuple

import numpy as np

FLIP_SECONDS = 1.5e-9
"""Nominally, for a kernel to weigh one flip. That is the unit of effort."""

CALL_EFFORT = 2000
"""One call on a small BQM gets about as far as tabu search does by weighing this many flips."""

CALL_SECONDS = 3e-3

PAID_CALL_SECONDS = 0.05
"""Nominally, what a QPU bills for one call."""

FAIR_CHANCE = -2
"""The least chance of a solution, as a power of 2, that is worth all of a time limit."""

_HOPELESS = 44  # differences between costs above this say little
_FIRST_TURN = 2**14
_LEAST_CALLS = 2


class Estimate(NamedTuple):
    """What finding one matrix should take.

    Attributes:
        cost: log₂ of the effort.
        chance: log₂ of the probability that the problem has a solution at all.
        seconds_per_effort: Nominal, so that a plan is the same on every machine.
        log_calls: log₂ of the sampler's calls, if those are not all of the effort.
        first_turn: The effort of the first step, with its setting up.
    """

    cost: float
    chance: float = 0.0
    seconds_per_effort: float = CALL_SECONDS / CALL_EFFORT
    log_calls: float | None = None
    first_turn: int = _FIRST_TURN

    @property
    def log_seconds(self) -> float:
        """log₂ of the expected time, by which methods are ranked."""
        return self.cost + math.log2(self.seconds_per_effort)

    @property
    def log_paid_calls(self) -> float:
        """log₂ of the expected calls, which are all that a billed sampler is paid for."""
        return self.cost - math.log2(CALL_EFFORT) if self.log_calls is None else self.log_calls

    def on_tiles(self, tiles: int) -> "Estimate":
        """In calls that each carry so many small models. However many there are, a walk needs a few steps."""
        log_models = self.log_seconds - math.log2(CALL_SECONDS) if self.log_calls is None else self.log_calls
        log_calls = float(np.logaddexp2(log_models - math.log2(tiles), math.log2(_LEAST_CALLS)))
        return Estimate(
            log_calls + math.log2(CALL_EFFORT), self.chance, log_calls=log_calls, first_turn=CALL_EFFORT
        )


def priority(estimate: Estimate, spent: int) -> float:
    """The lowest goes next. A share is the chance over the root of the cost, and shrinks once it is overdue."""
    cost = estimate.cost
    if math.isinf(cost):
        return cost
    if cost > _HOPELESS:
        cost = _HOPELESS + 2 * math.log2(1 + (cost - _HOPELESS) / 2)
    overdue = math.log2(1 + spent / (2**cost + estimate.first_turn))
    return math.log2(spent + estimate.first_turn) + cost / 2 + 2 * overdue - estimate.chance
