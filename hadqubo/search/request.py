"""What the user asked for, checked before any work starts."""

from __future__ import annotations

import json
import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from hadqubo.common.arrays import Matrix
from hadqubo.common.checks import one_of, positive_number, whole_number
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.common.files import FilePath
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.matrix.orders import MAX_SEARCH_ORDER, check_order
from hadqubo.matrix.partial import as_partial
from hadqubo.model.tuning import Weights

DECOMPOSITIONS = ("auto", "none", "columns", "local")
DEFAULT_CAP = 180  # about the largest clique that a QPU holds
_LARGEST_DENSE_MODEL = 4096
MAX_ENTRIES = 2**28  # in all the matrices of a result: 2 GiB
MAX_WORKERS = 1024

_NAMED_PARAMETERS = {
    "reads": "num_reads",
    "sweeps": "num_sweeps",
    "acceptance": "acceptance",
    "annealing_time": "annealing_time",
    "chain_strength": "chain_strength",
}


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `hadqubo.solve`, which describes them."""

    order: int
    formulation: str = "auto"
    options: Mapping[str, Any] = field(default_factory=dict)
    sampler: Any = "auto"
    parameters: Mapping[str, Any] = field(default_factory=dict)
    weights: Mapping[str, float] = field(default_factory=dict)
    decompose: str = "auto"
    max_variables: int | None = None
    seed: int | None = None
    time_limit: float = 60.0
    count: int = 1
    workers: int | None = None
    scheduler: str | None = None
    solver: str | None = None
    profile: str | None = None
    budget: float | None = None
    journal: FilePath | None = None

    @classmethod
    def from_keywords(cls, **keywords: Any) -> Request:
        """Sort `solve`'s flat keywords into fields, the sampler's parameters and the formulation's options."""
        given = {name: value for name, value in keywords.items() if value is not None}
        own = {each.name: given.pop(each.name) for each in fields(cls) if each.name in given}
        named = {parameter: given.pop(name) for name, parameter in _NAMED_PARAMETERS.items() if name in given}
        own.update(parameters={**own.get("parameters", {}), **named}, options=given, order=own.get("order"))
        return cls(**own)

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Request:
        try:
            return cls(**dict(record, time_limit=record["time_limit"] or math.inf))
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"the stored request is damaged ({error})") from None

    def to_record(self) -> dict[str, Any]:
        """Plain JSON values, for a journal."""
        record = vars(self) | {
            "journal": None,
            "time_limit": None if math.isinf(self.time_limit) else self.time_limit,
        }
        plain: dict[str, Any] = json.loads(json.dumps(record, default=lambda value: np.array(value).tolist()))
        return plain

    def identity(self, matrix: Matrix) -> Hashable:
        """What two matrices share if they count as one."""
        return np.packbits(matrix > 0).tobytes()

    def __post_init__(self) -> None:
        object.__setattr__(self, "order", check_order(self.order))  # NumPy's integers become plain
        if self.order > MAX_SEARCH_ORDER:
            raise TooLargeError(
                f"order {self.order:,} is too large to search for; the limit is {MAX_SEARCH_ORDER:,}"
            )
        whole_number("the count", self.count, most=MAX_ENTRIES // max(self.order**2, 256))
        one_of("formulation", self.formulation, ["auto", *FORMULATIONS])
        one_of("decomposition", self.decompose, DECOMPOSITIONS)
        positive_number("the time limit", self.time_limit, allow_infinite=True)
        Weights().updated(self.weights)
        if self.max_variables is not None:
            whole_number("the cap on variables", self.max_variables, least=2)
        if self.workers is not None:
            whole_number("the number of workers", self.workers, most=MAX_WORKERS)
        if self.budget is not None:
            positive_number("the budget", self.budget)
        if "known" in self.options:
            known = as_partial(self.options["known"], self.order)
            object.__setattr__(self, "options", {**self.options, "known": known})
        if "vectors" in self.options and (self.count > 1 or "known" in self.options):
            raise InputError(
                "a search for vectors gives one new set of them, so it takes no count or known entries"
            )
        if self.seed is not None:
            object.__setattr__(self, "seed", whole_number("the seed", self.seed, least=0))

    @property
    def cap(self) -> int:
        """The most variables in one call of a decomposition."""
        return min(self.max_variables or DEFAULT_CAP, _LARGEST_DENSE_MODEL)
