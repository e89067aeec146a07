"""The polynomial, the BQM and the CQM of a system: sums of penalties that are never negative."""

from __future__ import annotations

from dataclasses import dataclass

import dimod
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hadqubo.common.arrays import Floats
from hadqubo.common.errors import InputError
from hadqubo.model.bits import SPIN_STEP, Affine, BitSystem
from hadqubo.model.tuning import Weights

_ROUNDING = 1e-12
"""Couplers this small, relative to the smallest weight, are what is left of terms that cancel."""

_ENERGY_BITS = 46
"""A double is exact up to 2⁵³, and writing a condition in bits can make its square 81 times as large."""


def to_bqm(bits: BitSystem, weights: Weights) -> dimod.BinaryQuadraticModel:
    """Every condition as a penalty. The energy is 0 at the solutions and positive elsewhere.

    Args:
        bits: The system, restated in bits.
        weights: The strength of each kind of penalty.

    Returns:
        A binary model whose variables are ``bits.labels``, in that order.

    Raises:
        InputError: If `weights` make a bias infinite.
        TooLargeError: If the system's own weights are so large that rounding could hide a defect.
    """
    total = _objective(bits, weights) + _squares(bits.balances, weights.balance)
    return (total + _product_penalties(bits, weights.product)).to_bqm(bits.labels, weights)


def to_cqm(bits: BitSystem, weights: Weights) -> dimod.ConstrainedQuadraticModel:
    """As `to_bqm`, with each group as an equality constraint instead of a penalty.

    The constraints are labelled ``balance_1``, ``balance_2`` and so on. Arguments and errors are as for `to_bqm`.
    """
    cqm = dimod.ConstrainedQuadraticModel()
    objective = _objective(bits, weights) + _product_penalties(bits, weights.product)
    cqm.set_objective(objective.to_bqm(bits.labels, weights))
    for number, (members, ones) in enumerate(bits.system.groups, start=1):
        terms = [(bits.labels[member], 1) for member in members]
        cqm.add_constraint_from_iterable(terms, "==", rhs=ones, label=f"balance_{number}")
    return cqm


def to_polynomial(bits: BitSystem, weights: Weights) -> dimod.BinaryPolynomial:
    """The model of degree 4 in the bits alone. It equals the BQM wherever the auxiliaries are right.

    Arguments and errors are as for `to_bqm`.
    """
    total = _objective(bits, weights) + _squares(bits.balances, weights.balance)
    names = bits.system.labels
    factors = [frozenset([name]) for name in names]
    factors += [frozenset([names[a], names[b]]) for a, b in bits.pairs.tolist()]
    terms = {frozenset[str](): total.offset} | dict(zip(factors, total.linear.tolist(), strict=True))
    couplers = total.couplers.tocoo()
    for u, v, bias in zip(couplers.row.tolist(), couplers.col.tolist(), couplers.data.tolist(), strict=True):
        term = factors[u] | factors[v]
        terms[term] = terms.get(term, 0.0) + bias
    _check_finite(list(terms.values()))
    negligible = _negligible(weights)
    # A spin that no condition needs keeps a term of 0, since `decode` needs its value.
    kept = {term: bias for term, bias in terms.items() if abs(bias) > negligible or len(term) == 1}
    return dimod.BinaryPolynomial(kept, "BINARY")


@dataclass(frozen=True, eq=False)
class _Quadratic:
    """A quadratic function of bits, with each coupler held once, below the diagonal."""

    linear: Floats
    couplers: sparse.csr_array
    offset: float

    def __add__(self, other: _Quadratic) -> _Quadratic:
        return _Quadratic(
            self.linear + other.linear, self.couplers + other.couplers, self.offset + other.offset
        )

    def to_bqm(self, labels: list[str], weights: Weights) -> dimod.BinaryQuadraticModel:
        self.couplers.sort_indices()  # dimod then only ever appends to its neighbourhoods
        couplers = self.couplers.tocoo()
        _check_finite(self.linear, couplers.data, self.offset)
        kept = np.abs(couplers.data) > _negligible(weights)
        quadratic = (couplers.row[kept], couplers.col[kept], couplers.data[kept])
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            self.linear, quadratic, self.offset, dimod.BINARY, variable_order=labels
        )


def _check_finite(*biases: ArrayLike) -> None:
    if not all(np.isfinite(each).all() for each in biases):
        raise InputError("the weights are so large that the model's biases overflow; use smaller ones")


def _negligible(weights: Weights) -> float:
    return _ROUNDING * min(weights.orthogonality, weights.product, weights.balance, weights.guide)


def _objective(bits: BitSystem, weights: Weights) -> _Quadratic:
    system = bits.system
    system.residuals.check_squares(_ENERGY_BITS, "a model in double precision", system.unit)
    system.guides.check_squares(_ENERGY_BITS, "a model in double precision", SPIN_STEP)
    return _squares(bits.residuals, weights.orthogonality) + _squares(bits.guides, weights.guide)


def _squares(values: Affine, weight: float) -> _Quadratic:
    """weight · |Mx + c|², using x² = x."""
    matrix = values.matrix
    constant = values.constant
    gram = matrix.T @ matrix
    return _Quadratic(
        weight * (gram.diagonal() + 2 * (matrix.T @ constant)),
        2 * weight * sparse.tril(gram, -1, format="csr"),
        weight * float(constant @ constant),
    )


def _product_penalties(bits: BitSystem, weight: float) -> _Quadratic:
    """Rosenberg's x·x' - 2y(x + x') + 3y for each auxiliary y: 0 if y = x·x', and at least 1 if not."""
    size = len(bits.labels)
    left, right = bits.pairs.T
    auxiliary = np.arange(bits.system.num_spins, size)
    linear = np.zeros(size)
    linear[auxiliary] = 3 * weight
    rows = np.concatenate((right, auxiliary, auxiliary))
    columns = np.concatenate((left, left, right))
    biases = np.repeat([weight, -2 * weight, -2 * weight], len(auxiliary))
    return _Quadratic(linear, sparse.csr_array((biases, (rows, columns)), shape=(size, size)), 0.0)
