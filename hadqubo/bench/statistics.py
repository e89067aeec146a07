"""Time to solution and its interval (Rønnow et al., arXiv:1401.2910)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, stdtrit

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
    """The share of attempts that succeeded, with its exact 95% interval (Clopper and Pearson, 1934).

    >>> [round(value, 3) for value in success_rate(5, 10)]
    [0.5, 0.187, 0.813]
    """
    # scipy.stats.binomtest gives the same bounds, but takes 0.7 s to import and is 250 times slower per call.
    failures = attempts - successes
    low = betaincinv(successes, failures + 1, _TAIL) if successes else 0
    high = betaincinv(successes + 1, failures, 1 - _TAIL) if failures else 1
    return Interval(successes / attempts, float(low), float(high))


def tts99(successes: int, attempts: int, seconds: float) -> Interval:
    """The time to succeed with probability 0.99, with its 95% interval.

    With success rate p and t seconds for each attempt, it is t ln(0.01) / ln(1 - p), and at least t.

    Args:
        successes: With none, the time is infinite and only its lower bound is finite.
        attempts: At least one.
        seconds: The total over the attempts.

    >>> round(tts99(50, 100, 100.0).value, 2)
    6.64
    """
    rate = success_rate(successes, attempts)
    per_attempt = seconds / attempts
    return Interval(
        value=_time_to_solution(rate.value, per_attempt),
        low=_time_to_solution(rate.high, per_attempt),
        high=_time_to_solution(rate.low, per_attempt),
    )


def _time_to_solution(rate: float, per_attempt: float) -> float:
    if not rate:
        return math.inf
    repeats = 1.0 if rate >= 0.99 else math.log(0.01) / math.log1p(-rate)
    return per_attempt * repeats


def growth(orders: Sequence[int], times: Sequence[Interval]) -> Interval | None:
    """The factor by which time grows when the order rises by 4, by least squares on its logarithm.

    The interval is the wider of two: that which the times' own intervals imply, and Student's from their
    scatter about the line. With fewer than three solved orders there is no telling that it is a line.
    """
    points = [(order, *time) for order, time in zip(orders, times, strict=True) if 0 < time.value < math.inf]
    if len({point[0] for point in points}) < 3:
        return None
    solved_orders, *bounds = np.transpose(points)
    values, lows, highs = np.log(bounds)
    steps = (solved_orders - solved_orders.mean()) / 4
    weights = steps / (steps @ steps)
    slope = weights @ values
    freedom = len(points) - 2
    scatter = np.linalg.norm(values - values.mean() - slope * steps) / math.sqrt(freedom)
    from_scatter = stdtrit(freedom, 1 - _TAIL) * scatter * np.linalg.norm(weights)
    from_counts = np.linalg.norm(weights * (highs - lows) / 2)
    return _exponentiated(slope, max(from_scatter, float(from_counts)))


def geometric_mean(ratios: Sequence[Interval]) -> Interval:
    """Of two or more finite ratios. The interval is the wider of two, as for `growth`."""
    values, lows, highs = np.log(ratios).T
    count = len(values)
    from_scatter = stdtrit(count - 1, 1 - _TAIL) * values.std(ddof=1) / math.sqrt(count)
    from_counts = np.linalg.norm((highs - lows) / 2) / count
    return _exponentiated(values.mean(), max(from_scatter, from_counts))


def _exponentiated(logarithm: float, margin: float) -> Interval:
    with np.errstate(over="ignore"):
        return Interval(*np.exp([logarithm, logarithm - margin, logarithm + margin]).tolist())
