"""Finding one vector in each of up to four lists, so that they add up to a target.

This is the last level of Wagner's generalised birthday algorithm (CRYPTO 2002). A *key* is a few rows
of a vector. Each *round* fixes the sum of the keys in the left two lists, and so in the right two, and
joins just those pairs on a hash of all the rows. Rounds are independent, and together try every choice.
"""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.stop import Stop
from hadqubo.samplers.simd.lanes import WIDTH
from hadqubo.search.methods.match.kernels import pairs, sorting
from hadqubo.search.methods.match.kernels.pairs import Buckets, Side, Tables

PAIRS_PER_ENTRY = 6
"""On one side of a round. With fewer, stepping from bucket to bucket costs more than the pairs do."""

BYTES_PER_SORTED_ENTRY = 24  # hash, number and key, and a share of the buckets' counts and transforms
BYTES_PER_PAIR = 3  # in the filters and the table of one round

_FEWEST_PAIRS = 2**16  # a smaller round is mostly the cost of calling it
_PAIRS_PER_FILTER_WORD = 4
_PAIRS_PER_SURVIVOR_ROW = 32
_KEY_SPAN = 2.6  # a row's radix in the key, in standard deviations of a pair's sum
_SAMPLE = 512


@dataclass(frozen=True, eq=False)
class VectorList:
    """Integer vectors, each of which stands for all of its images.

    Attributes:
        vectors: A row for each, of 16 or 32 bits, padded to whole lanes.
        images: Row c of image u of a vector is its row ``images[u, c]``.
    """

    vectors: Integers
    images: Integers

    def __len__(self) -> int:
        return len(self.vectors) * len(self.images)

    def entry(self, number: int) -> Integers:
        """One image of one vector."""
        vector, image = divmod(number, len(self.images))
        entry: Integers = self.vectors[vector, self.images[image]]
        return entry

    def for_each_image(self, coefficients: Integers) -> Integers:
        """The coefficients that do to a stored vector what these do to each of its images."""
        permuted = np.zeros((len(self.images), self.vectors.shape[1]), coefficients.dtype)
        permuted[np.arange(len(self.images))[:, None], self.images] = coefficients
        return permuted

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
    """What one round found: for each match, its entry of each list. And the pairs that it formed."""

    matches: list[tuple[int, ...]]
    pairs: int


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
        # The smaller side goes on the left, where it is formed twice and sets the filter's size.
        self._places = {2: [0, None, 1, None], 3: [2, None, 0, 1], 4: [0, 1, 2, 3]}[len(lists)]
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
        matches = [self._entries_at(done, each) for each in places[:count].tolist()]
        return Round(list(filter(self._adds_up, matches)), left_pairs + right_pairs)

    def _entries_at(self, done: _Sorted, places: list[int]) -> tuple[int, ...]:
        halves = (*divmod(places[0], 2**32), *divmod(places[1], 2**32))
        entries = [int(done.entries[each][place]) for each, place in zip(self._four, halves, strict=True)]
        return tuple(entries[self._places.index(number)] for number in range(len(self._lists)))

    def _adds_up(self, match: tuple[int, ...]) -> bool:
        entries = [each.entry(number) for each, number in zip(self._lists, match, strict=True)]
        return bool((np.sum(entries, axis=0) == self._target).all())

    def _sort(self) -> _Sorted:
        rng = np.random.default_rng(self._seed)
        a, b, c, d = self._four
        num_buckets = 1 << round(math.log2(max(self._most_pairs / self.pairs_per_round, 1)))
        strides = self._strides(num_buckets, rng)
        coefficients = hash_coefficients(len(self._target), rng)
        buckets = {}
        entries = {}
        spectra = {}
        for each in dict.fromkeys(self._four):
            buckets[each], entries[each] = _sort_list(each, strides, coefficients, num_buckets, self._stop)
            spectra[each] = np.fft.rfft(np.diff(buckets[each].starts[:-1]))
        # The pairs with each sum of keys are a convolution of the buckets' sizes.
        counts = {
            (one, other): np.rint(
                np.fft.irfft(spectra[one] * spectra[other], max(num_buckets, 2))[:num_buckets]
            )
            for one, other in {(a, b), (c, d)}
        }
        if num_buckets == 1:
            counts = {(one, other): np.array([float(len(one) * len(other))]) for one, other in counts}
        target_key = int(self._target @ strides) % num_buckets
        right = np.roll(counts[c, d][::-1], target_key + 1) / (1 + (c is d))
        left = counts[a, b] / (1 + (a is b))
        promise = left * right
        if {a, b} == {c, d}:  # swapping the sides gives the same round again
            keys = np.arange(num_buckets)
            promise[keys > (target_key - keys) % num_buckets] = 0
        by_promise = np.argsort(-promise.astype(np.float32))[: np.count_nonzero(promise)]
        return _Sorted(
            buckets, entries, by_promise, left, right, target_key, int(self._target @ coefficients)
        )

    def _strides(self, num_buckets: int, rng: np.random.Generator) -> Integers:
        """The key's coefficients: a mixed radix over the narrowest rows, which fills the buckets evenly."""
        a, b, c, d = self._four
        deviations = np.sqrt(np.maximum(a.variances + b.variances, c.variances + d.variances))
        strides = np.zeros(len(deviations), np.int32)
        stride = 1.0
        for row in np.argsort(deviations * rng.uniform(1, 1.3, len(deviations))):
            if stride < num_buckets and deviations[row]:
                strides[row] = int(stride) | 1
                stride *= max(_KEY_SPAN * deviations[row], 1)
        return strides


def hash_coefficients(count: int, rng: np.random.Generator) -> Integers:
    """For a hash that is linear modulo 2⁶⁴, so that hashes add as vectors do."""
    return rng.integers(-(2**63), 2**63, count)


def _sort_list(
    entries: VectorList, strides: Integers, coefficients: Integers, num_buckets: int, stop: Stop
) -> tuple[Buckets, Integers]:
    keys = np.zeros(len(entries), np.int32)
    sorting.hash_entries(entries.vectors, entries.for_each_image(strides), keys, stop.flag)
    starts = np.zeros(num_buckets + 2, np.uint32)
    sorting.count_keys(keys, starts, stop.flag)
    hashes = np.empty(len(entries) + WIDTH, np.int64)
    numbers = np.empty(len(entries), np.uint32)
    sorting.sort_by_key(
        entries.vectors, entries.for_each_image(coefficients), keys, starts, hashes, numbers, stop.flag
    )
    return Buckets(hashes, starts), numbers


def _tables(filter_words: int, survivor_rows: int) -> Tables:
    return Tables(
        np.zeros(filter_words, np.uint64),
        np.zeros(survivor_rows // 4, np.uint64),
        np.zeros((survivor_rows, 2), np.int64),
    )
