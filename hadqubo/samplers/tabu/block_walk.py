"""Filling the pools of the method ``match`` inside one kernel."""

import math

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.stop import Stop
from hadqubo.model.blocks import DenseBlock
from hadqubo.samplers.simd.lanes import WIDTH, padded
from hadqubo.samplers.tabu.kernels import tabu_blocks
from hadqubo.samplers.tabu.kernels.tabu_blocks import SETTLING_STEPS, BlockTables, Offers, Pace
from hadqubo.samplers.tabu.tenure import read_tenure

_TENURE = 1
_RESTART_STEPS = 2000
_MOST_FLAT_NEIGHBOURS = 3  # offers in a step
_ROUGH_DRIFT = 10  # ln of the factor by which the threshold can then rise, at one offer too few in each step
_SETTLING_OFFERS = 20  # the threshold follows the pace with a lag of about this many offers


class BlockWalk:
    """Tabu walks on one block, whose rows fit 16 bits. It can be pickled, and run in several threads at once."""

    def __init__(self, block: DenseBlock, *, tenure: int | None = None) -> None:
        num_rows, num_spins = block.linear.shape
        fields = -2 * (block.linear + block.couplings.sum(axis=2))
        values = np.zeros(padded(num_rows), np.int16)
        values[:num_rows] = block.evaluate(np.ones((1, num_spins), np.int8))
        pulls = _interleaved(-4 * block.couplings.swapaxes(0, 1))
        self._tables = BlockTables(
            values, _interleaved(fields[None])[0], pulls, num_spins, num_rows, block.num_exact
        )
        self._tenure = read_tenure(tenure, _TENURE)

    def run(self, num_steps: int, num_offers: int, seed: int, stop: Stop) -> tuple[Offers, int]:
        """Walk for so many steps, and offer about so many of the flattest neighbours met on the way.

        Returns:
            The offers, among which there can be repeats, and the number of flips weighed.
        """
        tables = self._tables
        room = 2 * num_offers + 64
        offers = Offers(
            np.empty((room, math.ceil(tables.num_spins / 64)), np.uint64),
            np.zeros((room, len(tables.values)), np.int16),
            np.empty(room, np.int32),
        )
        rate = num_offers / num_steps
        # The states under a threshold grow as its power of half the number of rows.
        gain = 2 / (max(tables.num_rows, 4) * min(_SETTLING_OFFERS, 1 + num_offers / 8) * max(rate, 1))
        spread = 8 if tables.num_spins > 20 else 3
        restart_steps = _RESTART_STEPS
        if rate > min(_MOST_FLAT_NEIGHBOURS, tables.num_spins / 2):
            # Asked for much of each neighbourhood, it meets new states only on its way down from random ones.
            restart_steps = math.ceil(tables.num_spins / 3)
            gain = max(gain, _ROUGH_DRIFT / num_steps)
        pace = Pace(num_steps + SETTLING_STEPS, rate, min(gain, 0.1), self._tenure, spread, restart_steps)
        count, steps = tabu_blocks.walk(tables, pace, offers, seed, stop.flag)
        return Offers(*(array[:count] for array in offers)), steps * tables.num_spins


def _interleaved(tables: Integers) -> Integers:
    """Tables by row and spin, each flattened in the kernel's order, and starting on a cache line."""
    count, num_rows, num_spins = tables.shape
    wide = np.zeros((count, num_rows + num_rows % 2, padded(num_spins)), np.int16)
    wide[:, :num_rows, :num_spins] = tables
    tiled = wide.reshape(count, -1, 2, padded(num_spins) // WIDTH, WIDTH).transpose(0, 3, 1, 4, 2)
    spare = np.empty(wide.size + 32, np.int16)
    start = -spare.ctypes.data % 64 // 2
    aligned = spare[start : start + wide.size].reshape(count, -1)
    aligned.reshape(tiled.shape)[:] = tiled
    return aligned
