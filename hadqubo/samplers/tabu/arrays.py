"""The arrays that the tabu kernels take, in the narrowest type that cannot overflow."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from hadqubo.model.symbols import FIRST_SPIN
from hadqubo.model.system import ResidualSystem
from hadqubo.samplers.simd.jit import Array
from hadqubo.samplers.simd.lanes import WIDTH, padded
from hadqubo.samplers.tabu.kernels.tabu_moves import TabuList
from hadqubo.samplers.tabu.kernels.tabu_residuals import ResidualTiles
from hadqubo.samplers.tiles import ENERGY_BITS, integer_type, tiled

_CACHE_LINE = 64


def aligned_zeros(length: int, dtype: DTypeLike) -> Array:
    """Zeros that begin on a cache line, so that no load of lanes straddles two."""
    size = length * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    skipped = -memory.ctypes.data % _CACHE_LINE
    return memory[skipped : skipped + size].view(dtype)


def new_tabu_list(count: int, dtype: np.dtype[Any], tenure: int) -> TabuList:
    """A fresh tabu list for `count` spins, whose changes in energy have the given type."""
    length = padded(count)
    salts = 1 << max(length - 1, 0).bit_length()
    sentinel = np.array([np.inf if dtype.kind == "f" else np.iinfo(dtype).max], dtype)
    index = np.arange(length, dtype=integer_type(salts))
    delta_energy, tabu_until = aligned_zeros(2 * length, dtype).reshape(2, length)
    return TabuList(delta_energy, tabu_until, index, sentinel, count, salts, tenure)


def residual_tiles(system: ResidualSystem) -> ResidualTiles:
    """The system's conditions, those of its groups included, as the kernel takes them.

    They are divided by their common factor, so that a narrower type may hold them.

    Raises:
        TooLargeError: If the energy could overflow, or there are too many tiles.
    """
    forms = system.conditions
    table = system.flips
    ones = np.ones(system.num_spins, np.int8)
    residuals = forms.evaluate(ones)
    factor = int(np.gcd.reduce(np.concatenate((table.steps(), residuals)))) or 1
    forms.check_squares(ENERGY_BITS, "tabu search", factor)
    largest = forms.magnitudes()
    change = table.largest_changes()
    deltas = np.bincount(table.spin, change * (2 * largest[table.row] + change)) / factor**2
    dtype = integer_type(max(deltas.max(initial=0), 2 * largest.max(initial=0) / factor))
    blocks = padded(system.num_spins) // WIDTH
    tile_start, tile_row, tile = tiled(table.spin // WIDTH, table.row, blocks, forms.count)
    entry_at = (tile * WIDTH + table.spin % WIDTH).astype(np.uint32)
    changes = np.zeros(len(tile_row) * WIDTH, dtype)
    changes[entry_at] = table.changes(ones) // factor
    is_product = table.opposite >= 0
    spins = np.arange(system.num_spins + 1)
    return ResidualTiles(
        residuals=(2 * residuals // factor).astype(dtype),
        changes=changes,
        tile_start=tile_start,
        tile_row=tile_row,
        entry_start=np.searchsorted(table.spin, spins),
        entry_row=table.row.astype(np.uint32),
        entry_at=entry_at,
        product_start=np.searchsorted(table.spin[table.entry[is_product]], spins),
        product_other=(table.other[is_product] - FIRST_SPIN).astype(np.uint32),
        product_at=entry_at[table.opposite[is_product]],
        product_change=(-4 * table.weight[is_product] // factor).astype(dtype),
        energy_unit=(factor / system.unit) ** 2,
    )
