"""State your own array: draw it with NumPy from unknown signs, and get a `Problem`.

>>> import numpy as np
>>> import hadqubo
>>> from hadqubo import modeling
>>> a, b = modeling.sequences(A=10, B=10)
>>> A, B = modeling.circulant(a), modeling.circulant(b)
>>> problem = modeling.problem("two-circulants", np.block([[A, B], [-B.T, A.T]]))
>>> hadqubo.solve(problem, sampler="tabu").matrix.shape
(20, 20)
"""

from hadqubo.modeling.blocks import back_circulant, circulant, goethals_seidel, group_developed, negacyclic
from hadqubo.modeling.patterns import Pattern, invariant, skew, symmetric
from hadqubo.modeling.stating import problem
from hadqubo.modeling.unknowns import sequences

__all__ = [
    "Pattern",
    "back_circulant",
    "circulant",
    "goethals_seidel",
    "group_developed",
    "invariant",
    "negacyclic",
    "problem",
    "sequences",
    "skew",
    "symmetric",
]
