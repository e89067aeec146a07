"""Annealing schedules: a level for each stage of a read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hadqubo.common.arrays import Floats
from hadqubo.common.checks import one_of
from hadqubo.common.errors import InputError

ACCEPTANCE_RULES = ("metropolis", "threshold")

MAX_STAGES = 10_000
"""A longer read spends several sweeps at each level."""


def paper_threshold(progress: Floats) -> Floats:
    """The threshold p_T of Algorithm 1 in A. B. Suksmono, arXiv:1606.03815.

    The paper only plots it; this curve is fitted to its Table 1.

    Args:
        progress: The share of the read that is done, ``t / MaxIter``, from 0 to 1.

    Returns:
        The probability of rejecting a move that does not lower the energy.

    >>> paper_threshold(np.array([0, 0.1, 1])).round(2).tolist()
    [0.5, 0.82, 1.0]
    """
    return 1 - 0.5 * np.exp(-10 * progress)


@dataclass(frozen=True)
class AcceptanceSchedule:
    """How uphill moves are judged as a read goes on.

    A *level* is an inverse temperature for Metropolis, or a probability of rejection for the threshold rule.

    Attributes:
        by_threshold: Whether the rule is the threshold one.
        given: The user's own levels, if any.
        beta_range: The user's first and last inverse temperature, if any.
        spacing: `numpy.geomspace` or `numpy.linspace`, which fills that range.
    """

    by_threshold: bool
    given: Floats | None
    beta_range: tuple[float, float] | None
    spacing: Callable[..., Floats]

    def levels(self, num_sweeps: int, default_range: tuple[float, float], traced: bool) -> Floats:
        """The level of each stage of a read.

        Args:
            num_sweeps: The length of the read. Each sweep is a stage, up to `MAX_STAGES`.
            default_range: The model's own inverse temperatures, for when there is no `beta_range`.
            traced: Whether energies are recorded per stage. If not, a constant level needs one stage only.
        """
        if self.given is not None:
            return self.given
        stages = min(max(num_sweeps, 1), MAX_STAGES)
        if self.by_threshold:
            return paper_threshold(np.arange(stages) / stages)
        first, last = self.beta_range or default_range
        if first == last or stages == 1:
            return np.full(stages if traced else 1, float(last))
        return self.spacing(first, last, stages)


def read_schedule(
    acceptance: str,
    beta_range: Sequence[float] | None,
    beta_schedule_type: str,
    beta_schedule: Sequence[float] | None,
    threshold_schedule: Sequence[float] | None,
) -> AcceptanceSchedule:
    """Check the schedule keywords of `PairExchangeSampler` against each other.

    The arguments are those of `PairExchangeSampler.sample`.

    Raises:
        InputError: If one is malformed, or two contradict each other.

    >>> read_schedule("metropolis", (1, 3), "linear", None, None).levels(3, (1, 1), False).tolist()
    [1.0, 2.0, 3.0]
    """
    by_threshold = one_of("acceptance rule", acceptance, ACCEPTANCE_RULES) == "threshold"
    kind = one_of("beta_schedule_type", beta_schedule_type, ("geometric", "linear", "custom"))
    if by_threshold and (beta_range is not None or beta_schedule is not None):
        raise InputError("acceptance by threshold has no temperature; give threshold_schedule instead")
    if threshold_schedule is not None and not by_threshold:
        raise InputError("threshold_schedule needs acceptance='threshold'")
    if beta_range is not None and beta_schedule is not None:
        raise InputError("give beta_range or beta_schedule, not both")
    if kind == "custom" and beta_schedule is None:
        raise InputError("beta_schedule_type='custom' needs a beta_schedule")
    given = None
    if threshold_schedule is not None:
        given = _levels("threshold_schedule", threshold_schedule, most=1)
    elif beta_schedule is not None:
        given = _levels("beta_schedule", beta_schedule)
    ends = None if beta_range is None else read_beta_range(beta_range)
    if ends and kind == "geometric" and min(ends) == 0 < max(ends):
        raise InputError("a geometric schedule cannot reach beta 0; use beta_schedule_type='linear'")
    return AcceptanceSchedule(by_threshold, given, ends, np.linspace if kind == "linear" else np.geomspace)


def read_beta_range(beta_range: Any) -> tuple[float, float]:
    """Check a user's `beta_range`, and return its first and last inverse temperature.

    Raises:
        InputError: Unless it is two finite numbers that are not negative.

    >>> read_beta_range([1, 4])
    (1.0, 4.0)
    """
    ends = _levels("beta_range", beta_range)
    if len(ends) != 2:
        raise InputError(f"beta_range must be two numbers, the first beta and the last, not {beta_range!r}")
    return float(ends[0]), float(ends[1])


def _levels(name: str, values: Any, most: float = np.finfo(float).max) -> Floats:
    try:
        levels = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        levels = np.empty(0)
    if levels.ndim != 1 or not len(levels) or not ((levels >= 0) & (levels <= most)).all():
        bounds = "from 0 to 1" if most == 1 else "that are finite and not negative"
        raise InputError(f"{name} must be a list of numbers {bounds}")
    return levels
