"""What to benchmark, from keywords or a TOML file, checked before anything runs."""

import logging
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import product
from typing import Any

import dimod

from hadqubo.bench.contenders import CONTROL, Contender, Subject, installed_peers, named_contenders
from hadqubo.bench.instances import Instance, read_instances
from hadqubo.bench.rows import GIVEN, SYSTEM
from hadqubo.common.checks import listed, one_of, positive_number, whole_number
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, decode_text, naming, read_bytes
from hadqubo.formulations.registry import FORMULATIONS, all_options
from hadqubo.matrix.orders import check_order
from hadqubo.model.problem import Problem
from hadqubo.search.methods.registry import method_named

log = logging.getLogger(__name__)

MAX_SEEDS = 1000
_USUAL_ORDERS = (4, 8, 12)
_LISTS = ("orders", "formulations", "problems", "instances", "decompositions", "samplers", "efforts", "given")
_INSTANCE_SECONDS = 0.3


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Every combination of these lists. docs/benchmarking.md describes the keys."""

    orders: Sequence[int] | None = None
    formulations: Sequence[str] = ("spin-vectors",)
    problems: Sequence[Problem] = ()
    decompositions: Sequence[str] = ("none",)
    instances: Sequence[Instance] = ()
    given: Sequence[str] = GIVEN
    samplers: Sequence[Any] | Mapping[str, Any] = ("neal", "pair-exchange", "tabu")
    efforts: Sequence[int] = ()
    seeds: int = 3
    seconds: float = 0.1
    attempts: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    parameters: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        values = vars(self)
        if isinstance(self.instances, dimod.BQM):  # which has no truth value
            values["instances"] = [self.instances]
        if self.orders is None:
            values["orders"] = [] if self.problems or self.instances else _USUAL_ORDERS
        for name in _LISTS:
            value = values[name]
            if not (isinstance(value, Mapping) and name in ("samplers", "instances")):
                values[name] = list(value) if isinstance(value, list | tuple | range) else [value]
            is_optional = name == "orders" and (self.problems or self.instances)
            if not values[name] and not is_optional and name not in ("efforts", "problems", "instances"):
                raise InputError(f"{name} is empty")
        values["instances"] = read_instances(self.instances)
        for given in self.given:
            one_of("class under given", given, GIVEN)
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

    def contenders(self) -> list[Contender]:
        """A combination that does not fit, such as turyn at order 12, is left out with a note."""
        samplers = [
            each.varied(self.parameters.get(each.name, {})) for each in named_contenders(self.samplers)
        ]
        for sampler in samplers:
            sampler.adapter()  # refuses a misspelt parameter
        subjects: list[Subject] = [*self._formulated(), *self.problems]
        contenders = []
        refusals: list[str] = []
        for subject, decompose in [
            *product(subjects, self.decompositions),
            *product(self.instances, ["none"]),
        ]:
            rivals = [
                each for sampler in samplers for each in self._on(sampler, subject, decompose, refusals)
            ]
            contenders += rivals
            # Such a method does work of its own, and the control shows how much.
            methods = {each.method.name: each.method for each in rivals if not each.method.attempts_are_reads}
            for method in methods.values():
                if not any(each.name == CONTROL and each.method.name == method.name for each in rivals):
                    control = Contender.for_sampler(CONTROL)
                    contenders += self._on(control, subject, method, [])
        if not contenders:
            raise InputError(
                refusals[0] if refusals else f"no sampler can be given {listed(self.given, 'or')}"
            )
        for note in refusals:
            log.warning("Leaving out %s", note)
        return contenders

    def _on(
        self, sampler: Contender, subject: Subject, decompose: Any, refusals: list[str]
    ) -> Iterator[Contender]:
        where = f"{sampler.name} on {_described(subject)}"
        try:
            contenders = sampler.on(subject, decompose, self.options)
        except InputError as refusal:
            refusals.append(f"{where}: {refusal}")
            return
        for contender in contenders:
            try:
                if contender.given in self.given or contender.instance:
                    contender.check()
                    yield contender
            except InputError as refusal:
                which = f", given the {contender.given}" * (len(contenders) > 1)
                refusals.append(f"{where}{which}: {refusal}")


def _described(subject: Subject) -> str:
    if isinstance(subject, Instance):
        return subject.name
    return str(subject) if isinstance(subject, Problem) else f"{subject[1]} at order {subject[0]}"


def default_grids() -> list[dict[str, Any]]:
    """The comparison that runs when nothing is named."""
    return [
        {"orders": [4, 8, 12], "samplers": [*installed_peers(), "pair-exchange", "tabu"]},
        {"orders": [16, 20], "samplers": ["pair-exchange", "tabu"], "given": [SYSTEM]},
        {"orders": [16, 20, 24], "decompositions": ["columns"], "samplers": ["neal", "tabu"]},
    ]


def read_grids(config: FilePath | None, given: Mapping[str, Any]) -> list[Grid]:
    """A grid for each ``[[grid]]`` table, or for the file as a whole. What is `given` wins over the file."""
    _check_keys(given)
    if config is None:
        tables = [{}] if given.keys() & set(_LISTS) - {"efforts", "given"} else default_grids()
        grids = [_grid(table | dict(given)) for table in tables]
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
            grids = [_grid(shared | table | dict(given)) for table in tables]
    names = [each.name for grid in grids if grid.parameters for each in named_contenders(grid.samplers)]
    for name in (name for grid in grids for name in grid.parameters):
        one_of("sampler under parameters", name, dict.fromkeys(names))
    return grids


def _grid(table: dict[str, Any]) -> Grid:
    """A user's model is seldom as small as ours, so its rows get longer."""
    if "instances" in table:
        table.setdefault("seconds", _INSTANCE_SECONDS)
    return Grid(**table)


def _check_keys(table: Mapping[str, Any], *extra: str) -> None:
    for key in table:
        one_of("key", key, [*(each.name for each in fields(Grid)), *extra])
