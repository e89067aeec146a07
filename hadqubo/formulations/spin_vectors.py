"""Suksmono's spin vectors (arXiv:1606.03815): no structure assumed, one spin per entry."""

from functools import partial
from math import comb

import numpy as np

from hadqubo.common.checks import whole_number
from hadqubo.common.errors import InputError
from hadqubo.formulations import triangle
from hadqubo.matrix import operations
from hadqubo.model.forms import NO_FORMS, inner
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.symbols import FIRST_SPIN, ONE, spin_symbols
from hadqubo.model.system import Group, ResidualSystem
from hadqubo.model.tuning import Tuning, Weights

NAME = "spin-vectors"


def spin_vectors(
    order: int,
    *,
    normalize: bool = True,
    vectors: int | None = None,
    skew: bool = False,
    symmetric: bool = False,
) -> Problem:
    """A column of ones, then balanced columns that must be pairwise orthogonal.

    Args:
        order: The length of each column.
        normalize: Fix the first row at +1 too. That balances the other rows, a guide without which
            an annealer is far slower on the BQM. The paper leaves the row free.
        vectors: How many balanced columns to look for; by default the ``order - 1`` of a whole matrix.
        skew: Tie each entry to its mirror image, so that the matrix is skew. Columns are then not balanced.
        symmetric: Likewise, so that it is symmetric.
    """
    if _is_mirrored(vectors, skew, symmetric):
        return triangle.state(NAME, order, is_skew=skew, normalize=normalize)
    fixed_rows, vectors = _shape(order, normalize, vectors)
    core = spin_symbols(vectors, order - fixed_rows).T
    layout = np.full((order, vectors + 1), ONE, core.dtype)
    layout[fixed_rows:, 1:] = core
    columns = layout.T[1:]
    left, right = np.nonzero(np.tri(vectors, k=-1, dtype=bool).T)
    system = ResidualSystem(
        labels=[f"x_{row}_{column}" for column in range(1, vectors + 1) for row in range(fixed_rows, order)],
        residuals=inner(columns[left], columns[right]),
        unit=4,
        groups=[Group(members, order // 2 - fixed_rows) for members in core.T - FIRST_SPIN],
        guides=inner(layout[1:], ONE) if normalize and vectors == order - 1 else NO_FORMS,
    )
    return Problem(
        NAME,
        order,
        system,
        partial(np.copy, layout),
        size(order, normalize=normalize, vectors=vectors),
        _tuning(order),
        entrywise=True,
        canonical=operations.normalize if normalize else operations.seminormalize,
    )


def size(
    order: int,
    *,
    normalize: bool = True,
    vectors: int | None = None,
    skew: bool = False,
    symmetric: bool = False,
) -> Size:
    """The counts for `spin_vectors`, which are exact unless it is skew or symmetric."""
    if _is_mirrored(vectors, skew, symmetric):
        return triangle.size(order, is_skew=skew, normalize=normalize)
    fixed_rows, vectors = _shape(order, normalize, vectors)
    rows = order - fixed_rows
    pairs = comb(vectors, 2)
    # Each product ties three variables; each residual and each balance ties all pairs of its rows.
    # A row's guide adds none, since the products tie its bits already.
    couplers = 3 * pairs * rows + (pairs + vectors) * comb(rows, 2)
    return Size(rows * vectors, pairs, pairs * order, pairs * rows, couplers)


def _is_mirrored(vectors: int | None, skew: bool, symmetric: bool) -> bool:
    if bool(skew) + bool(symmetric) + (vectors is not None) > 1:
        raise InputError("the options skew, symmetric and vectors exclude each other; give one of them")
    return skew or symmetric


def _shape(order: int, normalize: bool, vectors: int | None) -> tuple[int, int]:
    if vectors is None or vectors == order - 1:
        return int(normalize), order - 1
    name = f"the number of orthogonal balanced vectors of order {order}"
    return int(normalize), whole_number(name, vectors, most=order - 1)


def _tuning(order: int) -> Tuning:
    """Small weights let an annealer move, and it crystallises in a narrow band of temperatures."""
    if order <= 8:
        return Tuning(Weights(product=1.0, balance=1.0, guide=1.0), (2.0, 5.0), 400)
    if order == 12:
        return Tuning(Weights(product=1.25, balance=0.5, guide=0.5), (2.3, 3.5), 5000)
    return Tuning(Weights(product=1.25, balance=0.25, guide=0.25), (2.9, 4.0), 100_000)
