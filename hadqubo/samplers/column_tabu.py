"""Column growth by tabu search inside one kernel, so that no dimod object is made along the way."""

import math

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.stop import Stop
from hadqubo.samplers.kernels import tabu_columns
from hadqubo.samplers.kernels.lanes import padded
from hadqubo.samplers.kernels.tabu_ising import Couplings
from hadqubo.samplers.kernels.tabu_moves import Walk
from hadqubo.samplers.native import sweeps_for
from hadqubo.samplers.tabu import read_tenure
from hadqubo.samplers.tiles import dense_tiles, integer_type, memory_for

_STEPS_PER_RUN = 500_000
_PATIENCE, _DROP = 200, 8


class ColumnTabu:
    """The state of one growth, from `fixed` columns (held as rows) towards `wanted` in all."""

    def __init__(
        self, fixed: Integers, wanted: int, *, num_sweeps: int | None = None, tenure: int | None = None
    ) -> None:
        order, gram = fixed.shape[1], fixed.T.astype(np.float32) @ fixed.astype(np.float32)
        np.fill_diagonal(gram, 0)
        # A row of AᵀA has length √(k·m) ≤ m, so a field is at most m·√m.
        dtype, room = integer_type(2 * order * math.sqrt(order)), (0, padded(order) - order)
        couplings = np.pad(gram.astype(dtype), ((0, 0), room)).ravel()
        self._model = Couplings(np.zeros(padded(order), dtype), couplings, *dense_tiles(order), 0.0, 2.0, 1.0)
        columns = np.ascontiguousarray(np.pad(fixed.astype(dtype), ((0, wanted - len(fixed)), room)))
        self._rack = tabu_columns.Rack(columns, np.array([len(fixed)]), len(fixed), _PATIENCE, _DROP)
        self._memory = memory_for(order, columns.dtype, read_tenure(tenure))
        # Short reads win: the best length doubles with every 3.5 rows.
        self._steps = sweeps_for(num_sweeps, int(np.clip(2 ** (min(order, 64) / 3.5), 50, 60 * order)))

    @property
    def columns(self) -> Integers:
        return self._rack.columns[: self._rack.held[0], : self._memory.size].astype(np.int_)

    def advance(self, seed: int, stop: Stop, most_reads: int) -> tuple[Integers, int]:
        """Grow until the columns are complete, or for a few hundredths of a second.

        Returns the number of columns held after each read, and the flips weighed.
        """
        walk = Walk(
            np.empty((1, self._memory.size), np.int8), 0, self._steps, np.empty((0, 0)), seed, stop.flag
        )
        history = np.empty(min(1 + _STEPS_PER_RUN // max(self._steps, 50), most_reads), np.int64)
        reads, moves = tabu_columns.grow(self._model, self._memory, walk, self._rack, history)
        return history[:reads], moves
