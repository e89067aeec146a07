"""From a user's array of unknowns and constants to a `Problem`."""

from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.formulations.derivation import size_of, system_of
from hadqubo.formulations.sequences import USUAL_TUNING
from hadqubo.matrix.orders import MAX_SEARCH_ORDER, check_order
from hadqubo.model.problem import Problem
from hadqubo.model.symbols import FIRST_SPIN, ONE, Symbols, substitute
from hadqubo.modeling.unknowns import Unknown


def problem(name: str, array: ArrayLike) -> Problem:
    """State the search for signs that make an array a Hadamard matrix.

    The residuals are the distinct inner products of its rows. Those that vanish identically are
    left out, and of those that are multiples of each other just one is kept.

    Args:
        name: What results, model files and benchmarks call it.
        array: Square, and holding only +1, -1 and unknowns from `sequences`, with either sign.

    Returns:
        A problem for `hadqubo.solve`, `hadqubo.bench.run` or `Problem.to_bqm`. Its sequences are those
        that occur in the array. An entry of one that does not occur is reported as +1.

    Raises:
        InputError: The array is not square, holds anything else, has two rows that can never be
            orthogonal, or is too large. The message names the cell or the rows, counting from 1.

    >>> from hadqubo import modeling
    >>> (a,) = modeling.sequences(A=4)
    >>> problem("circulant", modeling.circulant(a)).size.residuals
    2
    """
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise InputError("the first argument is the problem's name, such as 'two-circulants'")
    entries = _square(array)
    distinct = _distinct_entries(entries)
    symbol_of, labels, sequences = _number_spins([each for each in distinct if isinstance(each, Unknown)])
    symbol_of |= {1: ONE, -1: -ONE}
    layout = np.array([list(map(symbol_of.__getitem__, row)) for row in entries], np.int32)
    system = system_of(layout, labels)
    order = check_order(len(layout))
    return Problem(
        name, order, system, partial(np.copy, layout), size_of(system), USUAL_TUNING, sequences=sequences
    )


def _square(array: ArrayLike) -> NDArray[Any]:
    entries = np.asarray(array) if isinstance(array, np.ndarray) else np.array(array, object)
    if entries.ndim == 1 and all(isinstance(row, list | tuple | np.ndarray) for row in entries):
        for number, row in enumerate(entries, start=1):
            if len(row) != len(entries):
                raise InputError(
                    f"the array must be square, and row {number} of {len(entries)} has {len(row)} entries"
                )
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1] or not entries.size:
        raise InputError(f"the array must be square, and its shape is {entries.shape}")
    if len(entries) > MAX_SEARCH_ORDER:
        raise TooLargeError(
            f"an array of order {len(entries):,} is too large; the limit is {MAX_SEARCH_ORDER:,}"
        )
    return entries


def _distinct_entries(entries: NDArray[Any]) -> set[Any]:
    distinct = set[Any]()
    for row, values in enumerate(entries):
        try:
            new = set(values) - distinct
        except TypeError:  # an entry such as a list
            new = {None}
        if not all(map(_is_sign, new)):
            column = next(column for column, value in enumerate(values) if not _is_sign(value))
            raise InputError(
                f"row {row + 1}, column {column + 1} holds {str(values[column])[:50]}, which is not +1, -1 "
                "or one unknown with a sign"
            )
        distinct |= new
    return distinct


def _is_sign(value: Any) -> bool:
    return isinstance(value, Unknown) or (np.isscalar(value) and value in (1, -1))


def _number_spins(unknowns: list[Unknown]) -> tuple[dict[Any, int], list[str], dict[str, Symbols]]:
    """The symbol of each unknown, the spins' labels, and the sequences in those symbols."""
    spins = sorted(
        {(each.sequence, each.spin) for each in unknowns}, key=lambda pair: (pair[0].serial, pair[1])
    )
    renumbered = {sequence: np.full(len(sequence.labels), ONE) for sequence in dict(spins)}
    for number, (sequence, spin) in enumerate(spins):
        renumbered[sequence][spin] = FIRST_SPIN + number
    labels = [sequence.labels[spin] for sequence, spin in spins]
    for name, uses in Counter([*(sequence.name for sequence in renumbered), *labels]).most_common(1):
        if uses > 1:
            raise InputError(
                f"two different things in the array are named {name}; rename one of the sequences"
            )
    symbol_of = {each: each.sign * int(renumbered[each.sequence][each.spin]) for each in unknowns}
    sequences = {each.name: substitute(each.symbols, symbols) for each, symbols in renumbered.items()}
    return symbol_of, labels, sequences
