"""The textbook route, kept as a baseline: expand the squared residuals in spins, then call `make_quadratic`."""

from collections import defaultdict
from itertools import product

import dimod
import numpy as np

from hadqubo.common.errors import TooLargeError
from hadqubo.model.size import Size
from hadqubo.model.symbols import FIRST_SPIN, ONE
from hadqubo.model.system import ResidualSystem

STRENGTH = 8.0
_MAX_TERMS = 500_000


def check_size(size: Size) -> None:
    """Raise `TooLargeError` if expanding the squares of such a system would give too many terms."""
    if (terms := size.terms**2 // max(size.residuals, 1)) > _MAX_TERMS:
        raise TooLargeError(f"its polynomial has up to {terms:,} terms, where the limit is {_MAX_TERMS:,}")


def textbook_bqm(system: ResidualSystem, strength: float) -> dimod.BQM:
    """The sum of squared residuals, expanded to degree 4 and reduced by `dimod.make_quadratic`.

    Args:
        system: Its spins become the model's first variables.
        strength: The weight of the penalty that ties each auxiliary variable to its product.
    """
    forms = system.conditions
    polynomial = defaultdict[frozenset[str], float](float)
    factors = [
        frozenset(system.labels[symbol - FIRST_SPIN] for symbol in pair if symbol != ONE)
        for pair in zip(forms.first.tolist(), forms.second.tolist(), strict=True)
    ]
    weights = (forms.weight / system.unit).tolist()
    for terms in np.split(np.arange(len(factors)), np.flatnonzero(np.diff(forms.row)) + 1):
        for one, other in product(terms.tolist(), repeat=2):
            polynomial[factors[one] ^ factors[other]] += weights[one] * weights[other]
    bqm = dimod.BQM(dimod.SPIN)
    bqm.add_linear_from((label, 0) for label in system.labels)
    return dimod.make_quadratic(polynomial, strength, dimod.SPIN, bqm=bqm)
