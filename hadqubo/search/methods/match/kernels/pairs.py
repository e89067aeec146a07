"""One round of the join: pairs from the left two lists against pairs from the right two.

Only pairs with one chosen sum of keys take part, so they are formed bucket against bucket. Three
passes find the equal hashes without storing either side:

1. The left pairs mark a blocked Bloom filter.
2. The right pairs probe it. The one in a hundred that passes goes into a table, and marks a small filter.
3. The left pairs probe the small filter, and then the table.

Pairs are formed 16 at a time into a batch that fits the first-level cache. Each batch is then hashed
by vector instructions, and applied with its filter words fetched ahead.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, load, store
from hadqubo.samplers.simd.scalars import prefetch, stopped

_BATCH = 512
_LOOK_AHEAD = 48
_MARK = 0
_PROBE = 1
_CONFIRM = 2


class Buckets(NamedTuple):
    """A list's hashes, sorted by key and padded with a spare 16. Bucket k starts at ``starts[k]``."""

    hashes: Array
    starts: Array


class Side(NamedTuple):
    """The pairs from two lists whose keys add up to `key`. A pair's word is ``offset + sign * (sum of hashes)``."""

    first: Buckets
    second: Buckets
    key: int
    is_one_list: bool  # then (a, b) stands for (b, a) too
    offset: int
    sign: int


class Tables(NamedTuple):
    """Zeroed work space."""

    left_filter: Array
    right_filter: Array
    survivors: Array  # open addressing; a row is a word and 1 + its pair's places, or -1 once it has matched


class Batch(NamedTuple):
    """Pairs on their way to a filter."""

    words: Array
    places: Array  # in the first list, times 2³², plus that in the second
    slots: Array
    patterns: Array


@kernel
def join_round(left: Side, right: Side, tables: Tables, matches: Array, stop: Array) -> int:
    """Put in each row of `matches` the places of a left and a right pair with equal words; return how many.

    Each word matches once. The count is -1 if there is no match and the survivors overflowed their table.
    """
    room = _BATCH + WIDTH + _LOOK_AHEAD
    batch = Batch(
        np.zeros(room, np.int64),
        np.zeros(room, np.int64),
        np.zeros(room, np.uint64),
        np.zeros(room, np.uint64),
    )
    lanes = np.arange(WIDTH)
    counts = np.zeros(3, np.int64)  # by pass: nothing, survivors, matches
    for which in (_MARK, _PROBE, _CONFIRM):
        _each_pair(right if which == _PROBE else left, which, tables, batch, lanes, counts, matches, stop)
    is_overflow = counts[_PROBE] >= _most_survivors(tables)
    return int(counts[_CONFIRM]) if counts[_CONFIRM] or not is_overflow else -1


@inlined
def _each_pair(
    side: Side,
    which: int,
    tables: Tables,
    batch: Batch,
    lanes: Array,
    counts: Array,
    matches: Array,
    stop: Array,
) -> None:
    first = side.first
    second = side.second
    mask = len(first.starts) - 3
    size = 0
    for bucket in range(np.uint64(mask + 1)):
        partner = np.uint64((side.key - np.int64(bucket)) & mask)
        if side.is_one_list and partner < bucket:
            continue
        end = np.int64(second.starts[partner + np.uint64(1)])
        for start in range(np.int64(second.starts[partner]), end, WIDTH):
            words = load(second.hashes, start) * side.sign + side.offset
            places = load(lanes, 0) + start
            width = min(int(end - start), WIDTH)
            for place in range(
                np.uint64(first.starts[bucket]), np.uint64(first.starts[bucket + np.uint64(1)])
            ):
                store(batch.words, size, words + side.sign * first.hashes[place])
                store(batch.places, size, places + (np.int64(place) << 32))
                size += width
                if size >= _BATCH:
                    _apply(which, tables, batch, size, counts, matches)
                    size = 0
                    if stopped(stop) or counts[_CONFIRM] == len(matches):
                        return
    _apply(which, tables, batch, size, counts, matches)


@inlined
def _apply(which: int, tables: Tables, batch: Batch, size: int, counts: Array, matches: Array) -> None:
    bloom = tables.right_filter if which == _CONFIRM else tables.left_filter
    slots = batch.slots
    patterns = batch.patterns
    for pair in range(np.uint64(size)):
        slots[pair] = _slot(batch.words[pair], len(bloom))
        patterns[pair] = _pattern(batch.words[pair])
    for pair in range(np.uint64(_LOOK_AHEAD)):
        prefetch(bloom, slots[pair])
    if which == _MARK:
        for pair in range(np.uint64(size)):
            prefetch(bloom, slots[pair + np.uint64(_LOOK_AHEAD)])
            bloom[slots[pair]] |= patterns[pair]
        return
    passed = np.uint64(0)
    for pair in range(np.uint64(size)):
        prefetch(bloom, slots[pair + np.uint64(_LOOK_AHEAD)])
        has_passed = bloom[slots[pair]] & patterns[pair] == patterns[pair]
        slots[passed] = pair  # no branch, which would throw away the fetches under way
        passed += np.uint64(has_passed)
    for pair in slots[:passed]:
        prefetch(tables.survivors, 2 * np.int64(_slot(batch.words[pair], len(tables.survivors))))
    for pair in slots[:passed]:
        word = batch.words[pair]
        row = _row_for(tables.survivors, word)
        holder = tables.survivors[row, 1]
        if which == _PROBE and not holder and counts[_PROBE] < _most_survivors(tables):
            tables.survivors[row, 0] = word
            tables.survivors[row, 1] = 1 + batch.places[pair]
            tables.right_filter[_slot(word, len(tables.right_filter))] |= patterns[pair]
            counts[_PROBE] += 1
        if which == _CONFIRM and holder > 0 and counts[_CONFIRM] < len(matches):
            matches[counts[_CONFIRM], 0] = batch.places[pair]
            matches[counts[_CONFIRM], 1] = holder - 1
            tables.survivors[row, 1] = -1
            counts[_CONFIRM] += 1


@inlined
def _slot(word: int, size: int) -> np.uint64:
    """From the top half of the word."""
    return (np.uint64(word) >> np.uint64(32)) * np.uint64(np.uint32(size)) >> np.uint64(32)


@inlined
def _pattern(word: int) -> np.uint64:
    """Three bits, from the lower half. Its very lowest bits are poorly mixed in a linear hash."""
    pattern = np.uint64(0)
    for shift in (14, 20, 26):
        pattern |= np.uint64(1) << np.uint64(word >> shift & 63)
    return pattern


@inlined
def _row_for(survivors: Array, word: int) -> int:
    """The row that holds the word, or else the empty one where it belongs."""
    row = int(np.int64(_slot(word, len(survivors))))
    while survivors[row, 1] and survivors[row, 0] != word:
        row = row + 1 if row + 1 < len(survivors) else 0
    return row


@inlined
def _most_survivors(tables: Tables) -> int:
    return len(tables.survivors) * 3 // 4
