"""Equivalence of Hadamard matrices: permuting and negating rows and columns."""

import math
from collections.abc import Iterable, Sized
from contextlib import closing, suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Integers
from hadqubo.common.errors import InputError, TooLargeError, UndecidedError
from hadqubo.matrix.check import as_sign_matrices, as_sign_matrix, find_fault
from hadqubo.matrix.labeller import Labeller
from hadqubo.matrix.representatives import Representatives, sort_into_classes
from hadqubo.matrix.rooted import RootedMatrix

CLASS_COUNTS = {1: 1, 2: 1, 4: 1, 8: 1, 12: 1, 16: 5, 20: 3, 24: 60, 28: 487, 32: 13_710_027}
"""The published numbers of classes, leaving transposition aside."""

MAX_ORDER = 2048  # the graph has 2m² edges


class EquivalenceClass(NamedTuple):
    """`members` are positions in the input. `automorphisms` never counts transposition."""

    order: int
    automorphisms: int
    members: list[int]


class Classification(NamedTuple):
    """The classes in the order of their first members, and the positions that time ran out on."""

    classes: list[EquivalenceClass]
    undecided: list[int]


def classify(
    matrices: Iterable[ArrayLike], *, transpose: bool = False, time_limit: float = 60.0
) -> Classification:
    """Sort Hadamard matrices into equivalence classes.

    Two matrices are equivalent if permuting and negating rows and columns turns one into the other. This is
    decided exactly, by canonical labelling of a graph (McKay, "Hadamard equivalence via graph isomorphism", 1979).

    Args:
        matrices: They may differ in order. The smallest are done first.
        transpose: Count a matrix and its transpose as equivalent.
        time_limit: Seconds for all of them together.

    Returns:
        The ``classes``, each with its ``order``, its number of ``automorphisms`` and the positions of its
        ``members`` in `matrices`; and as ``undecided``, the positions that time ran out on.

    Raises:
        InputError: A matrix is not Hadamard or is past order 2,048, or the time limit is not positive.

    >>> classify([[[1, 1], [1, -1]], [[-1, 1], [1, 1]]]).classes
    [EquivalenceClass(order=2, automorphisms=8, members=[0, 1])]
    """
    given = list(matrices)
    check_orders(given)
    checked = [_checked(matrix, number) for number, matrix in enumerate(as_sign_matrices(given), start=1)]
    classes = list[EquivalenceClass]()
    with closing(Labeller(time_limit)) as labeller, suppress(UndecidedError):
        for order in sorted(set(map(len, checked))):
            alike = {index: matrix for index, matrix in enumerate(checked) if len(matrix) == order}
            for count, members in sort_into_classes(alike, Representatives(labeller, transpose=transpose)):
                classes.append(EquivalenceClass(order, count, members))
    decided = {index for each in classes for index in each.members}
    undecided = [index for index in range(len(checked)) if index not in decided]
    return Classification(sorted(classes, key=lambda each: each.members[0]), undecided)


def are_equivalent(
    first: ArrayLike, second: ArrayLike, *, transpose: bool = False, time_limit: float = 60.0
) -> bool:
    """Decide whether permuting and negating rows and columns turns one Hadamard matrix into another.

    The answer is exact. It compares canonical labellings of two graphs (McKay, "Hadamard equivalence via graph
    isomorphism", 1979). For more than two matrices, `classify` is faster.

    Args:
        first: A Hadamard matrix.
        second: Another.
        transpose: Allow transposing too.
        time_limit: Seconds for the whole comparison.

    Returns:
        Whether they are equivalent. Matrices of different orders never are.

    Raises:
        InputError: A matrix is not Hadamard or is past order 2,048, or the time limit is not positive.
        UndecidedError: The time limit came first.

    >>> are_equivalent([[1, 1], [1, -1]], [[-1, 1], [1, 1]])
    True
    """
    if isinstance(first, Sized) and isinstance(second, Sized) and len(first) == len(second):
        check_orders([first])  # different orders need no labelling, so the limit does not bind them
    one = _checked(first, 1)
    other = _checked(second, 2)
    if len(one) != len(other):
        return False
    with closing(Labeller(time_limit)) as labeller:
        known = Representatives(labeller, transpose=transpose)
        known.add(0, RootedMatrix(one, labeller))
        return known.find(known.views_of(other)) is not None


def check_orders(matrices: Iterable[object]) -> None:
    """Refuse a matrix past `MAX_ORDER` by its number of rows, before any work is spent on its entries."""
    for matrix in matrices:
        if isinstance(matrix, Sized) and getattr(matrix, "ndim", 2) == 2 and len(matrix) > MAX_ORDER:
            raise TooLargeError(f"equivalence is limited to order {MAX_ORDER:,}, not {len(matrix):,}")


def class_key(matrix: Integers, time_limit: float) -> str | None:
    """What the matrices of one class share, or None if it takes too long to find."""
    check_orders([matrix])
    return _remembered_key(matrix.astype(np.int8).tobytes(), time_limit)


@lru_cache(maxsize=1024)  # a search's progress reports ask again and again
def _remembered_key(entries: bytes, time_limit: float) -> str | None:
    order = math.isqrt(len(entries))
    with closing(Labeller(time_limit)) as labeller, suppress(UndecidedError):
        return RootedMatrix(np.frombuffer(entries, np.int8).reshape(order, order), labeller).class_key()
    return None


def _checked(matrix: ArrayLike, number: int) -> Integers:
    signs = as_sign_matrix(matrix)
    if fault := find_fault(signs):
        raise InputError(f"matrix {number} is not Hadamard: {fault}")
    return signs.astype(np.int8)
