"""The vector kernels' arrays, in the narrowest type that cannot overflow."""

from typing import Any

import dimod
import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.errors import TooLargeError
from hadqubo.model.symbols import FIRST_SPIN
from hadqubo.model.system import ResidualSystem
from hadqubo.samplers.arrays import IsingTerms, ising_terms
from hadqubo.samplers.kernels.couplings import Couplings
from hadqubo.samplers.kernels.lanes import WIDTH, padded
from hadqubo.samplers.kernels.tabu_moves import Memory
from hadqubo.samplers.kernels.tabu_residuals import Tiles

MAX_TILES = 2**23  # a gibibyte in the widest type
_FEW_TILES = 4096  # in a small dense model, finding the empty tiles costs more than it saves
_FINEST_FRACTION = 2.0**-10  # biases that are whole multiples of this are searched in integers


def integer_type(bound: float) -> type[np.signedinteger[Any]]:
    """The narrowest type that holds every size up to `bound`, with one value to spare."""
    for dtype in (np.int16, np.int32, np.int64):
        if bound < np.iinfo(dtype).max:
            return dtype
    raise TooLargeError("the residuals are too large for 64-bit integers")


def memory_for(count: int, dtype: np.dtype[Any], tenure: int) -> Memory:
    """A fresh tabu list for `count` spins, whose rises have the given type."""
    length = padded(count)
    salts = 1 << max(length - 1, 0).bit_length()
    never = np.array([np.inf if dtype.kind == "f" else np.iinfo(dtype).max], dtype)
    index = np.arange(length, dtype=integer_type(salts))
    return Memory(np.zeros(length, dtype), np.zeros(length, dtype), index, never, count, salts, tenure)


def residual_tiles(system: ResidualSystem) -> Tiles:
    """The system's conditions, those of its groups included."""
    forms, table, ones = system.conditions, system.flips, np.ones(system.num_spins, np.int8)
    residuals = forms.evaluate(ones)
    factor = int(np.gcd.reduce(np.concatenate((table.steps(), residuals)))) or 1
    largest, change = np.bincount(forms.row, np.abs(forms.weight), forms.count), table.largest_changes()
    rises = np.bincount(table.spin, change * (2 * largest[table.row] + change)) / factor**2
    dtype = integer_type(max(rises.max(initial=0), 2 * largest.max(initial=0) / factor))
    blocks = padded(system.num_spins) // WIDTH
    tile_start, tile_row, tile = _tiled(table.spin // WIDTH, table.row, blocks, forms.count)
    entry_at = (tile * WIDTH + table.spin % WIDTH).astype(np.uint32)
    changes = np.zeros(len(tile_row) * WIDTH, dtype)
    changes[entry_at] = table.changes(ones) // factor
    is_product, spins = table.opposite >= 0, np.arange(system.num_spins + 1)
    return Tiles(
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
        product_pull=(-4 * table.weight[is_product] // factor).astype(dtype),
        energy_unit=(factor / system.unit) ** 2,
    )


def coupling_tiles(bqm: dimod.BinaryQuadraticModel) -> Couplings:
    """The BQM in spins, numbered in the order of its variables: in integers, if its biases allow."""
    bias, spin, _, coupling, _ = terms = ising_terms(bqm)
    strongest_field = largest_field(bias, spin, coupling)
    if step := _common_step(np.concatenate((bias, coupling[: len(coupling) // 2])), strongest_field):
        return tiled_couplings(terms, step, integer_type(2 * strongest_field / step))
    return tiled_couplings(terms, strongest_field, np.float64)


def largest_field(bias: Floats, spin: Integers, coupling: Floats) -> float:
    """The most that any spin can feel, with each coupler listed under both of its spins."""
    return float((np.abs(bias) + np.bincount(spin, np.abs(coupling), len(bias))).max(initial=0))


def tiled_couplings(
    terms: IsingTerms, scale: float, dtype: type[np.number[Any]], spare: int = 0
) -> Couplings:
    """The terms over `scale`, with `spare` blocks of further padding after the biases."""
    bias, spin, neighbour, coupling, offset = terms
    count, blocks = len(bias), padded(len(bias)) // WIDTH
    if count * blocks <= min(len(spin), _FEW_TILES):
        tile_start, tile_first = _dense_tiles(count)
        tile: Integers = spin * blocks + neighbour // WIDTH
    else:
        tile_start, tile_block, tile = _tiled(spin, neighbour // WIDTH, count, blocks)
        tile_first = tile_block * np.uint32(WIDTH)
    values, biases = np.zeros(len(tile_first) * WIDTH, dtype), np.zeros((blocks + spare) * WIDTH, dtype)
    values[tile * WIDTH + neighbour % WIDTH], biases[:count] = coupling / scale, bias / scale
    return Couplings(biases, values, tile_start, tile_first, offset, float(scale))


def _dense_tiles(count: int) -> tuple[Integers, Integers]:
    """`tile_start` and `tile_first` for couplings that are a padded square matrix."""
    firsts = np.arange(0, count, WIDTH, dtype=np.uint32)
    return np.arange(count + 1) * len(firsts), np.tile(firsts, count)


def _common_step(biases: Floats, strongest_field: float) -> float | None:
    """The greatest common divisor of the biases, if it lets the fields fit in 32 bits."""
    if strongest_field > 2**40 or (np.rint(scaled := biases / _FINEST_FRACTION) != scaled).any():
        return None
    step = float(np.gcd.reduce(scaled.astype(np.int64)) or 1) * _FINEST_FRACTION
    return step if strongest_field / step < 2**29 else None


def _tiled(major: Integers, minor: Integers, majors: int, minors: int) -> tuple[Integers, Integers, Integers]:
    """A tile for each distinct pair: where each major's tiles start, each tile's minor, each pair's tile."""
    keys, tile = np.unique(major * minors + minor, return_inverse=True)
    if len(keys) > MAX_TILES:
        raise TooLargeError(
            f"the model needs {len(keys):,} tiles, and tabu search is limited to {MAX_TILES:,}"
        )
    return (
        np.searchsorted(keys, np.arange(majors + 1) * minors),
        (keys % max(minors, 1)).astype(np.uint32),
        tile,
    )
