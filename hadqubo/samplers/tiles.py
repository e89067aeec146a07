"""The vector kernels' arrays, in the narrowest type that cannot overflow."""

from typing import Any

import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.errors import TooLargeError
from hadqubo.samplers.ising import IsingTerms
from hadqubo.samplers.simd.couplings import Couplings
from hadqubo.samplers.simd.lanes import WIDTH, padded

ENERGY_BITS = 60
"""A kernel's sum of squared residuals stays below 2 to this power. A flip's terms reach 8 times as much."""

MAX_TILES = 2**23  # a gibibyte in the widest type
_FEW_TILES = 4096  # in a small dense model, finding the empty tiles costs more than it saves


def integer_type(bound: float) -> type[np.signedinteger[Any]]:
    """The narrowest type that holds every size up to `bound`, with one value to spare.

    Raises:
        TooLargeError: If int64 is too narrow.

    >>> integer_type(40_000).__name__
    'int32'
    """
    for dtype in (np.int16, np.int32, np.int64):
        if bound < np.iinfo(dtype).max:
            return dtype
    raise TooLargeError(
        f"the weights are too large: the kernel's sums could reach {bound:.3g}, and must stay below 2^63"
    )


def largest_field(bias: Floats, spin: Integers, coupling: Floats) -> float:
    """The most that any spin can feel, with each coupler listed under both of its spins."""
    return float((np.abs(bias) + np.bincount(spin, np.abs(coupling), len(bias))).max(initial=0))


def tiled_couplings(
    terms: IsingTerms, scale: float, dtype: type[np.number[Any]], spare: int = 0
) -> Couplings:
    """Lay an Ising model out in tiles.

    Args:
        terms: The model.
        scale: What every bias is divided by.
        dtype: The type of the arrays. The caller must know that the quotients fit it.
        spare: Blocks of further padding after the biases.
    """
    bias, spin, neighbour, coupling, offset = terms
    count = len(bias)
    blocks = padded(len(bias)) // WIDTH
    if count * blocks <= min(len(spin), _FEW_TILES):
        tile_start, tile_first = _dense_tiles(count)
        tile: Integers = spin * blocks + neighbour // WIDTH
    else:
        tile_start, tile_block, tile = tiled(spin, neighbour // WIDTH, count, blocks)
        tile_first = tile_block * np.uint32(WIDTH)
    values = np.zeros(len(tile_first) * WIDTH, dtype)
    biases = np.zeros((blocks + spare) * WIDTH, dtype)
    values[tile * WIDTH + neighbour % WIDTH] = coupling / scale
    biases[:count] = bias / scale
    return Couplings(biases, values, tile_start, tile_first, offset, float(scale))


def _dense_tiles(count: int) -> tuple[Integers, Integers]:
    """`tile_start` and `tile_first` for couplings that are a padded square matrix."""
    firsts = np.arange(0, count, WIDTH, dtype=np.uint32)
    return np.arange(count + 1) * len(firsts), np.tile(firsts, count)


def tiled(major: Integers, minor: Integers, majors: int, minors: int) -> tuple[Integers, Integers, Integers]:
    """Give a tile to each distinct pair ``(major[k], minor[k])``, sorted by major and then by minor.

    Args:
        major: Per pair, a number below `majors`.
        minor: Per pair, a number below `minors`.
        majors: How many majors there are.
        minors: How many minors there are.

    Returns:
        Where each major's tiles start, each tile's minor, and each pair's tile.

    Raises:
        TooLargeError: If there are more than `MAX_TILES` tiles.
    """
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
