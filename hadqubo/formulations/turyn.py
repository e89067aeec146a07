"""Turyn-type sequences TT(n), for even n, which give a matrix of order 4(3n - 1)."""

from dataclasses import replace
from functools import partial

import numpy as np

from hadqubo.formulations.sequences import aperiodic, block_length, sequence_size, sequences
from hadqubo.matrix.blocks import goethals_seidel_array
from hadqubo.model.forms import inner
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.system import ResidualSystem
from hadqubo.model.tuning import Tuning, Weights

NAME = "turyn"

_TUNING = Tuning(Weights(product=4.0), (0.75, 1.5), 1000)


def turyn(order: int) -> Problem:
    """X, Y, Z and W of lengths n, n, n and n - 1, with N_X + N_Y + 2N_Z + 2N_W = 0 at every lag."""
    n = _length(order)
    rows, labels = sequences(X=np.arange(n), Y=np.arange(n), Z=np.arange(n), W=np.arange(n - 1))
    x, y, z, w = rows.values()
    lags = np.arange(1, n)
    residuals = aperiodic(x, lags) + aperiodic(y, lags) + 2 * aperiodic(z, lags) + 2 * aperiodic(w, lags)
    # Taken modulo 4, those force x[i]·x[j] = -y[i]·y[j] for each inner position i and its mirror image j.
    # Without saying so, a search lingers among states whose residuals are small but odd.
    i = np.arange(1, n // 2)
    implied = 2 * inner(np.column_stack((x[i], y[i])), np.column_stack((x[n - 1 - i], y[n - 1 - i])))
    # Z, W, (X + Y)/2 and (X - Y)/2 make four T-sequences, whose signed sums are these first rows.
    first_rows = [np.concatenate(parts) for parts in ((z, w, x), (-z, w, y), (-z, -w, x), (-z, w, -y))]
    lay_out = partial(goethals_seidel_array, first_rows)
    system = ResidualSystem(labels, residuals.then(implied), unit=2, num_implied=implied.count)
    return Problem(NAME, order, system, lay_out, size(order), _TUNING, sequences=rows)


def size(order: int) -> Size:
    """The counts for `turyn`."""
    n = _length(order)
    implied = n // 2 - 1
    return replace(sequence_size([n, n, n, n - 1], n - 1 + implied, 4 * n), implied=implied)


def _length(order: int) -> int:
    return 2 * block_length(NAME, order, first=20, step=24)
