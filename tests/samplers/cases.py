"""Small models for the samplers' tests, and ways to read their samples."""

from itertools import combinations

import dimod
import numpy as np


def random_bqm(size, vartype="SPIN", *, density=1.0, seed=0):
    """Variables 0 to ``size - 1``. Biases are multiples of 1/4, so every energy is exact."""
    rng = np.random.default_rng(seed)
    bqm = dimod.BQM(vartype)
    bqm.add_linear_from((variable, rng.integers(-4, 5) / 4) for variable in range(size))
    for left, right in combinations(range(size), 2):
        if rng.random() < density:
            bqm.add_quadratic(left, right, rng.choice([-4, -2, -1, 1, 2, 3]) / 4)
    bqm.offset = 1.5
    return bqm


def rows(sampleset, variables):
    """A row per read, in the order of the reads, and a column for each of `variables`."""
    return sampleset.record.sample[:, [sampleset.variables.index(variable) for variable in variables]]


def spins(sampleset, variables):
    return np.where(rows(sampleset, variables) > 0, 1, -1)


def keeps_counts(sampleset, groups):
    """Whether each read has the right number of ones in every group."""
    return np.all([(rows(sampleset, members) > 0).sum(axis=1) == ones for members, ones in groups], axis=0)


def quarter_products(matrix):
    """The inner product of each pair of columns, over 4."""
    return (matrix.T @ matrix)[np.triu_indices(matrix.shape[1], 1)] / 4
