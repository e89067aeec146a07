"""Who is compared on what, and which of their settings are worth tuning."""

from __future__ import annotations

import json
import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from typing import Any

from hadqubo.bench.rows import Setting
from hadqubo.bench.textbook import check_size
from hadqubo.common.checks import positive_number
from hadqubo.common.errors import InputError
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.search.engine import Engine
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request

log = logging.getLogger(__name__)

TEXTBOOK = "textbook"
ALGORITHM_1 = "algorithm-1"
_RECIPES: dict[str, tuple[str, dict[str, Any]]] = {
    TEXTBOOK: ("neal", {}),
    ALGORITHM_1: ("pair-exchange", {"acceptance": "threshold"}),
}

MODEL_KNOBS = ("beta_scale", "product_scale", "strength")
"""Parameters that change the model or its schedule, and never reach the sampler."""


def installed_peers() -> list[str]:
    peers = ["neal", "dwave-tabu", "sqa", "openjij", TEXTBOOK, "random", ALGORITHM_1]
    if not find_spec("openjij"):
        log.warning("Leaving out openjij, which needs the extra 'peers'.")
        peers.remove("openjij")
    return peers


@dataclass(frozen=True, eq=False)
class Contender:
    """A sampler on one problem. Until `on` names that, it is an entrant with the sampler alone."""

    name: str
    request: Request
    knobs: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def entrant(cls, sampler: Any, parameters: Mapping[str, Mapping[str, Any]]) -> Contender:
        if isinstance(sampler, str) and sampler == "auto":
            raise InputError(
                "a benchmark names its samplers, so that it never reaches Leap unasked; 'auto' is not one"
            )
        is_recipe = isinstance(sampler, str) and sampler in _RECIPES
        choice, fixed = _RECIPES[sampler] if is_recipe else (sampler, {})
        request = Request(order=4, sampler=choice, parameters=fixed)
        name = sampler if is_recipe else Engine.for_request(request).name
        entrant = cls(name, request).varied(parameters.get(name, {}))
        entrant.engine()  # refuses a misspelt parameter
        return entrant

    def on(self, order: int, formulation: str, decompose: str, options: Mapping[str, Any]) -> Contender:
        own = {name: value for name, value in options.items() if name in FORMULATIONS[formulation].options}
        if "multipliers" in FORMULATIONS[formulation].options:
            own.setdefault("multipliers", [])  # one problem, and not a plan of many
        decompose = "none" if decompose == "auto" and self.name in _RECIPES else decompose
        request = replace(
            self.request, order=order, formulation=formulation, decompose=decompose, options=own
        )
        (candidate,) = make_plan(request, self.engine())
        if self.name in _RECIPES and decompose != "none":
            raise InputError("it takes the whole problem only")
        if self.name == TEXTBOOK:
            check_size(candidate.size)
        if candidate.decompose != "none" and self.knobs:
            raise InputError(f"{next(iter(self.knobs))} applies to a whole model only")
        if candidate.decompose == "none" and {"num_reads", "num_sweeps"} & request.parameters.keys():
            raise InputError("on a whole model an attempt is one read, and its sweeps are the effort")
        return replace(self, request=replace(request, decompose=candidate.decompose))

    def varied(self, changes: Mapping[str, Any]) -> Contender:
        knobs = {name: positive_number(name, value) for name, value in changes.items() if name in MODEL_KNOBS}
        parameters = {name: value for name, value in changes.items() if name not in MODEL_KNOBS}
        request = replace(self.request, parameters={**self.request.parameters, **parameters})
        return Contender(self.name, request, {**self.knobs, **knobs})

    def engine(self) -> Engine:
        return Engine.for_request(self.request)

    def setting(self, effort: int, phase: str) -> Setting:
        request = self.request
        options = {name: value for name, value in request.options.items() if value != []}
        chosen = {
            name: value
            for name, value in request.parameters.items()
            if self.name != ALGORITHM_1 or name != "acceptance"
        }
        values = {**options, **chosen, **self.knobs}
        text = json.dumps(values, sort_keys=True, default=str) if values else ""
        return Setting(request.order, request.formulation, request.decompose, self.name, effort, text, phase)

    def variants(self) -> list[Contender]:
        """Other temperatures and penalties to try. Our samplers get none, and compete with their defaults."""
        engine = self.engine()
        knobs: dict[str, tuple[float, ...]] = {}
        if engine.native or engine.remote:
            return []
        if self.name == TEXTBOOK:
            knobs["strength"] = (2, 32)
        elif self.request.decompose != "none":
            knobs |= {"num_sweeps": (3, 40)} if "num_sweeps" in engine.dialect.options else {}
        elif "num_sweeps" in engine.dialect.options:
            knobs["product_scale"] = (0.75, 1.5)
            if "beta_range" in engine.dialect.options - engine.parameters.keys():
                knobs["beta_scale"] = (0.7, 1.4)
            if engine.dialect.is_dwave_tabu:
                knobs["tenure"] = (3, 10)
        fixed = self.knobs.keys() | engine.parameters.keys()
        return [self.varied({name: value}) for name in knobs if name not in fixed for value in knobs[name]]
