"""Lists of quadratic forms with integer coefficients, held as arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.model.symbols import FIRST_SPIN, ONE, Symbols, substitute


@dataclass(frozen=True, eq=False)
class Forms:
    """`count` quadratic forms: term t adds ``weight[t] * first[t] * second[t]`` to form ``row[t]``.

    `first` and `second` are positive symbols, so constants and linear terms are products with `ONE`.
    Terms are sorted, distinct and non-zero, with ``first <= second``; `collect` makes them so.
    """

    count: int
    row: Integers
    first: Symbols
    second: Symbols
    weight: Integers

    def evaluate(self, spins: Integers) -> Integers:
        """The value of each form at one state, or a row of them for each row of `spins`."""
        values = np.ones((FIRST_SPIN + spins.shape[-1], *spins.shape[:-1]), np.int8)
        values[FIRST_SPIN:] = spins.T
        terms = (values[self.first] * values[self.second]).T * self.weight
        totals = np.zeros((*spins.shape[:-1], self.count), np.int64)
        totals[..., self.row[self._first_terms]] = np.add.reduceat(terms, self._first_terms, axis=-1)
        return totals

    @cached_property
    def _first_terms(self) -> Integers:
        return np.flatnonzero(np.diff(self.row, prepend=-1))

    def substitute(self, symbols: Symbols) -> Forms:
        """The forms with ``symbols[k]`` in the place of spin k."""
        first = substitute(self.first, symbols)
        second = substitute(self.second, symbols)
        return collect(self.count, self.row, first, second, self.weight)

    def without_zeros(self) -> Forms:
        """Only the forms that have a term."""
        kept, row = np.unique(self.row, return_inverse=True)
        return replace(self, count=len(kept), row=row)

    def then(self, other: Forms) -> Forms:
        """These forms followed by the other's."""
        return Forms(self.count + other.count, *_joined(self, replace(other, row=other.row + self.count)))

    def __add__(self, other: Forms) -> Forms:
        return collect(max(self.count, other.count), *_joined(self, other))

    def __rmul__(self, factor: int) -> Forms:
        return collect(self.count, self.row, self.first, self.second, factor * self.weight)


def inner(left: Symbols, right: Symbols | int) -> Forms:
    """One form per row: the inner product of that row of `left` and of `right`, after broadcasting.

    >>> from hadqubo.model.symbols import spin_symbols
    >>> x = spin_symbols(2, 2)
    >>> inner(x, x[:, ::-1]).evaluate(np.array([1, 1, 1, -1])).tolist()
    [2, -2]
    """
    left, partners = np.broadcast_arrays(left, right)
    count, length = left.shape
    return collect(count, np.repeat(np.arange(count), length), left.ravel(), partners.ravel(), 1)


def collect(count: int, row: Integers, left: Symbols, right: Symbols, weight: Integers | int) -> Forms:
    """Sum the terms ``weight * left * right`` of signed symbols into `count` forms."""
    signed_weight = np.sign(left) * np.sign(right) * weight
    left = np.abs(left)
    right = np.abs(right)
    squared = left == right  # a spin times itself is one
    first = np.where(squared, ONE, np.minimum(left, right))
    second = np.where(squared, ONE, np.maximum(left, right))
    base = int(second.max(initial=ONE)) + 1
    keys, totals = sum_by_key((row.astype(np.int64) * base + first) * base + second, signed_weight)
    keys, second = np.divmod(keys, base)
    row, first = np.divmod(keys, base)
    return Forms(count, row, first, second, totals)


def sum_by_key(keys: Integers, weights: Integers) -> tuple[Integers, Integers]:
    """The distinct keys, in order, whose weights do not cancel, and their totals."""
    if not len(keys):
        return keys, keys
    by_key = np.argsort(keys, kind="stable")
    keys = keys[by_key]
    starts = np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1])))
    totals = np.add.reduceat(weights[by_key], starts, dtype=np.int64)
    return keys[starts[totals != 0]], totals[totals != 0]


def _joined(left: Forms, right: Forms) -> list[Integers]:
    fields = ("row", "first", "second", "weight")
    return [np.concatenate((getattr(left, field), getattr(right, field))) for field in fields]


NO_FORMS = inner(np.empty((0, 0), np.int32), ONE)
