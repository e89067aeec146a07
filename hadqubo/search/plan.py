"""Turning a request's `auto`s into the candidates that a search will try."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from hadqubo.common.errors import InputError
from hadqubo.formulations.registry import formulate, model_size
from hadqubo.search import whole
from hadqubo.search.engine import Engine, Session
from hadqubo.search.request import Request
from hadqubo.search.steps import Step


@dataclass(frozen=True)
class Candidate:
    """One way to look for the matrix."""

    formulation: str
    options: Mapping[str, Any]
    decompose: str

    def start(self, request: Request, session: Session) -> Iterator[Step]:
        """An endless search, a step at a time."""
        problem = formulate(request.order, self.formulation, **self.options)
        if session.engine.native:
            return whole.sample_natively(problem, session)
        return whole.sample_bqm(problem, session, request.weights)


def make_plan(request: Request, engine: Engine) -> list[Candidate]:
    """The candidates, each known by formula to fit in memory."""
    formulation = "spin-vectors" if request.formulation == "auto" else request.formulation
    options = dict(request.options)
    if engine.parameters.get("acceptance") == "threshold":
        options.setdefault("normalize", False)  # as in the paper
    size, subject = model_size(request.order, formulation, **options), f"{formulation} at order {request.order}"
    if not engine.native:
        size.check_model("bqm", subject)
        engine.check_capacity(size.variables)
    elif request.weights:
        raise InputError(f"weights shape the BQM, which {engine.name} does not use; leave them out")
    size.check_system(subject)
    return [Candidate(formulation, options, "none")]
