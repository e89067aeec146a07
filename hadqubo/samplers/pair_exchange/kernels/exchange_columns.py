"""Pair exchange within the balanced columns of a matrix of up to 64 rows.

With g = vᵢ·vⱼ/4, each pair of columns costs |g|. Exchanging the +1 in row p of a column with the -1 in
row q moves g by one for just those columns in which the two rows differ. Summed over them, the cost rises by

    (orthogonal columns that differ) + pull[q] - pull[p],

where pull[r] adds up the slope sign(g) of every column that has +1 in row r. With each row held as the bits
of a word, a proposal is one population count, whatever the order.

That cost lets the columns crystallise, but often with one of them a copy of another. So now and then a
sweep *mends* by the cost g², for which every column that differs counts, and the slope is 2g.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.pair_exchange.kernels.slots import AnnealRequest, Slots, assign_slots, exchange
from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, filled, load, store
from hadqubo.samplers.simd.rng import (
    random_below,
    random_fraction,
    rejects,
    seed_rng,
    sweeps_at,
)
from hadqubo.samplers.simd.scalars import count_ones, stopped

MAX_ORDER = 64
_HAZARD_UNIT = 2.0**50  # hazards are held in fixed point, where a subtraction takes one cycle
_CERTAIN = 64.0  # a hazard above any that `random_fraction` can call for


class ColumnShape(NamedTuple):
    """A column of ones, then `vectors` columns of spins, whose first `fixed_rows` entries are +1."""

    order: int
    vectors: int
    fixed_rows: int
    mending_period: int  # in Metropolis sweeps


class _BitMatrix(NamedTuple):
    """The balanced columns, three ways. A set bit, or a 1, stands for +1."""

    rows: Array
    columns: Array
    entries: Array  # by column, then row


@kernel
def anneal(shape: ColumnShape, slots: Slots, request: AnnealRequest) -> tuple[int, int]:
    """Leave in each row of ``request.states`` a solution, or the lowest state that ended a sweep.

    Returns the reads begun and the moves weighed. A Metropolis sweep proposes every exchange once.
    A sweep by threshold is m² steps of the paper's Algorithm 1. Between moves, `slots` and `matrix`
    hold the same matrix, and `cost` is its cost.
    """
    size = MAX_ORDER
    matrix = _BitMatrix(np.empty(size, np.int64), np.empty(size, np.int64), np.empty((size, size), np.int16))
    slope = np.empty(size, np.int16)
    pull = np.empty(size, np.int16)
    slot_rows = np.empty(size, np.int64)
    slot_pull = np.empty(size, np.int64)
    hazards = np.empty(2 * shape.order**2 + 1, np.int64)
    rng = np.empty(1, np.uint64)
    seed_rng(rng, request.seed)
    moves = 0
    for read, best in enumerate(request.states):
        assign_slots(slots, best, read < request.num_given, rng)
        _set_up(shape, matrix, best)
        cost = _total(shape, matrix, False)
        lowest = cost
        sweeps = 0
        for stage, level in enumerate(request.schedule):
            if not request.by_threshold and (stage == 0 or level != request.schedule[stage - 1]):
                _tabulate(hazards, level)
            for _ in range(sweeps_at(stage, len(request.schedule), request.num_sweeps)):
                if request.by_threshold:
                    cost, steps = _threshold_sweep(shape, slots, matrix, cost, level, rng)
                else:
                    sweeps += 1
                    mends = sweeps % shape.mending_period == 0
                    scratch = (slope, pull, slot_rows, slot_pull)
                    cost = _total(shape, matrix, True) if mends else cost
                    cost, steps = _metropolis_sweep(shape, slots, matrix, cost, mends, hazards, scratch, rng)
                    cost = _total(shape, matrix, False) if mends else cost
                moves += steps
                if cost < lowest:
                    lowest = cost
                    for slot in range(len(best)):
                        best[slots.spin[slot]] = slots.sign[slot]
                if stopped(request.stop):
                    return read + 1, moves
                if not cost:
                    break
            if len(request.trace):
                # Eq. 6 counts each product twice, and in its own units.
                request.trace[read, stage] = 8 * cost if request.by_threshold else _total(shape, matrix, True)
            if not cost:
                break
        if stopped(request.stop):  # a read of no sweeps never reaches the check above
            return read + 1, moves
    return len(request.states), moves


@inlined
def _metropolis_sweep(
    shape: ColumnShape,
    slots: Slots,
    matrix: _BitMatrix,
    cost: int,
    squared: bool,
    hazards: Array,
    scratch: tuple[Array, ...],
    rng: Array,
) -> tuple[int, int]:
    """Propose each exchange in turn.

    In place of a random number per proposal, each uses up its hazard from one exponential
    allowance, and the one that exhausts it is accepted. The odds are exactly those of Metropolis.
    """
    _, _, rows, pull = scratch
    height = shape.order - shape.fixed_rows
    ones = height - shape.order // 2
    zero_index = len(hazards) // 2
    allowance = _draw_allowance(rng)
    moves = 0
    for column in range(shape.vectors if cost else 0):
        _weigh_rows(shape, slots, matrix, column, squared, scratch)
        for p in range(ones):
            q = ones
            while True:
                row = rows[p]
                base = zero_index - pull[p]
                while q < height:
                    delta_cost = count_ones(row ^ rows[np.uint64(q)]) + pull[np.uint64(q)]
                    allowance -= hazards[np.uint64(base + delta_cost)]
                    if allowance < 0:
                        break
                    q += 1
                if q == height:
                    break
                cost += delta_cost - pull[p]
                _swap(shape, slots, matrix, column, p, q)
                q += 1
                if not cost:
                    return 0, moves + p * (height - ones) + q - ones
                _weigh_rows(shape, slots, matrix, column, squared, scratch)
                allowance = _draw_allowance(rng)
        moves += ones * (height - ones)
    return cost, moves


@inlined
def _weigh_rows(
    shape: ColumnShape,
    slots: Slots,
    matrix: _BitMatrix,
    column: int,
    squared: bool,
    scratch: tuple[Array, ...],
) -> None:
    """List each slot's row and pull for `column`. A row keeps the bits of just those columns that count."""
    slope, pull, slot_rows, slot_pull = scratch
    counted = 0
    for other in range(shape.vectors):
        product = _product(shape, matrix.columns[column], matrix.columns[other])
        counted |= (squared | (product == 0)) << other
        slope[other] = 2 * product if squared else (product > 0) - (product < 0)
    slope[column] = 0
    for row in range(0, shape.order, WIDTH):
        total = filled(pull, 0)
        for other in range(shape.vectors):
            total += slope[other] * load(matrix.entries, other * MAX_ORDER + row)
        store(pull, row, total)
    for slot in range(shape.order - shape.fixed_rows):
        row = _row_in(shape, slots, column, slot)
        slot_rows[slot] = matrix.rows[np.uint64(row)] & counted & ~(1 << column)
        slot_pull[slot] = pull[np.uint64(row)]


@inlined
def _threshold_sweep(
    shape: ColumnShape, slots: Slots, matrix: _BitMatrix, cost: int, threshold: float, rng: Array
) -> tuple[int, int]:
    """Algorithm 1: a random pair in a random column, judged by Eq. 6 against the threshold."""
    height = shape.order - shape.fixed_rows
    ones = height - shape.order // 2
    for step in range(shape.order**2):
        if not cost:
            return 0, step
        column = random_below(rng, shape.vectors)
        p = random_below(rng, ones)
        q = ones + random_below(rng, height - ones)
        old = matrix.columns[column]
        new = old ^ (1 << _row_in(shape, slots, column, p)) ^ (1 << _row_in(shape, slots, column, q))
        delta_cost = 1  # the sum below also meets the old column, whose product falls by one
        for other in matrix.columns[: shape.vectors]:
            delta_cost += abs(_product(shape, new, other)) - abs(_product(shape, old, other))
        if not rejects(delta_cost, threshold, True, random_fraction(rng)):
            cost += delta_cost
            _swap(shape, slots, matrix, column, p, q)
    return cost, shape.order**2


@inlined
def _product(shape: ColumnShape, left: int, right: int) -> int:
    """A quarter of the inner product of two balanced columns."""
    return int(count_ones(left & right) - (shape.order >> 2))


@inlined
def _row_in(shape: ColumnShape, slots: Slots, column: int, slot: int) -> int:
    first = column * (shape.order - shape.fixed_rows)
    return int(slots.spin[np.uint64(first + slot)] - first + shape.fixed_rows)


@inlined
def _swap(shape: ColumnShape, slots: Slots, matrix: _BitMatrix, column: int, p: int, q: int) -> None:
    _toggle(matrix, _row_in(shape, slots, column, p), column)
    _toggle(matrix, _row_in(shape, slots, column, q), column)
    first = column * (shape.order - shape.fixed_rows)
    exchange(slots, first + p, first + q)


@inlined
def _toggle(matrix: _BitMatrix, row: int, column: int) -> None:
    matrix.rows[row] ^= 1 << column
    matrix.columns[column] ^= 1 << row
    matrix.entries[column, row] ^= 1


@inlined
def _set_up(shape: ColumnShape, matrix: _BitMatrix, state: Array) -> None:
    matrix.rows.fill(0)
    matrix.columns.fill(0)
    matrix.entries.fill(0)
    height = shape.order - shape.fixed_rows
    for column in range(shape.vectors):
        for row in range(shape.order):
            if row < shape.fixed_rows or state[column * height + row - shape.fixed_rows] > 0:
                _toggle(matrix, row, column)


@inlined
def _total(shape: ColumnShape, matrix: _BitMatrix, squared: bool) -> int:
    total = 0
    for column in range(shape.vectors):
        for other in range(column):
            product = _product(shape, matrix.columns[column], matrix.columns[other])
            total += product**2 if squared else abs(product)
    return total


@inlined
def _tabulate(hazards: Array, beta: float) -> None:
    """-ln(probability of rejection) for each change in cost, with a change of 0 in the middle."""
    zero_index = len(hazards) // 2
    hazards[: zero_index + 1].fill(np.int64(_CERTAIN * _HAZARD_UNIT))
    hazards[zero_index + 1 :].fill(0)
    for delta_cost in range(1, zero_index + 1):
        hazards[zero_index + delta_cost] = (
            min(-np.log1p(-np.exp(-beta * delta_cost)), _CERTAIN) * _HAZARD_UNIT
        )
        if not hazards[zero_index + delta_cost]:
            break


@inlined
def _draw_allowance(rng: Array) -> int:
    return int(-np.log(random_fraction(rng)) * _HAZARD_UNIT)
