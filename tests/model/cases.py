"""Matrices, problems and plain evaluators that the model tests share."""

from itertools import product

import numpy as np
from hypothesis import strategies as st

from hadqubo.matrix.blocks import williamson_array
from hadqubo.model.forms import inner
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.symbols import spin_symbols
from hadqubo.model.system import ResidualSystem

WEIGHT_NAMES = ("orthogonality", "product", "balance", "guide")
ODD_WEIGHTS = dict(zip(WEIGHT_NAMES, (1 / 3, 1e-5, 0.7, 11.1), strict=True))

seeds = st.integers(0, 2**32 - 1)
any_weights = st.fixed_dictionaries(dict.fromkeys(WEIGHT_NAMES, st.floats(0.01, 100)))


def paley(order):
    """A Hadamard matrix, where order - 1 is a prime of the form 4k + 3."""
    prime = order - 1
    squares = {number**2 % prime for number in range(1, prime)}
    matrix = np.ones((order, order), int)
    matrix[1:, 1:] = [[1 if (j - i) % prime in squares else -1 for j in range(prime)] for i in range(prime)]
    return matrix


def is_orthogonal(matrix):
    return np.array_equal(matrix.T @ matrix, len(matrix) * np.eye(matrix.shape[1]))


def every_state(count):
    """All assignments of `count` bits, a row each."""
    return (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(np.int8)


def every_normalized_hadamard_of_order_4():
    cores = (np.reshape(signs, (3, 3)) for signs in product((1, -1), repeat=9))
    matrices = (np.pad(core, (1, 0), constant_values=1) for core in cores)
    return sorted(matrix.tolist() for matrix in matrices if is_orthogonal(matrix))


def with_products(sample, variables):
    """The sample with each auxiliary, named ``a__b``, set to the product of its factors."""
    return {v: min(sample[factor] for factor in v.split("__")) for v in variables}


def williamson_12():
    """Unlike spin vectors: each spin is many entries, of both signs, and there are no groups or guides."""
    rows = spin_symbols(4, 2)[:, [0, 1, 1]]
    residuals = inner(rows.reshape(1, -1), np.roll(rows, 1, axis=1).reshape(1, -1))
    system = ResidualSystem([f"{block}_{i}" for block in "abcd" for i in range(2)], residuals, unit=4)
    return Problem("four blocks", 12, system, lambda: williamson_array(rows), Size(8, 1, 12, 4, 66, False))
