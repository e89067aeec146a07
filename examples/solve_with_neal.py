"""Find a Hadamard matrix of order 12 with neal, and check it."""

import hadqubo

result = hadqubo.solve(12, sampler="neal")
print(f"{result.status} by {result.sampler} in {result.sampler_calls} calls; seed {result.seed} replays it")
print(result.matrix)
print("Hadamard:", hadqubo.is_hadamard(result.matrix))
