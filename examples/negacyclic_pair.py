"""Order 52 from two negacyclic blocks: a negaperiodic Golay pair, as in Ito's conjecture."""

import numpy as np

import hadqubo
from hadqubo import modeling

a, b = modeling.sequences(A=26, B=26)
A, B = modeling.negacyclic(a), modeling.negacyclic(b)
problem = modeling.problem("negacyclic-pair", np.block([[A, B], [-B.T, A.T]]))

result = hadqubo.solve(problem, sampler="tabu")
print(result.status, result.sequences["A"], result.sequences["B"], sep="\n")
