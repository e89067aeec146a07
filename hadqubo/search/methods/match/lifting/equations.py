"""The equations that are new at each stage of a lift.

A block's *power* at a character is the squared modulus of its Fourier coefficient there. The four powers
must total a *goal*: the border's width at the nontrivial characters of G/K, and the order at all others.
Characters at which every block has the same power make one equation. A block's sums over a quotient fix
its powers at that quotient's characters, so those equations can be solved before the rest.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Floats
from hadqubo.formulations.groups import Quotient, Structure
from hadqubo.samplers.simd.lanes import padded

_TOLERANCE = 1e-7
_SOFTNESS = 4  # a goal of less than the order over this has less weight


class Equations(NamedTuple):
    """Those of one stage.

    Attributes:
        waves: For each spin, what it adds to a block's wave; see `hadqubo.samplers.simd.spectra`.
        lags: Turns a block's shares into its autocorrelations at as many lags of the quotient, less a part
            that the earlier stages fix. Those differ by whole numbers, so they can be matched.
        weights: How much each share's flatness counts. A share of a small goal swings so widely that at
            full weight a walk could not move.
    """

    waves: Floats
    lags: Floats
    weights: Floats

    @property
    def target(self) -> Floats:
        """What the four blocks' autocorrelations add up to when their shares add up to 1."""
        target: Floats = self.lags.sum(axis=0)
        return target

    def vector(self, wave: Floats) -> Floats:
        """Those autocorrelations, for one block's wave."""
        shares = np.square(wave.reshape(2, -1)).sum(axis=0)
        vector: Floats = shares[: len(self.lags)] @ self.lags
        return vector


def equations_of(structure: Structure, quotients: Sequence[Quotient]) -> Iterator[Equations]:
    """For each stage in turn."""
    goals = structure.goals
    coefficients = structure.coefficients()
    is_done = np.zeros(structure.group_order, bool)
    for quotient in quotients:
        new = np.flatnonzero(structure.is_character_of(quotient) & ~is_done)
        is_done[new] = True
        leaders, equation_of = np.unique(structure.equation_of[new], return_inverse=True)
        waves = np.zeros((structure.num_spins, 2, padded(len(leaders))))
        waves[:, 0, : len(leaders)] = coefficients[:, leaders].real
        waves[:, 1, : len(leaders)] = coefficients[:, leaders].imag
        powers = np.zeros((len(leaders), structure.group_order))
        powers[equation_of, new] = goals[new]
        at_every_lag = structure.transform(powers).real / math.prod(quotient)
        weights = np.minimum(_SOFTNESS * goals[leaders] / structure.order, 1) ** 2
        yield Equations(
            waves.reshape(structure.num_spins, -1), at_every_lag[:, _independent(at_every_lag)], weights
        )


def _independent(matrix: Floats) -> list[int]:
    """As many independent columns as there are rows, by Gram-Schmidt with pivoting."""
    rest = matrix.copy()
    columns = []
    for _ in matrix:
        lengths = np.einsum("ij,ij->j", rest, rest)
        columns.append(int((lengths > (1 - _TOLERANCE) * lengths.max()).argmax()))
        pivot = rest[:, columns[-1]] / math.sqrt(lengths[columns[-1]])
        rest -= np.outer(pivot, pivot @ rest)
    return columns
