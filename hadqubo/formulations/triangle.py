"""Spin vectors for a skew or a symmetric matrix: a spin for each entry of the upper triangle."""

from functools import partial
from math import comb

import numpy as np

from hadqubo.formulations.sequences import USUAL_TUNING
from hadqubo.model.forms import inner
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.symbols import ONE, spin_symbols
from hadqubo.model.system import ResidualSystem


def state(formulation: str, order: int, *, is_skew: bool, normalize: bool) -> Problem:
    """Each two rows must be orthogonal, and the lower triangle mirrors the upper.

    Args:
        formulation: The name to report.
        order: The number of rows.
        is_skew: Whether the mirror negates, and the diagonal is +1. If not, the matrix is symmetric.
        normalize: Make the first row +1. That loses nothing, as a row and its column can be negated together.
    """
    rows, columns = np.triu_indices(order - normalize, int(is_skew))
    rows += normalize
    columns += normalize
    labels = [f"h_{row}_{column}" for row, column in zip(rows, columns, strict=True)]
    upper = np.full((order, order), ONE, np.int32)
    upper[rows, columns] = spin_symbols(len(labels))
    layout = np.triu(upper) + np.triu(upper, 1).T * (-1 if is_skew else 1)
    first, second = np.triu_indices(order, 1)
    system = ResidualSystem(labels, inner(layout[first], layout[second]), unit=2)
    counts = size(order, is_skew=is_skew, normalize=normalize)
    return Problem(formulation, order, system, partial(np.copy, layout), counts, USUAL_TUNING)


def size(order: int, *, is_skew: bool, normalize: bool) -> Size:
    """The counts for `state`."""
    spins = comb(order - normalize + (not is_skew), 2)
    residuals = comb(order, 2)
    auxiliaries = min(residuals * order, comb(spins, 2))
    couplers = min(residuals * comb(3 * order, 2) + 3 * auxiliaries, comb(spins + auxiliaries, 2))
    return Size(spins, residuals, residuals * order, auxiliaries, couplers, exact=False)
