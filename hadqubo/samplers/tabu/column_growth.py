"""Column growth by tabu search inside one kernel, so that no dimod object is made along the way."""

import math

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.stop import Stop
from hadqubo.samplers.native import sweeps_for
from hadqubo.samplers.simd.lanes import padded
from hadqubo.samplers.tabu.arrays import new_tabu_list
from hadqubo.samplers.tabu.kernels import tabu_columns
from hadqubo.samplers.tabu.tenure import read_tenure
from hadqubo.samplers.tiles import integer_type

_TENURE = 2
_STEPS_PER_CALL = 500_000  # a few hundredths of a second
_PATIENCE = 200  # fruitless reads in a row before columns are dropped
_DROP = 8  # how many are dropped then


class ColumnTabu:
    """A set of orthogonal columns that grows by one tabu read at a time.

    Each read looks for a vector orthogonal to the columns held. Its best one joins them, in place of
    any that it is not orthogonal to.

    Args:
        fixed: Orthogonal columns that are never dropped, each held as a row. Its width is the order.
        wanted: How many columns to reach, the fixed ones included.
        num_sweeps: Steps in a read. By default, set from the order.
        tenure: A flipped entry rests for this many steps plus a random 0 to 7. By default 2.

    Raises:
        InputError: If `num_sweeps` or `tenure` is out of range.

    >>> growth = ColumnTabu(np.ones((1, 4), int), wanted=4)
    >>> history, moves = growth.advance(seed=1, stop=Stop(), most_reads=100)
    >>> (growth.columns @ growth.columns.T == 4 * np.eye(4)).all().item()
    True
    """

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
        """A copy of the columns held now, each as a row, with the fixed ones first."""
        return self._column_set.entries.T[: self._column_set.held[0]].astype(np.int_)

    def advance(self, seed: int, stop: Stop, most_reads: int) -> tuple[Integers, int]:
        """Grow until the columns are complete, or for a few hundredths of a second.

        Args:
            seed: Fixes this call's reads. Give each call a new one.
            stop: Ends the call early when another thread sets it.
            most_reads: The most reads to make.

        Returns:
            The number of columns held after each read, and the flips weighed.
        """
        history = np.empty(min(1 + _STEPS_PER_CALL // max(self._steps, 50), most_reads), np.int64)
        reads, moves = tabu_columns.grow(
            self._column_set, self._tabu_list, self._steps, seed, stop.flag, history
        )
        return history[:reads], moves
