"""What flipping each spin alone does to each of a list of forms."""

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.model.forms import Forms
from hadqubo.model.symbols import FIRST_SPIN, ONE


class FlipTable:
    """A sparse table with an *entry* for each spin and each form that contains it.

    Entries are sorted by spin and then by form. A term has a *side* in the entry of each of its
    spins, and sides are sorted by entry.

    Args:
        forms: The forms to tabulate.

    Attributes:
        spin, row: Per entry, the spin and the form.
        entry, other, weight: Per side, its entry, the symbol that the spin is multiplied by, and
            the weight of the term.
        opposite: Per side, the entry of the term's other side, or -1 for a linear term.

    >>> from hadqubo.model.forms import inner
    >>> from hadqubo.model.symbols import spin_symbols
    >>> table = FlipTable(3 * inner(spin_symbols(1, 2), ONE))  # 3a + 3b
    >>> table.spin.tolist(), table.changes(np.array([1, -1])).tolist()
    ([0, 1], [-6, 6])
    """

    def __init__(self, forms: Forms) -> None:
        self._num_forms = forms.count
        symbol = np.concatenate((forms.first, forms.second))
        other = np.concatenate((forms.second, forms.first))
        keys = (symbol - FIRST_SPIN) * forms.count + np.tile(forms.row, 2)
        sides = np.argsort(keys, kind="stable")[np.count_nonzero(symbol == ONE) :]
        is_first = np.diff(keys[sides], prepend=-1) > 0
        self._first_sides = np.flatnonzero(is_first)
        self.spin, self.row = np.divmod(keys[sides[is_first]], max(forms.count, 1))
        self.entry = np.cumsum(is_first) - 1
        self.other = other[sides]
        self.weight = np.tile(forms.weight, 2)[sides]
        entry_of = np.full(len(keys), -1)
        entry_of[sides] = self.entry
        self.opposite = np.roll(entry_of, len(forms.row))[sides]

    def changes(self, spins: Integers) -> Integers:
        """Per entry, how the form would change if its spin alone were flipped from the state `spins`."""
        values = np.concatenate(([0, ONE], spins))
        return -2 * spins[self.spin] * self._per_entry(np.add, self.weight * values[self.other])

    def largest_changes(self) -> Integers:
        """Per entry, a bound on the size of that change in any state."""
        return 2 * self._per_entry(np.add, np.abs(self.weight))

    def steps(self) -> Integers:
        """Per entry, the greatest common divisor of that change over all states."""
        from_others = self._per_entry(np.gcd, 4 * self.weight * (self.other != ONE))
        steps: Integers = np.gcd(2 * self._per_entry(np.add, self.weight), from_others)
        return steps

    def lattice_steps(self) -> Integers:
        """Per form, the greatest common divisor of the differences between its values; 0 for a constant."""
        steps = np.zeros(self._num_forms, np.int64)
        np.gcd.at(steps, self.row, self.steps())
        return steps

    def _per_entry(self, operation: np.ufunc, sides: Integers) -> Integers:
        return operation.reduceat(sides, self._first_sides) if len(sides) else sides
