"""Time our order-28 BQM beside `dimod.make_quadratic`, and weigh the order-60 BQM.

make_quadratic is given the finished polynomial, so it is not charged for the expansion.
"""

import resource
import timeit

import dimod

import hadqubo

hadqubo.formulate(60).to_bqm()
print(f"order 60: peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB")

polynomial = hadqubo.formulate(28).to_polynomial()
ours = min(timeit.repeat(lambda: hadqubo.formulate(28).to_bqm(), number=1, repeat=3))
theirs = min(timeit.repeat(lambda: dimod.make_quadratic(polynomial, 2, "BINARY"), number=1, repeat=3))
print(f"order 28: {ours:.3f} s against {theirs:.2f} s, {theirs / ours:.0f} times faster")
