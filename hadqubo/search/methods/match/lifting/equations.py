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

from hadqubo.common.arrays import Floats, Integers
from hadqubo.formulations.groups import Quotient, Structure
from hadqubo.samplers.simd.lanes import padded

_TOLERANCE = 1e-7


class Equations(NamedTuple):
    """Those of one stage.

    Attributes:
        waves: For each spin, what it adds to a block's wave; see `hadqubo.samplers.simd.spectra`.
        lags: Turns a block's shares into its autocorrelations at as many lags of the quotient, less a part
            that the earlier stages fix. Those differ by whole numbers, so they can be matched.
    """

    waves: Floats
    lags: Floats

    @property
    def target(self) -> Floats:
        """What the four blocks' autocorrelations add up to when their shares add up to 1."""
        target: Floats = self.lags.sum(axis=0)
        return target

    def vector(self, wave: Floats) -> Floats:
        """Those autocorrelations, for one block's wave."""
        shares = np.square(wave.reshape(2, -1)).sum(axis=0)
        return shares[: len(self.lags)] @ self.lags


def equations_of(structure: Structure, quotients: Sequence[Quotient]) -> Iterator[Equations]:
    """For each stage in turn."""
    orbits = structure.spin_of == np.arange(structure.num_spins)[:, None]
    goals = np.where(structure.is_character_of(structure.top), structure.border, structure.order)
    goals[0] = structure.order
    coefficients = _transform(orbits, structure) / np.sqrt(goals)
    is_done = np.zeros(structure.group_order, bool)
    for quotient in quotients:
        new = np.flatnonzero(structure.is_character_of(quotient) & ~is_done)
        is_done[new] = True
        first_alike = _first_with_equal_power(coefficients[:, new], goals[new])
        leaders, equation_of = np.unique(first_alike, return_inverse=True)
        waves = np.zeros((structure.num_spins, 2, padded(len(leaders))))
        waves[:, 0, : len(leaders)] = coefficients[:, new[leaders]].real
        waves[:, 1, : len(leaders)] = coefficients[:, new[leaders]].imag
        powers = np.zeros((len(leaders), structure.group_order))
        powers[equation_of, new] = goals[new]
        at_every_lag = _transform(powers, structure).real / math.prod(quotient)
        yield Equations(waves.reshape(structure.num_spins, -1), at_every_lag[:, _independent(at_every_lag)])


def _transform(
    functions: np.typing.NDArray[np.generic], structure: Structure
) -> np.typing.NDArray[np.complex128]:
    on_group = functions.astype(np.float64).reshape(len(functions), *structure.shape)
    return np.fft.fftn(on_group, axes=range(1, on_group.ndim)).reshape(len(functions), -1)


def _first_with_equal_power(coefficients: np.typing.NDArray[np.complex128], goals: Integers) -> Integers:
    """Powers that are equal for two random real blocks are equal for all."""
    probes = np.random.default_rng(0).normal(size=(2, len(coefficients)))
    one, other = np.abs(probes @ coefficients)
    distances = np.abs(one - one[:, None]) + np.abs(other - other[:, None]) + (goals != goals[:, None])
    first: Integers = (distances < _TOLERANCE).argmax(axis=1)
    return first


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
