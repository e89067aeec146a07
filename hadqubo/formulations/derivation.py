"""The residuals of any layout: the distinct inner products of its rows.

An inner product is a polynomial in the spins. Its values at a few random integer points tell, all but
surely, whether it is zero and which others it is a multiple of (Schwartz and Zippel). So the Gram
matrix at those points picks the few pairs of rows that need expanding.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import comb

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.model.flips import FlipTable
from hadqubo.model.forms import Forms, inner
from hadqubo.model.size import MAX_TERMS, Size
from hadqubo.model.symbols import ONE, Symbols, substitute
from hadqubo.model.system import ResidualSystem

_POINTS = 4
_LARGEST_VALUE = 2**20  # sums of 4,096 products of two such are exact in double precision
_ROWS_AT_ONCE = 64


def system_of(layout: Symbols, labels: Sequence[str]) -> ResidualSystem:
    """Residuals that are all zero exactly when the rows of the layout are orthogonal.

    Each is scaled so that one step of its values is the system's unit.

    Raises:
        InputError: Two rows can never be orthogonal, or the residuals would be too large.
    """
    upper, lower = _distinct_pairs(layout, len(labels))
    products = inner(layout[upper], layout[lower])
    steps = FlipTable(products).lattice_steps()
    _check_can_vanish(products, steps, len(labels), np.column_stack((upper, lower)))
    # Squares of spins differ at random points, but not as signs, so some products only now show as alike.
    kept = _distinct_forms(products)
    divisors = np.zeros(products.count, np.int64)
    np.gcd.at(divisors, products.row, products.weight)
    unit = int((steps[kept] // divisors[kept]).max(initial=1))
    residuals = inner(layout[upper[kept]], layout[lower[kept]])
    scaled = replace(residuals, weight=residuals.weight * unit // steps[kept][residuals.row])
    return ResidualSystem(labels, scaled, unit)


def size_of(system: ResidualSystem) -> Size:
    """The counts of a system that has been built."""
    forms = system.residuals
    lower, higher = system.sharing
    auxiliaries = len(np.unique(lower * system.num_spins + higher))
    # A squared residual couples its products and their spins, and Rosenberg's penalty adds three couplers.
    terms_in = np.bincount(forms.row)
    variables_in = terms_in + np.minimum(2 * terms_in, system.num_spins)
    couplers = int((variables_in * (variables_in - 1) // 2).sum()) + 3 * auxiliaries
    couplers = min(couplers, comb(system.num_spins + auxiliaries, 2))
    return Size(system.num_spins, forms.count, len(forms.row), auxiliaries, couplers, exact=False)


def _distinct_pairs(layout: Symbols, num_spins: int) -> tuple[Integers, Integers]:
    """The first pair of rows for each inner product that is not zero, up to multiples."""
    order = len(layout)
    points = np.random.default_rng(0).integers(-_LARGEST_VALUE, _LARGEST_VALUE, (_POINTS, num_spins))
    matrices = [substitute(layout, point).astype(np.float64) for point in points]
    pair_of: dict[bytes, tuple[int, int]] = {}
    for first in range(0, order, _ROWS_AT_ONCE):
        grams = [np.triu(each[first : first + _ROWS_AT_ONCE] @ each.T, first + 1) for each in matrices]
        upper, lower = np.nonzero(np.any(grams, axis=0))
        values = np.column_stack([gram[upper, lower] for gram in grams]).astype(np.int64)
        for index in _first_of_each(values):
            pair_of.setdefault(_primitive(values[index]).tobytes(), (first + upper[index], lower[index]))
            if len(pair_of) * order > MAX_TERMS:
                raise TooLargeError(
                    f"the array is too large to build: its rows have over {len(pair_of) - 1:,} distinct inner "
                    f"products of {order:,} terms, where the limit is {MAX_TERMS:,} terms; give it more structure"
                )
    pairs = np.array(list(pair_of.values()), np.intp).reshape(-1, 2)
    return pairs[:, 0], pairs[:, 1]


def _first_of_each(rows: Integers) -> Integers:
    as_records = np.ascontiguousarray(rows).view(f"V{_POINTS * rows.itemsize}")
    return np.sort(np.unique(as_records, return_index=True)[1])


def _primitive(values: Integers) -> Integers:
    """What all multiples of a vector that is not zero have in common."""
    primitive: Integers = values // (np.gcd.reduce(values) * np.sign(values[values != 0][0]))
    return primitive


def _distinct_forms(forms: Forms) -> Integers:
    """The numbers of the forms that are neither zero nor a multiple of an earlier one."""
    starts = np.searchsorted(forms.row, np.arange(forms.count + 1))
    first_with: dict[bytes, int] = {}
    for number in np.flatnonzero(np.diff(starts)).tolist():
        terms = slice(starts[number], starts[number + 1])
        key = np.array([forms.first[terms], forms.second[terms], _primitive(forms.weight[terms])])
        first_with.setdefault(key.tobytes(), number)
    return np.array(list(first_with.values()), np.intp)


def _check_can_vanish(products: Forms, steps: Integers, num_spins: int, pairs: Integers) -> None:
    is_constant = products.second == ONE
    constant = np.bincount(products.row, products.weight * is_constant, products.count).astype(np.int64)
    reach = np.bincount(products.row, np.abs(products.weight) * ~is_constant, products.count).astype(np.int64)
    one_value = products.evaluate(np.ones(num_spins, np.int8))
    is_too_far = np.abs(constant) > reach
    for number in np.flatnonzero(is_too_far | (np.gcd(one_value, steps) != steps))[:1]:
        if not steps[number]:
            cause = f"is always {constant[number]}"
        elif is_too_far[number]:
            cause = f"lies between {constant[number] - reach[number]} and {constant[number] + reach[number]}"
        else:
            cause = f"is always {one_value[number] % steps[number]} modulo {steps[number]}"
        upper, lower = pairs[number] + 1
        raise InputError(f"rows {upper} and {lower} can never be orthogonal: their inner product {cause}")
