"""Ever coarser copies of an Ising model, whose nodes are clusters of spins that tend to agree.

Pairs are merged along strong couplings, as in multilevel graph partitioning (Karypis and Kumar, SIAM J. Sci.
Comput. 20, 1998). A coarse state has the energy of the state that it stands for, less a constant per level.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined
from hadqubo.samplers.simd.rng import random_below
from hadqubo.samplers.simd.scalars import span

FEWEST_CLUSTERS = 12
"""No cluster holds more than one in so many of the spins."""

LEAST_SHRINKING = 0.9


class Levels(NamedTuple):
    """The levels, one after another in the same arrays. Level 0 is the model; the rest is working space."""

    first: Array  # by level, its first node
    start: Array  # by node, where its neighbours and couplings begin
    neighbour: Array
    coupling: Array
    bias: Array
    size: Array  # spins
    members: Array  # those of them that are in the group
    parent: Array  # its node on the next level
    children: Array  # two for each node, which may be the same
    scratch: Array  # an integer for each node


@inlined
def coarsen(levels: Levels, rng: Array) -> int:
    """Build levels for as long as they shrink and fit. Returns the number of the last."""
    level = 0
    while level + 2 < len(levels.first):
        begin = levels.first[level]
        end = levels.first[level + 1]
        entries = levels.start[end] - levels.start[begin]
        if 2 * end - begin > len(levels.bias) or levels.start[end] + entries > len(levels.neighbour):
            break
        coarse_end = _match(levels, begin, end, rng)
        if coarse_end - end > LEAST_SHRINKING * (end - begin):
            break
        _contract(levels, end, coarse_end)
        level += 1
        levels.first[level + 1] = coarse_end
    return level


@inlined
def _match(levels: Levels, begin: int, end: int, rng: Array) -> int:
    """In random order, pair each node with the free neighbour that pulls hardest for its size.

    Returns the end of the new level.
    """
    order = levels.scratch
    for a in range(begin, end):
        other = begin + random_below(rng, a - begin + 1)
        order[a] = order[other]
        order[other] = a
        levels.parent[a] = -1
    largest = levels.first[1] // FEWEST_CLUSTERS
    node = end
    for index in range(begin, end):
        a = order[index]
        if levels.parent[a] >= 0:
            continue
        partner = a
        strongest = 0.0
        for entry in span(levels.start, a):
            b = levels.neighbour[entry]
            pull = -levels.coupling[entry] / levels.size[b]
            if levels.parent[b] < 0 and pull > strongest and levels.size[a] + levels.size[b] <= largest:
                partner = np.int64(b)
                strongest = pull
        levels.parent[a] = node
        levels.parent[partner] = node
        levels.children[node, 0] = a
        levels.children[node, 1] = partner
        node += 1
    return node


@inlined
def _contract(levels: Levels, begin: int, end: int) -> None:
    """Give each node of a new level the sums of its children's biases, sizes and outward couplings."""
    entry_of = levels.scratch  # where the coupling to each node was last put
    entry_of[begin:end].fill(-1)
    free = levels.start[begin]
    for node in range(begin, end):
        levels.bias[node] = 0
        levels.size[node] = 0
        levels.members[node] = 0
        for which in range(1 + (levels.children[node, 0] != levels.children[node, 1])):
            a = levels.children[node, which]
            levels.bias[node] += levels.bias[a]
            levels.size[node] += levels.size[a]
            levels.members[node] += levels.members[a]
            for entry in span(levels.start, a):
                other = levels.parent[levels.neighbour[entry]]
                if other == node:
                    continue
                if entry_of[other] < levels.start[node]:
                    entry_of[other] = free
                    levels.neighbour[free] = other
                    levels.coupling[free] = 0
                    free += 1
                levels.coupling[entry_of[other]] += levels.coupling[entry]
        levels.start[node + 1] = free
