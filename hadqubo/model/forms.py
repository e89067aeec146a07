"""Lists of quadratic forms with integer coefficients, held as arrays."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.model.symbols import FIRST_SPIN, ONE, Symbols, substitute

MAGNITUDE_BITS = 53
"""The sizes of a form's weights sum to less than 2 to this power.

Its values, and what a flip does to them, are then exact as int64 and as float64. Their squares may not be.
"""


@dataclass(frozen=True, eq=False)
class Forms:
    """`count` quadratic forms: term t adds ``weight[t] * first[t] * second[t]`` to form ``row[t]``.

    `first` and `second` are positive symbols, so constants and linear terms are products with `ONE`.
    Terms are sorted, distinct and non-zero, with ``first <= second``; `collect` makes them so.

    Forms can be added to each other and multiplied by a whole number on the left. Make them with `inner`
    or `collect`; `hadqubo.model.symbols` explains symbols.

    Attributes:
        count: The number of forms, including any that have no term.
        row: Per term, the form that it belongs to.
        first: Per term, its lower symbol.
        second: Per term, its higher symbol.
        weight: Per term, its coefficient, held as int64.

    Raises:
        InputError: If a weight is not a whole number.
        TooLargeError: If the sizes of one form's weights sum to 2⁵³ or more.

    >>> from hadqubo.model.symbols import spin_symbols
    >>> x = spin_symbols(1, 3)
    >>> forms = inner(x, ONE) + 2 * inner(x[:, :1], x[:, 1:2])  # a + b + c + 2ab
    >>> forms.evaluate(np.array([1, 1, -1])).tolist()
    [3]
    """

    count: int
    row: Integers
    first: Symbols
    second: Symbols
    weight: Integers

    def __post_init__(self) -> None:
        object.__setattr__(self, "weight", _checked_weights(self.row, self.weight))

    def magnitudes(self) -> Floats:
        """Per form, the sum of the sizes of its weights, which bounds its value in any state."""
        return np.bincount(self.row, np.abs(self.weight), self.count).astype(np.float64)

    def check_squares(self, bits: int, purpose: str, unit: int = 1) -> None:
        """Refuse forms whose sum of squares might not fit the arithmetic that is to hold it.

        Args:
            bits: The squared `magnitudes` must sum to less than ``2**bits``.
            purpose: What the forms are wanted for, as the message should name it.
            unit: What each form is divided by before it is squared.

        Raises:
            TooLargeError: If they do not.
        """
        bound = np.square(self.magnitudes() / unit).sum()
        if bound >= 2.0**bits:
            raise TooLargeError(
                f"the system's weights are too large for {purpose}: its squared conditions could sum to "
                f"2^{math.log2(bound):.1f}, and must stay below 2^{bits}; state them with smaller weights"
            )

    def evaluate(self, spins: Integers) -> Integers:
        """The exact value of each form.

        Args:
            spins: One state of +1s and -1s, or a row for each of several states.

        Returns:
            `count` values, or a row of them for each state.
        """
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
        """The forms with ``symbols[k]`` in the place of spin k.

        Args:
            symbols: Per spin, a constant or ± a spin of the new numbering.

        Returns:
            As many forms as before, with equal terms merged.
        """
        first = substitute(self.first, symbols)
        second = substitute(self.second, symbols)
        return collect(self.count, self.row, first, second, self.weight)

    def without_zeros(self) -> Forms:
        """Only the forms that have a term, numbered afresh in the same order."""
        kept, row = np.unique(self.row, return_inverse=True)
        return replace(self, count=len(kept), row=row)

    def then(self, other: Forms) -> Forms:
        """These forms followed by the other's."""
        return Forms(self.count + other.count, *_joined(self, replace(other, row=other.row + self.count)))

    def __add__(self, other: Forms) -> Forms:
        return collect(max(self.count, other.count), *_joined(self, other))

    def __rmul__(self, factor: int) -> Forms:
        _check_magnitude(abs(factor))
        _check_magnitude(abs(factor) * self.magnitudes().max(initial=0))
        return collect(self.count, self.row, self.first, self.second, factor * self.weight)


def inner(left: Symbols, right: Symbols | int) -> Forms:
    """One form per row: the inner product of that row of `left` and of `right`, after broadcasting.

    Args:
        left: A two-dimensional array of symbols.
        right: Symbols that broadcast against it. `ONE` gives the sum of each row of `left`.

    >>> from hadqubo.model.symbols import spin_symbols
    >>> x = spin_symbols(2, 2)
    >>> inner(x, x[:, ::-1]).evaluate(np.array([1, 1, 1, -1])).tolist()
    [2, -2]
    """
    left, partners = np.broadcast_arrays(left, right)
    count, length = left.shape
    return collect(count, np.repeat(np.arange(count), length), left.ravel(), partners.ravel(), 1)


def collect(count: int, row: Integers, left: Symbols, right: Symbols, weight: Integers | int) -> Forms:
    """Sum the terms ``weight * left * right`` of signed symbols into `count` forms.

    Args:
        count: The number of forms.
        row: Per term, the form to add it to, from 0.
        left: Per term, one factor. `ONE` makes the term linear.
        right: Per term, the other factor.
        weight: Per term, its coefficient; or one coefficient for all.

    Returns:
        The forms, with equal terms merged and those that cancel left out.

    Raises:
        InputError: If a weight is not a whole number.
        TooLargeError: If the sizes of one form's weights sum to 2⁵³ or more.

    >>> a, b = FIRST_SPIN, FIRST_SPIN + 1
    >>> forms = collect(1, np.array([0, 0]), np.array([a, -b]), np.array([b, a]), np.array([5, 2]))
    >>> forms.weight.tolist()  # 5ab - 2ba
    [3]
    """
    signed_weight = np.sign(left) * np.sign(right) * _checked_weights(row, weight)
    left = np.abs(left)
    right = np.abs(right)
    squared = left == right  # a spin times itself is one
    first = np.where(squared, ONE, np.minimum(left, right))
    second = np.where(squared, ONE, np.maximum(left, right))
    base = int(second.max(initial=ONE)) + 1
    if int(count) * base**2 > 2**63:
        raise TooLargeError(
            f"{count:,} forms in {base - FIRST_SPIN:,} spins are too many: "
            "the forms times the square of the spins must stay below 2^63"
        )
    term_keys = (row.astype(np.int64) * base + first) * base + second
    keys, totals = sum_by_key(term_keys, signed_weight)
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


def _checked_weights(row: Integers, weight: Integers | int) -> Integers:
    """The weights as int64, once it is certain that neither they nor any form's sum of them can wrap."""
    weights = np.asarray(weight)
    if weights.dtype.kind not in "iub" and np.any(weights % 1 != 0):
        raise InputError(
            "the weights of a form must be whole numbers; multiply it by their common denominator"
        )
    largest = max(int(weights.max(initial=0)), -int(weights.min(initial=0)))
    _check_magnitude(largest)
    weights = weights.astype(np.int64, copy=False)
    if largest * len(row) >= 2**MAGNITUDE_BITS:  # otherwise no form can reach the limit
        sizes = np.broadcast_to(np.abs(weights), row.shape)
        _check_magnitude(np.bincount(row, sizes).max())
    return weights


def _check_magnitude(magnitude: float) -> None:
    if magnitude >= 2**MAGNITUDE_BITS:
        raise TooLargeError(
            f"the weights of a form are too large: their sizes must sum to less than 2^{MAGNITUDE_BITS}; "
            "divide the form by a common factor, or state it with smaller weights"
        )


def _joined(left: Forms, right: Forms) -> list[Integers]:
    fields = ("row", "first", "second", "weight")
    return [np.concatenate((getattr(left, field), getattr(right, field))) for field in fields]


NO_FORMS = inner(np.empty((0, 0), np.int32), ONE)
