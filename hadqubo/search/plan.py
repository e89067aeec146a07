"""Turning a request's `auto`s into the candidates that a search will try."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.formulations import goethals_seidel, spin_vectors
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.model.size import MAX_TERMS
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Engine
from hadqubo.search.request import Request

_UNSTRUCTURED_REACH = {"pair-exchange": 24, "tabu": 2}
_ANNEALER_REACH = 16
"""Up to these orders `auto` assumes no structure, since the sampler needs none."""


def make_plan(request: Request, engine: Engine) -> list[Candidate]:
    """The candidates, fewest residuals first, known by formula to fit in memory together."""
    if request.weights and engine.native:
        raise InputError(f"weights shape the BQM, which {engine.name} does not use; leave them out")
    plan, refusals = [], []
    for candidate in _candidates(request, engine):
        try:
            plan.append(_fitted(candidate, engine))
        except InputError as refusal:
            refusals.append(refusal)
    if not plan:
        raise next((each for each in refusals if isinstance(each, TooLargeError)), refusals[-1])
    plan.sort(key=lambda candidate: candidate.size.residuals)
    terms_before = accumulate((candidate.size.terms for candidate in plan), initial=0)
    return [candidate for candidate, terms in zip(plan, terms_before, strict=False) if terms <= MAX_TERMS]


def _candidates(request: Request, engine: Engine) -> Iterator[Candidate]:
    names = _formulations(request, engine)
    for name in names:
        options = dict(request.options)
        if name == spin_vectors.NAME and engine.parameters.get("acceptance") == "threshold":
            options.setdefault("normalize", False)  # as in the paper
        for variant in [{}] if options or request.order < 4 else FORMULATIONS[name].variants(request.order):
            candidate = Candidate(request.order, name, {**variant, **options})
            if not (len(names) > 1 and _is_williamson(candidate)):
                yield candidate


def _formulations(request: Request, engine: Engine) -> list[str]:
    if request.formulation != "auto":
        return [request.formulation]
    if request.options:  # each option belongs to one formulation
        owners = [name for name, each in FORMULATIONS.items() if set(each.options) & set(request.options)]
        return owners[:1] or [spin_vectors.NAME]
    if request.order <= _UNSTRUCTURED_REACH.get(engine.name, _ANNEALER_REACH):
        return [spin_vectors.NAME]
    return [name for name in FORMULATIONS if name != spin_vectors.NAME]


def _is_williamson(candidate: Candidate) -> bool:
    """Whether it is Williamson's problem under another name."""
    group = candidate.subgroup
    return candidate.formulation == goethals_seidel.NAME and bool(
        group and group.generators == (group.length - 1,)
    )


def _fitted(candidate: Candidate, engine: Engine) -> Candidate:
    size, subject = candidate.size, f"{candidate.formulation} at order {candidate.order}"
    if not engine.native:
        size.check_model("bqm", subject)
        engine.check_capacity(size.variables)
    size.check_system(subject)
    return replace(candidate, decompose="none")
