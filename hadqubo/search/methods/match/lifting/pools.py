"""The pool of one block at one stage: flat candidates that keep the block's earlier sums."""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import mul

import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.samplers.simd.lanes import padded
from hadqubo.samplers.simd.spectra import Choices
from hadqubo.search.methods.match.join import hash_coefficients
from hadqubo.search.methods.match.kernels import options as kernels
from hadqubo.search.methods.match.lifting.cells import Options
from hadqubo.search.methods.match.lifting.equations import Equations
from hadqubo.search.sampling.seeded import SeededSampler

FLATNESS = 20.0
"""The weight of a flat spectrum, against the logarithm of the number of blocks that a candidate stands for."""

TRIALS_PER_ENTRY = 48
_ENUMERATION_BONUS = 3  # weighing all is preferred up to this many times a walk's trials
_INNER_CANDIDATES = 200
_FEWEST_STEPS = 50


class StagePool:
    """One candidate for each distinct vector, among about the flattest `size`.

    Attributes:
        entropy: log₂ of the number of all the candidates.
        is_annealed: Whether the sampler found them. Otherwise all were weighed.
        is_complete: Whether none was left out.
        trials: The candidates weighed.
        vectors: A row for each candidate kept: its autocorrelations, less `origin`.
        gains: The logarithm of the number of blocks that each stands for, but for a constant.
    """

    def __init__(
        self, cells: Sequence[Options], equations: Equations, size: int, sampler: SeededSampler
    ) -> None:
        self._fixed_states = [int(each.states[0]) for each in cells]
        self._open = sorted(
            (cell for cell, each in enumerate(cells) if len(each.states) > 1),
            key=lambda cell: -len(cells[cell].states),
        ) or [0]
        open_cells = [cells[cell] for cell in self._open]
        self._states = np.concatenate([each.states for each in open_cells])
        counts = [len(each.states) for each in open_cells]
        first_waves = np.array([each.waves[0] for each in cells], np.float64)
        choices = Choices(
            (first_waves.sum(axis=0) - first_waves[self._open].sum(axis=0)).astype(np.float32),
            np.concatenate([each.waves for each in open_cells]),
            np.concatenate([each.gains for each in open_cells]),
            np.array([0, *accumulate(counts)]),
            len(equations.lags),
            FLATNESS,
        )
        candidates = math.prod(counts)
        self.entropy = math.log2(candidates)
        self.is_complete = candidates <= size
        self.is_annealed = candidates > _ENUMERATION_BONUS * TRIALS_PER_ENTRY * size
        offers = np.empty((min(candidates, 2 * size), len(counts)), np.int32)
        if self.is_annealed:
            steps = max(TRIALS_PER_ENTRY * size // sum(counts), _FEWEST_STEPS)
            self.trials = steps * sum(counts)
            found = sampler.adapter.sampler.walk_options(
                choices, steps, size, offers, sampler.next_seed(), sampler.stop
            )
            sampler.record(sum(counts), found, self.trials)
        else:
            self.trials = candidates
            num_inner = 1 + sum(product < _INNER_CANDIDATES for product in accumulate(counts[:-1], mul))
            found = kernels.enumerate_flat(
                choices, num_inner, size / candidates, offers, sampler.next_seed(), sampler.stop.flag
            )
        self.origin: Floats = equations.vector(first_waves.sum(axis=0)) % 1
        self._offers, self.vectors, self.gains = _distinct(choices, offers[:found], equations, self.origin)

    def states(self, entry: int) -> tuple[int, ...]:
        """The state of each cell in one candidate."""
        states = list(self._fixed_states)
        for cell, state in zip(self._open, self._states[self._offers[entry]].tolist(), strict=True):
            states[cell] = state
        return tuple(states)


_COEFFICIENTS = hash_coefficients(1024, np.random.default_rng(0))


def _distinct(
    choices: Choices, offers: Integers, equations: Equations, origin: Floats
) -> tuple[Integers, Integers, Floats]:
    count = len(origin)
    lags_and_origin = np.zeros((count + 1, padded(count)), np.float32)
    lags_and_origin[:count, :count] = equations.lags
    lags_and_origin[count, :count] = origin
    vectors = np.empty((len(offers), count), np.int16)
    gains = np.empty(len(offers), np.float32)
    kept = kernels.distinct_vectors(
        choices, offers, lags_and_origin[:count], lags_and_origin[count], _COEFFICIENTS, vectors, gains
    )
    return offers[:kept], vectors[:kept], gains[:kept]
