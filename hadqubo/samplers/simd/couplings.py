"""An Ising model for vector instructions.

Each spin's couplings are held in *tiles* of 16 neighbouring spins, and tiles of zeros are left out.
A flip in a small dense model is then a handful of instructions.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined
from hadqubo.samplers.simd.lanes import WIDTH, load, store
from hadqubo.samplers.simd.scalars import span


class Couplings(NamedTuple):
    """A model whose energy is ``offset + scale * (bias·s + Σ J[a, b]·s[a]·s[b] over a < b)``."""

    bias: Array  # padded to whole lanes
    values: Array  # J, a tile after another
    tile_start: Array  # by spin
    tile_first: Array  # the first spin of each tile
    offset: float
    scale: float


class IsingState(NamedTuple):
    """A state, and each spin's local field: bias[a] + Σ J[a, b]·s[b]. Both are padded."""

    spins: Array
    field: Array


@inlined
def reset_fields(model: Couplings, state: IsingState, count: int) -> float:
    """Make the fields match the spins. Returns the energy, before `scale` and `offset`."""
    for a in range(count):
        state.field[a] = model.bias[a]
    for a in range(count):
        add_to_fields(model, state.field, a, state.spins[a])
    energy = 0.0
    for a in range(count):
        energy += state.spins[a] * (state.field[a] + model.bias[a]) / 2
    return energy


@inlined
def add_to_fields(model: Couplings, field: Array, a: int, strength: float) -> None:
    """Add `strength` times spin a's couplings to its neighbours' fields."""
    for tile in span(model.tile_start, a):
        first = model.tile_first[tile]
        store(field, first, load(field, first) + strength * load(model.values, tile * np.uint64(WIDTH)))
