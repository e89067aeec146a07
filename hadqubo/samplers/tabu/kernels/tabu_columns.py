"""Growing orthogonal columns, with one tabu read on |Ax|² for each.

A read keeps the vector that clashes with the fewest columns, which is often not its lowest in energy.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, as_bits, load, store
from hadqubo.samplers.simd.rng import random_below, seeded
from hadqubo.samplers.simd.scalars import count_ones, stopped
from hadqubo.samplers.tabu.kernels.tabu_moves import Memory, choose, forget


class Rack(NamedTuple):
    """The columns so far. Both matrices have a padded row for each row of the Hadamard matrix."""

    entries: Array  # the columns in use, and then zeros
    gram: Array  # the products of those rows, with a diagonal of 0: the couplings of |Ax|²
    held: Array  # one entry: how many columns are in use
    wanted: int
    num_fixed: int  # the first columns, which are never dropped
    patience: int  # reads in a row that change nothing before `drop` columns go
    drop: int


class _Vector(NamedTuple):
    spins: Array
    field: Array  # gram · spins
    products: Array  # with each column


@kernel
def grow(
    rack: Rack, memory: Memory, num_steps: int, seed: int, stop: Array, history: Array
) -> tuple[int, int]:
    """Go on until the rack is full, or until `history`, the columns held after each read, is.

    Each read's vector joins the rack in place of the columns that it clashes with, unless one of those is
    fixed. Returns the reads made and the flips weighed.
    """
    vector = _Vector(np.zeros_like(memory.rise), np.zeros_like(memory.rise), np.zeros_like(memory.rise))
    best = _Vector(vector.spins.copy(), vector.field, vector.products.copy())
    rng = np.empty(1, np.uint64)
    held = rack.held
    seeded(rng, seed)
    reads = 0
    steps = 0
    idle = 0
    while reads < len(history) and held[0] < rack.wanted and not stopped(stop):
        steps += _read(rack, memory, vector, best, num_steps, stop, rng)
        idle += 1
        if not best.products[: rack.num_fixed].any():
            for column in range(held[0] - 1, rack.num_fixed - 1, -1):
                if best.products[column]:
                    _remove(rack, column, vector.spins)
            rack.entries[:, held[0]] = best.spins[: memory.size]
            _add_outer(rack.gram, best.spins, 1)
            held[0] += 1
            idle = 0
        elif idle % rack.patience == 0:
            for _ in range(min(rack.drop, held[0] - rack.num_fixed)):
                _remove(rack, rack.num_fixed + random_below(rng, held[0] - rack.num_fixed), vector.spins)
        history[reads] = held[0]
        reads += 1
    return reads, steps * memory.size


@inlined
def _read(
    rack: Rack, memory: Memory, vector: _Vector, best: _Vector, num_steps: int, stop: Array, rng: Array
) -> int:
    """Walk from a random vector, leave the one with the fewest clashes in `best`, and return the steps."""
    spins, field, products = vector
    field.fill(0)
    products.fill(0)
    for row in range(memory.size):
        spins[row] = 2 * random_below(rng, 2) - 1
        _pull(rack, vector, row, spins[row])
    forget(memory)
    fewest = len(spins) + 1
    step = 0
    while True:
        clashes = len(spins)
        for first in range(0, len(spins), WIDTH):
            clashes -= count_ones(as_bits(load(products, first) == 0))
            store(memory.rise, first, -2 * load(spins, first) * load(field, first))
        if clashes < fewest and (not step or _suits_the_fixed(rack, products)):
            fewest = clashes if _suits_the_fixed(rack, products) else len(spins)
            for first in range(0, len(spins), WIDTH):
                store(best.spins, first, load(spins, first))
                store(best.products, first, load(products, first))
        if not fewest or step == num_steps or stopped(stop):
            return step
        row = choose(memory, step, -memory.never[0], rng)
        spins[row] = -spins[row]
        _pull(rack, vector, row, 2 * spins[row])
        step += 1


@inlined
def _suits_the_fixed(rack: Rack, products: Array) -> bool:
    for column in range(rack.num_fixed):  # noqa: SIM110  (Numba has no generators)
        if products[column]:
            return False
    return True


@inlined
def _pull(rack: Rack, vector: _Vector, row: int, strength: int) -> None:
    start = row * len(vector.field)
    for first in range(0, len(vector.field), WIDTH):
        store(vector.field, first, load(vector.field, first) + strength * load(rack.gram, start + first))
        store(
            vector.products,
            first,
            load(vector.products, first) + strength * load(rack.entries, start + first),
        )


@inlined
def _remove(rack: Rack, column: int, scratch: Array) -> None:
    """The last column takes its place."""
    rack.held[0] -= 1
    for row in range(len(rack.entries)):
        scratch[row] = rack.entries[row, column]
        rack.entries[row, column] = rack.entries[row, rack.held[0]]
        rack.entries[row, rack.held[0]] = 0
    _add_outer(rack.gram, scratch, -1)


@inlined
def _add_outer(gram: Array, column: Array, sign: int) -> None:
    for row in range(len(gram)):
        start = row * len(column)
        for first in range(0, len(column), WIDTH):
            store(gram, start + first, load(gram, start + first) + sign * column[row] * load(column, first))
        gram[row, row] = 0
