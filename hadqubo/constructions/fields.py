"""Finite fields, as far as the constructions need them."""

import math
from functools import cached_property
from itertools import product
from typing import TypeVar

import numpy as np

from hadqubo.common.arrays import Integers

Elements = TypeVar("Elements", int, Integers)


def prime_power(number: int) -> tuple[int, int] | None:
    """
    >>> prime_power(243), prime_power(12)
    ((3, 5), None)
    """
    if number < 2:
        return None
    prime = next((divisor for divisor in range(2, math.isqrt(number) + 1) if not number % divisor), number)
    degree = round(math.log(number, prime))
    return (prime, degree) if prime**degree == number else None


def has_field(size: int, residue: int, modulus: int = 4) -> bool:
    """Whether `size` is a prime power that leaves this residue.

    >>> has_field(27, 3), has_field(27, 1), has_field(15, 3)
    (True, False, False)
    """
    return size % modulus == residue and prime_power(size) is not None


class Field:
    """The finite field GF(q), for an odd prime power q.

    An element is a polynomial modulo a primitive one, and is numbered by its coefficients as digits.

    Attributes:
        size: The number of elements, q.
        powers: The powers of the generator g, from g⁰ to g^(q - 2).
        character: χ of each element: 0 at 0, 1 at the other squares, and -1 elsewhere.

    >>> Field(7).character.tolist()
    [0, 1, 1, -1, 1, -1, -1]
    """

    def __init__(self, size: int) -> None:
        if not size % 2 or not (power := prime_power(size)):
            raise ValueError(f"{size} is not an odd prime power")
        self.size = size
        self._prime, self._degree = power
        self.powers = np.array(powers_of_a_generator(*power))
        self.character = np.zeros(size, np.int8)
        self.character[self.powers[::2]] = 1
        self.character[self.powers[1::2]] = -1

    @cached_property
    def negatives(self) -> Integers:
        """-x for each element x."""
        elements = np.arange(self.size)
        return self.subtract(np.zeros_like(elements), elements)

    def subtract(self, minuend: Elements, subtrahend: Elements) -> Elements:
        """The difference of two elements, or of two arrays of them."""
        difference = (minuend - subtrahend) % self._prime
        for place in (self._prime**exponent for exponent in range(1, self._degree)):
            difference = difference + (minuend // place - subtrahend // place) % self._prime * place
        return difference

    def multiples(self, exponent: int) -> Integers:
        """g^exponent · x for each element x."""
        products = np.zeros(self.size, np.int_)
        products[self.powers] = np.roll(self.powers, -exponent)
        return products

    def characters_of_powers_less(self, element: int) -> Integers:
        """χ(g^k - element) for k from 0 to q - 2."""
        return self.character[self.subtract(self.powers, np.full_like(self.powers, element))]

    def developed(self, function: Integers) -> Integers:
        """The matrix whose entry (y, z) is ``function[z - y]``."""
        digits = np.arange(self._prime, dtype=np.int16)
        digit_differences = (digits - digits[:, None]) % np.int16(self._prime)
        differences = digit_differences
        for _ in range(self._degree - 1):  # subtraction works digit by digit
            side = len(differences) * self._prime
            shifted = self._prime * differences[:, None, :, None]
            differences = (shifted + digit_differences[:, None]).reshape(side, side)
        # Indexing all at once would widen them to 64 bits.
        return np.array([function[row] for row in differences])

    def jacobsthal(self) -> Integers:
        """Jacobsthal's matrix Q: χ(x - y) in row x and column y. It satisfies QQ' = qI - J."""
        return self.developed(self.character[self.negatives])

    def conference(self) -> Integers:
        """Paley's conference matrix: Q with a border, which makes its rows orthogonal.

        Its diagonal is zero. It is symmetric if q ≡ 1 mod 4, and antisymmetric if q ≡ 3.
        """
        matrix = np.pad(self.jacobsthal(), (1, 0))
        matrix[0, 1:] = 1
        matrix[1:, 0] = 1 if self.size % 4 == 1 else -1
        return matrix

    def core(self) -> Integers:
        """Q without the row and column of 0, and with the squares listed first."""
        units = np.concatenate((self.powers[::2], self.powers[1::2]))
        rows: Integers = self.jacobsthal()[units]
        return rows.take(units, axis=1)


def powers_of_a_generator(prime: int, degree: int) -> list[int]:
    """Try each rule ``x ** degree = a polynomial of lower degree`` until the powers of x are all the units."""
    one = [1] + [0] * (degree - 1)
    # A generator's norm, which is the constant term up to sign, must generate the prime field.
    sign = (-1) ** (degree - 1)
    constants = (each for each in range(1, prime) if _is_primitive_root(sign * each, prime))
    rules = ((first, *rest) for first in constants for rest in product(range(prime), repeat=degree - 1))
    for rule in rules:  # x is a unit, so its powers return to 1
        powers = list[int]()
        element = one
        while element != one or not powers:
            powers.append(sum(digit * prime**place for place, digit in enumerate(element)))
            element = [
                (low + element[-1] * term) % prime for low, term in zip([0, *element[:-1]], rule, strict=True)
            ]
        if len(powers) == prime**degree - 1:
            return powers
    raise ValueError(f"{prime} is not a prime")


def _is_primitive_root(number: int, prime: int) -> bool:
    proper_divisors = (each for each in range(1, prime - 1) if not (prime - 1) % each)
    return all(pow(number, divisor, prime) != 1 for divisor in proper_divisors)
