"""The border of 4s rows and columns that completes an array of blocks: a small search of its own.

Let C, of order n = 4(s + 1), be the array of the blocks' sums over the cosets of K. A row of n signs is
*balanced* if its s + 1 entries for each block sum to zero. The border is two sets P and Q, each of 4s
orthogonal balanced rows, such that every entry of P·Cᵀ·Qᵀ is ±n.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.matrix.blocks import williamson_array

_NODES = 400  # in one try; trying the blocks in another order pays better than going on


class Border(NamedTuple):
    """P and Q, and the corner -P·Cᵀ·Qᵀ/n."""

    rows: Integers
    columns: Integers
    corner: Integers


def find_border(sums: Integers, rng: np.random.Generator) -> Border | None:
    """One short depth-first search, for the array `sums`, which is C. None does not mean that there is none."""
    size = len(sums)
    families = _families(size // 4, 4)
    units = _units(size // 4)
    if (units @ sums != sums @ units).any():
        families = _families(size // 4, 1)
    search = _Search(sums.astype(np.float32), families, rng)
    found = search.extend([[], []], [families[:, 0], families[:, 0]])
    if found is None:
        return None
    rows, columns = (np.concatenate(side).astype(np.int_) for side in found)
    return Border(rows, columns, -rows @ sums.T @ columns.T // size)


class _Search:
    """Each side keeps a list of the rows that still fit. The side with the shorter list is extended."""

    def __init__(self, sums: Floats, families: Floats, rng: np.random.Generator) -> None:
        self._size = len(sums)
        self._to_other_side = (sums.T, sums)
        self._units = _units(self._size // 4)[: families.shape[1]].astype(np.float32)
        self._wanted = (self._size - 4) // len(self._units)
        self._rng = rng
        self._nodes_left = _NODES

    def extend(self, chosen: list[list[Floats]], free: list[Floats]) -> list[list[Floats]] | None:
        needed = [self._wanted - len(side) for side in chosen]
        if not any(needed):
            return chosen
        side = min((0, 1), key=lambda each: len(free[each]) if needed[each] else np.inf)
        for row, rest in self._choices(free[side], needed[side], len(free[1 - side]) >= needed[1 - side]):
            family = row @ self._units
            more = list(chosen)
            more[side] = [*chosen[side], family]
            left = list(free)
            left[1 - side] = _where_all(
                np.abs(family @ self._to_other_side[side] @ free[1 - side].T) == self._size, free[1 - side]
            )
            if len(left[1 - side]) >= needed[1 - side]:
                left[side] = _where_all(family @ rest.T == 0, rest)
                if found := self.extend(more, left):
                    return found
        return None

    def _choices(self, rows: Floats, needed: int, is_open: bool) -> Iterator[tuple[Floats, Floats]]:
        """Each row in a random order, with those that have not yet failed."""
        if len(rows) > _NODES:
            for index in self._rng.integers(len(rows), size=2):
                if self._nodes_left > 0:
                    self._nodes_left -= 1
                    yield rows[index], rows
            return
        rows = self._rng.permutation(rows)
        for index in range(len(rows) - needed + 1):
            if self._nodes_left > 0:
                self._nodes_left -= 1
                yield rows[index], rows[index + 1 :]


def _where_all(tests: np.typing.NDArray[np.bool_], rows: Floats) -> Floats:
    return rows[tests.all(axis=0)]


@cache
def _units(cosets: int) -> Integers:
    """The quaternion units, acting on the four blocks. If they commute with C, rows come in families of four."""
    units = [williamson_array(list(unit[:, None])) for unit in np.eye(4, dtype=np.int_)]
    return np.array([np.kron(unit, np.eye(cosets, dtype=np.int_)) for unit in units])


@cache
def _families(cosets: int, size: int) -> Floats:
    """One balanced row from each family of that size, up to sign."""
    halves = [
        [-1 if place in minus else 1 for place in range(cosets)]
        for minus in combinations(range(cosets), cosets // 2)
    ]
    parts = np.array(halves, np.float32)
    # The halves are in order, so negation reverses their numbers.
    numbers = np.indices([len(parts)] * 4).reshape(4, -1)
    code = np.arange(numbers.shape[1])
    is_least = np.ones(len(code), bool)
    for unit in _units(1)[:size]:
        source = np.abs(unit).argmax(axis=0)
        moved = np.where(unit.sum(axis=0)[:, None] > 0, numbers[source], len(parts) - 1 - numbers[source])
        other = np.ravel_multi_index(tuple(moved), [len(parts)] * 4)
        is_least &= code <= np.minimum(other, len(code) - 1 - other)
    rows = parts[numbers.T[is_least]].reshape(-1, 4 * cosets)
    return np.broadcast_to(rows[:, None], (len(rows), size, 4 * cosets))
