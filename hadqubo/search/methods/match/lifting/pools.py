"""The pool of one block at one stage: flat candidates that keep the block's earlier sums."""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import mul

import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.samplers.simd.lanes import padded
from hadqubo.samplers.simd.spectra import Choices
from hadqubo.search.methods.match.join import fixed_coefficients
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
        is_complete: Whether no possible one was left out.
        is_saturated: Whether a larger size would add little.
        size: The size that was asked for.
        trials: The candidates weighed.
        vectors: A row for each candidate kept: its autocorrelations, less `origin`.
        gains: The logarithm of the number of blocks that each stands for, but for a constant.
    """

    def __init__(
        self,
        cells: Sequence[Options],
        equations: Equations,
        centres: Floats,
        size: int,
        sampler: SeededSampler,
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
            centres.astype(np.float32),
            (FLATNESS * equations.weights).astype(np.float32),
        )
        candidates = math.prod(counts)
        self.size = size
        self.entropy = math.log2(candidates)
        self.is_complete = False
        self.is_annealed = candidates > _ENUMERATION_BONUS * TRIALS_PER_ENTRY * size
        offers = np.empty((min(candidates + 1, 2 * size), len(counts)), np.int32)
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
            found, self.is_complete = kernels.enumerate_flat(
                choices, num_inner, size / candidates, offers, sampler.next_seed(), sampler.stop.flag
            )
        self.origin: Floats = equations.vector(first_waves.sum(axis=0)) % 1
        self._keep_distinct(choices, offers[:found], equations)

    @property
    def nbytes(self) -> int:
        """The memory that it keeps."""
        return self._offers.nbytes + self.vectors.nbytes + self.gains.nbytes + self._states.nbytes + 1000

    def states(self, entry: int) -> tuple[int, ...]:
        """The state of each cell in one candidate."""
        states = list(self._fixed_states)
        for cell, state in zip(self._open, self._states[self._offers[entry]].tolist(), strict=True):
            states[cell] = state
        return tuple(states)

    def _keep_distinct(self, choices: Choices, offers: Integers, equations: Equations) -> None:
        count = len(self.origin)
        lags = np.zeros((count + 1, padded(count)), np.float32)
        lags[:count, :count] = equations.lags
        lags[count, :count] = self.origin
        vectors = np.empty((len(offers), count), np.int16)
        gains = np.empty(len(offers), np.float32)
        kept = kernels.distinct_vectors(
            choices, offers, lags[:count], lags[count], fixed_coefficients(count), vectors, gains
        )
        self._offers: Integers = offers[:kept].copy()
        self.vectors: Integers = vectors[:kept].copy()
        self.gains: Floats = gains[:kept].copy()
        self.is_saturated = self.is_complete or 4 * len(offers) < self.size
