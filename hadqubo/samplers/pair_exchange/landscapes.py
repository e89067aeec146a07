"""What pair exchange anneals: the kernel for each kind of model, and the defaults that suit it.

docs/tuning.md says how the constants were measured.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import dimod
import numpy as np

from hadqubo.model.problem import Problem
from hadqubo.model.symbols import spin_symbols
from hadqubo.model.system import Group
from hadqubo.samplers.pair_exchange.arrays import ising_arrays, term_arrays
from hadqubo.samplers.pair_exchange.bqm_scales import scales_of
from hadqubo.samplers.pair_exchange.kernels import (
    exchange_columns,
    exchange_ising,
    exchange_residuals,
    exchange_split,
)

_MENDING_GROWTH = 0.58
"""The sweeps between two mendings double with about every 1.7 rows, as the time to crystallise does."""

_COLUMN_TEMPERATURES = {12: 0.47, 16: 0.53, 20: 0.57}
_LARGE_COLUMN_TEMPERATURE = 0.595
"""Columns crystallise in a narrow window, so a read stays at one temperature."""

_RESIDUAL_TEMPERATURE = 0.13
"""As a fraction of the mean squared change that one flip makes to the residuals."""

_BQM_SWEEPS = 1000
_RESIDUAL_SWEEPS = 2000


class Landscape(NamedTuple):
    """A kernel with its arrays and its defaults.

    Attributes:
        anneal: The kernel, called as ``anneal(arrays, slots, request)``.
        arrays: The model in that kernel's own form.
        variables: The label of each spin.
        groups: The counts that every move keeps.
        beta_range: The default first and last inverse temperature.
        num_sweeps: The default length of a read.
        work_per_sweep: Roughly how many operations a sweep takes.
        moves_per_sweep: How many moves it weighs.
        split: For cooling a BQM that has a few large groups, the model as `exchange_split` takes it.
    """

    anneal: Callable[..., tuple[int, int]]
    arrays: Any
    variables: Sequence[Hashable]
    groups: Sequence[Group]
    beta_range: tuple[float, float]
    num_sweeps: int
    work_per_sweep: int
    moves_per_sweep: int
    split: exchange_split.SplitModel | None = None  # for cooling a BQM that has groups


def of_bqm(bqm: dimod.BinaryQuadraticModel, groups: Sequence[Group]) -> Landscape:
    """The landscape of any BQM under `groups`, with temperatures set from its biases.

    Raises:
        InputError: If a bias is not finite.
    """
    ising = ising_arrays(bqm)
    count = bqm.num_variables
    beta_range, split = scales_of(ising, groups)
    work = 10 * count + len(ising.coupling)
    return Landscape(
        exchange_ising.anneal, ising, list(bqm.variables), groups, beta_range, _BQM_SWEEPS, work, count, split
    )


def of_problem(problem: Problem, by_threshold: bool) -> Landscape:
    """The landscape of a problem's own residuals.

    Balanced columns of up to 64 rows get the kernel on bits, and every other problem the general one.

    Args:
        problem: What to anneal.
        by_threshold: Whether moves are judged by the paper's Algorithm 1, whose sweeps differ in length.

    Raises:
        TooLargeError: If the system's weights could overflow the kernel's integers.
    """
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
        _RESIDUAL_SWEEPS,
        work,
        system.num_spins,
    )


def _column_shape(problem: Problem) -> exchange_columns.ColumnShape | None:
    """The shape, if the layout is a column of ones and then a group of spins in each further column."""
    order = problem.order
    groups = problem.system.groups
    if not (problem.entrywise and groups and 4 <= order <= exchange_columns.MAX_ORDER):
        return None
    fixed_rows = order - len(groups[0].members)
    expected = np.ones((order, len(groups) + 1), np.int32)
    expected[fixed_rows:, 1:] = spin_symbols(len(groups), order - fixed_rows).T
    if not np.array_equal(problem.layout, expected):
        return None
    period = int(2 ** min(max(_MENDING_GROWTH * (order - 10), 2), 12))
    return exchange_columns.ColumnShape(order, len(groups), fixed_rows, period)
