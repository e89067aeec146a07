"""Unknown signs as Python objects, so that NumPy can move and negate them and nothing is mistaken for one."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import count
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hadqubo.common.errors import InputError
from hadqubo.model.symbols import FIRST_SPIN, Symbols
from hadqubo.modeling.patterns import Pattern, Shape, invariant

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*")
_READ_AS_A_NUMBER = re.compile(r"e|inf|nan")  # at the start of a label, by readers of LP files
_LONGEST_DESCRIPTION = 40


@dataclass(frozen=True, eq=False)
class UnknownSequence:
    """One sequence: its name, its pattern, its spins' labels, and when it was declared."""

    name: str
    symbols: Symbols
    labels: list[str]
    serial: int = field(default_factory=count().__next__)


class Expression:
    """What arithmetic on unknowns gives. Unless it is an `Unknown`, `problem` refuses it by its cell."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text if len(text) <= _LONGEST_DESCRIPTION else f"{text[:_LONGEST_DESCRIPTION]}…"

    def __repr__(self) -> str:
        return self.text

    def __pos__(self) -> Expression:
        return self

    def __neg__(self) -> Expression:
        return Expression(f"-({self})")

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, _SCALARS):
            return NotImplemented
        if other == 0:
            return 0
        if other == 1:
            return self
        return -self if other == -1 else Expression(f"{other}·{self}")

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, _SCALARS):
            return NotImplemented
        return self if other == 0 else Expression(f"{self} + {other}")

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * other if other in (1, -1) else Expression(f"({self})/{other}")

    __rmul__ = __mul__
    __radd__ = __add__


_SCALARS = (int, float, Expression, np.bool_, Number)  # the commonest first


class Unknown(Expression):
    """Plus or minus one spin of a sequence. There is just one object for each."""

    __slots__ = ("opposite", "sequence", "sign", "spin")

    def __init__(self, sequence: UnknownSequence, spin: int, opposite: Unknown | None = None) -> None:
        self.sequence = sequence
        self.spin = spin
        self.sign = -1 if opposite else 1
        self.text = f"{'-' if opposite else ''}{sequence.labels[spin]}"
        self.opposite: Unknown = opposite or Unknown(sequence, spin, self)

    def __neg__(self) -> Unknown:
        return self.opposite


def sequences(**patterns: Shape | Pattern) -> tuple[NDArray[np.object_], ...]:
    """Make named arrays of unknown signs.

    Args:
        **patterns: For each name, a length, a shape, or what `symmetric`, `skew` or `invariant` gives.
            A result reports each sequence under its name.

    Returns:
        A NumPy array for each name, in order. Negate, slice, roll, transpose and stack them, or
        multiply them by signs and by signed permutation matrices.

    Raises:
        InputError: A length is not a positive whole number, or is too large.

    >>> a, b = sequences(A=3, B=(2, 2))
    >>> print(*-a[::-1], b[1, 0])
    -a_2 -a_1 -a_0 b_1_0
    """
    stems = [name.lower() for name in patterns]
    if len(set(stems)) < len(stems):
        stems = list(patterns)
    return tuple(
        _unknowns(name, stem, given if isinstance(given, Pattern) else invariant(given))
        for (name, given), stem in zip(patterns.items(), stems, strict=True)
    )


def _unknowns(name: str, stem: str, pattern: Pattern) -> NDArray[np.object_]:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"the name {name!r} would not survive a model file; use ASCII letters, digits and single underscores"
        )
    stem = f"x_{stem}" if _READ_AS_A_NUMBER.match(stem.lower()) else stem
    symbols = pattern.symbols
    distinct, first = np.unique(np.abs(symbols), return_index=True)
    positions = np.transpose(np.unravel_index(first[distinct >= FIRST_SPIN], symbols.shape))
    labels = ["_".join([stem, *map(str, position)]) for position in positions.tolist()]
    sequence = UnknownSequence(name, symbols, labels)
    by_symbol = np.array([0, 1, *(Unknown(sequence, spin) for spin in range(len(labels)))], object)
    unknowns: NDArray[np.object_] = by_symbol[np.abs(symbols)] * np.sign(symbols)
    return unknowns
