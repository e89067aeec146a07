"""Use the BQM with plain Ocean calls: any dimod sampler can take neal's place."""

import neal

import hadqubo

problem = hadqubo.formulate(8, "spin-vectors")
bqm = problem.to_bqm()
print(f"{bqm.num_variables} variables, {bqm.num_interactions} couplers")

sampleset = neal.SimulatedAnnealingSampler().sample(bqm, seed=1, **problem.anneal_parameters())
matrix = problem.decode(sampleset.first.sample)

# Energy 0 means a solution, but it is the exact check that proves one.
print(f"energy {sampleset.first.energy}, Hadamard: {hadqubo.is_hadamard(matrix)}")
print(matrix)
