"""The nonlinear model of a system, for dwave-optimization: squared conditions, with no auxiliary variables."""

import hashlib
from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

import numpy as np
from dwave.optimization import Model, concatenate

from hadqubo.common.errors import InputError
from hadqubo.model.bits import SPIN_STEP
from hadqubo.model.forms import Forms
from hadqubo.model.symbols import ONE
from hadqubo.model.system import ResidualSystem
from hadqubo.model.tuning import Weights


class NonlinearModel(Model):  # type: ignore[misc]
    """A locked model whose objective is 0 at the solutions and positive elsewhere.

    Each condition is summed as a whole number before it is squared, so that 0 is exact for any weights.

    Args:
        system: The conditions. Groups and guides become penalties.
        weights: The strength of each kind of penalty. There is no use for ``product``.

    Attributes:
        bits: The only decision, an array with 1 for ``+`` and 0 for ``-``.
        variables: The label of each of those bits.
        fingerprint: Equal for equal models, whichever version of dwave-optimization holds them.

    Raises:
        InputError: If `weights` could make the objective infinite.
    """

    def __init__(self, system: ResidualSystem, weights: Weights) -> None:
        super().__init__()
        self.variables = list(system.labels)
        self.bits = self.binary(system.num_spins)
        penalties = [
            (system.residuals, weights.orthogonality / float(system.unit) ** 2),
            (system.balances, weights.balance / SPIN_STEP**2),
            (system.guides, weights.guide / SPIN_STEP**2),
        ]
        _check_range(penalties)
        self.fingerprint = _fingerprint(system.num_spins, penalties)
        signs = self.constant([1.0])  # each symbol's value, from ONE on
        if system.num_spins:
            signs = concatenate((signs, 2 * self.bits - 1))
        objective = self.constant(0.0)
        for forms, weight in penalties:
            for values in self._values(forms, signs):
                objective = objective + weight * (values * values).sum()
        self.minimize(objective)
        self.lock()

    def _values(self, forms: Forms, signs: Any) -> Iterator[Any]:
        """The forms in batches of about equal length. A batch is one table, padded with terms of weight 0."""
        lengths = np.bincount(forms.row, minlength=forms.count)
        starts = lengths.cumsum() - lengths
        _, bit_lengths = np.frexp(lengths)
        for bit_length in np.unique(bit_lengths[lengths > 0]):
            rows = np.flatnonzero(bit_lengths == bit_length)[:, None]
            places = np.arange(lengths[rows].max())
            is_term = places < lengths[rows]
            terms = (starts[rows] + places * is_term).ravel()
            products = signs[self.constant(forms.second[terms] - ONE)]
            if (forms.first[terms] != ONE).any():
                products = products * signs[self.constant(forms.first[terms] - ONE)]
            if ((coefficients := forms.weight[terms] * is_term.ravel()) != 1).any():
                products = products * self.constant(coefficients)
            yield products.reshape(is_term.shape).sum(axis=1)


def _check_range(penalties: list[tuple[Forms, float]]) -> None:
    if not np.isfinite(
        sum(weight * float(np.square(forms.magnitudes()).sum()) for forms, weight in penalties)
    ):
        raise InputError("the weights are so large that the model's objective overflows; use smaller ones")
    if not all(weight for _, weight in penalties):
        raise InputError("a weight is so small that it rounds to 0; use a larger one")


def _fingerprint(num_spins: int, penalties: list[tuple[Forms, float]]) -> bytes:
    digest = hashlib.sha256(str(num_spins).encode())
    for forms, weight in penalties:
        for part in (weight, len(forms.row), *astuple(forms)):
            digest.update(np.asarray(part, "<f8").tobytes())
    return digest.digest()
