"""Finite fields, as far as Paley's constructions need them."""

import math
from itertools import product

import numpy as np

from hadqubo.common.arrays import Integers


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


def jacobsthal_matrix(prime: int, degree: int) -> Integers:
    """χ(a - b) for all a and b in the field of odd order ``prime ** degree``, χ being the quadratic character.

    An element is a polynomial modulo a primitive one, numbered by its coefficients as digits.
    """
    character = np.zeros(prime**degree, np.int8)
    powers = powers_of_a_generator(prime, degree)
    character[powers[::2]] = 1
    character[powers[1::2]] = -1
    digits = np.arange(prime, dtype=np.int16)
    digit_differences = (digits[:, None] - digits) % np.int16(prime)
    differences = digit_differences
    for _ in range(degree - 1):  # subtraction works digit by digit
        side = len(differences) * prime
        differences = (prime * differences[:, None, :, None] + digit_differences[:, None]).reshape(side, side)
    # Indexing all at once would widen them to 64 bits.
    return np.array([character[row] for row in differences])


def powers_of_a_generator(prime: int, degree: int) -> list[int]:
    """Try each rule ``x ** degree = a polynomial of lower degree`` until the powers of x are all the units."""
    one = [1] + [0] * (degree - 1)
    for rule in product(
        range(1, prime), *[range(prime)] * (degree - 1)
    ):  # x is a unit, so its powers return to 1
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
