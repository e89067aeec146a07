"""Linear hashes of a list's vectors, and a counting sort by a linear key.

A list is some vectors, each under several *images*, which permute its rows. Entry
``vector * len(images) + image`` of the list is that image of that vector. No image is written out:
16 vectors are turned into a *tile*, with a lane for each, and an image only reads the tile's rows in
another order.
"""

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, filled, load, minimum, store
from hadqubo.samplers.simd.scalars import prefetch, stopped

_LOOK_AHEAD = 32
SPARE_KEYS = WIDTH + 2 * _LOOK_AHEAD


@kernel
def class_hashes(vectors: Array, images: Array, coefficients: Array) -> Array:
    """For each vector, the least hash of any of its images."""
    tile = np.zeros(images.shape[1] * WIDTH, np.int64)
    classes = np.empty(len(vectors) + WIDTH, np.int64)
    for first in range(0, len(vectors), WIDTH):
        _fill_tile(tile, vectors, first)
        least = filled(tile, 2**63 - 1)
        for image in range(len(images)):
            least = minimum(least, _hashes(tile, images, image, coefficients))
        store(classes, first, least)
    return classes[: len(vectors)]


@kernel
def sort_by_key(
    vectors: Array,
    images: Array,
    coefficients: Array,
    key_images: Array,
    strides: Array,
    keys: Array,
    starts: Array,
    hashes: Array,
    entries: Array,
    stop: Array,
) -> None:
    """Put each entry's hash and number in its bucket, which then runs from ``starts[k]`` to ``starts[k + 1]``.

    Its key is the inner product of the `strides` with the rows that `key_images` picks, modulo the number
    of buckets, which is a power of 2.
    `starts` has two more entries than that. It and `keys`, which is work space, must be zero.
    """
    _compute_keys(vectors, key_images, strides, len(starts) - 3, keys, stop)
    for entry in range(np.uint64(len(entries))):
        prefetch(starts, keys[entry + np.uint64(_LOOK_AHEAD)] + 2)
        starts[np.uint64(keys[entry] + 2)] += 1
    for later in range(2, len(starts)):
        starts[later] += starts[later - 1]
    tile = np.zeros(images.shape[1] * WIDTH, np.int64)
    words = np.empty(WIDTH, np.int64)
    at = np.uint64(0)
    for first in range(0, len(vectors), WIDTH):
        if stopped(stop):
            return
        _fill_tile(tile, vectors, first)
        for image in range(len(images)):
            store(words, 0, _hashes(tile, images, image, coefficients))
            for lane in range(np.uint64(min(WIDTH, len(vectors) - first))):
                prefetch(starts, keys[at + np.uint64(2 * _LOOK_AHEAD)] + 1)
                soon = starts[np.uint64(keys[at + np.uint64(_LOOK_AHEAD)] + 1)]
                prefetch(hashes, soon)
                prefetch(entries, soon)
                bucket = np.uint64(keys[at] + 1)
                place = np.uint64(starts[bucket])
                starts[bucket] += 1
                hashes[place] = words[lane]
                entries[place] = (first + np.int64(lane)) * len(images) + image
                at += np.uint64(1)


@kernel
def _compute_keys(
    vectors: Array, key_images: Array, strides: Array, mask: int, keys: Array, stop: Array
) -> None:
    """In the order of tile, image and lane."""
    tile = np.zeros(vectors.shape[1] * WIDTH, np.int32)
    at = 0
    for first in range(0, len(vectors), WIDTH):
        if stopped(stop):
            return
        _fill_tile(tile, vectors, first)
        for image in range(len(key_images)):
            store(keys, at, _hashes(tile, key_images, image, strides) & mask)
            at += min(WIDTH, len(vectors) - first)


@inlined
def _fill_tile(tile: Array, vectors: Array, first: int) -> None:
    for lane in range(np.uint64(min(WIDTH, len(vectors) - first))):
        for row in range(np.uint64(len(tile) // WIDTH)):
            tile[row * np.uint64(WIDTH) + lane] = vectors[np.uint64(first) + lane, row]


@inlined
def _hashes(tile: Array, images: Array, image: int, coefficients: Array) -> Array:
    sums = filled(tile, 0)
    for row in range(np.uint64(len(coefficients))):
        sums += load(tile, images[np.uint64(image), row] * WIDTH) * coefficients[row]
    lanes: Array = sums
    return lanes
