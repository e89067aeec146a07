"""Column growth by tabu search inside one kernel, so that no dimod object is made along the way."""

import math

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.stop import Stop
from hadqubo.samplers.native import sweeps_for
from hadqubo.samplers.simd.lanes import padded
from hadqubo.samplers.tabu.arrays import new_tabu_list
from hadqubo.samplers.tabu.kernels import tabu_columns
from hadqubo.samplers.tabu.sampler import read_tenure
from hadqubo.samplers.tiles import integer_type

_TENURE = 2
_STEPS_PER_CALL = 500_000  # a few hundredths of a second
_PATIENCE = 200  # fruitless reads in a row before columns are dropped
_DROP = 8  # how many are dropped then


class ColumnTabu:
    """The state of one growth, from `fixed` columns (held as rows) towards `wanted` in all."""

    def __init__(
        self, fixed: Integers, wanted: int, *, num_sweeps: int | None = None, tenure: int | None = None
    ) -> None:
        order = fixed.shape[1]
        rows = fixed.T.astype(np.float32)
        # A row of the Gram matrix has length √(k·m) ≤ m, so a field is at most m·√m.
        dtype = integer_type(2 * order * math.sqrt(order))
        entries, gram = np.zeros((2, order, padded(order)), dtype)
        entries[:, : len(fixed)] = rows
        gram[:, :order] = rows @ rows.T - len(fixed) * np.eye(order, dtype=np.float32)
        self._column_set = tabu_columns.ColumnSet(
            entries, gram, np.array([len(fixed)]), wanted, len(fixed), _PATIENCE, _DROP
        )
        self._tabu_list = new_tabu_list(order, entries.dtype, read_tenure(tenure, _TENURE))
        # Short reads win: the best length doubles with every 3.3 rows.
        best_length = 2 ** (min(order, 64) / 3.3)
        default_steps = int(min(max(best_length, 50), 100 * order))
        self._steps = sweeps_for(num_sweeps, default_steps)

    @property
    def columns(self) -> Integers:
        return self._column_set.entries.T[: self._column_set.held[0]].astype(np.int_)

    def advance(self, seed: int, stop: Stop, most_reads: int) -> tuple[Integers, int]:
        """Grow until the columns are complete, or for a few hundredths of a second.

        Returns the number of columns held after each read, and the flips weighed.
        """
        history = np.empty(min(1 + _STEPS_PER_CALL // max(self._steps, 50), most_reads), np.int64)
        reads, moves = tabu_columns.grow(
            self._column_set, self._tabu_list, self._steps, seed, stop.flag, history
        )
        return history[:reads], moves
