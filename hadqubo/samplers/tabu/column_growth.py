"""Column growth by tabu search inside one kernel, so that no dimod object is made along the way."""

import math

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.stop import Stop
from hadqubo.samplers.native import sweeps_for
from hadqubo.samplers.simd.lanes import padded
from hadqubo.samplers.tabu.arrays import memory_for
from hadqubo.samplers.tabu.kernels import tabu_columns
from hadqubo.samplers.tabu.tenure import read_tenure
from hadqubo.samplers.tiles import integer_type

_TENURE = 2
_STEPS_PER_RUN = 500_000
_PATIENCE = 200
_DROP = 8


class ColumnTabu:
    """The state of one growth, from `fixed` columns (held as rows) towards `wanted` in all."""

    def __init__(
        self, fixed: Integers, wanted: int, *, num_sweeps: int | None = None, tenure: int | None = None
    ) -> None:
        order = fixed.shape[1]
        rows = fixed.T.astype(np.float32)
        # A row of the Gram matrix has length √(k·m) ≤ m, so a field is at most m·√m.
        entries, gram = np.zeros((2, order, padded(order)), integer_type(2 * order * math.sqrt(order)))
        entries[:, : len(fixed)] = rows
        gram[:, :order] = rows @ rows.T - len(fixed) * np.eye(order, dtype=np.float32)
        self._rack = tabu_columns.Rack(
            entries, gram, np.array([len(fixed)]), wanted, len(fixed), _PATIENCE, _DROP
        )
        self._memory = memory_for(order, entries.dtype, read_tenure(tenure, _TENURE))
        # Short reads win: the best length doubles with every 3.3 rows.
        self._steps = sweeps_for(num_sweeps, int(min(max(2 ** (min(order, 64) / 3.3), 50), 100 * order)))

    @property
    def columns(self) -> Integers:
        return self._rack.entries.T[: self._rack.held[0]].astype(np.int_)

    def advance(self, seed: int, stop: Stop, most_reads: int) -> tuple[Integers, int]:
        """Grow until the columns are complete, or for a few hundredths of a second.

        Returns the number of columns held after each read, and the flips weighed.
        """
        history = np.empty(min(1 + _STEPS_PER_RUN // max(self._steps, 50), most_reads), np.int64)
        reads, moves = tabu_columns.grow(self._rack, self._memory, self._steps, seed, stop.flag, history)
        return history[:reads], moves
