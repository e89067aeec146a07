"""A BQM as arrays of Ising terms, from which each sampler makes its own."""

from typing import TypeAlias

import dimod
import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.errors import InputError

IsingTerms: TypeAlias = tuple[Floats, Integers, Integers, Floats, float]
"""Biases; each coupler from both ends, as spin, neighbour and coupling; and the offset."""


def ising_terms(bqm: dimod.BinaryQuadraticModel) -> IsingTerms:
    """The BQM in spins, numbered in the order of its variables.

    Args:
        bqm: A model in bits or spins.

    Returns:
        Its `IsingTerms` in double precision, which give every state the same energy.

    Raises:
        InputError: If a bias, or the sum of their sizes, is not finite.
    """
    linear, (left, right, quadratic), offset = bqm.to_numpy_vectors(list(bqm.variables))
    count = len(linear)
    offset = float(offset)
    bias = linear.astype(np.float64)
    coupling = np.tile(quadratic.astype(np.float64), 2)
    with np.errstate(over="ignore", invalid="ignore"):
        if not np.isfinite(4 * (np.abs(bias).sum() + np.abs(coupling).sum()) + offset):
            raise InputError(f"{_first_bad_bias(bqm)}; every bias must be a finite number")
    spin = np.concatenate((left, right)).astype(np.int64)
    neighbour = np.concatenate((right, left))
    if bqm.vartype is dimod.BINARY:
        offset += bias.sum() / 2 + coupling.sum() / 8
        coupling /= 4
        bias = bias / 2 + np.bincount(spin, coupling, count)
    return bias, spin, neighbour, coupling, float(offset)


def _first_bad_bias(bqm: dimod.BinaryQuadraticModel) -> str:
    for name, bias in (*bqm.linear.items(), *bqm.quadratic.items()):
        if not np.isfinite(float(bias)):
            return f"the bias of {name!r} is {bias}"
    return "the biases overflow" if np.isfinite(float(bqm.offset)) else f"the offset is {bqm.offset}"
