"""A formulation as the manual of release 29dd43a wrote it."""

import numpy as np

import hadqubo
from hadqubo.formulations.sequences import periodic, sequence_size, sequences
from hadqubo.matrix.blocks import circulant
from hadqubo.model.system import ResidualSystem


def two_circulants(order):
    n = order // 2
    rows, labels = sequences(A=np.arange(n), B=np.arange(n))
    a, b = map(circulant, rows.values())
    system = ResidualSystem(labels, periodic(rows, np.arange(1, n // 2 + 1)), unit=4)
    size = sequence_size([n, n], n // 2, 2 * n)
    return hadqubo.Problem("two-circulants", order, system, lambda: np.block([[a, b], [-b.T, a.T]]), size)


problem = two_circulants(20)
samples = hadqubo.TabuSampler().sample_problem(problem, num_reads=10, seed=1)
assert hadqubo.is_hadamard(problem.decode(samples.first.sample))
