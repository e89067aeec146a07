"""A residual system restated in bits, where every condition is linear.

Spin s becomes the bit x = (s + 1) / 2, and each product of two bits becomes one more variable.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hadqubo.common.arrays import Integers
from hadqubo.model.forms import Forms
from hadqubo.model.symbols import FIRST_SPIN, ONE
from hadqubo.model.system import ResidualSystem

SPIN_STEP = 2  # a sum of spins moves by 2 when the count of ones moves by 1


@dataclass(frozen=True, eq=False)
class Affine:
    """The values ``matrix @ variables + constant``."""

    matrix: sparse.csr_array
    constant: np.typing.NDArray[np.float64]


class BitSystem:
    """The conditions of a system as affine functions of its bits and their products.

    Args:
        system: The conditions in spins.

    Attributes:
        pairs: The two bits whose product each auxiliary variable stands for.
        labels: The bits' names, then the auxiliaries'.
        residuals: In units. They equal the system's own wherever the groups hold.
        balances: How many ones each group has too many.
        guides: The same for each guide.

    >>> from hadqubo.model.forms import inner
    >>> from hadqubo.model.symbols import spin_symbols
    >>> x = spin_symbols(1, 2)
    >>> bits = BitSystem(ResidualSystem(["a", "b"], inner(x[:, :1], x[:, 1:])))  # the product ab
    >>> bits.labels, bits.residuals.matrix.toarray().tolist()
    (['a', 'b', 'a__b'], [[-2.0, -2.0, 4.0]])
    """

    def __init__(self, system: ResidualSystem) -> None:
        self.system = system
        forms = system.residuals
        bits = system.num_spins
        lower, higher = system.sharing
        distinct, auxiliary = np.unique(lower * bits + higher, return_inverse=True)
        self.pairs = np.column_stack(np.divmod(distinct, max(bits, 1)))
        names = system.labels
        self.labels = [*names, *(f"{names[a]}__{names[b]}" for a, b in self.pairs.tolist())]
        self.residuals = self._without_group_sums(self._expand(forms, system.unit, bits + auxiliary))
        self.balances = self._expand(system.balances, SPIN_STEP, auxiliary[:0])
        self.guides = self._expand(system.guides, SPIN_STEP, auxiliary[:0])

    def variables_at(self, spins: Integers) -> Integers:
        """A 0 or 1 for each of `labels`: the bits of the state `spins`, and then their products."""
        bits = (spins > 0).astype(np.int8)
        return np.concatenate((bits, bits[self.pairs].prod(axis=1, dtype=np.int8)))

    def _expand(self, forms: Forms, unit: int, auxiliary: Integers) -> Affine:
        """Multiply out, using s = 2x - 1 and s·s' = 4y - 2x - 2x' + 1."""
        is_product = forms.first != ONE
        is_linear = ~is_product & (forms.second != ONE)
        weight = forms.weight / unit
        parts = (
            (is_linear, forms.second[is_linear] - FIRST_SPIN, 2),
            (is_product, forms.first[is_product] - FIRST_SPIN, -2),
            (is_product, forms.second[is_product] - FIRST_SPIN, -2),
            (is_product, auxiliary, 4),
        )
        rows = np.concatenate([forms.row[terms] for terms, _, _ in parts])
        columns = np.concatenate([variables for _, variables, _ in parts])
        values = np.concatenate([factor * weight[terms] for terms, _, factor in parts])
        matrix = sparse.csr_array((values, (rows, columns)), shape=(forms.count, len(self.labels)))
        matrix.eliminate_zeros()
        constant = np.bincount(forms.row, np.where(is_linear, -weight, weight), forms.count)
        return Affine(matrix, constant.astype(np.float64))

    def _without_group_sums(self, residuals: Affine) -> Affine:
        """Replace each multiple of a whole group's sum by its known value.

        This keeps the zeros where they are, and it is what makes the BQM sparse enough to anneal.
        """
        groups = self.system.groups
        if not groups:
            return residuals
        membership = self._expand(self.system.balances, SPIN_STEP, self.pairs[:0, 0]).matrix
        sizes = np.array([len(group.members) for group in groups])
        sums = (residuals.matrix @ membership.T).tocoo()
        if not sums.nnz:
            return residuals
        squares = (residuals.matrix.power(2) @ membership.T)[sums.row, sums.col]
        # By Cauchy-Schwarz, this holds only where all coefficients over the group are the same.
        uniform = squares * sizes[sums.col] == sums.data**2
        multiples = sparse.csr_array((uniform * sums.data / sizes[sums.col], sums.coords), shape=sums.shape)
        matrix = residuals.matrix - multiples @ membership
        matrix.eliminate_zeros()
        return Affine(matrix, residuals.constant + multiples @ np.array([group.ones for group in groups]))
