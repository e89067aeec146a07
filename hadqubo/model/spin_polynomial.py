"""A system's squared conditions, multiplied out in spins: the polynomial that suits an annealer.

`Problem.to_polynomial` is in bits, and uses the groups' counts to stay sparse. That makes it steep wherever
a count is off, as it is after every single flip. In spins the plain squares are already sparse.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import dimod
import numpy as np
from scipy import sparse

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.errors import InputError
from hadqubo.model.bits import SPIN_STEP
from hadqubo.model.symbols import FIRST_SPIN, ONE
from hadqubo.model.system import ResidualSystem
from hadqubo.model.tuning import Weights

_ENERGY_BITS = 53

# benchmarks/peer_tuning.py measures these again.
_LAST_BETA_AT_UNIT_FIELD = 4.5
_COOLING = 1.7
_LINEAR_STRENGTH = 2  # of a balance or a guide, where a residual of the same value has 1
_SWEEPS = 40
_TIGHT_SPINS_PER_CONDITION = (
    4  # with more, there are wide plateaus, and a quench that drifts on them does best
)
_COLDEST_QUENCH = 5


@dataclass(frozen=True, eq=False)
class SpinPolynomial:
    """A polynomial of degree up to 4 that is 0 at a system's solutions, and positive elsewhere.

    Attributes:
        variables: The spins' positions. Unlike names, they hash alike in every process, so seeds replay.
        terms: The bias of each product of spins, none of them zero.
        offset: The constant term.
        num_conditions: How many residuals and balances went into it.
    """

    variables: range
    terms: Mapping[tuple[int, ...], float]
    offset: float
    num_conditions: int

    @cached_property
    def beta_range(self) -> tuple[float, float]:
        """The first and last inverse temperature, from the typical field on a spin in a random state."""
        squares = sum(len(term) * bias * bias for term, bias in self.terms.items())
        field = math.sqrt(squares / len(self.variables)) if squares else 1.0
        slack = len(self.variables) / max(self.num_conditions, 1) / _TIGHT_SPINS_PER_CONDITION
        quench = min(max(slack**2, 1), _COLDEST_QUENCH)
        last = quench * _LAST_BETA_AT_UNIT_FIELD / math.sqrt(field)
        return last / _COOLING, last

    @property
    def num_sweeps(self) -> int:
        """The length of a read that suits `beta_range`."""
        return _SWEEPS

    def to_dimod(self) -> dimod.BinaryPolynomial:
        """The same for a `dimod.PolySampler`. A spin that is in no term gets a bias of 0."""
        every_spin: dict[tuple[int, ...], float] = {(spin,): 0.0 for spin in self.variables}
        return dimod.BinaryPolynomial({(): self.offset, **every_spin, **self.terms}, "SPIN")


def spin_polynomial(system: ResidualSystem, changes: Mapping[str, float]) -> SpinPolynomial:
    """Square and sum a system's residuals, balances and guides.

    Args:
        system: The conditions.
        changes: Weights, as for `Problem.to_bqm`. They replace those tuned for this polynomial.

    >>> import hadqubo
    >>> polynomial = spin_polynomial(hadqubo.formulate(12).system, {})
    >>> len(polynomial.variables), len(polynomial.terms)
    (121, 4356)
    """
    linear = _LINEAR_STRENGTH * (SPIN_STEP / system.unit) ** 2
    weights = Weights(balance=linear, guide=linear).updated(changes)
    forms = system.conditions.then(system.guides)
    forms.check_squares(_ENERGY_BITS, "a model in double precision")
    strengths = np.repeat(
        [
            weights.orthogonality / system.unit**2,
            weights.balance / SPIN_STEP**2,
            weights.guide / SPIN_STEP**2,
        ],
        [system.residuals.count, system.balances.count, system.guides.count],
    )
    pairs, column = np.unique(np.stack((forms.first, forms.second), axis=1), axis=0, return_inverse=True)
    entries = (forms.weight.astype(np.float64), (forms.row, column.ravel()))
    matrix = sparse.csr_array(entries, shape=(forms.count, len(pairs)))
    gram = matrix.T @ matrix.multiply(strengths[:, None])
    crossed = sparse.triu(gram, 1, format="coo")
    terms = _merged(np.hstack((pairs[crossed.row], pairs[crossed.col])), 2 * crossed.data)
    offset = float(gram.diagonal().sum())
    if not math.isfinite(offset * offset):
        raise InputError("the weights are so large that the model's biases overflow; use smaller ones")
    return SpinPolynomial(range(system.num_spins), terms, offset, system.conditions.count)


def _merged(factors: Integers, biases: Floats) -> dict[tuple[int, ...], float]:
    """Sum the products of four symbols each. A spin times itself is one."""
    factors.sort(axis=1)
    for place in range(3):
        factors[factors[:, place] == factors[:, place + 1], place : place + 2] = ONE
    factors.sort(axis=1)
    by_term = np.lexsort(factors.T)
    factors = factors[by_term]
    starts = np.flatnonzero(np.diff(factors, axis=0, prepend=0).any(axis=1))
    totals = np.add.reduceat(biases[by_term], starts)
    spins = (factors[starts] - FIRST_SPIN).tolist()
    return {
        tuple(term[term.count(ONE - FIRST_SPIN) :]): total
        for term, total in zip(spins, totals.tolist(), strict=True)
        if total
    }
