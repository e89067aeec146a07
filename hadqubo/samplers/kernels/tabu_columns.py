"""Growing orthogonal columns, with one tabu read on |Ax|² for each.

The model's couplings are the Gram matrix AᵀA without its diagonal, kept up to date as columns come and go.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.kernels.chance import random_below, seeded
from hadqubo.samplers.kernels.jit import Array, inlined, kernel
from hadqubo.samplers.kernels.lanes import WIDTH, load, store
from hadqubo.samplers.kernels.scalars import stopped
from hadqubo.samplers.kernels.tabu_ising import Couplings, Point, descend
from hadqubo.samplers.kernels.tabu_moves import Memory, Walk


class Rack(NamedTuple):
    """Room for the wanted columns, a padded row each. The first `num_fixed` are never dropped."""

    columns: Array
    held: Array  # one entry: how many rows are in use
    num_fixed: int
    patience: int  # reads in a row that change nothing before `drop` columns go
    drop: int


@kernel
def grow(model: Couplings, memory: Memory, walk: Walk, rack: Rack, history: Array) -> tuple[int, int]:
    """Go on until the rack is full, or until `history`, the columns held after each read, is.

    Each read's best vector joins the rack in place of the columns that it clashes with, unless one of
    those is fixed. Returns the reads made and the flips weighed.
    """
    point, rng = Point(np.zeros_like(model.bias), np.zeros_like(model.bias)), np.empty(1, np.uint64)
    seeded(rng, walk.seed)
    order, found, held = memory.size, walk.states[0], rack.held
    reads, steps, idle = 0, 0, 0
    while reads < len(history) and held[0] < len(rack.columns) and not stopped(walk.stop):
        steps += descend(model, memory, walk, 0, point, -1.0 * held[0] * order, rng)[1]
        reads, idle = reads + 1, idle + 1
        if not _clashes(rack, found, 0, rack.num_fixed):
            for index in range(held[0] - 1, rack.num_fixed - 1, -1):
                if _clashes(rack, found, index, index + 1):
                    _remove(model, rack, index, order)
            for row in range(order):
                rack.columns[held[0], row] = found[row]
            _add_outer(model, rack.columns[held[0]], order, 1)
            held[0] += 1
            idle = 0
        elif idle % rack.patience == 0:
            for _ in range(min(rack.drop, held[0] - rack.num_fixed)):
                _remove(model, rack, rack.num_fixed + random_below(rng, held[0] - rack.num_fixed), order)
        history[reads - 1] = held[0]
    return reads, steps * order


@inlined
def _clashes(rack: Rack, vector: Array, start: int, end: int) -> bool:
    for index in range(start, end):
        product = 0
        for row in range(len(vector)):
            product += rack.columns[index, row] * vector[row]
        if product:
            return True
    return False


@inlined
def _remove(model: Couplings, rack: Rack, index: int, order: int) -> None:
    _add_outer(model, rack.columns[index], order, -1)
    rack.held[0] -= 1
    for row in range(order):
        rack.columns[index, row] = rack.columns[rack.held[0], row]


@inlined
def _add_outer(model: Couplings, column: Array, order: int, sign: int) -> None:
    for row in range(order):
        start = row * len(column)
        for first in range(0, len(column), WIDTH):
            store(
                model.values,
                start + first,
                load(model.values, start + first) + sign * column[row] * load(column, first),
            )
        model.values[start + row] = 0
