"""Order 44 from two circulant cores and a border: a Legendre pair (Fletcher, Gysin and Seberry, 2001)."""

import numpy as np

import hadqubo
from hadqubo import modeling

a, b = modeling.sequences(A=21, B=21)
A, B = modeling.circulant(a), modeling.circulant(b)
e = np.ones((1, 21))
array = np.block([[-1, -1, e, e], [-1, 1, e, -e], [e.T, e.T, A, B], [e.T, -e.T, B.T, -A.T]])

result = hadqubo.solve(modeling.problem("legendre-pair", array), sampler="tabu")
print(result.status, result.sequences["A"], result.sequences["B"], sep="\n")
