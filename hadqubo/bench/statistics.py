"""Time to solution and its interval (Rønnow et al., arXiv:1401.2910)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

_TAIL = 0.025  # on each side of a 95% interval


class Interval(NamedTuple):
    """An estimate and its 95% bounds. Any of them can be infinite."""

    value: float
    low: float
    high: float

    def over(self, other: "Interval") -> "Interval":
        """The ratio, with bounds that take each side at its extreme. It is NaN where nothing can be said."""
        with np.errstate(all="ignore"):
            return Interval(*np.divide(self, (other.value, other.high, other.low)).tolist())


def success_rate(successes: int, attempts: int) -> Interval:
    """With the Clopper-Pearson interval."""
    failures = attempts - successes
    low = betaincinv(successes, failures + 1, _TAIL) if successes else 0
    high = betaincinv(successes + 1, failures, 1 - _TAIL) if failures else 1
    return Interval(successes / attempts, float(low), float(high))


def tts99(successes: int, attempts: int, seconds: float) -> Interval:
    """The time to succeed with probability 0.99, from `attempts` that took `seconds` in all.

    >>> tts99(50, 100, 100.0).value  # doctest: +ELLIPSIS
    6.64...
    """
    rate = success_rate(successes, attempts)
    each = seconds / attempts
    return Interval(*(each * _repeats(p) if p else math.inf for p in (rate.value, rate.high, rate.low)))


def _repeats(rate: float) -> float:
    return 1.0 if rate >= 0.99 else math.log(0.01) / math.log1p(-rate)


def growth(orders: Sequence[int], times: Sequence[float]) -> float | None:
    """The factor by which time grows when the order rises by 4, by least squares on its logarithm."""
    points = [
        (order, math.log(time)) for order, time in zip(orders, times, strict=True) if 0 < time < math.inf
    ]
    if len({order for order, _ in points}) < 2:
        return None
    solved_orders, logarithms = np.transpose(points)
    return math.exp(4 * np.polyfit(solved_orders, logarithms, 1)[0])
