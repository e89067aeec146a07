"""Find a Hadamard matrix of order 12 on a D-Wave QPU, spending at most half a second of access time.

It needs a Leap token in DWAVE_API_TOKEN or in Ocean's configuration file.
"""

import hadqubo

try:
    result = hadqubo.solve(12, sampler="qpu", budget=0.5)
except hadqubo.HadquboError as error:
    print(error)  # says how to set up credentials, or how to collect what was paid for
else:
    print(
        result.matrix
        if result.found
        else f"Not found; go on with hadqubo.resume({result.leap['journal']!r}, budget=1)"
    )
    print(
        f"{result.leap['billed_seconds']:.3f} s on {result.leap['solver']}; jobs: {result.leap['problem_ids']}"
    )
