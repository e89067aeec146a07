"""Turning a request's `auto`s into the candidates that a search will try."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from hadqubo.common import clock
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.formulations.properties import formulation_for, options_for
from hadqubo.formulations.registry import FORMULATIONS, UNSTRUCTURED, Formulation, formulation_of, owners_of
from hadqubo.formulations.statement import Statement
from hadqubo.model.size import MAX_TERMS
from hadqubo.search.methods.estimate import CALL_EFFORT, PAID_CALL_SECONDS
from hadqubo.search.methods.interface import Method, Task
from hadqubo.search.methods.registry import METHODS, method_named
from hadqubo.search.methods.whole import Whole
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.turns import ANY_CLASS_REACH, first_to_have_turns
from hadqubo.search.request import QPU_BUDGET, Request
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.capabilities import Capabilities

DERIVED = "derived"
"""As a structure: all that can be derived from the order, with no help from the table of good ones."""

_DERIVING_SECONDS = 1.0  # it cannot be interrupted, so it is not begun with less time left
_SMALL_MODELS_REACH = 20  # up to this order, a sampler of small BQMs is better off with no structure
_PAID_CALLS = round(QPU_BUDGET / PAID_CALL_SECONDS)


def make_plan(
    request: Request, adapter: Adapter, deadline: float = math.inf, *, within_budget: bool = True
) -> list[Candidate]:
    """Pair each problem that fits the request with the methods that apply to it.

    Args:
        request: What the user asked for.
        adapter: The sampler.
        deadline: The time on the search's clock at which to make do with the candidates so far.
        within_budget: For a billed sampler, keep only the few that its calls would go to.

    Returns:
        The candidates, fewest residuals first, known by formula to fit in memory together.

    Raises:
        InputError: No method applies to any problem.
    """
    if request.options.get("structure") == DERIVED and not request.wanted_property:
        plan = derived_plan(replace(request, options={}), adapter)
        refusals = [
            InputError(f"no structure could be derived for order {request.order}; leave out --structure")
        ]
    else:
        plan, refusals = _planned(request, adapter, _statements(request, adapter.capabilities), deadline)
    if not plan:
        raise _most_telling(refusals if request.wanted_property else refusals[::-1])
    if within_budget and adapter.capabilities.is_billed and len(plan) > 1:
        return _within_budget(plan, _methods(request, adapter.capabilities))
    return plan


def has_known_good(request: Request) -> bool:
    """Whether a formulation's table has an entry for this request."""
    return any(_further_statements(request, lambda formulation: formulation.known_good_variants))


def known_good_plan(request: Request, adapter: Adapter) -> list[Candidate]:
    """The candidates from a formulation's table, if the request leaves the choice open. There may be none."""
    statements = _further_statements(request, lambda formulation: formulation.known_good_variants)
    plan, _ = _planned(request, adapter, statements, math.inf)
    return [each for each in plan if each.method.lifts]


def derived_plan(request: Request, adapter: Adapter, deadline: float = math.inf) -> list[Candidate]:
    """Likewise for those that take long to list."""
    if deadline - clock.now() < _DERIVING_SECONDS:
        return []
    statements = _further_statements(request, lambda formulation: formulation.derived_variants)
    return _planned(request, adapter, statements, deadline)[0]


def _planned(
    request: Request, adapter: Adapter, statements: Iterable[Statement], deadline: float
) -> tuple[list[Candidate], list[InputError]]:
    methods = _methods(request, adapter.capabilities)
    plan = []
    refusals = []
    for statement in statements:
        try:
            plan.append(_candidate(Task(statement, request, adapter.name, adapter.capabilities), methods))
        except InputError as refusal:
            refusals.append(refusal)
        if plan and clock.now() > deadline:
            break
    plan.sort(key=lambda candidate: candidate.task.size.residuals)
    terms_before = accumulate((candidate.task.size.terms for candidate in plan), initial=0)
    return [
        candidate for candidate, terms in zip(plan, terms_before, strict=False) if terms <= MAX_TERMS
    ], refusals


def _methods(request: Request, capabilities: Capabilities) -> list[Method]:
    if request.decompose != "auto":
        return [method_named(request.decompose)]
    if request.weights or capabilities.follows_paper or not capabilities.takes_small_models:
        return [Whole()]
    return [method_named(name) for name in METHODS if name not in request.left_out]


def _candidate(task: Task, methods: Sequence[Method]) -> Candidate:
    applicable = []
    refusals = []
    for method in methods:
        try:
            method.check(task)
            applicable.append(method)
        except InputError as refusal:
            refusals.append(refusal)
    if not applicable:
        raise _most_telling(refusals[::-1])
    return Candidate(task, applicable)


def _most_telling(refusals: Sequence[InputError]) -> InputError:
    return next((each for each in refusals if isinstance(each, TooLargeError)), refusals[0])


def _within_budget(plan: list[Candidate], methods: Sequence[Method]) -> list[Candidate]:
    """Paid calls are few, so keep the candidates that would get them. One clique must suit all of those."""
    in_parts = [method for method in methods if not isinstance(method, Whole)]
    if not in_parts:
        return first_to_have_turns(plan, 1, CALL_EFFORT)
    plan = [
        Candidate(each.task, own)
        for each in plan
        if (own := [one for one in each.methods if one in in_parts])
    ]
    return first_to_have_turns(plan, _PAID_CALLS, CALL_EFFORT)


def _statements(request: Request, capabilities: Capabilities) -> Iterator[Statement]:
    if request.problem:
        yield Statement.of(request.problem, request.options.get("known"))
        return
    if request.wanted_property:
        yield from _statements_with(request.wanted_property, request)
        return
    names = _formulations(request, capabilities)
    for name in names:
        options = dict(request.options)
        if name == UNSTRUCTURED and capabilities.follows_paper and "known" not in options:
            options.setdefault("normalize", False)
        formulation = FORMULATIONS[name]
        for variant in [{}] if options or request.order < 4 else formulation.variants(request.order):
            if len(names) == 1 or not formulation.repeats_another(request.order, variant):
                yield Statement(request.order, name, {**variant, **options})


def _statements_with(wanted: str, request: Request) -> Iterator[Statement]:
    order = request.order
    name = request.formulation
    if name == "auto":
        name = formulation_for(wanted, order, request.options)
    for variant in [{}] if request.options or order < 4 else FORMULATIONS[name].variants(order):
        yield Statement(order, name, options_for(wanted, order, name, {**variant, **request.options}))


def _further_statements(
    request: Request, variants_of: Callable[[Formulation], Callable[[int], Iterable[Mapping[str, Any]]]]
) -> Iterator[Statement]:
    if request.problem or request.options or request.wanted_property or request.order < 4:
        return
    for name in FORMULATIONS if request.formulation == "auto" else [request.formulation]:
        for variant in () if name in request.left_out else variants_of(FORMULATIONS[name])(request.order):
            yield Statement(request.order, name, variant)


def _formulations(request: Request, capabilities: Capabilities) -> list[str]:
    if request.formulation != "auto":
        return [request.formulation]
    if request.options:
        if "structure" in request.options:
            return [formulation_of(request.options["structure"])]
        owners = [name for option in request.options for name in owners_of(option)]
        return owners[:1] or [UNSTRUCTURED]
    if capabilities.follows_paper:
        return [UNSTRUCTURED]
    general = [name for name in FORMULATIONS if not FORMULATIONS[name].fixed_properties]
    needed = [name for name in general if request.order >= FORMULATIONS[name].first_needed]
    is_free = request.decompose == "auto" and not request.weights and not capabilities.is_billed
    if request.inequivalent and is_free and 4 <= request.order <= ANY_CLASS_REACH:
        return needed
    if request.order <= _unstructured_reach(request, capabilities):
        return [UNSTRUCTURED]
    return [name for name in needed if name not in (UNSTRUCTURED, *request.left_out)]


def _unstructured_reach(request: Request, capabilities: Capabilities) -> float:
    methods = _methods(request, capabilities)
    if len(methods) == 1:
        return methods[0].unstructured_reach(capabilities)
    return capabilities.unstructured_reach if capabilities.takes_system else _SMALL_MODELS_REACH
