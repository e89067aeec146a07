"""Equivalence of Hadamard matrices: permuting and negating rows and columns."""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Integers
from hadqubo.common.checks import positive_number
from hadqubo.common.errors import HadquboError, InputError, TooLargeError, UndecidedError
from hadqubo.common.stop import in_background
from hadqubo.matrix.canonical import CanonicalForm, canonical_form
from hadqubo.matrix.check import as_sign_matrices, as_sign_matrix, find_fault

CLASS_COUNTS = {1: 1, 2: 1, 4: 1, 8: 1, 12: 1, 16: 5, 20: 3, 24: 60, 28: 487, 32: 13_710_027}
"""The published numbers of classes, leaving transposition aside."""

MAX_ORDER = 2048  # the graph has 2m² edges
_ALWAYS_QUICK = 32  # up to this order, no child process is needed
_LONGEST_WAIT = 1e8  # seconds; timers refuse infinity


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
    checked = [_checked(matrix, number) for number, matrix in enumerate(as_sign_matrices(matrices), start=1)]
    classes = dict[str, EquivalenceClass]()
    undecided = []
    with closing(_CanonicalForms(time_limit)) as forms:
        for index, matrix in sorted(enumerate(checked), key=lambda entry: len(entry[1])):
            try:
                key, automorphisms = forms.of(matrix, count=True)
                if transpose:
                    key = min(key, forms.of(matrix.T).key)
                if key not in classes:
                    classes[key] = EquivalenceClass(len(matrix), automorphisms, [])
                classes[key].members.append(index)
            except UndecidedError:
                undecided.append(index)
    return Classification(sorted(classes.values(), key=lambda each: each.members[0]), sorted(undecided))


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
    one = _checked(first, 1)
    other = _checked(second, 2)
    if len(one) != len(other):
        return False
    with closing(_CanonicalForms(time_limit)) as forms:
        key = forms.of(one).key
        return key == forms.of(other).key or (transpose and key == forms.of(other.T).key)


def class_key(matrix: Integers, time_limit: float) -> str | None:
    """What the matrices of one class share, or None if it takes too long to find."""
    return _remembered_key(matrix.astype(np.int8).tobytes(), time_limit)


@lru_cache(maxsize=1024)  # a search's progress reports ask again and again
def _remembered_key(entries: bytes, time_limit: float) -> str | None:
    order = math.isqrt(len(entries))
    with closing(_CanonicalForms(time_limit)) as forms, suppress(UndecidedError):
        return forms.of(np.frombuffer(entries, np.int8).reshape(order, order)).key
    return None


def _checked(matrix: ArrayLike, number: int) -> Integers:
    signs = as_sign_matrix(matrix)
    if fault := find_fault(signs):
        raise InputError(f"matrix {number} is not Hadamard: {fault}")
    return signs.astype(np.int8)


class _CanonicalForms:
    """Canonical forms until a deadline. BLISS cannot be interrupted, so large ones go to a child process."""

    def __init__(self, time_limit: float) -> None:
        seconds = positive_number("the time limit", time_limit, allow_infinite=True)
        self._deadline = time.monotonic() + min(seconds, _LONGEST_WAIT)
        self._child: subprocess.Popen[bytes] | None = None

    def of(self, matrix: Integers, *, count: bool = False) -> CanonicalForm:
        if len(matrix) > MAX_ORDER:
            raise TooLargeError(f"equivalence is limited to order {MAX_ORDER:,}, not {len(matrix):,}")
        if (left := self._deadline - time.monotonic()) > 0:
            if len(matrix) <= _ALWAYS_QUICK:
                return canonical_form(matrix, count=count)
            child = self._child or _start_child()
            self._child = child
            header = json.dumps([len(matrix), count, math.ceil(left) + 1])
            question = header.encode() + b"\n" + matrix.tobytes()
            with suppress(TimeoutError):
                return in_background(lambda: _ask(child, question)).result(left)
        raise UndecidedError("equivalence is undecided at the time limit; try a longer one")

    def close(self) -> None:
        if self._child:
            with suppress(OSError), self._child:
                self._child.kill()


def _start_child() -> subprocess.Popen[bytes]:
    home = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-P", "-m", "hadqubo.matrix.canonical"]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | {"PYTHONPATH": home}
    )


def _ask(child: subprocess.Popen[bytes], question: bytes) -> CanonicalForm:
    assert child.stdin and child.stdout
    with suppress(OSError, ValueError):
        child.stdin.write(question)
        child.stdin.flush()
        key, automorphisms = json.loads(child.stdout.readline())
        return CanonicalForm(key, int(automorphisms, 16))
    raise HadquboError("the process that finds canonical forms ended early, perhaps for want of memory")
