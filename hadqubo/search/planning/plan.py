"""Turning a request's `auto`s into the candidates that a search will try."""

from collections.abc import Iterator
from itertools import accumulate

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.formulations import spin_vectors
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.model.size import MAX_TERMS
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Engine
from hadqubo.search.methods.local import CALL_EFFORT
from hadqubo.search.planning.sharing import ANY_CLASS_REACH, foreseen
from hadqubo.search.request import Request

_WHOLE_MATRIX_REACH = {"pair-exchange": 24, "tabu": 16}
"""Up to these orders our samplers take all of a matrix's entries at once, and need no columns."""

_WHOLE_BQM_REACH = 16
_COLUMNS_REACH = 20
"""Up to these orders an annealer needs no structure."""

_SMALL_BQM = 64
"""With more variables than this, auxiliaries make a whole BQM slower than a decomposition."""

_PAID_CALLS = 20  # about what the default budget buys on a QPU


def make_plan(request: Request, engine: Engine) -> list[Candidate]:
    """The candidates, fewest residuals first, known by formula to fit in memory together."""
    if request.weights and (engine.native or request.decompose not in ("auto", "none")):
        user = engine.name if engine.native else f"the decomposition {request.decompose}"
        raise InputError(f"weights shape the whole BQM, which {user} does not use; leave them out")
    if _is_hybrid(engine) and request.decompose not in ("auto", "none"):
        raise InputError(
            f"{engine.name} bills each call for seconds, so it gets the whole model; leave out --decompose"
        )
    plan = []
    refusals = []
    for candidate in _candidates(request, engine):
        try:
            candidate.decompose = _decomposition(candidate, request, engine)
            _check_fit(candidate, request, engine)
            plan.append(candidate)
        except InputError as refusal:
            refusals.append(refusal)
    if not plan:
        raise next((each for each in refusals if isinstance(each, TooLargeError)), refusals[-1])
    plan.sort(key=lambda candidate: candidate.size.residuals)
    terms_before = accumulate((candidate.size.terms for candidate in plan), initial=0)
    plan = [candidate for candidate, terms in zip(plan, terms_before, strict=False) if terms <= MAX_TERMS]
    return _within_budget(plan, request, engine) if engine.remote and len(plan) > 1 else plan


def _within_budget(plan: list[Candidate], request: Request, engine: Engine) -> list[Candidate]:
    """Paid calls are few, so keep the candidates that would get them. A clique must suit all of those."""
    if _needs_whole_model(request, engine):
        return foreseen(plan, CALL_EFFORT, 1)
    for candidate in plan:
        candidate.decompose = "local"
    return foreseen(plan, CALL_EFFORT, _PAID_CALLS)


def _needs_whole_model(request: Request, engine: Engine) -> bool:
    return request.decompose == "none" or bool(request.weights) or _is_hybrid(engine)


def _is_hybrid(engine: Engine) -> bool:
    return engine.remote and engine.name != "qpu"


def _candidates(request: Request, engine: Engine) -> Iterator[Candidate]:
    names = _formulations(request, engine)
    for name in names:
        options = dict(request.options)
        if name == spin_vectors.NAME and _follows_the_paper(engine) and "known" not in options:
            options.setdefault("normalize", False)
        for variant in [{}] if options or request.order < 4 else FORMULATIONS[name].variants(request.order):
            # With the subgroup {1, -1}, Goethals-Seidel is Williamson's problem under another name.
            if len(names) == 1 or variant.get("multipliers") != (request.order // 4 - 1,):
                yield Candidate(request.order, name, {**variant, **options})


def _formulations(request: Request, engine: Engine) -> list[str]:
    if request.formulation != "auto":
        return [request.formulation]
    if request.options:  # each option belongs to one formulation
        owners = [name for name, each in FORMULATIONS.items() if set(each.options) & set(request.options)]
        return owners[:1] or [spin_vectors.NAME]
    seeks_classes = request.inequivalent and request.decompose == "auto" and not request.weights
    if (
        seeks_classes
        and 4 <= request.order <= ANY_CLASS_REACH
        and not (engine.remote or _follows_the_paper(engine))
    ):
        return list(FORMULATIONS)
    if request.decompose == "local" or engine.name == "tabu":
        reach = 2
    elif engine.native:
        reach = _WHOLE_MATRIX_REACH.get(engine.name, 2)
    else:
        reach = _WHOLE_BQM_REACH if _needs_whole_model(request, engine) else _COLUMNS_REACH
    if request.order <= reach or request.decompose == "columns" or _follows_the_paper(engine):
        return [spin_vectors.NAME]
    return [name for name in FORMULATIONS if name != spin_vectors.NAME]


def _follows_the_paper(engine: Engine) -> bool:
    return engine.parameters.get("acceptance") == "threshold"


def _decomposition(candidate: Candidate, request: Request, engine: Engine) -> str:
    if request.decompose != "auto":
        return request.decompose
    if _needs_whole_model(request, engine) or _follows_the_paper(engine) or not candidate.size.spins:
        return "none"
    in_parts = "columns" if candidate.growth else "local"
    if not engine.native:
        return "none" if candidate.size.variables <= min(_SMALL_BQM, request.cap) else in_parts
    if request.max_variables and candidate.size.spins > request.max_variables:
        return in_parts
    return (
        "columns" if candidate.growth and request.order > _WHOLE_MATRIX_REACH.get(engine.name, 0) else "none"
    )


def _check_fit(candidate: Candidate, request: Request, engine: Engine) -> None:
    size = candidate.size
    subject = f"{candidate.formulation} at order {candidate.order}"
    if candidate.decompose == "columns":
        if not candidate.growth:
            raise InputError(
                "growing columns needs the formulation spin-vectors, with no column partly known; "
                "use --decompose local or auto"
            )
        return
    if candidate.decompose == "none":
        variables = size.spins if engine.native else size.variables
        if not engine.native:
            size.check_model("bqm", subject)
            engine.check_capacity(variables)
        if request.max_variables and variables > request.max_variables:
            raise TooLargeError(
                f"the whole model for {subject} has {variables:,} variables, and the cap is "
                f"{request.max_variables:,}; raise --max-variables, or use --decompose auto"
            )
    size.check_system(subject)
