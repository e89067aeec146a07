"""One way to look for the matrix."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hadqubo.formulations import goethals_seidel
from hadqubo.formulations.orbits import Subgroup, subgroup
from hadqubo.formulations.registry import formulate, model_size
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.search import whole
from hadqubo.search.engine import Session
from hadqubo.search.request import Request
from hadqubo.search.steps import Step


@dataclass(frozen=True, eq=False)
class Candidate:
    """A formulation with its options, and how the sampler gets it."""

    order: int
    formulation: str
    options: Mapping[str, Any]
    decompose: str = "none"

    @cached_property
    def size(self) -> Size:
        """Raises if the order or an option does not fit."""
        return model_size(self.order, self.formulation, **self.options)

    @cached_property
    def problem(self) -> Problem:
        return formulate(self.order, self.formulation, **self.options)

    @cached_property
    def subgroup(self) -> Subgroup | None:
        if self.formulation != goethals_seidel.NAME:
            return None
        return subgroup(self.order // 4, self.options.get("multipliers", ()))

    def start(self, request: Request, session: Session) -> Iterator[Step]:
        """An endless search, a step at a time."""
        if session.engine.native:
            return whole.sample_natively(self.problem, session)
        return whole.sample_bqm(self.problem, session, request.weights)
