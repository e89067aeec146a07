"""What the user asked for, checked before any work starts."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

import numpy as np

from hadqubo.common.arrays import Matrix
from hadqubo.common.checks import counted, one_of, positive_number, whole_number
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.common.files import FilePath
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.matrix.check import has_orthogonal_columns
from hadqubo.matrix.equivalence import CLASS_COUNTS, class_key
from hadqubo.matrix.orders import MAX_SEARCH_ORDER, check_order
from hadqubo.matrix.partial import agrees, as_partial
from hadqubo.model.tuning import Weights

DECOMPOSITIONS = ("auto", "none", "columns", "local")
DEFAULT_CAP = 180  # about the largest clique that a QPU holds
_LARGEST_DENSE_MODEL = 4096
MAX_ENTRIES = 2**28  # in all the matrices of a result: 2 GiB
MAX_WORKERS = 1024

_OPTIONAL: dict[str, Callable[[Any], float]] = {
    "seed": partial(whole_number, "the seed", least=0),
    "max_variables": partial(whole_number, "the cap on variables", least=2),
    "workers": partial(whole_number, "the number of workers", most=MAX_WORKERS),
    "budget": partial(positive_number, "the budget"),
}

_KEYWORDS_ELSEWHERE = ["known", *(name for each in FORMULATIONS.values() for name in each.options)]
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
    inequivalent: bool = False
    most_effort: float | None = None  # for `build`, which has other factors to try
    trace: bool = False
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
        for name in given:  # a misspelt keyword would otherwise be blamed on the formulation
            one_of(
                "keyword",
                name,
                [*_KEYWORDS_ELSEWHERE, *_NAMED_PARAMETERS, *(each.name for each in fields(cls))],
            )
        own.update(parameters={**own.get("parameters", {}), **named}, options=given, order=own.get("order"))
        return cls(**own)

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Request:
        try:
            values: dict[str, Any] = {**record, "time_limit": record["time_limit"] or math.inf}
            return cls(**values)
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

    def is_solved_by(self, matrix: Matrix) -> bool:
        """The exact check, which trusts nothing that a sampler or a method has said."""
        order = self.order
        options = self.options
        return (
            matrix.shape == (order, options.get("vectors", order - 1) + 1)
            and has_orthogonal_columns(matrix)
            and ("vectors" not in options or bool((matrix[:, 0] == 1).all()))
            and ("known" not in options or agrees(matrix, options["known"]))
        )

    def identity(self, matrix: Matrix) -> Hashable:
        """What two matrices share if they count as one; None if that could not be decided in time."""
        if self.inequivalent and self.count > 1:
            return class_key(matrix, self.time_limit)
        return np.packbits(matrix > 0).tobytes()

    def __post_init__(self) -> None:
        """Checked values replace the given ones, so that NumPy's numbers become plain."""
        order = check_order(self.order)
        if order > MAX_SEARCH_ORDER:
            raise TooLargeError(
                f"order {order:,} is too large to search for; the limit is {MAX_SEARCH_ORDER:,}"
            )
        one_of("formulation", self.formulation, ["auto", *FORMULATIONS])
        one_of("decomposition", self.decompose, DECOMPOSITIONS)
        Weights().updated(self.weights)
        count = whole_number("the count", self.count, most=MAX_ENTRIES // max(order**2, 256))
        if self.inequivalent and count > CLASS_COUNTS.get(order, count):
            classes = counted(CLASS_COUNTS[order], "equivalence class", "equivalence classes")
            raise InputError(f"order {order} has {classes}, so the count cannot be {count}")
        if "vectors" in self.options and (count > 1 or "known" in self.options):
            raise InputError(
                "a search for vectors gives one new set of them, so it takes no count or known entries"
            )
        time_limit = positive_number("the time limit", self.time_limit, allow_infinite=True)
        vars(self).update(
            order=order, count=count, time_limit=time_limit, options=_plain(self.options, order)
        )
        for name, check in _OPTIONAL.items():
            if getattr(self, name) is not None:
                vars(self)[name] = check(getattr(self, name))

    @property
    def cap(self) -> int:
        """The most variables in one call of a decomposition."""
        return min(self.max_variables or DEFAULT_CAP, _LARGEST_DENSE_MODEL)


def _plain(options: Mapping[str, Any], order: int) -> dict[str, Any]:
    plain = dict(options)
    for name, value in options.items():
        if name == "known":
            plain[name] = as_partial(value, order)
        elif isinstance(value, np.ndarray | np.generic):
            plain[name] = value.tolist()
        elif isinstance(value, Iterable) and not isinstance(value, str):
            plain[name] = list(value)
    return plain
