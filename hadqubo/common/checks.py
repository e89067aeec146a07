"""Checks on plain arguments, so that every layer words its refusals alike."""

import difflib
import math
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from numbers import Integral, Real

from hadqubo.common.errors import InputError


def whole_number(name: str, value: object, *, least: int | None = 1, most: int | None = None) -> int:
    """Return `value` as an int, or raise if it is not an integer within the bounds."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    number = int(value)
    if least is not None and number < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise InputError(f"{name} must be at most {most:,}, not {number:,}")
    return number


def positive_number(name: str, value: object, *, allow_infinite: bool = False) -> float:
    """Return `value` as a float, or raise if it is not above zero."""
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or value != value:
        raise InputError(f"{name} must be a positive number, not {value!r}")
    with suppress(OverflowError):
        if math.isfinite(value):
            return float(value)
    if not allow_infinite:
        raise InputError(f"{name} must be finite")
    return math.inf


def byte_count(name: str, value: object, *, least: int) -> int:
    """Return a number of bytes, given as a number or as text with a unit. Units are powers of 1,024.

    >>> byte_count("the cap", "1.5 GB", least=1), byte_count("the cap", 2e9, least=1)
    (1610612736, 2000000000)
    """
    if isinstance(value, str):
        parts = re.fullmatch(r"(\d+\.?\d*(?:e\d{1,2})?|\.\d+) *(?:([kmgt])i?)?b?", value.strip().lower())
        if not parts:
            raise InputError(f"{name} must be a size such as 500M or 4G, not {value[:40]!r}")
        value = float(parts[1]) * 1024 ** " kmgt".index(parts[2] or " ")
    count = int(positive_number(name, value))
    if count < least:
        raise InputError(
            f"{name} must be at least {least >> 20}M, not {count:,} bytes; give a unit, as in 4G"
        )
    return count


def one_of(kind: str, value: object, choices: Collection[str]) -> str:
    """Return `value`, or raise with the choices and the closest of them."""
    if isinstance(value, str) and value in choices:
        return value
    closest = difflib.get_close_matches(str(value), list(choices), n=1)
    hint = f" (did you mean {closest[0]!r}?)" if closest else ""
    remedy = f"choose from {', '.join(choices)}" if choices else "there are none to choose from"
    raise InputError(f"unknown {kind} {value!r}{hint}; {remedy}")


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    """Join items as prose.

    >>> listed([4, 8, 12])
    '4, 8 and 12'
    """
    *others, last = map(str, items)
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """
    >>> counted(1, "call"), counted(2000, "matrix", "matrices")
    ('1 call', '2,000 matrices')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def duration(seconds: float) -> str:
    """A time in the unit that suits it, to the precision of an estimate.

    >>> duration(0.0123), duration(5000), duration(1e30)
    ('0.012 s', '1.4 hours', '3.2e+22 years')
    """
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 1.2 * length:
            return f"{float(f'{seconds / length:.2g}'):g} {unit}"
    return f"{seconds:.2g} s"
