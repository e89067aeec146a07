"""The flattest states of one block met so far."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Integers, Spins
from hadqubo.search.methods.match.join import VectorList, fixed_coefficients
from hadqubo.search.methods.match.kernels import sorting
from hadqubo.search.methods.match.splitting import Block

_RESERVE = 1.3  # times the size of the list, so that the next and larger one has a start


class States(NamedTuple):
    """States of a block, a row for each.

    Attributes:
        bits: 64 spins to a word; a set bit is -1.
        vectors: What each adds to the conditions that the blocks share.
        energies: The sum of the squared rows of the block's table.
        classes: A hash that is the same for all the images of a vector.
    """

    bits: Integers
    vectors: Integers
    energies: Integers
    classes: Integers

    @classmethod
    def of(cls, block: Block, bits: Integers, values: Integers, energies: Integers) -> States:
        """From the values of the rows of the block's table."""
        shared = len(block.origin)
        quotients = (values[:, :shared] - block.origin.astype(np.float32)) / block.step.astype(np.float32)
        vectors = quotients.astype(np.int16)
        return cls(
            bits,
            vectors,
            energies,
            sorting.class_hashes(vectors, block.row_images, fixed_coefficients(shared)),
        )

    def at(self, rows: Integers) -> States:
        """Just those rows."""
        return States(*(array.take(rows, axis=0) for array in self))


class Pool:
    """One state for each vector, up to images, with the flattest first.

    Attributes:
        block: Whose states they are.
        novelty: The share of the last offers that were new to it.
    """

    def __init__(self, block: Block) -> None:
        self.block = block
        self.novelty = 1.0
        self._states: States | None = None

    def __len__(self) -> int:
        return len(self._states.energies) if self._states else 0

    @property
    def bytes_per_state(self) -> int:
        """What one state takes while it is kept."""
        return 2 * len(self.block.origin) + self.block.table.num_spins // 8 + 20

    def add(self, offers: Sequence[States], list_size: int) -> None:
        """Take in offers, and keep enough of the flattest for a list of so many vectors."""
        before = len(self)
        parts = [self._states, *offers] if self._states else offers
        merged = States(*map(np.concatenate, zip(*parts, strict=True)))
        by_class = _indirect_sort(merged.classes)
        distinct = by_class[np.diff(merged.classes[by_class], prepend=~merged.classes[by_class[:1]]) != 0]
        self.novelty = (len(distinct) - before + 1) / (len(merged.classes) - before + 1)
        flattest_first = distinct[_indirect_sort(merged.energies[distinct].astype(np.int64) << 31)]
        self._states = merged.at(flattest_first[: int(_RESERVE * list_size) + 1])

    def vectors_for(self, entries: float) -> int:
        """How many states give a list of so many entries, with their images."""
        return math.ceil(entries / len(self.block.row_images))

    def listed(self, size: int) -> VectorList:
        """The flattest so many vectors, with their images."""
        assert self._states
        return VectorList(self._states.vectors[:size], self.block.row_images)

    def spins(self, entry: int) -> Spins:
        """The state behind an entry of such a list."""
        assert self._states
        state, image = divmod(entry, len(self.block.row_images))
        bits = np.unpackbits(self._states.bits[state].astype("<u8").view(np.uint8), bitorder="little")
        move = self.block.spin_images[image]
        spins: Spins = np.sign(move) * (1 - 2 * bits.astype(np.int8))[np.abs(move) - 1]
        return spins


def _indirect_sort(words: Integers) -> Integers:
    """A stable `argsort` that ignores the words' lowest bits. It keeps positions there, and is far quicker."""
    mask = (1 << len(words).bit_length()) - 1
    positions: Integers = np.sort(words & ~mask | np.arange(len(words))) & mask
    return positions


def packed(states: Spins) -> Integers:
    """Rows of spins as the `bits` of `States`."""
    is_minus = np.zeros((len(states), -(-states.shape[1] // 64) * 64), bool)
    is_minus[:, : states.shape[1]] = states < 0
    return np.packbits(is_minus, axis=1, bitorder="little").view("<u8")
