"""Solve your own "exactly k" problem: place 8 sensors at 60 sites, as far apart as possible."""

from itertools import combinations

import dimod
import numpy as np

import hadqubo

sites = np.random.default_rng(0).random((60, 2))
west = [site for site, (x, _) in enumerate(sites) if x < 0.5]
east = [site for site, (x, _) in enumerate(sites) if x >= 0.5]

# The model holds the objective alone: two sensors cost more the closer they are.
bqm = dimod.BinaryQuadraticModel("BINARY")
for left, right in combinations(range(len(sites)), 2):
    bqm.add_quadratic(left, right, 1 / np.linalg.norm(sites[left] - sites[right]))

# Every sample has exactly 5 sensors in the west and 3 in the east. There is no penalty to tune.
sampleset = hadqubo.PairExchangeSampler().sample(bqm, groups=[(west, 5), (east, 3)], num_reads=20, seed=1)

best = sampleset.first
print("west:", [site for site in west if best.sample[site]])
print("east:", [site for site in east if best.sample[site]])
print(f"cost: {best.energy:.3f}")
