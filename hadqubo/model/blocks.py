"""Blocks: sets of spins that share no product, so that each adds its own part to every residual."""

from collections.abc import Iterable

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.model.symbols import FIRST_SPIN, Symbols
from hadqubo.model.system import ResidualSystem

MOST_BLOCKS = 4


def blocks_of(system: ResidualSystem, sequences: Iterable[Symbols] = ()) -> list[Integers]:
    """Split the spins into at most four blocks.

    Args:
        system: The spins and their conditions.
        sequences: Where these are such blocks already, they are the answer.

    Returns:
        The spins of each block, in order. There is one block if products tie all the spins together.
    """
    block_of = np.full(FIRST_SPIN + system.num_spins, -1)
    for number, symbols in enumerate(sequences):
        block_of[np.abs(symbols)] = number
    block_of = block_of[FIRST_SPIN:]
    lower, higher = system.sharing
    if (block_of < 0).any() or len(set(block_of.tolist())) < 2 or (block_of[lower] != block_of[higher]).any():
        block_of = _components(system.num_spins, lower, higher)
    parts: list[Integers] = [np.flatnonzero(block_of == number) for number in np.unique(block_of)]
    if len(parts) <= MOST_BLOCKS:
        return parts
    blocks = [parts[0][:0]] * MOST_BLOCKS
    for part in sorted(parts, key=len, reverse=True):
        smallest = min(range(MOST_BLOCKS), key=lambda number: len(blocks[number]))
        blocks[smallest] = np.union1d(blocks[smallest], part)
    return blocks


def _components(count: int, lower: Integers, higher: Integers) -> Integers:
    from scipy.sparse import coo_array, csgraph  # slow to import, and our own formulations never need it

    graph = coo_array((np.ones(len(lower), bool), (lower, higher)), shape=(count, count))
    component_of: Integers = csgraph.connected_components(graph, directed=False)[1]
    return component_of


class DenseBlock:
    """One block's part of some conditions: row c is ``constant[c] + linear[c] @ s + s @ couplings[c] @ s / 2``.

    Attributes:
        constant, linear: As above.
        couplings: Symmetric in the two spins, with a zero diagonal.
        num_exact: The last so many rows involve no other block, and must be zero. The others should be small.
    """

    def __init__(self, constant: Integers, linear: Integers, couplings: Integers, num_exact: int) -> None:
        self.constant = constant
        self.linear = linear
        self.couplings = couplings
        self.num_exact = num_exact

    @property
    def num_spins(self) -> int:
        """The spins of this block alone."""
        return int(self.linear.shape[1])

    def evaluate(self, states: Integers) -> Integers:
        """The value of each row at each state. Doubles hold these sums exactly, and BLAS is quick with them."""
        spins = states.astype(np.float64)
        fields = spins @ self.couplings.reshape(-1, self.num_spins).T.astype(np.float64)
        by_row = fields.reshape(len(spins), *self.linear.shape) / 2 + self.linear
        values: Integers = self.constant + (by_row @ spins[:, :, None])[:, :, 0].astype(np.int64)
        return values
