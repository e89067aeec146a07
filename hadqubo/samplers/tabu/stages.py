"""How a read of a sparse model goes on.

A *round* cools: its steps weigh one candidate list each, while tenure and noise fall. Before and after come
*full* steps, which weigh every flip under a short tenure. Penalty models need those, since a gain there takes
several flips in one place. The constants were tuned together; `python -m benchmarks.sparse` shows a change.
"""

import math

import numpy as np

from hadqubo.common.arrays import Floats
from hadqubo.samplers.simd.jit import Array
from hadqubo.samplers.tabu.kernels.tabu_moves import TENURE_SPREAD
from hadqubo.samplers.tabu.kernels.tabu_sparse import CANDIDATES, Stages
from hadqubo.samplers.tabu.tenure import short_tenure

_STEPS_PER_VARIABLE = 200
_CACHED_VARIABLES = 20_000

_PROGRESS = (0, 0.1, 0.9, 1)
_TENURE = (0.3, 0.1, 0.015, 0.005)  # at those points of the cooling, as a share of the variables
_NOISE = (0.5, 0.3, 0.08, 0.005)  # and in units of the typical field
_PROGRESS_OF_GIVEN_STATE = 0.6  # any earlier, and the state would be forgotten

_FULL_STEPS_PER_VARIABLE = 20
_MOST_FULL_STEPS = 10_000  # in a round of the default length, so that their share of the time is bounded
_FULL_NOISE = 1e-6

_STAGES = 64
_LONGEST_STAGE = 2**29  # with the tenure, it must fit 32 bits
_ROUND_GROWTH = 8


def default_steps(count: int) -> int:
    """The length of a read. A model that outgrows the CPU's cache has slower steps, and so fewer per variable."""
    return round(_STEPS_PER_VARIABLE * min(count, math.sqrt(_CACHED_VARIABLES * count)))


def plan_stages(
    steps: int, count: int, typical_field: float, tenure: int | None, *, is_given: bool
) -> Stages:
    """The stages of a read.

    Args:
        steps: Its length.
        count: The variables that have neighbours.
        typical_field: The unit of the noise.
        tenure: The user's, which then holds throughout.
        is_given: Whether the read starts from an initial state.
    """
    rounds = [
        _round(length, count, _PROGRESS_OF_GIVEN_STATE if is_given else 0)
        for length in _round_lengths(steps, default_steps(count))
    ]
    stages = Stages(*(np.concatenate(column) for column in zip(*rounds, strict=True)))
    stages.noise[:] *= typical_field
    if tenure is not None:
        stages.tenure.fill(tenure)
        stages.spread.fill(TENURE_SPREAD)
    return stages


def _round_lengths(steps: int, usual: int) -> list[int]:
    """A long read is a series of growing rounds, so that one which is cut short has been through a whole one."""
    lengths = [steps]
    while (shorter := lengths[0] // _ROUND_GROWTH) >= usual // 2:
        lengths[:1] = [shorter, lengths[0] - shorter]
    return lengths


def _round(length: int, count: int, first_progress: float) -> Stages:
    usual_full = min(_FULL_STEPS_PER_VARIABLE * count, _MOST_FULL_STEPS)
    full = min(length * usual_full // default_steps(count), _LONGEST_STAGE)
    cooling = length - full
    stages = max(min(_STAGES, cooling), cooling // _LONGEST_STAGE + 1)
    progress = np.linspace(first_progress, 1, stages + 1)[1:]
    mean_tenure = (_along(progress, _TENURE) * count).astype(np.int64)
    every_list = -(-count // CANDIDATES)
    return Stages(
        steps=np.concatenate(
            ([full // 4], np.diff(np.arange(stages + 1) * cooling // stages), [full - full // 4])
        ),
        lists=_between(every_list, np.ones(stages, np.int64)),
        tenure=_between(short_tenure(count), mean_tenure // 2),
        spread=_between(TENURE_SPREAD, mean_tenure + TENURE_SPREAD),
        noise=_between(_FULL_NOISE, _along(progress, _NOISE)),
    )


def _along(progress: Floats, values: tuple[float, ...]) -> Floats:
    return np.exp(np.interp(progress, _PROGRESS, np.log(values)))


def _between(end: float, middle: Array) -> Array:
    return np.concatenate(([end], middle, [end]))
