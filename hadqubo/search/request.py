"""What the user asked for, checked before any work starts."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from functools import partial
from typing import Any

import numpy as np

from hadqubo.common.arrays import Matrix
from hadqubo.common.checks import byte_count, counted, one_of, positive_number, whole_number
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.common.files import FilePath
from hadqubo.formulations.properties import check_layout, wanted_property
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.matrix.check import has_orthogonal_columns
from hadqubo.matrix.equivalence import CLASS_COUNTS, class_key
from hadqubo.matrix.orders import MAX_SEARCH_ORDER, check_order
from hadqubo.matrix.partial import agrees, as_partial
from hadqubo.matrix.properties import is_skew, is_symmetric
from hadqubo.model.problem import Problem
from hadqubo.model.problem_record import problem_from_record, problem_to_record
from hadqubo.model.tuning import Weights

DEFAULT_CAP = 180  # about the largest clique that a QPU holds
DEFAULT_MAX_MEMORY = 2**31
MAX_ENTRIES = 2**28  # in all the matrices of a result: 2 GiB
QPU_BUDGET = 1.0  # billed seconds, by default
MAX_WORKERS = 1024
MAX_TILES = 10_000

_LARGEST_DENSE_MODEL = 4096
_LEAST_MEMORY = 2**24

_NEWER_THAN_FORMAT_1 = ("match", "bordered")
"""A run that goes on from such a journal must make the plan that it made then, or its paid answers are lost."""

_OPTIONAL_NUMBERS: dict[str, Callable[[Any], float]] = {
    "seed": partial(whole_number, "the seed", least=0),
    "max_variables": partial(whole_number, "the cap on variables", least=2),
    "workers": partial(whole_number, "the number of workers", most=MAX_WORKERS),
    "tiles": partial(whole_number, "the number of tiles", most=MAX_TILES),
    "budget": partial(positive_number, "the budget"),
}


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `hadqubo.solve`, which describes them. None stands for a field's default.

    Attributes:
        problem: The user's own, in place of a formulation.
        options: The formulation's keywords, and ``known``.
        parameters: The sampler's keywords.
        left_out: Methods and formulations that ``auto`` may not choose.
        most_effort: After this much the search gives up, for `build`, which has other recipes to try.
    """

    order: int
    problem: Problem | None = None
    formulation: str = "auto"
    options: Mapping[str, Any] = field(default_factory=dict)
    skew: bool = False
    symmetric: bool = False
    sampler: Any = "auto"
    parameters: Mapping[str, Any] = field(default_factory=dict)
    weights: Mapping[str, float] = field(default_factory=dict)
    decompose: Any = "auto"
    max_variables: int | None = None
    max_memory: int = DEFAULT_MAX_MEMORY
    left_out: Collection[str] = ()
    seed: int | None = None
    time_limit: float = 60.0
    count: int = 1
    inequivalent: bool = False
    most_effort: float | None = None
    trace: bool = False
    workers: int | None = None
    scheduler: str | None = None
    solver: str | None = None
    profile: str | None = None
    tiles: int | None = None
    budget: float | None = None
    journal: FilePath | None = None

    @property
    def cap(self) -> int:
        """The most variables in one call of a decomposition."""
        return min(self.max_variables or DEFAULT_CAP, _LARGEST_DENSE_MODEL)

    @property
    def wanted_property(self) -> str | None:
        """``"skew"`` or ``"symmetric"``, if the matrix must be so."""
        return wanted_property(self.skew, self.symmetric)

    def is_solved_by(self, matrix: Matrix) -> bool:
        """The exact check, which trusts nothing that a sampler or a method has said."""
        options = self.options
        return (
            matrix.shape == (self.order, options.get("vectors", self.order - 1) + 1)
            and has_orthogonal_columns(matrix)
            and (not self.skew or is_skew(matrix))
            and (not self.symmetric or is_symmetric(matrix))
            and ("vectors" not in options or bool((matrix[:, 0] == 1).all()))
            and ("known" not in options or agrees(matrix, options["known"]))
        )

    def identity(self, matrix: Matrix) -> Hashable:
        """What two matrices share if they count as one; None if that could not be decided in time."""
        if self.inequivalent and self.count > 1:
            return class_key(matrix, self.time_limit)
        return np.packbits(matrix > 0).tobytes()

    def to_record(self) -> dict[str, Any]:
        """Plain JSON values, for a journal."""
        record = vars(self) | {
            "problem": self.problem and problem_to_record(self.problem),
            "decompose": getattr(self.decompose, "name", self.decompose),
            "journal": None,
            "time_limit": None if math.isinf(self.time_limit) else self.time_limit,
        }
        if self.problem and self.problem.add_border:  # that search is code, so the problem is stated again
            options = {"structure": str(self.problem.structure)}
            record |= {"problem": None, "formulation": self.problem.formulation, "options": options}
        plain: dict[str, Any] = json.loads(json.dumps(record, default=lambda value: np.array(value).tolist()))
        return plain

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Request:
        """The inverse of `to_record`."""
        try:
            values: dict[str, Any] = {**record, "time_limit": record["time_limit"] or math.inf}
            values.setdefault("left_out", _NEWER_THAN_FORMAT_1)
            values.setdefault("tiles", 1)  # before format 3
            if values.get("problem"):
                values["problem"] = problem_from_record(values["problem"])
            return cls(**values)
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"the stored request is damaged ({error})") from None

    def __post_init__(self) -> None:
        """Checked values replace the given ones, so that NumPy's numbers become plain."""
        values = vars(self)
        for each in fields(self):
            if values[each.name] is None and each.default is not MISSING:
                values[each.name] = each.default
        values["order"] = check_order(self.order)
        if self.order > MAX_SEARCH_ORDER:
            raise TooLargeError(
                f"order {self.order:,} is too large to search for; the limit is {MAX_SEARCH_ORDER:,}"
            )
        values["options"] = _plain(self.options, self.order)
        self._check_formulation()
        self._settle_property()
        if self.weights:
            Weights().updated(self.weights)
        values["max_memory"] = byte_count("the cap on memory", self.max_memory, least=_LEAST_MEMORY)
        values["count"] = self._checked_count()
        values["time_limit"] = positive_number("the time limit", self.time_limit, allow_infinite=True)
        for name, check in _OPTIONAL_NUMBERS.items():
            if values[name] is not None:
                values[name] = check(values[name])

    def _check_formulation(self) -> None:
        if self.problem:
            extra = ["formulation"] * (self.formulation != "auto") + sorted(self.options.keys() - {"known"})
            if extra:
                raise InputError(f"{self.problem} is already stated, so it takes no {extra[0]}")
            if self.problem.layout.shape != (self.order, self.order):
                raise InputError(
                    f"{self.problem} is not square; for a few vectors, use solve(order, vectors=n)"
                )
        elif ":" not in str(self.formulation):
            one_of("formulation", self.formulation, ["auto", *FORMULATIONS])

    def _settle_property(self) -> None:
        """A formulation that always gives a property counts as asking for it, so it is checked and reported."""
        wanted = self.wanted_property
        if wanted and self.problem:
            check_layout(wanted, self.problem)
        if not wanted and self.formulation != "auto":
            wanted = next(iter(FORMULATIONS[self.formulation].fixed_properties), None)
        vars(self).update(skew=wanted == "skew", symmetric=wanted == "symmetric")

    def _checked_count(self) -> int:
        count = whole_number("the count", self.count, most=MAX_ENTRIES // max(self.order**2, 256))
        if self.inequivalent and count > CLASS_COUNTS.get(self.order, count):
            classes = counted(CLASS_COUNTS[self.order], "equivalence class", "equivalence classes")
            raise InputError(f"order {self.order} has {classes}, so the count cannot be {count}")
        if "vectors" in self.options and (count > 1 or "known" in self.options):
            raise InputError(
                "a search for vectors gives one new set of them, so it takes no count or known entries"
            )
        return count


def _plain(options: Mapping[str, Any], order: int) -> dict[str, Any]:
    plain = given_only(options)
    for name, value in plain.items():
        if name == "known":
            plain[name] = as_partial(value, order)
        elif isinstance(value, np.ndarray | np.generic):
            plain[name] = value.tolist()
        elif isinstance(value, Iterable) and not isinstance(value, str):
            plain[name] = list(value)
    return plain


def given_only(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords whose values are not None."""
    return {name: value for name, value in keywords.items() if value is not None}
