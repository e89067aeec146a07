"""What a search reports."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from hadqubo.common.arrays import Integers, Matrix
from hadqubo.common.checks import counted, listed
from hadqubo.common.errors import InputError
from hadqubo.common.files import check_format_version
from hadqubo.constructions.kronecker import checked_product
from hadqubo.constructions.recipe import Recipe
from hadqubo.matrix.writing import from_sign_rows, sign_rows

if TYPE_CHECKING:
    from hadqubo.search.request import Request

FORMAT_VERSION = 1

MAX_RECORDED_PRODUCT = 8192
"""Above this order, a record holds the Kronecker factors and not their product."""

Status = Literal["found", "constructed", "not-found", "interrupted"]

_METHODS_IN_WORDS = {
    None: "",
    "none": "",
    "columns": ", a column at a time",
    "local": ", by local QUBOs",
    "match": ", by matching pools of blocks",
}


@dataclass(frozen=True)
class Trial:
    """What a search spent on one structure, and how close it came."""

    formulation: str
    multipliers: list[int] | None
    sampler_calls: int = 0
    best_energy: float | None = None
    structure_name: str | None = None

    @property
    def structure(self) -> str:
        """The formulation and its subgroup, in words."""
        return _structure(self.formulation, self.multipliers, self.structure_name)

    def plus(self, calls: int, energy: float | None) -> Trial:
        """This trial after more calls, which reached that energy."""
        energies = [each for each in (self.best_energy, energy) if each is not None]
        return replace(
            self, sampler_calls=self.sampler_calls + calls, best_energy=min(energies, default=None)
        )

    def __str__(self) -> str:
        energy = "" if self.best_energy is None else f", best energy {self.best_energy:g}"
        calls = counted(self.sampler_calls, "call")
        return f"{self.structure} ({calls}{energy})"


def _structure(formulation: str, multipliers: list[int] | None, name: str | None) -> str:
    if name:
        return f"{formulation} on {name}"
    if not multipliers:
        return formulation
    return f"{formulation} with multiplier{'s' * (len(multipliers) > 1)} {listed(multipliers)}"


@dataclass(frozen=True)
class Stage:
    """What one stage of the method ``match`` took, split between the sampler and the match.

    Attributes:
        name: What it solved for.
        pools: ``annealed`` by the sampler, or ``enumerated`` in full with no sampler.
        list_sizes: The entries of each list in its last join.
        bits: -log₂ of the chance that one entry of each of those lists makes a match.
        sampler_seconds: Spent filling the pools.
        match_seconds: Spent sorting and joining them.
        pairs: Formed by the joins. The sampler's effort is in the result's calls and iterations.
    """

    name: str
    pools: Literal["annealed", "enumerated"]
    list_sizes: list[int] = field(default_factory=list)
    bits: float | None = None
    sampler_seconds: float = 0.0
    match_seconds: float = 0.0
    pairs: int = 0

    def __str__(self) -> str:
        return (
            f"{self.name}: pools {self.pools} in {self.sampler_seconds:.2g} s, "
            f"{counted(self.pairs, 'pair')} matched in {self.match_seconds:.2g} s"
        )


@dataclass(frozen=True, eq=False)
class Factor:
    """One factor of a built matrix.

    Attributes:
        origin: ``constructed`` or ``found``; or ``search``, while that is still to come.
        method: The construction, or the structure that the search assumed.
        matrix: None in a recipe.
    """

    order: int
    origin: Literal["constructed", "found", "search"]
    method: str
    matrix: Matrix | None = field(default=None, repr=False)

    @classmethod
    def of(cls, recipe: Recipe, matrix: Matrix | None = None) -> Factor:
        """The factor that one of a recipe's `factors` makes."""
        return cls(recipe.order, recipe.origin, recipe.method, matrix)

    def __str__(self) -> str:
        return f"{self.order}: {'to be searched for' if self.origin == 'search' else self.origin} ({self.method})"

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values, with the matrix as rows of ``+`` and ``-``."""
        return vars(self) | {"matrix": None if self.matrix is None else sign_rows(self.matrix)}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Factor:
        """The inverse of `to_dict`."""
        values: dict[str, Any] = {**record, "matrix": record["matrix"] and from_sign_rows(record["matrix"])}
        return cls(**values)


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The outcome of a search. Every matrix in it has passed the exact check.

    Attributes:
        status: ``found``, ``not-found`` or ``interrupted``; or ``constructed``, if `build` used a construction.
        order: The order that was asked for.
        formulation: The one that gave the first matrix, or else the lowest energy.
        sampler: The sampler that did all the sampling. Like its neighbours, None if `build` needed none.
        decompose: How the problem was put to it.
        seed: The seed of the stream that found the matrix.
        replays: Whether that seed finds the same matrices again, on one worker and the same version of
            hadqubo. It does not if the sampler takes no seed, or if several streams' matrices were pooled.
        search_seconds: Wall time, with planning and model building but without imports and compilation.
        iterations: Moves weighed by one of our own samplers; None for any other.
        sampler_calls: Calls that the sampler answered.
        reads: Samples that it returned.
        max_variables: The size of the largest model that it was given.
        best_energy: The lowest sum of squared residuals seen, or in column growth the fewest columns
            missing; None if no sample came back.
        count: How many different matrices were asked for.
        skew, symmetric: Whether that was asked for. If so, every matrix has passed its exact check too.
        checked: What `matrices` gives, unless there are factors.
        factors: From `build`, the matrices whose Kronecker product is the result.
        recipe: From `build`, the tree of constructions and searches.
        vectors: In a search for orthogonal balanced vectors, a row for each.
        multipliers: For Goethals-Seidel, the generators of the subgroup; empty if there was none.
        subgroup: All the elements of that subgroup.
        structure: For blocks on another group, or with a wider border, the name of that search space.
        border: If one was searched for: its `corner`, and its `rows` and `columns` with an entry for each
            block and coset.
        sequences: The sequences that generate the first matrix, by name, if it has a structure.
        stages: For the method ``match``, what each stage of the leading structure took.
        is_exhausted: Whether it ended because no structure had anything left to try.
        activity: While a match runs, the stage under way.
        expected_seconds: The planner's estimate for the best structure, if it can make one.
        tried: Each structure that had a turn.
        energy_trace: If it was asked for, the energies of the structure that the result names, thinned to a few
            thousand. Those of other structures are on other scales.
        workers: How many streams ran. The counts are totals over all of them.
        leap: For a run on Leap, its jobs, billed time, qubits and chain breaks.
        request: If the search found too little, what it was asked, for `advise`. No record holds it.
    """

    status: Status
    order: int
    formulation: str | None
    sampler: str | None
    decompose: str | None
    seed: int
    search_seconds: float
    iterations: int | None
    sampler_calls: int
    reads: int
    max_variables: int
    best_energy: float | None
    count: int = 1
    skew: bool = False
    symmetric: bool = False
    checked: list[Matrix] = field(default_factory=list, repr=False)
    factors: list[Factor] = field(default_factory=list, repr=False)
    recipe: Recipe | None = field(default=None, repr=False)
    vectors: Matrix | None = field(default=None, repr=False)
    multipliers: list[int] | None = None
    structure: str | None = None
    border: dict[str, Integers] | None = field(default=None, repr=False)
    subgroup: list[int] | None = field(default=None, repr=False)
    sequences: dict[str, Integers] | None = field(default=None, repr=False)
    stages: list[Stage] = field(default_factory=list, repr=False)
    activity: Stage | None = field(default=None, repr=False)
    expected_seconds: float | None = field(default=None, repr=False)
    tried: list[Trial] = field(default_factory=list, repr=False)
    energy_trace: list[float] = field(default_factory=list, repr=False)
    workers: int = 1
    replays: bool = True
    is_exhausted: bool = field(default=False, repr=False)
    leap: dict[str, Any] | None = field(default=None, repr=False)
    request: Request | None = field(default=None, repr=False)

    @property
    def format_version(self) -> int:
        """The version of the record that `to_dict` gives."""
        return FORMAT_VERSION

    @property
    def found(self) -> bool:
        """Whether the search found all that was asked for."""
        return self.status == "found"

    @cached_property
    def matrices(self) -> list[Matrix]:
        """In the order in which they were found. A product of factors is formed only now."""
        if self.factors and self.status in ("found", "constructed"):
            factors = [factor.matrix for factor in self.factors if factor.matrix is not None]
            return factors if len(factors) == 1 else [checked_product(factors)]
        return self.checked

    @property
    def matrix(self) -> Matrix | None:
        """The first matrix, or None."""
        return self.matrices[0] if self.matrices else None

    @property
    def solutions(self) -> list[Matrix]:
        """What ``--out`` saves."""
        return self.matrices if self.vectors is None else [self.vectors]

    @property
    def method(self) -> str:
        """The formulation and decomposition, in words."""
        how = _METHODS_IN_WORDS.get(self.decompose, f", by {self.decompose}")
        return _structure(self.formulation or "", self.multipliers, self.structure) + how

    def _repr_html_(self) -> str:
        """How a notebook shows it. Pictures lie in a higher layer, so they are looked up only when asked for."""
        html: str = import_module("hadqubo.plots.notebook").result_html(self)
        return html

    def to_dict(self, *, product: bool = True) -> dict[str, Any]:
        """The record that ``--json`` prints, with each matrix as rows of ``+`` and ``-``.

        Args:
            product: Whether to include the product of the factors, if that is small enough to hold.
        """
        always = (
            "format_version status found order formulation sampler decompose seed search_seconds "
            "iterations sampler_calls reads max_variables best_energy multipliers subgroup "
            "structure workers replays skew symmetric"
        )
        record = {name: getattr(self, name) for name in always.split()}
        record["sequences"] = self.sequences and {
            name: sign_rows(row.reshape(1, -1))[0] for name, row in self.sequences.items()
        }
        record["border"] = self.border and {name: sign_rows(part) for name, part in self.border.items()}
        record["tried"] = [asdict(trial) for trial in self.tried]
        record["stages"] = [asdict(stage) for stage in self.stages]
        is_wanted = not self.factors or (product and self.order <= MAX_RECORDED_PRODUCT)
        record["matrix"] = sign_rows(self.matrix) if is_wanted and self.matrix is not None else None
        if self.factors:
            record["factors"] = [factor.to_dict() for factor in self.factors]
        if self.recipe:
            record["recipe"] = self.recipe.to_dict()
        if self.vectors is not None:
            record["vectors"] = sign_rows(self.vectors)
        if self.count > 1:
            record |= {"count": self.count, "matrices": [sign_rows(matrix) for matrix in self.matrices]}
        return record | ({"leap": self.leap} if self.leap else {})

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Result:
        """The inverse of `to_dict`. The matrices are not checked again."""
        check_format_version(record.get("format_version"), FORMAT_VERSION)
        try:
            values = {each.name: record[each.name] for each in fields(cls) if each.name in record}
            values["checked"] = [
                from_sign_rows(rows) for rows in record.get("matrices", [record["matrix"]]) if rows
            ]
            values.setdefault("replays", "leap" not in record)
            values["tried"] = [Trial(**trial) for trial in record["tried"]]
            values["stages"] = [Stage(**stage) for stage in record.get("stages", ())]
            values["factors"] = [Factor.from_dict(factor) for factor in record.get("factors", ())]
            if "recipe" in values:
                values["recipe"] = Recipe.from_dict(values["recipe"])
            if "vectors" in values:
                values["vectors"] = from_sign_rows(values["vectors"])
            if values.get("border"):
                values["border"] = {name: from_sign_rows(rows) for name, rows in values["border"].items()}
            if values["sequences"]:
                values["sequences"] = {
                    name: from_sign_rows([row])[0] for name, row in values["sequences"].items()
                }
            return cls(**values)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"the stored result is damaged ({error})") from None


Progress: TypeAlias = Callable[[Result], None]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` holds the best energy and every matrix found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
