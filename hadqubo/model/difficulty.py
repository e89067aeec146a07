"""How hard a system is likely to be, from its coefficients alone."""

import math

import numpy as np

from hadqubo.model.symbols import ONE
from hadqubo.model.system import ResidualSystem


def rarity(system: ResidualSystem) -> float:
    """-log₂ of the share of all states that are solutions, were the conditions independent.

    In a random state each condition is roughly normal, and lies on a lattice. So it is zero with
    the normal density there times the lattice's step. If the lattice misses zero, there is no
    solution, and the rarity is infinite.

    Args:
        system: The conditions. Those that it marks as implied are not counted.

    Returns:
        The rarity in bits, so that about ``2 ** (system.num_spins - rarity)`` states are solutions.

    >>> from hadqubo.model.forms import inner
    >>> from hadqubo.model.symbols import spin_symbols
    >>> round(rarity(ResidualSystem("abcdefgh", inner(spin_symbols(1, 8), ONE))), 1)  # truly 70 of 256
    1.8
    >>> rarity(ResidualSystem("abc", inner(spin_symbols(1, 3), ONE)))  # three signs never sum to 0
    inf
    """
    forms = system.conditions
    is_constant = forms.second == ONE
    mean = np.bincount(forms.row, forms.weight * is_constant, forms.count)
    squares = np.square(forms.weight, dtype=np.float64)  # as integers they could wrap
    variance = np.bincount(forms.row, squares * ~is_constant, forms.count)
    step = system.flips.lattice_steps()
    at_all_ones = forms.evaluate(np.ones(system.num_spins, np.int8))
    if (np.gcd(step, at_all_ones) != step).any():
        return math.inf
    is_counted = step > 0
    is_counted[system.residuals.count - system.num_implied : system.residuals.count] = False
    mean = mean[is_counted]
    variance = variance[is_counted]
    step = step[is_counted]
    bits = np.log2(np.sqrt(2 * math.pi * variance) / step) + mean**2 / (2 * math.log(2) * variance)
    return float(bits.clip(0).sum())
