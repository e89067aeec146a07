"""What pair exchange anneals: the kernel for each kind of model, and the defaults that suit it.

docs/tuning.md says how the constants were measured.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import dimod
import numpy as np

from hadqubo.model.problem import Problem
from hadqubo.model.symbols import spin_symbols
from hadqubo.model.system import Group
from hadqubo.samplers.arrays import ising_arrays, term_arrays
from hadqubo.samplers.kernels import exchange_columns, exchange_ising, exchange_residuals

_COLUMN_COSTS = (4, 1)
"""A product g costs (4|g| + g²)/5. Plain squares freeze with many small defects from order 20."""

_COLUMN_TEMPERATURES = {12: 0.52, 16: 0.56, 20: 0.59}
_LARGE_COLUMN_TEMPERATURE = 0.6
"""Columns crystallise in a narrow window, so a read stays at one temperature."""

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


def of_bqm(bqm: dimod.BinaryQuadraticModel, groups: Sequence[Group]) -> Landscape:
    ising = ising_arrays(bqm)
    work = 10 * len(ising.bias) + len(ising.coupling)
    beta_range = _beta_range(ising, groups)
    return Landscape(
        exchange_ising.anneal, ising, list(bqm.variables), groups, beta_range, 1000, work, len(ising.bias)
    )


def _beta_range(ising: exchange_ising.Ising, groups: Sequence[Group]) -> tuple[float, float]:
    """From the size of a typical field, where order begins, down to where the weak biases freeze."""
    bias = ising.bias.copy()
    for members, _ in groups:
        if len(members):  # an exchange feels only the differences between a group's biases
            bias[members] -= np.sort(bias[members])[len(members) // 2]
    sizes = np.abs(np.concatenate((bias, ising.coupling)))
    sizes = sizes[sizes > 1e-9 * sizes.max(initial=0)]  # rounding errors must not set the scale
    if not len(sizes):
        return 1.0, 1.0
    largest = sizes.max()
    typical_field = largest * math.sqrt(np.square(sizes / largest).sum() / len(ising.bias))
    weak = min(np.quantile(sizes, 0.1), typical_field)
    return float(0.5 / max(typical_field, largest)), float(4 / weak)


def of_problem(problem: Problem, by_threshold: bool) -> Landscape:
    shape = _column_shape(problem, by_threshold)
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


def _column_shape(problem: Problem, by_threshold: bool) -> exchange_columns.Shape | None:
    """The shape, if the layout is a column of ones and then a group of spins in each further column."""
    order, groups = problem.order, problem.system.groups
    if not (problem.entrywise and groups and 4 <= order <= exchange_columns.MAX_ORDER):
        return None
    fixed_rows = order - len(groups[0].members)
    expected = np.ones((order, len(groups) + 1), np.int32)
    expected[fixed_rows:, 1:] = spin_symbols(len(groups), order - fixed_rows).T
    if not np.array_equal(problem.layout, expected):
        return None
    return exchange_columns.Shape(
        order, len(groups), fixed_rows, *((1, 0) if by_threshold else _COLUMN_COSTS)
    )
