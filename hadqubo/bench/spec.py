"""What to benchmark, from keywords or a TOML file, checked before anything runs."""

import logging
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import product
from typing import Any

from hadqubo.bench.contenders import Contender, installed_peers
from hadqubo.common.checks import one_of, positive_number, whole_number
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, decode_text, naming, read_bytes
from hadqubo.formulations.registry import FORMULATIONS, all_options
from hadqubo.matrix.orders import check_order
from hadqubo.model.problem import Problem
from hadqubo.search.methods.registry import method_named

log = logging.getLogger(__name__)

MAX_SEEDS = 1000
_USUAL_ORDERS = (4, 8, 12)
_LISTS = ("orders", "formulations", "problems", "decompositions", "samplers", "efforts")


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Every combination of these lists. docs/benchmarking.md describes the keys."""

    orders: Sequence[int] | None = None
    formulations: Sequence[str] = ("spin-vectors",)
    problems: Sequence[Problem] = ()
    decompositions: Sequence[str] = ("none",)
    samplers: Sequence[Any] = ("neal", "pair-exchange", "tabu")
    efforts: Sequence[int] = ()
    seeds: int = 3
    seconds: float = 0.1
    attempts: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    parameters: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        values = vars(self)
        if self.orders is None:
            values["orders"] = [] if self.problems else _USUAL_ORDERS
        for name in _LISTS:
            given = values[name]
            values[name] = list(given) if isinstance(given, list | tuple | range) else [given]
            may_be_empty = name in ("efforts", "problems") or (name == "orders" and self.problems)
            if not values[name] and not may_be_empty:
                raise InputError(f"{name} is empty")
        values["orders"] = [check_order(order) for order in values["orders"]]
        values["efforts"] = sorted({whole_number("an effort", each) for each in self.efforts})
        for formulation in self.formulations:
            FORMULATIONS[formulation]  # refuses an unknown one
        for decomposition in set(self.decompositions) - {"auto"}:
            method_named(decomposition)
        self._check_problems()
        whole_number("seeds", self.seeds, most=MAX_SEEDS)
        positive_number("seconds", self.seconds)
        if self.attempts is not None:
            whole_number("attempts", self.attempts)
        tables = [
            self.options,
            self.parameters,
            *(self.parameters.values() if isinstance(self.parameters, Mapping) else ()),
        ]
        if not all(isinstance(table, Mapping) for table in tables):
            raise InputError("options must be a table, and parameters a table of tables by sampler")
        for option in self.options:
            one_of("option", option, sorted(set(all_options()) - {"vectors"}))

    def _check_problems(self) -> None:
        if not all(isinstance(each, Problem) for each in self.problems):
            raise InputError("problems must be a list of what hadqubo.modeling.problem or formulate gives")
        names = [
            *map(str, self.problems),
            *(f"{name} at order {order}" for order, name in self._formulated()),
        ]
        for problem in self.problems:
            if names.count(str(problem)) > 1:
                raise InputError(f"two problems are both {problem}, so their rows would mix; rename one")

    def _formulated(self) -> list[tuple[int, str]]:
        return list(product(self.orders or (), self.formulations))

    def contenders(self) -> Iterator[Contender]:
        """A combination that does not fit, such as turyn at order 12, is left out with a note."""
        samplers = [Contender.for_sampler(sampler, self.parameters) for sampler in self.samplers]
        subjects: list[tuple[int, str] | Problem] = [*self._formulated(), *self.problems]
        refusals = []
        count = 0
        for subject, decompose, sampler in product(subjects, self.decompositions, samplers):
            try:
                yield sampler.on(subject, decompose, self.options)
                count += 1
            except InputError as refusal:
                where = subject if isinstance(subject, Problem) else f"{subject[1]} at order {subject[0]}"
                refusals.append(f"{sampler.name} on {where}: {refusal}")
        if not count:
            raise InputError(refusals[0])
        for note in refusals:
            log.warning("Leaving out %s", note)


def default_grids() -> list[dict[str, Any]]:
    """The comparison that runs when nothing is named."""
    return [
        {"orders": [4, 8, 12], "samplers": [*installed_peers(), "pair-exchange", "tabu"]},
        {"orders": [16, 20], "samplers": ["pair-exchange", "tabu"]},
        {"orders": [16, 20, 24], "decompositions": ["columns"], "samplers": ["neal", "tabu"]},
    ]


def read_grids(config: FilePath | None, given: Mapping[str, Any]) -> list[Grid]:
    """A grid for each ``[[grid]]`` table, or for the file as a whole. What is `given` wins over the file."""
    _check_keys(given)
    if config is None:
        tables = [{}] if given.keys() & set(_LISTS) - {"efforts"} else default_grids()
        grids = [Grid(**table | dict(given)) for table in tables]
    else:
        with naming(config):
            try:
                shared = tomllib.loads(decode_text(read_bytes(config, 1 << 20)))
            except (tomllib.TOMLDecodeError, RecursionError) as error:
                raise InputError(f"not valid TOML: {error}") from None
            _check_keys(shared, "grid")
            tables = shared.pop("grid", [{}])
            if (
                not isinstance(tables, list)
                or not tables
                or not all(isinstance(table, dict) for table in tables)
            ):
                raise InputError("write each grid as a [[grid]] table")
            for table in tables:
                _check_keys(table)
            grids = [Grid(**shared | table | dict(given)) for table in tables]
    names = [
        Contender.for_sampler(sampler, {}).name
        for grid in grids
        if grid.parameters
        for sampler in grid.samplers
    ]
    for name in (name for grid in grids for name in grid.parameters):
        one_of("sampler under parameters", name, dict.fromkeys(names))
    return grids


def _check_keys(table: Mapping[str, Any], *extra: str) -> None:
    for key in table:
        one_of("key", key, [*(each.name for each in fields(Grid)), *extra])
