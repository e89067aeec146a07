"""One way to look for the matrix."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

from hadqubo.common import clock
from hadqubo.formulations import goethals_seidel, spin_vectors
from hadqubo.formulations.orbits import Subgroup, subgroup
from hadqubo.formulations.registry import formulate, model_size
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.search.engine import Engine, Session
from hadqubo.search.methods import columns, local, whole
from hadqubo.search.methods.steps import Step
from hadqubo.search.request import Request


@dataclass(eq=False)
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

    @cached_property
    def growth(self) -> columns.Growth | None:
        """How to find the matrix a column at a time, if that can be done."""
        if self.formulation != spin_vectors.NAME:
            return None
        if "known" not in self.options:
            return columns.fresh(self.order, self.options.get("vectors"))
        return columns.completing(self.options["known"]) if len(self.options) == 1 else None

    def call_size(self, request: Request) -> int:
        """The variables in each call of a decomposition. Columns that were asked for ignore the default cap."""
        if self.decompose == "local":
            return min(self.size.spins, request.cap)
        return (
            min(self.order, request.cap)
            if request.decompose == "auto" or request.max_variables
            else self.order
        )

    def model(self, engine: Engine, weights: Mapping[str, float]) -> Any:
        """The whole model, as that sampler takes it."""
        with clock.paused():
            import_module("hadqubo.model.penalties")
        return (
            self.problem.to_cqm(**weights) if engine.name == "hybrid-cqm" else self.problem.to_bqm(**weights)
        )

    def start(self, request: Request, session: Session) -> Iterator[Step]:
        """An endless search, a step at a time."""
        if self.decompose == "columns" and self.growth:
            if session.engine.grows_columns and self.order <= (request.max_variables or self.order):
                return columns.grow_in_kernel(self.growth, session)
            return columns.grow(self.growth, session, self.call_size(request))
        if self.decompose == "local":
            return local.walk(self.problem, session, request.cap)
        if session.engine.native:
            return whole.sample_natively(self.problem, session, request.trace)
        return whole.sample_model(self.problem, self.model(session.engine, request.weights), session)
