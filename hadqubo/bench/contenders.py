"""Who is compared on what."""

from __future__ import annotations

import json
import logging
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from importlib.util import find_spec
from typing import Any

from hadqubo.bench.classes import classes_of, plain, takes_any_bqm
from hadqubo.bench.instances import Instance
from hadqubo.bench.knobs import MODEL_KNOBS, TEMPERATURE_KNOBS, Choices, applicable, to_try
from hadqubo.bench.rows import BQM, INSTANCE, MAX_CUT, SIMULATION, TEXTBOOK, Setting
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
from hadqubo.search.sampling.catalogue import adapter_for, is_automatic, is_simulated

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Baseline:
    """A route with a name of its own: a sampler with fixed parameters, on the whole problem."""

    sampler: str
    parameters: Mapping[str, Any]
    method: Whole
    given: str | None = None


_BASELINES = {
    "textbook": Baseline("neal", {}, Textbook(), TEXTBOOK),
    "algorithm-1": Baseline("pair-exchange", {"acceptance": "threshold"}, Whole()),
}

CONTROL = "random"

Subject = tuple[int, str] | Problem | Instance
"""An order with a formulation, a user's problem, or a user's model."""


def installed_peers() -> list[str]:
    """The samplers and baselines of the default comparison, other than ours."""
    peers = ["neal", "dwave-tabu", "sqa", "textbook", "random", "algorithm-1"]
    for name, package in {"openjij": "openjij", "openjij-hubo": "openjij", "cp-sat": "ortools"}.items():
        if find_spec(package):
            peers.append(name)
        else:
            log.warning("Leaving out %s, which needs the extra 'peers'.", name)
    return peers


@dataclass(frozen=True, eq=False)
class Contender:
    """A sampler on one problem by one method. Until `on` names those, it is the sampler alone.

    Attributes:
        name: What rows call it.
        request: What `solve` would be asked.
        knobs: The values of `MODEL_KNOBS`.
        baseline: If it is one.
        given: What the sampler gets. Until `on` says, all that it can take.
        instance: The user's model, in place of the request's problem.
    """

    name: str
    request: Request
    knobs: Mapping[str, float] = field(default_factory=dict)
    baseline: Baseline | None = None
    given: str = ""
    instance: Instance | None = None

    @classmethod
    def for_sampler(cls, sampler: Any) -> Contender:
        """From a user's choice of sampler."""
        if is_automatic(sampler):
            raise InputError(
                "a benchmark names its samplers, so that it never reaches Leap unasked; 'auto' is not one"
            )
        if isinstance(sampler, str) and (baseline := _BASELINES.get(sampler)):
            request = Request(order=4, sampler=baseline.sampler, parameters=baseline.parameters)
            return cls(sampler, request, baseline=baseline)
        request = Request(order=4, sampler=sampler)
        return cls(adapter_for(request).name, request)

    def on(self, subject: Subject, decompose: str, options: Mapping[str, Any]) -> list[Contender]:
        """This sampler on a subject, once for each class of rows that it can be in. `check` says which fit."""
        if isinstance(subject, Instance):
            capabilities = self.adapter().capabilities
            if self.baseline or not takes_any_bqm(capabilities):
                raise InputError("only a sampler of BQMs that runs on this machine can take an instance")
            request = replace(self.request, decompose=Whole())
            return [replace(self, request=request, given=INSTANCE, instance=subject)]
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
        adapter = self.adapter()
        method = make_plan(request, adapter)[0].method
        request = replace(request, decompose=method)
        if self.baseline and self.baseline.given:
            return [replace(self, request=request, given=self.baseline.given)]
        return [
            replace(self, request=request, given=given) for given in classes_of(adapter.capabilities, method)
        ]

    def check(self) -> None:
        """Raise `InputError` if the model is too large, or a setting would have no effect."""
        adapter = self.adapter()
        if not self.instance:
            make_plan(self.request, adapter)
        elif self.instance.bqm.num_variables > (most := adapter.capabilities.most_variables or math.inf):
            raise InputError(f"it stores models densely, and is limited to {most:,} variables")
        if idle := self.knobs.keys() - applicable(adapter, self.method, self.given):
            raise InputError(f"{min(idle)} would have no effect on it")
        if self.method.attempts_are_reads and {"num_reads", "num_sweeps"} & self.request.parameters.keys():
            raise InputError("on a whole model an attempt is one read, and its sweeps are the effort")

    @property
    def method(self) -> Method:
        """The method, with the knobs set."""
        method = method_named(self.request.decompose)
        if not isinstance(method, Whole):
            return method
        own = {each.name for each in fields(method)} - set(TEMPERATURE_KNOBS)
        return replace(method, **{name: value for name, value in self.knobs.items() if name in own})

    def varied(self, changes: Mapping[str, Any]) -> Contender:
        """The same with some knobs or parameters changed."""
        knobs = {name: positive_number(name, value) for name, value in changes.items() if name in MODEL_KNOBS}
        parameters = {name: value for name, value in changes.items() if name not in MODEL_KNOBS}
        request = replace(self.request, parameters={**self.request.parameters, **parameters})
        return replace(self, request=request, knobs={**self.knobs, **knobs})

    def adapter(self) -> Adapter:
        """A new sampler with this contender's parameters."""
        adapter = adapter_for(self.request)
        return plain(adapter) if self.given in (BQM, INSTANCE) else adapter

    def setting(self, effort: int, phase: str) -> Setting:
        """What identifies its rows at this effort."""
        request = self.request
        fixed = self.baseline.parameters if self.baseline else {}
        options = {name: value for name, value in request.options.items() if value != []}
        chosen = {name: value for name, value in request.parameters.items() if name not in fixed}
        values = {**options, **chosen, **self.knobs}
        text = json.dumps(values, sort_keys=True, default=str) if values else ""
        formulation = request.problem.formulation if request.problem else request.formulation
        device = SIMULATION if is_simulated(request.sampler) else ""
        setting = Setting(
            request.order, formulation, self.method.name, self.name, effort, text, phase, self.given, device
        )
        if not (instance := self.instance):
            return setting
        return setting._replace(
            order=0,
            formulation=MAX_CUT if instance.is_max_cut else "model",
            instance=instance.name,
            checksum=instance.checksum,
            target=instance.target,
        )

    def to_try(self) -> Choices:
        """The values to tune among, for each knob or parameter that the user left open."""
        variables = self.instance.bqm.num_variables if self.instance else self.request.order
        choices = to_try(self.adapter(), self.method, self.given, variables)
        return {name: values for name, values in choices.items() if name not in self.knobs}


def named_contenders(samplers: Sequence[Any] | Mapping[str, Any]) -> list[Contender]:
    """Each sampler under a name of its own: its key, or its usual name, with ``#2`` for a second of its class."""
    if isinstance(samplers, Mapping):
        return [replace(Contender.for_sampler(each), name=str(name)) for name, each in samplers.items()]
    distinct = {each if isinstance(each, str) else id(each): each for each in samplers}
    contenders = []
    counts = Counter[str]()
    for contender in map(Contender.for_sampler, distinct.values()):
        counts[contender.name] += 1
        count = counts[contender.name]
        contenders.append(contender if count == 1 else replace(contender, name=f"{contender.name}#{count}"))
    return contenders
