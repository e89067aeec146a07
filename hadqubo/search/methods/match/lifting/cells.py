"""Cells: the spins over one orbit of a lift's base. Every sum of every stage lies within one cell.

A *state* of a cell is a number whose set bits are its spins that are -1. At a stage, the states that agree
with the earlier stages fall into *options*, one for each set of sums. Any one of its states stands for an
option. Its *gain* is the logarithm of how many it has, since those are what the later stages choose from.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Floats, Integers, Spins
from hadqubo.formulations.groups import Quotient, Structure
from hadqubo.search.methods.match.lifting.equations import Equations


class Options(NamedTuple):
    """Of one cell at one stage: a state, a wave and a gain for each."""

    states: Integers
    waves: Floats
    gains: Floats


class Cell:
    """Works out options when they are first wanted, and keeps them.

    Attributes:
        spins: Its spins, by their number in a block.
        nbytes: The memory that it keeps.
    """

    def __init__(self, spins: Integers, tags: Sequence[Integers], equations: Sequence[Equations]) -> None:
        self.spins = spins
        self._tags = [each[spins] for each in tags]
        self._waves = [each.waves[spins].astype(np.float32) for each in equations]
        self.forget()

    def forget(self) -> None:
        """Free what it keeps."""
        self._hashes: dict[int, Integers] = {}
        self._options: dict[tuple[int, int], Options] = {}
        self.nbytes = 0

    def options(self, stage: int, parent: int) -> Options:
        """Those that have the same sums as the state `parent` at all earlier stages."""
        if (stage, parent) not in self._options:
            earlier = self._hashes_at(stage - 1)
            states = np.flatnonzero(earlier == earlier[parent])
            _, first, counts = np.unique(
                self._hashes_at(stage)[states], return_index=True, return_counts=True
            )
            waves = self.values(states[first]).astype(np.float32) @ self._waves[stage]
            self._options[stage, parent] = Options(states[first], waves, np.log(counts, dtype=np.float32))
            self.nbytes += waves.nbytes + 12 * len(first) + 500
        return self._options[stage, parent]

    def values(self, states: Integers) -> Spins:
        """A row of spins for each state."""
        bits = np.unpackbits(states.astype("<u4")[:, None].view(np.uint8), 1, len(self.spins), "little")
        return 1 - 2 * bits.view(np.int8)

    def _hashes_at(self, stage: int) -> Integers:
        """For every state, a hash of its sums at all the stages up to this one."""
        if stage not in self._hashes:
            hashes = np.zeros(1 << len(self.spins), np.int64)
            for bit, tag in enumerate(self._tags[stage] if stage >= 0 else ()):
                np.add(hashes[: 1 << bit], tag, out=hashes[1 << bit : 2 << bit])
            self._hashes[stage] = hashes
            self.nbytes += hashes.nbytes
        return self._hashes[stage]


def cells_of(
    structure: Structure, quotients: Sequence[Quotient], equations: Sequence[Equations]
) -> list[Cell]:
    """The cells of a lift through these quotients."""
    rng = np.random.default_rng(0)
    tags = np.zeros((len(quotients), structure.num_spins), np.int64)
    for own, quotient in zip(tags, quotients, strict=True):
        of_coset = rng.integers(2**48, size=structure.group_order)
        np.add.at(own, structure.spin_of, of_coset[structure.coset_of(quotient)])
    cell_of = structure.cell_of(quotients[0])
    cumulative = list(tags.cumsum(axis=0))
    return [Cell(np.flatnonzero(cell_of == cell), cumulative, equations) for cell in range(cell_of.max() + 1)]
