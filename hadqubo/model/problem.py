"""A residual system together with the matrix that its spins spell."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hadqubo.common.arrays import Integers, Matrix
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath
from hadqubo.model.samples import spins_of
from hadqubo.model.size import Size
from hadqubo.model.symbols import Symbols, read_spins, substitute
from hadqubo.model.system import ResidualSystem
from hadqubo.model.tuning import Tuning, Weights

if TYPE_CHECKING:
    import dimod
    from numpy.typing import ArrayLike

    from hadqubo.model.bits import BitSystem
    from hadqubo.model.nonlinear import NonlinearModel


class Solution(NamedTuple):
    """A matrix and what it is made of. Only the exact check tells whether it truly is one.

    Attributes:
        matrix: Or just some columns, in a search for vectors.
        sequences: The named sequences that generate it.
        border: The parts of a border that was searched for.
    """

    matrix: Matrix
    sequences: Mapping[str, Integers] | None = None
    border: Mapping[str, Integers] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """One search, stated once, from which every model is derived.

    `hadqubo.formulate` and `hadqubo.modeling.problem` make one, and `hadqubo.solve` takes it.

    Attributes:
        formulation: The name of the formulation that stated it.
        order: The number of rows of the matrix.
        system: The spins and their conditions.
        lay_out: Makes the `layout`. A search states many problems and decodes one, so this waits.
        size: The counts of its models.
        tuning: Default weights and temperatures.
        entrywise: Whether each spin is one entry, and the residuals are the products of the columns.
        canonical: Brings a matrix into the layout's normal form before `encode` reads it.
        sequences: The named sequences that generate the matrix, if there are any.
        structure: The group that those sequences live on, whose quotients the method ``match`` can lift through.
        add_border: If the layout leaves a border open, as zeros: from the sequences of a solution, the whole
            matrix, or None if its short search finds no border.
    """

    formulation: str
    order: int
    system: ResidualSystem
    lay_out: Callable[[], Symbols]
    size: Size
    tuning: Tuning = field(default_factory=Tuning)
    entrywise: bool = False
    canonical: Callable[[Integers], Integers] = np.asarray
    sequences: Mapping[str, Symbols] = field(default_factory=dict)
    structure: object = None
    add_border: Callable[[Mapping[str, Integers]], Solution | None] | None = None

    def __repr__(self) -> str:
        return f"<Problem: {self}, {self.system.num_spins} spins>"

    def __str__(self) -> str:
        return f"{self.formulation} at order {self.order}"

    @cached_property
    def layout(self) -> Symbols:
        """Each entry of the matrix as a constant or as ± one spin; see `hadqubo.model.symbols`."""
        return self.lay_out()

    @property
    def variables(self) -> list[str]:
        """The labels of the spins. The BQM and the CQM have auxiliary variables besides."""
        return list(self.system.labels)

    @property
    def groups(self) -> list[tuple[list[str], int]]:
        """Each group's variables and how many of them are 1, as `PairExchangeSampler` takes them."""
        labels = self.system.labels
        return [([labels[member] for member in members], ones) for members, ones in self.system.groups]

    def to_polynomial(self, **weights: float) -> dimod.BinaryPolynomial:
        """The model of degree 4, with no auxiliaries. `weights` are as for `to_bqm`."""
        from hadqubo.model.penalties import to_polynomial

        return to_polynomial(*self._ingredients("polynomial", weights))

    def to_bqm(self, **weights: float) -> dimod.BinaryQuadraticModel:
        """The quadratic model, whose energy is 0 at the solutions and positive elsewhere.

        Args:
            **weights: Positive values for ``orthogonality``, ``product``, ``balance`` or ``guide``,
                in place of the tuned ones.
        """
        from hadqubo.model.penalties import to_bqm

        return to_bqm(*self._ingredients("bqm", weights))

    def to_cqm(self, **weights: float) -> dimod.ConstrainedQuadraticModel:
        """The quadratic model with the groups as constraints. `weights` are as for `to_bqm`."""
        from hadqubo.model.penalties import to_cqm

        return to_cqm(*self._ingredients("cqm", weights))

    def to_nonlinear(self, **weights: float) -> NonlinearModel:
        """The model for dwave-optimization and Leap's Stride solver, with no auxiliaries.

        Args:
            **weights: As for `to_bqm`. ``product`` has no effect.

        Returns:
            A locked ``dwave.optimization.Model``. Its only decision, ``bits``, is in the order of `variables`.

        >>> import hadqubo
        >>> hadqubo.formulate(92, "goethals-seidel").to_nonlinear().bits.shape()
        (92,)
        """
        from hadqubo.model.nonlinear import NonlinearModel

        return NonlinearModel(self.system, self.tuning.weights.updated(weights))

    def write_model(self, path: FilePath, kind: str | None = None, **weights: float) -> None:
        """Save a model for another solver, with all that ``hadqubo decode`` needs to read its samples.

        Args:
            path: Ends in ``.bqm``, ``.cqm``, ``.lp``, ``.qubo``, ``.json`` or ``.nl``.
            kind: ``bqm``, ``cqm``, ``polynomial`` or ``nonlinear``. By default, the extension decides.
            **weights: As for `to_bqm`.
        """
        from hadqubo.model.files import write_model

        write_model(self, path, kind=kind, weights=weights)

    def anneal_parameters(self) -> dict[str, Any]:
        """Keywords for neal's `sample` that suit the BQM at its default weights."""
        return {"num_reads": 10, "num_sweeps": self.tuning.num_sweeps, "beta_range": self.tuning.beta_range}

    def decode(self, sample: Mapping[Hashable, int]) -> Matrix:
        """The matrix that a sample of bits or spins spells. It is not checked."""
        spins = spins_of(sample, self.system.labels)
        if len(spins) != 1 and self.system.num_spins:
            raise InputError(f"decode takes one sample, such as sampleset.first.sample, not {len(spins)}")
        return self.matrix_at(spins.ravel())

    def matrix_at(self, spins: Integers) -> Matrix:
        """The matrix for spins given in the order of `variables`."""
        return self.solution_at(spins).matrix

    def solution_at(self, spins: Integers) -> Solution:
        """The same with its sequences. An open border is searched for if the spins solve the system."""
        sequences = self.sequences_at(spins)
        if self.add_border and not self.system.energy(spins) and (whole := self.add_border(sequences)):
            return whole
        return Solution(substitute(self.layout, spins).astype(np.int_, copy=False), sequences)

    def sequences_at(self, spins: Integers) -> dict[str, Integers]:
        """The named sequences for spins given in the order of `variables`."""
        return {name: substitute(symbols, spins) for name, symbols in self.sequences.items()}

    def encode(self, matrix: ArrayLike) -> dict[str, int]:
        """The bits, auxiliaries included, that spell `matrix`. Raises if it does not fit the layout."""
        spins = read_spins(self.layout, self.canonical(np.asarray(matrix)))
        return dict(zip(self._bits.labels, self._bits.variables_at(spins).tolist(), strict=True))

    def fix(self, known: ArrayLike) -> Problem:
        """The problem in the spins left open by `known`, a matrix with 0 for unknown."""
        if self.add_border:
            raise InputError(f"the border of {self} is searched for last, so it takes no known entries")
        system, symbols = self.system.fix(read_spins(self.layout, np.asarray(known), allow_unknown=True))
        size = replace(
            self.size, spins=system.num_spins, residuals=system.residuals.count, exact=False, rarity=None
        )
        sequences = self.sequences_at(symbols)
        lay_out = partial(substitute, self.layout, symbols)
        return Problem(self.formulation, self.order, system, lay_out, size, self.tuning, sequences=sequences)

    @cached_property
    def _bits(self) -> BitSystem:
        from hadqubo.model.bits import BitSystem  # SciPy is slow to import, and native samplers never need it

        return BitSystem(self.system)

    def _ingredients(self, kind: str, changes: Mapping[str, float]) -> tuple[BitSystem, Weights]:
        weights = self.tuning.weights.updated(changes)
        self.size.check_model(kind, str(self))
        return self._bits, weights
