"""Finding one vector in each of up to four lists, so that they add up to a target.

This is the last level of Wagner's generalised birthday algorithm (CRYPTO 2002). A *key* is a few rows
of a vector. Each *round* fixes the sum of the keys in the left two lists, and so in the right two, and
joins just those pairs on a hash of all the rows. Rounds are independent, and together try every choice.
"""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.stop import Stop
from hadqubo.samplers.simd.lanes import WIDTH
from hadqubo.search.methods.match.kernels import pairs, sorting
from hadqubo.search.methods.match.kernels.pairs import Buckets, Side, Tables

PAIRS_PER_ENTRY = 4
"""On one side of a round. With fewer, stepping from bucket to bucket costs more than the pairs do."""

FEW_PAIRS = 2**12

BYTES_PER_SORTED_ENTRY = 24  # hash, number and key, and a share of the buckets' counts and transforms
BYTES_PER_PAIR = 3  # in the filters and the table of one round

_FEWEST_PAIRS = 2**16  # a smaller round is mostly the cost of calling it
_PAIRS_PER_FILTER_WORD = 4
_PAIRS_PER_SURVIVOR_ROW = 32
_VALUES_PER_DEVIATION = 2.5  # one over the normal density at its mode
_RADIX_PER_DEVIATION = 3.2
_BUCKETS_PER_ROUND = 2
_SAMPLE = 512

_PLACES: dict[int, list[int | None]] = {2: [0, None, 1, None], 3: [2, None, 0, 1], 4: [0, 1, 2, 3]}
"""Which list stands in each place. The smaller side is on the left, which is formed twice and fills the filter."""


@dataclass(frozen=True, eq=False)
class VectorList:
    """Integer vectors, each of which stands for all of its images.

    Attributes:
        vectors: A row for each, of 16 bits.
        images: Row c of image u of a vector is its row ``images[u, c]``.
    """

    vectors: Integers
    images: Integers

    def __len__(self) -> int:
        return len(self.vectors) * len(self.images)

    def entries(self, numbers: Integers) -> Integers:
        """A row for each of those entries."""
        vectors, images = np.divmod(numbers, len(self.images))
        entries: Integers = self.vectors[vectors[:, None], self.images[images]]
        return entries

    @cached_property
    def variances(self) -> Floats:
        """Of each row, over a sample of the entries."""
        sample = self.vectors[:: 1 + len(self.vectors) // _SAMPLE].astype(np.float64)
        means = (sample.sum(axis=0) / len(sample))[self.images].mean(axis=0)
        squares = (np.square(sample).sum(axis=0) / len(sample))[self.images].mean(axis=0)
        variances: Floats = np.maximum(squares - means**2, 0)
        return variances


def bits_of(lists: Sequence[VectorList]) -> float:
    """-log₂ of the chance that one entry of each list makes a match, were the rows normal and independent."""
    variances = np.sum([each.variances for each in lists], axis=0)
    return float(np.log2(np.maximum(2 * math.pi * variances, 1)).sum() / 2)


class Round(NamedTuple):
    """What one round found: a row for each match, with its entry of each list. And the pairs that it formed."""

    matches: Integers
    pairs: int


class _Key(NamedTuple):
    rows: Integers
    strides: Integers
    num_buckets: int


class _Sorted(NamedTuple):
    buckets: dict[VectorList, Buckets]
    entries: dict[VectorList, Integers]
    left_keys: Integers  # by round
    left_pairs: Floats  # by key
    right_pairs: Floats
    target_key: int
    target_hash: int


class Join:
    """The rounds for one choice of key. They can run in several threads, or in other processes.

    Args:
        lists: Two, three or four, none of them empty. One object can stand in several places.
        target: What the entries must add up to.
        seed: Chooses the key and the hash.
        stop: Ends any work early, with nothing found.
    """

    def __init__(self, lists: Sequence[VectorList], target: Integers, seed: int, stop: Stop) -> None:
        self._lists = lists
        self._target = target.astype(np.int64)
        self._seed = seed
        self._stop = stop
        nothing = VectorList(np.zeros_like(lists[0].vectors[:1]), np.arange(len(target))[None])
        self._places = _PLACES[len(lists)]
        self._four = [nothing if place is None else lists[place] for place in self._places]
        self._lock = threading.Lock()
        self._sorted_lists: _Sorted | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Join, (self._lists, self._target, self._seed, self._stop)  # each process sorts for itself

    @property
    def pairs_per_round(self) -> float:
        """About how many pairs a round forms, on its larger side."""
        return min(self._most_pairs, max(PAIRS_PER_ENTRY * max(map(len, self._four)), _FEWEST_PAIRS))

    @property
    def _most_pairs(self) -> float:
        a, b, c, d = self._four
        return max(len(a) * len(b) / (1 + (a is b)), len(c) * len(d) / (1 + (c is d)))

    def run(self, number: int, most_matches: int = 1) -> Round | None:
        """Do one round; the likeliest come first. Past the last there is None. Every match is checked exactly."""
        with self._lock:
            done = self._sorted_lists = self._sorted_lists or self._sort()
        if number >= len(done.left_keys) or self._stop.is_set():
            return None
        a, b, c, d = self._four
        key = int(done.left_keys[number])
        left = Side(done.buckets[a], done.buckets[b], key, a is b, 0, 1)
        right = Side(done.buckets[c], done.buckets[d], done.target_key - key, c is d, done.target_hash, -1)
        left_pairs = int(done.left_pairs[key])
        right_pairs = int(done.right_pairs[key])
        places = np.empty((most_matches, 2), np.int64)
        words = 64 + max(left_pairs, min(right_pairs, _FEWEST_PAIRS)) // _PAIRS_PER_FILTER_WORD
        rows = 256 + 4 * most_matches + right_pairs // _PAIRS_PER_SURVIVOR_ROW
        while (count := pairs.join_round(left, right, _tables(words, rows), places, self._stop.flag)) < 0:
            rows *= 2
        matches = self._exact(done, places[:count]) if count else np.empty((0, len(self._lists)), np.int64)
        return Round(matches, left_pairs + right_pairs)

    def _exact(self, done: _Sorted, places: Integers) -> Integers:
        """The entries at those places, but for any whose hashes agreed by accident."""
        halves = (*np.divmod(places[:, 0], 2**32), *np.divmod(places[:, 1], 2**32))
        entries = [done.entries[each][half] for each, half in zip(self._four, halves, strict=True)]
        totals = np.sum(list(map(VectorList.entries, self._four, entries)), axis=0)
        in_order = [entries[self._places.index(number)] for number in range(len(self._lists))]
        matches: Integers = np.array(in_order, np.int64).T[(totals == self._target).all(axis=1)]
        return matches

    def _sort(self) -> _Sorted:
        rng = np.random.default_rng(self._seed)
        a, b, c, d = self._four
        key = self._choose_key(rng)
        coefficients = hash_coefficients(len(self._target), rng)
        buckets = {}
        entries = {}
        for each in dict.fromkeys(self._four):
            buckets[each], entries[each] = _sort_list(each, key, coefficients, self._stop)
        are_sides_alike = {a, b} == {c, d}
        left = _pair_counts(buckets[a], buckets[b]) / (1 + (a is b))
        right = left if are_sides_alike else _pair_counts(buckets[c], buckets[d]) / (1 + (c is d))
        target_key = int(self._target[key.rows] @ key.strides) % key.num_buckets
        right = np.roll(right[::-1], target_key + 1)
        promise = left * right
        if are_sides_alike:  # swapping the sides gives the same round again
            promise[target_key // 2 + 1 : target_key + 1] = 0
            promise[(target_key + key.num_buckets) // 2 + 1 :] = 0
        # Sorting words that end in the key is far quicker than an indirect sort.
        ranks = promise.astype(np.float32).view(np.int32).astype(np.int64) << 32 | np.arange(key.num_buckets)
        by_promise = np.sort(ranks[promise > 0])[::-1].astype(np.int32)
        return _Sorted(
            buckets, entries, by_promise, left, right, target_key, int(self._target @ coefficients)
        )

    def _choose_key(self, rng: np.random.Generator) -> _Key:
        """The narrowest rows, and enough of them that a round has the right size.

        Their strides are a mixed radix, under which the commonest keys never share a bucket.
        """
        a, b, c, d = self._four
        deviations = np.sqrt(np.maximum(a.variances + b.variances, c.variances + d.variances))
        rounds_wanted = self._most_pairs / self.pairs_per_round
        num_buckets = 2 << round(math.log2(max(_BUCKETS_PER_ROUND * rounds_wanted / 2, 1)))
        rows = []
        strides = []
        stride = 1.0
        rounds = 1.0
        for row in np.argsort(deviations * rng.uniform(1, 1.3, len(deviations))).tolist():
            values = _VALUES_PER_DEVIATION * deviations[row]
            if values > 1 and rounds < rounds_wanted:
                rows.append(row)
                strides.append(round(stride) | 1 if stride < num_buckets else rng.integers(num_buckets) | 1)
                stride *= max(_RADIX_PER_DEVIATION * deviations[row], 2)
                rounds *= values
        return _Key(np.array(rows, np.intp), np.array(strides, np.int32), num_buckets)


def hash_coefficients(count: int, rng: np.random.Generator) -> Integers:
    """For a hash that is linear modulo 2⁶⁴, so that hashes add as vectors do."""
    return rng.integers(-(2**63), 2**63, count)


@cache
def fixed_coefficients(count: int) -> Integers:
    """Such coefficients, the same every time."""
    return hash_coefficients(count, np.random.default_rng(0))


def join_directly(lists: Sequence[Integers], target: Integers, rng: np.random.Generator) -> Integers:
    """Join four lists of at most `FEW_PAIRS` pairs a side, for which setting up rounds is most of the work.

    Returns:
        A row for each pair of the right two lists that is part of a match, with a random partner from the left.
    """
    coefficients = fixed_coefficients(len(target))
    a, b, c, d = (vectors @ coefficients for vectors in lists)
    left = (a[:, None] + b).ravel()
    wanted = (target @ coefficients - c[:, None] - d).ravel()
    order = left.argsort()
    left = left[order]
    first = left.searchsorted(wanted)
    right = np.flatnonzero(left.take(first, mode="clip") == wanted)
    if not len(right):
        return np.empty((0, 4), np.int64)
    partners = order[rng.integers(first[right], left.searchsorted(wanted[right], "right"))]
    entries = (*np.divmod(partners, len(b)), *np.divmod(right, len(d)))
    totals = np.sum([vectors[each] for vectors, each in zip(lists, entries, strict=True)], axis=0)
    matches: Integers = np.transpose(entries)[(totals == target).all(axis=1)]
    return matches


def _sort_list(listed: VectorList, key: _Key, coefficients: Integers, stop: Stop) -> tuple[Buckets, Integers]:
    keys = np.zeros(len(listed) + sorting.SPARE_KEYS, np.int32)
    starts = np.zeros(key.num_buckets + 2, np.uint32)
    hashes = np.empty(len(listed) + WIDTH, np.int64)
    entries = np.empty(len(listed), np.uint32)
    key_images = listed.images.take(key.rows, axis=1)
    sorting.sort_by_key(
        listed.vectors,
        listed.images,
        coefficients,
        key_images,
        key.strides,
        keys,
        starts,
        hashes,
        entries,
        stop.flag,
    )
    return Buckets(hashes, starts), entries


def _pair_counts(one: Buckets, other: Buckets) -> Floats:
    """The ordered pairs with each sum of keys: a cyclic convolution of the buckets' sizes."""
    spectrum = np.fft.rfft(np.diff(one.starts[:-1]))
    spectrum *= spectrum if other is one else np.fft.rfft(np.diff(other.starts[:-1]))
    return np.rint(np.fft.irfft(spectrum))


def _tables(filter_words: int, survivor_rows: int) -> Tables:
    return Tables(
        np.zeros(filter_words, np.uint64),
        np.zeros(survivor_rows // 4, np.uint64),
        np.zeros((survivor_rows, 2), np.int64),
    )
