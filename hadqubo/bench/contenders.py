"""Who is compared on what, and which of their settings are worth tuning."""

from __future__ import annotations

import json
import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from importlib.util import find_spec
from typing import Any

from hadqubo.bench.rows import Setting
from hadqubo.bench.textbook_method import Textbook
from hadqubo.common.checks import positive_number
from hadqubo.common.errors import InputError
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.model.problem import Problem
from hadqubo.search.methods.interface import Method
from hadqubo.search.methods.registry import method_named
from hadqubo.search.methods.whole import Whole
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.catalogue import adapter_for, is_automatic

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Baseline:
    """A route with a name of its own: a sampler with fixed parameters, on the whole problem."""

    sampler: str
    parameters: Mapping[str, Any]
    method: Whole
    knobs_to_try: Mapping[str, tuple[float, ...]]


_BASELINES = {
    "textbook": Baseline("neal", {}, Textbook(), {"strength": (2, 32)}),
    "algorithm-1": Baseline("pair-exchange", {"acceptance": "threshold"}, Whole(), {}),
}

MODEL_KNOBS = ("beta_scale", "product_scale", "strength")
"""Parameters that change the model or its schedule, and never reach the sampler."""


def installed_peers() -> list[str]:
    """The samplers and baselines of the default comparison, other than ours."""
    peers = ["neal", "dwave-tabu", "sqa", "openjij", "textbook", "random", "algorithm-1"]
    if not find_spec("openjij"):
        log.warning("Leaving out openjij, which needs the extra 'peers'.")
        peers.remove("openjij")
    return peers


@dataclass(frozen=True, eq=False)
class Contender:
    """A sampler on one problem by one method. Until `on` names those, it is the sampler alone.

    Attributes:
        name: What rows call it.
        request: What `solve` would be asked.
        knobs: The values of `MODEL_KNOBS`.
        baseline: If it is one.
    """

    name: str
    request: Request
    knobs: Mapping[str, float] = field(default_factory=dict)
    baseline: Baseline | None = None

    @classmethod
    def for_sampler(cls, sampler: Any, parameters: Mapping[str, Mapping[str, Any]]) -> Contender:
        """From a user's choice of sampler, and the parameters of all samplers by name."""
        if is_automatic(sampler):
            raise InputError(
                "a benchmark names its samplers, so that it never reaches Leap unasked; 'auto' is not one"
            )
        if isinstance(sampler, str) and (baseline := _BASELINES.get(sampler)):
            request = Request(order=4, sampler=baseline.sampler, parameters=baseline.parameters)
            contender = cls(sampler, request, baseline=baseline)
        else:
            request = Request(order=4, sampler=sampler)
            contender = cls(adapter_for(request).name, request)
        contender = contender.varied(parameters.get(contender.name, {}))
        contender.adapter()  # refuses a misspelt parameter
        return contender

    def on(self, subject: tuple[int, str] | Problem, decompose: str, options: Mapping[str, Any]) -> Contender:
        """This sampler on an order and a formulation, or on a user's problem. Raises if that does not fit."""
        if self.baseline and decompose not in ("auto", self.baseline.method.name):
            raise InputError("it takes the whole problem only")
        request = replace(self.request, decompose=self.baseline.method if self.baseline else decompose)
        if isinstance(subject, Problem):
            request = replace(request, order=subject.order, problem=subject)
        else:
            order, formulation = subject
            allowed = FORMULATIONS[formulation].options
            # With no multipliers there is one problem, and not a plan of many.
            own = {name: value for name, value in {"multipliers": [], **options}.items() if name in allowed}
            request = replace(request, order=order, formulation=formulation, options=own)
        method = make_plan(request, self.adapter())[0].method
        if not isinstance(method, Whole) and self.knobs:
            raise InputError(f"{next(iter(self.knobs))} applies to a whole model only")
        if method.attempts_are_reads and {"num_reads", "num_sweeps"} & request.parameters.keys():
            raise InputError("on a whole model an attempt is one read, and its sweeps are the effort")
        return replace(self, request=replace(request, decompose=method))

    @property
    def method(self) -> Method:
        """The method, with the knobs set."""
        method = method_named(self.request.decompose)
        if not isinstance(method, Whole):
            return method
        own = {each.name for each in fields(method)}
        return replace(method, **{name: value for name, value in self.knobs.items() if name in own})

    def varied(self, changes: Mapping[str, Any]) -> Contender:
        """The same with some knobs or parameters changed."""
        knobs = {name: positive_number(name, value) for name, value in changes.items() if name in MODEL_KNOBS}
        parameters = {name: value for name, value in changes.items() if name not in MODEL_KNOBS}
        request = replace(self.request, parameters={**self.request.parameters, **parameters})
        return replace(self, request=request, knobs={**self.knobs, **knobs})

    def adapter(self) -> Adapter:
        """A new sampler with this contender's parameters."""
        return adapter_for(self.request)

    def setting(self, effort: int, phase: str) -> Setting:
        """What identifies its rows at this effort."""
        request = self.request
        fixed = self.baseline.parameters if self.baseline else {}
        options = {name: value for name, value in request.options.items() if value != []}
        chosen = {name: value for name, value in request.parameters.items() if name not in fixed}
        values = {**options, **chosen, **self.knobs}
        text = json.dumps(values, sort_keys=True, default=str) if values else ""
        formulation = request.problem.formulation if request.problem else request.formulation
        return Setting(request.order, formulation, self.method.name, self.name, effort, text, phase)

    def variants(self) -> list[Contender]:
        """Other temperatures and penalties to try. Our samplers get none, and compete with their defaults."""
        adapter = self.adapter()
        fixed = self.knobs.keys() | adapter.parameters.keys()
        choices = {name: values for name, values in self._to_try(adapter).items() if name not in fixed}
        return [self.varied({name: value}) for name, values in choices.items() for value in values]

    def _to_try(self, adapter: Adapter) -> Mapping[str, tuple[float, ...]]:
        keywords = adapter.dialect.options
        if self.baseline:
            return self.baseline.knobs_to_try
        if (
            adapter.capabilities.takes_system
            or adapter.capabilities.is_billed
            or "num_sweeps" not in keywords
        ):
            return {}
        if not isinstance(self.method, Whole):
            return {"num_sweeps": (3, 40)}
        has_temperatures = "beta_range" in keywords - adapter.parameters.keys()
        return {
            "product_scale": (0.75, 1.5),
            "beta_scale": (0.7, 1.4) if has_temperatures else (),
            "tenure": adapter.tenures_to_try,
        }
