"""What pair exchange anneals: the kernel for each kind of model, and the defaults that suit it.

docs/tuning.md says how the constants were measured.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import dimod
import numpy as np
from numpy.typing import NDArray

from hadqubo.common.arrays import Floats, Integers
from hadqubo.model.problem import Problem
from hadqubo.model.symbols import spin_symbols
from hadqubo.model.system import Group
from hadqubo.samplers.arrays import ising_arrays, slot_arrays, term_arrays
from hadqubo.samplers.kernels import exchange_columns, exchange_ising, exchange_residuals, exchange_split

_MENDING_GROWTH = 0.58
"""The sweeps between two mendings double with about every 1.7 rows, as the time to crystallise does."""

_COLUMN_TEMPERATURES = {12: 0.47, 16: 0.53, 20: 0.57}
_LARGE_COLUMN_TEMPERATURE = 0.595
"""Columns crystallise in a narrow window, so a read stays at one temperature."""

_FIRST_BETA, _LAST_BETA, _STIFFNESS = 1.0, 3.0, 0.05
"""For a BQM, in units of its typical field, and of its weak biases."""

_MOST_SPLIT_GROUPS, _SPLIT_SIZE, _SPLIT_ONES = 4, 32, 4
"""With more groups the counts are seldom all right at once, and in smaller ones whole exchanges do well."""

_RESIDUAL_TEMPERATURE = 0.13
"""As a fraction of the mean squared change that one flip makes to the residuals."""


class Landscape(NamedTuple):
    """A kernel with its arrays."""

    anneal: Callable[..., tuple[int, int]]
    arrays: Any
    variables: Sequence[Hashable]
    groups: Sequence[Group]
    beta_range: tuple[float, float]
    num_sweeps: int
    work_per_sweep: int
    moves_per_sweep: int
    split: exchange_split.Runs | None = None  # for cooling a BQM that has groups


def of_bqm(bqm: dimod.BinaryQuadraticModel, groups: Sequence[Group]) -> Landscape:
    ising = ising_arrays(bqm)
    count, slots = len(ising.bias), slot_arrays(groups, len(ising.bias))
    start = np.cumsum([0, *(len(members) for members, _ in groups)])
    group_of = np.empty(count, np.int64)
    group_of[slots.spin] = np.searchsorted(start[1:], np.arange(count), "right")
    # Per coupler, the group that holds both of its ends; or, like a spin in no group, one past the last.
    home = np.repeat(group_of, np.diff(ising.start))
    home[home != group_of[ising.neighbour]] = len(groups)
    pairs = np.diff(start) * (np.diff(start) - 1)
    is_complete = np.bincount(home, minlength=len(groups))[: len(groups)] == pairs
    # An exchange feels only the differences among a group's biases, and among its couplings if it has them all.
    biases, couplings = (
        _centred(ising.bias, group_of, pairs >= 0),
        _centred(ising.coupling, home, is_complete),
    )
    typical_field, weak = _scales(np.abs(np.concatenate((biases, couplings))), count)
    beta_range = (_FIRST_BETA / typical_field, _LAST_BETA / weak)
    means = np.bincount(home, ising.coupling, len(groups))[: len(groups)] / np.maximum(pairs, 1)
    runs = exchange_split.Runs(
        ising, np.append(start, count), slots.spin.astype(np.uint32), means, _STIFFNESS * weak
    )
    is_worth_splitting = 0 < len(groups) <= _MOST_SPLIT_GROUPS and all(
        len(members) >= _SPLIT_SIZE and _SPLIT_ONES <= ones <= len(members) - _SPLIT_ONES
        for members, ones in groups
    )
    work = 10 * count + len(ising.coupling)
    return Landscape(
        exchange_ising.anneal,
        ising,
        list(bqm.variables),
        groups,
        beta_range,
        1000,
        work,
        count,
        runs if is_worth_splitting else None,
    )


def _centred(values: Floats, owner: Integers, is_centred: NDArray[np.bool_]) -> Floats:
    """Each value less the median of its owner's, for the owners that are to be centred."""
    if not (chosen := np.append(is_centred, False)[owner]).any():
        return values
    ranked, sizes = values[np.lexsort((values, owner))], np.bincount(owner)
    medians = ranked[(np.cumsum(sizes) - sizes + sizes // 2)[owner]]
    return np.where(chosen, values - medians, values)


def _scales(sizes: Floats, count: int) -> tuple[float, float]:
    """The field at which order begins, and the weak biases that freeze last."""
    sizes = sizes[sizes > max(1e-9 * sizes.max(initial=0), 1e-300)]  # rounding errors must not set the scale
    if not len(sizes):
        return 1.0, 1.0
    largest = float(sizes.max())
    typical_field = largest * math.sqrt(np.square(sizes / largest).sum() / count)
    return max(typical_field, largest / 3), min(float(np.quantile(sizes, 0.1)), typical_field)


def of_problem(problem: Problem, by_threshold: bool) -> Landscape:
    shape = _column_shape(problem)
    system = problem.system
    if shape:
        beta = 1 / _COLUMN_TEMPERATURES.get(max(shape.order, 12), _LARGE_COLUMN_TEMPERATURE)
        # The paper's MaxIter is 10ᵏ sweeps of m² steps, and no fewer than 1,000 of them.
        sweeps = 10 ** min(max(shape.order // 4, 3), 6) if by_threshold else 4 ** min(shape.order // 4 + 2, 9)
        half = shape.order // 2
        moves = shape.order**2 if by_threshold else shape.vectors * half * (half - shape.fixed_rows)
        work = 4 * shape.order**3
        return Landscape(
            exchange_columns.anneal, shape, system.labels, system.groups, (beta, beta), sweeps, work, moves
        )
    terms = term_arrays(system.residuals, system.num_spins, system.unit)
    flip_squared = np.square(2 * terms.weight / system.unit).sum() / max(system.num_spins, 1)
    beta = 1 / (_RESIDUAL_TEMPERATURE * (flip_squared or 1))
    work = 10 * len(terms.row)
    return Landscape(
        exchange_residuals.anneal,
        terms,
        system.labels,
        system.groups,
        (beta, beta),
        2000,
        work,
        system.num_spins,
    )


def _column_shape(problem: Problem) -> exchange_columns.Shape | None:
    """The shape, if the layout is a column of ones and then a group of spins in each further column."""
    order, groups = problem.order, problem.system.groups
    if not (problem.entrywise and groups and 4 <= order <= exchange_columns.MAX_ORDER):
        return None
    fixed_rows = order - len(groups[0].members)
    expected = np.ones((order, len(groups) + 1), np.int32)
    expected[fixed_rows:, 1:] = spin_symbols(len(groups), order - fixed_rows).T
    if not np.array_equal(problem.layout, expected):
        return None
    period = int(2 ** min(max(_MENDING_GROWTH * (order - 10), 2), 12))
    return exchange_columns.Shape(order, len(groups), fixed_rows, period)
