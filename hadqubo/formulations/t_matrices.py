"""T-matrices of order t, stated as a Goethals-Seidel matrix of order 4t that they give.

Choose a set of positions, the *support*. Let a and b be ±1 on it, and c and d be ±1 off it, and all of them 0
elsewhere. If their periodic autocorrelations sum to zero, then (a ± b)/2 and (c ± d)/2 are the first rows of
T-matrices, and a ± c and b ± d are those of the Goethals-Seidel array. Many supports hold no solution.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray

from hadqubo.common.arrays import Integers
from hadqubo.formulations.orbits import Subgroup
from hadqubo.formulations.sequences import USUAL_TUNING, periodic, sequence_size
from hadqubo.matrix.blocks import goethals_seidel_array
from hadqubo.model.problem import Problem
from hadqubo.model.symbols import spin_symbols
from hadqubo.model.system import ResidualSystem

NAME = "t-matrices"


def t_matrices(group: Subgroup, in_support: NDArray[np.bool_]) -> Problem:
    """The search on one support.

    Args:
        group: The multipliers, on whose orbits the four functions are constant.
        in_support: For each orbit, whether it is in the support.
    """
    num_orbits = len(in_support)
    first, second = spin_symbols(2, num_orbits)[:, group.orbit_of]
    on = in_support[group.orbit_of]
    rows = {"A": first * on, "B": second * on, "C": first * ~on, "D": second * ~on}
    labels = [f"{letter}_{orbit}" for letter in "xy" for orbit in range(num_orbits)]
    system = ResidualSystem(labels, periodic(rows, group.lags), unit=2)
    a, b, c, d = rows.values()
    lay_out = partial(goethals_seidel_array, [a + c, a - c, b + d, b - d])
    size = sequence_size([num_orbits] * 2, len(group.lags), 2 * group.length)
    return Problem(NAME, 4 * group.length, system, lay_out, size, USUAL_TUNING, sequences=rows)


def t_rows_from_support(sequences: Mapping[str, Integers]) -> Integers:
    """The first rows of the T-matrices, from a solution of `t_matrices`."""
    a, b, c, d = sequences.values()
    return np.array([a + b, a - b, c + d, c - d], np.int8) // 2


def t_rows_from_turyn(sequences: Mapping[str, Integers]) -> Integers:
    """The same from Turyn-type sequences: Z, W and (X ± Y)/2 take three stretches of the positions."""
    x, y, z, w = sequences.values()
    rows = np.zeros((4, len(z) + len(w) + len(x)), np.int8)
    rows[0, : len(z)] = z
    rows[1, len(z) : -len(x)] = w
    rows[2, -len(x) :] = (x + y) // 2
    rows[3, -len(x) :] = (x - y) // 2
    return rows
