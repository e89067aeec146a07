"""Growing orthogonal columns, with one tabu read on |Ax|² for each.

A read keeps the vector that clashes with the fewest columns, which is often not its lowest in energy.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, as_bits, load, store
from hadqubo.samplers.simd.rng import random_below, seed_rng
from hadqubo.samplers.simd.scalars import count_ones, stopped
from hadqubo.samplers.tabu.kernels.tabu_moves import TabuList, choose_flip, clear_tabu_list


class ColumnSet(NamedTuple):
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
    column_set: ColumnSet, tabu_list: TabuList, num_steps: int, seed: int, stop: Array, history: Array
) -> tuple[int, int]:
    """Go on until the set is complete, or until `history`, the columns held after each read, is.

    Each read's vector joins the set in place of the columns that it clashes with, unless one of those is
    fixed. Returns the reads made and the flips weighed.
    """
    zeros = np.zeros_like(tabu_list.delta_energy)
    vector = _Vector(zeros, zeros.copy(), zeros.copy())
    best = _Vector(vector.spins.copy(), vector.field, vector.products.copy())
    rng = np.empty(1, np.uint64)
    held = column_set.held
    seed_rng(rng, seed)
    reads = 0
    steps = 0
    idle = 0
    while reads < len(history) and held[0] < column_set.wanted and not stopped(stop):
        steps += _read(column_set, tabu_list, vector, best, num_steps, stop, rng)
        idle += 1
        if not best.products[: column_set.num_fixed].any():
            for column in range(held[0] - 1, column_set.num_fixed - 1, -1):
                if best.products[column]:
                    _remove(column_set, column, vector.spins)
            column_set.entries[:, held[0]] = best.spins[: tabu_list.size]
            _add_outer(column_set.gram, best.spins, 1)
            held[0] += 1
            idle = 0
        elif idle % column_set.patience == 0:
            for _ in range(min(column_set.drop, held[0] - column_set.num_fixed)):
                _remove(
                    column_set,
                    column_set.num_fixed + random_below(rng, held[0] - column_set.num_fixed),
                    vector.spins,
                )
        history[reads] = held[0]
        reads += 1
    return reads, steps * tabu_list.size


@inlined
def _read(
    column_set: ColumnSet,
    tabu_list: TabuList,
    vector: _Vector,
    best: _Vector,
    num_steps: int,
    stop: Array,
    rng: Array,
) -> int:
    """Walk from a random vector, leave the one with the fewest clashes in `best`, and return the steps."""
    spins, field, products = vector
    field.fill(0)
    products.fill(0)
    for row in range(tabu_list.size):
        spins[row] = 2 * random_below(rng, 2) - 1
        _add_row(column_set, vector, row, spins[row])
    clear_tabu_list(tabu_list)
    fewest = len(spins) + 1
    step = 0
    while True:
        clashes = len(spins)
        for first in range(0, len(spins), WIDTH):
            clashes -= count_ones(as_bits(load(products, first) == 0))
            store(tabu_list.delta_energy, first, -2 * load(spins, first) * load(field, first))
        if clashes < fewest and (not step or _is_orthogonal_to_fixed(column_set, products)):
            fewest = clashes if _is_orthogonal_to_fixed(column_set, products) else len(spins)
            for first in range(0, len(spins), WIDTH):
                store(best.spins, first, load(spins, first))
                store(best.products, first, load(products, first))
        if not fewest or step == num_steps or stopped(stop):
            return step
        row = choose_flip(tabu_list, step, -tabu_list.sentinel[0], rng)
        spins[row] = -spins[row]
        _add_row(column_set, vector, row, 2 * spins[row])
        step += 1


@inlined
def _is_orthogonal_to_fixed(column_set: ColumnSet, products: Array) -> bool:
    for column in range(column_set.num_fixed):  # noqa: SIM110  (Numba has no generators)
        if products[column]:
            return False
    return True


@inlined
def _add_row(column_set: ColumnSet, vector: _Vector, row: int, strength: int) -> None:
    start = row * len(vector.field)
    for first in range(0, len(vector.field), WIDTH):
        store(
            vector.field, first, load(vector.field, first) + strength * load(column_set.gram, start + first)
        )
        store(
            vector.products,
            first,
            load(vector.products, first) + strength * load(column_set.entries, start + first),
        )


@inlined
def _remove(column_set: ColumnSet, column: int, scratch: Array) -> None:
    """The last column takes its place."""
    column_set.held[0] -= 1
    for row in range(len(column_set.entries)):
        scratch[row] = column_set.entries[row, column]
        column_set.entries[row, column] = column_set.entries[row, column_set.held[0]]
        column_set.entries[row, column_set.held[0]] = 0
    _add_outer(column_set.gram, scratch, -1)


@inlined
def _add_outer(gram: Array, column: Array, sign: int) -> None:
    for row in range(len(gram)):
        start = row * len(column)
        for first in range(0, len(column), WIDTH):
            store(gram, start + first, load(gram, start + first) + sign * column[row] * load(column, first))
        gram[row, row] = 0
