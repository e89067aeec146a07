"""Random numbers and acceptance rules.

A generator is an array of one uint64, advanced by SplitMix64 (Steele, Lea and Flood).
"""

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined

_CELL_BITS = 8
_CELL_EDGES = -np.log(np.maximum(np.linspace(0, 1, 2**_CELL_BITS + 1), 2.0**-60))
"""-ln u at the ends of equal cells of u. It settles all but one Metropolis test in 256 without a log."""


@inlined
def seed_rng(rng: Array, seed: int) -> None:
    """Start a stream. Hashing the seed keeps the streams of related seeds apart."""
    rng[0] = seed
    rng[0] = random_word(rng)


@inlined
def random_word(rng: Array) -> np.uint64:
    """Advance the stream, and return 64 random bits."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    word: np.uint64 = rng[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def random_below(rng: Array, limit: int) -> int:
    """An integer from 0 to ``limit - 1``."""
    return int(np.int64((random_word(rng) >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32)))


@inlined
def random_fraction(rng: Array) -> float:
    """A float strictly between 0 and 1."""
    return (float(np.int64(random_word(rng) >> np.uint64(12))) + 0.5) * 2.0**-52


@inlined
def exceeds_exponential(value: float, fraction: float) -> bool:
    """Whether ``value > -ln(fraction)``."""
    cell = np.uint64(fraction * 2**_CELL_BITS)
    if value > _CELL_EDGES[cell]:
        return True
    return bool(value > _CELL_EDGES[cell + np.uint64(1)] and value > -np.log(fraction))


@inlined
def rejects(delta_energy: float, level: float, by_threshold: bool, fraction: float) -> bool:
    """Whether a move that raises the energy by `delta_energy` is turned down, given a random `fraction`.

    Metropolis accepts with probability exp(-level · rise). The paper's Algorithm 1 accepts any
    move that does not lower the energy with probability 1 - level, whatever its size.
    """
    if by_threshold:
        return delta_energy >= 0 and fraction <= level
    return exceeds_exponential(level * delta_energy, fraction)


@inlined
def sweeps_at(stage: int, stages: int, num_sweeps: int) -> int:
    """This stage's share when `num_sweeps` are spread evenly over a schedule."""
    return (stage + 1) * num_sweeps // stages - stage * num_sweeps // stages
