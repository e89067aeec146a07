"""Annealing that moves whole clusters: first the largest, and then, level by level, their parts.

As in `exchange_split`, the count may stray under a penalty, and only states in which it is right are kept.
"""

from typing import NamedTuple

from hadqubo.samplers.pair_exchange.kernels.coarsening import Levels, coarsen
from hadqubo.samplers.simd.jit import Array, inlined
from hadqubo.samplers.simd.rng import exceeds_exponential, random_below, random_fraction
from hadqubo.samplers.simd.scalars import span, stopped

# Tuned together; `python -m benchmarks.peers graphs` shows what a change does.
SWEEPS_PER_LEVEL = 20
HOTTEST = 1.4  # in units of the level's mean coupling
COLDEST = 0.3  # in units of the model's
LOOSEST = 0.1  # the penalty for straying by one mean cluster, in units of the temperature
STIFFEST = 1.0  # and for straying by one spin
MULTIPLIER_GAIN = 0.3


class Clusters(NamedTuple):
    """A model with one group, and working space."""

    levels: Levels
    ones: int
    spins: Array  # by node
    field: Array


@inlined
def anneal_clusters(
    clusters: Clusters, best: Array, lowest: float, stop: Array, rng: Array
) -> tuple[float, int]:
    """Coarsen afresh, and cool each level in turn. A state with the right count below `lowest` goes to `best`.

    Returns:
        The energy of `best`, and the moves weighed.
    """
    levels = clusters.levels
    top = coarsen(levels, rng)
    for node in range(levels.first[top], levels.first[top + 1]):
        clusters.spins[node] = 2 * random_below(rng, 2) - 1
    _hand_down(clusters, top, 0)
    energy, excess = _reset(clusters, 0)
    coldest = COLDEST * _mean_coupling(levels, 0)
    multiplier = 0.0
    moves = 0
    for level in range(top, -1, -1):
        _reset(clusters, level)
        temperature = max(HOTTEST * _mean_coupling(levels, level), coldest)
        nodes = levels.first[level + 1] - levels.first[level]
        mean_size = levels.first[1] / nodes
        stiffness = LOOSEST * temperature / mean_size**2
        cooling = (coldest / temperature) ** (1 / (SWEEPS_PER_LEVEL - 1))
        stiffening = (STIFFEST * coldest / stiffness) ** (1 / (SWEEPS_PER_LEVEL - 1))
        for _ in range(SWEEPS_PER_LEVEL):
            change, excess = _sweep(clusters, level, excess, 1 / temperature, stiffness, multiplier, rng)
            energy += change
            moves += nodes
            multiplier -= MULTIPLIER_GAIN * stiffness * excess
            if not excess and energy < lowest:
                lowest = energy
                _hand_down(clusters, level, 0)
                for a in range(len(best)):
                    best[a] = clusters.spins[a]
            if stopped(stop):
                return lowest, moves
            temperature *= cooling
            stiffness *= stiffening
        _hand_down(clusters, level, max(level - 1, 0))
    return lowest, moves


@inlined
def _sweep(
    clusters: Clusters, level: int, excess: int, beta: float, stiffness: float, multiplier: float, rng: Array
) -> tuple[float, int]:
    """Offer each node a flip. Returns the change in the model's own energy, and the ones in excess."""
    levels = clusters.levels
    change = 0.0
    for node in span(levels.first, level):
        spin = -clusters.spins[node]
        delta_energy = 2 * spin * clusters.field[node]
        added = spin * levels.members[node]
        penalty = added * (stiffness * (2 * excess + added) - multiplier)
        if exceeds_exponential(beta * (delta_energy + penalty), random_fraction(rng)):
            continue
        clusters.spins[node] = spin
        change += delta_energy
        excess += added
        for entry in span(levels.start, node):
            clusters.field[levels.neighbour[entry]] += 2 * spin * levels.coupling[entry]
    return change, excess


@inlined
def _reset(clusters: Clusters, level: int) -> tuple[float, int]:
    """Make a level's fields match its spins. Returns its energy, and the ones in excess."""
    levels = clusters.levels
    energy = 0.0
    excess = -clusters.ones
    for node in range(levels.first[level], levels.first[level + 1]):
        field = levels.bias[node]
        for entry in span(levels.start, node):
            field += levels.coupling[entry] * clusters.spins[levels.neighbour[entry]]
        clusters.field[node] = field
        energy += clusters.spins[node] * (field + levels.bias[node]) / 2
        excess += levels.members[node] * (clusters.spins[node] > 0)
    return energy, excess


@inlined
def _hand_down(clusters: Clusters, level: int, last: int) -> None:
    """Give each node below `level`, down to level `last`, the spin of its parent."""
    levels = clusters.levels
    for node in range(levels.first[level] - 1, levels.first[last] - 1, -1):
        clusters.spins[node] = clusters.spins[levels.parent[node]]


@inlined
def _mean_coupling(levels: Levels, level: int) -> float:
    begin = levels.start[levels.first[level]]
    end = levels.start[levels.first[level + 1]]
    total = 0.0
    for entry in range(begin, end):
        total += abs(levels.coupling[entry])
    return float(total / max(end - begin, 1))
