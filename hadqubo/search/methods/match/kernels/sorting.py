"""Linear hashes of a list's vectors, and a counting sort by a linear key.

A list is some vectors, each under several *images*, which permute its rows. Permuting a hash's
coefficients does the same as permuting the vector, so no image is ever written out. Entry
``vector * images + image`` of the list is that image of that vector.
"""

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, filled, load, load_as, total
from hadqubo.samplers.simd.scalars import prefetch, stopped

_LOOK_AHEAD = 16
_BETWEEN_STOPS = 1 << 16


@kernel
def hash_entries(vectors: Array, coefficients: Array, hashes: Array, stop: Array) -> None:
    """Put in `hashes` each entry's inner product with the `coefficients`, which have a row for each image."""
    for vector in range(len(vectors)):
        if stopped(stop):
            return
        for image in range(len(coefficients)):
            hashes[vector * len(coefficients) + image] = _dot(vectors[vector], coefficients[image])


@kernel
def count_keys(keys: Array, starts: Array, stop: Array) -> None:
    """Reduce the keys modulo the number of buckets, and put in ``starts[k + 2]`` the size of bucket k."""
    mask = len(starts) - 3
    for entry in range(len(keys)):
        keys[entry] &= mask
    for entry in range(len(keys)):
        if not entry % _BETWEEN_STOPS and stopped(stop):
            return
        prefetch(starts, keys[np.uint64(min(entry + _LOOK_AHEAD, len(keys) - 1))] + 2)
        starts[np.uint64(keys[np.uint64(entry)] + 2)] += 1


@kernel
def sort_by_key(
    vectors: Array,
    coefficients: Array,
    keys: Array,
    starts: Array,
    hashes: Array,
    entries: Array,
    stop: Array,
) -> None:
    """Put each entry's hash and number in its bucket, which then runs from ``starts[k]`` to ``starts[k + 1]``.

    `starts` comes from `count_keys`.
    """
    for bucket in range(2, len(starts)):
        starts[bucket] += starts[bucket - 1]
    last = len(keys) - 1
    entry = 0
    for vector in range(len(vectors)):
        if stopped(stop):
            return
        for image in range(len(coefficients)):
            prefetch(starts, keys[np.uint64(min(entry + 2 * _LOOK_AHEAD, last))] + 1)
            soon = starts[np.uint64(keys[np.uint64(min(entry + _LOOK_AHEAD, last))] + 1)]
            prefetch(hashes, soon)
            prefetch(entries, soon)
            bucket = np.uint64(keys[np.uint64(entry)] + 1)
            place = np.uint64(starts[bucket])
            starts[bucket] += 1
            hashes[place] = _dot(vectors[vector], coefficients[image])
            entries[place] = entry
            entry += 1


@inlined
def _dot(vector: Array, coefficients: Array) -> int:
    sums = filled(coefficients, 0)
    for first in range(0, len(coefficients), WIDTH):
        sums += load_as(vector, first, coefficients) * load(coefficients, first)
    result: int = total(sums)
    return result
