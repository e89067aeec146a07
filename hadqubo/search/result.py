"""What a search reports."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from hadqubo.common.arrays import Matrix
from hadqubo.matrix.writing import sign_rows

FORMAT_VERSION = 1

Status = Literal["found", "not-found", "interrupted"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The outcome of a search. Every matrix in it has passed the exact check.

    Attributes:
        status: ``found``, ``not-found`` or ``interrupted``.
        order: The order that was asked for.
        formulation: The one that gave the first matrix, or else the lowest energy.
        sampler: The sampler that did all the sampling.
        decompose: How the problem was put to it.
        seed: Replays this search with the same version of hadqubo.
        search_seconds: Wall time, with model building but without imports and compilation.
        iterations: Moves weighed by one of our own samplers; None for any other.
        sampler_calls: Calls that the sampler answered.
        reads: Samples that it returned.
        max_variables: The size of the largest model that it was given.
        best_energy: The lowest sum of squared residuals seen; None if no sample came back.
        matrices: The matrices, in the order in which they were found.
    """

    status: Status
    order: int
    formulation: str
    sampler: str
    decompose: str
    seed: int
    search_seconds: float
    iterations: int | None
    sampler_calls: int
    reads: int
    max_variables: int
    best_energy: float | None
    matrices: list[Matrix] = field(default_factory=list, repr=False)

    @property
    def format_version(self) -> int:
        return FORMAT_VERSION

    @property
    def found(self) -> bool:
        """Whether the search found all that was asked for."""
        return self.status == "found"

    @property
    def matrix(self) -> Matrix | None:
        """The first matrix, or None."""
        return self.matrices[0] if self.matrices else None

    @property
    def solutions(self) -> list[Matrix]:
        """What ``--out`` saves."""
        return self.matrices

    @property
    def method(self) -> str:
        """The formulation and decomposition, in words."""
        return self.formulation

    tried = ()

    def to_dict(self) -> dict[str, Any]:
        """The record that ``--json`` prints, with each matrix as rows of ``+`` and ``-``."""
        always = (
            "format_version status found order formulation sampler decompose seed search_seconds "
            "iterations sampler_calls reads max_variables best_energy"
        )
        record = {name: getattr(self, name) for name in always.split()}
        record["matrix"] = None if self.matrix is None else sign_rows(self.matrix)
        return record


Progress: TypeAlias = Callable[[Result], None]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` holds the best energy and every matrix found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
