"""Equivalence of Hadamard matrices: permuting and negating rows and columns."""

import math
from collections.abc import Iterable, Iterator, Sized
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Integers
from hadqubo.common.errors import InputError, TooLargeError, UndecidedError
from hadqubo.common.team import Team, cores
from hadqubo.matrix.check import as_sign_matrices, as_sign_matrix, find_fault
from hadqubo.matrix.labeller import Labeller
from hadqubo.matrix.profiles import LARGEST_PROFILED_ORDER
from hadqubo.matrix.rooted import RootedMatrix

CLASS_COUNTS = {1: 1, 2: 1, 4: 1, 8: 1, 12: 1, 16: 5, 20: 3, 24: 60, 28: 487, 32: 13_710_027}
"""The published numbers of classes, leaving transposition aside."""

MAX_ORDER = 2048  # the graph has 2m² edges
_SMALLEST_THREADED_ORDER = 64  # below it, threads mostly wait for the interpreter
_BATCH_PER_THREAD = 8  # evens out the threads' work, but the time limit may cut a whole batch off
_LARGEST_BATCHED_ORDER = 128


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
            for found in _classes_of_order(order, alike, transpose, labeller):
                classes.append(found)  # one at a time, so that those before the time limit stay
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
    check_orders([first, second])
    one = _checked(first, 1)
    other = _checked(second, 2)
    if len(one) != len(other):
        return False
    with closing(Labeller(time_limit)) as labeller:
        known = _Representatives()
        known.add(0, RootedMatrix(one, labeller))
        views = (other, other.T) if transpose else (other,)
        return any(known.find(RootedMatrix(view, labeller)) is not None for view in views)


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


class _Representatives:
    """One matrix of each class met so far, all of one order, indexed by the stars of their roots."""

    def __init__(self) -> None:
        self._profiles = set[int]()
        self._by_digest = dict[int, list[tuple[int, RootedMatrix]]]()

    def add(self, index: int, matrix: RootedMatrix) -> None:
        star = matrix.star(matrix.root())
        self._profiles |= star.profiles
        self._by_digest.setdefault(star.digest, []).append((index, matrix))

    def find(self, matrix: RootedMatrix) -> int | None:
        """The index of the representative that is equivalent to `matrix`, if there is one."""
        for row in matrix.candidates(self._profiles, self._by_digest):
            for index, known in self._by_digest[matrix.star(row).digest]:
                if matrix.key(row) == known.key(known.root()):
                    return index
        return None


def _classes_of_order(
    order: int, matrices: dict[int, Integers], transpose: bool, labeller: Labeller
) -> Iterator[EquivalenceClass]:
    """Each class once it is counted. Its `members` go on growing."""
    known = _Representatives()
    members = dict[int, list[int]]()
    # Past the profiled orders, one graph may take a gigabyte.
    is_threaded = _SMALLEST_THREADED_ORDER <= order <= LARGEST_PROFILED_ORDER
    team = Team(cores() if is_threaded else 1)
    indices = list(matrices)
    step = _BATCH_PER_THREAD * team.size if order <= _LARGEST_BATCHED_ORDER else team.size
    with _blas_threads(1 if min(team.size, len(indices)) > 1 else None):
        for start in range(0, len(indices), step):
            batch = indices[start : start + step]
            surveyed = team.map(_surveyed, labeller, [matrices[index] for index in batch])
            new = dict[int, RootedMatrix]()
            for index, matrix in zip(batch, surveyed, strict=True):
                first = known.find(matrix)
                if first is None and transpose and members:
                    first = known.find(RootedMatrix(matrices[index].T, labeller))
                if first is None:
                    known.add(index, matrix)
                    new[index] = matrix
                members.setdefault(index if first is None else first, []).append(index)
            for index, count in zip(new, team.map(_automorphisms, None, new.values()), strict=True):
                if count:
                    yield EquivalenceClass(order, count, members[index])


def _surveyed(labeller: Labeller, matrix: Integers) -> RootedMatrix:
    rooted = RootedMatrix(matrix, labeller)
    rooted.root()
    return rooted


def _automorphisms(_: None, matrix: RootedMatrix) -> int | None:
    with suppress(UndecidedError):
        return matrix.automorphisms()
    return None


def _blas_threads(limit: int | None) -> AbstractContextManager[object]:
    """BLAS's own threads would only get in the way of ours."""
    from threadpoolctl import threadpool_limits

    return threadpool_limits(limit, "blas") if limit else nullcontext()
