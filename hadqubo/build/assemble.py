"""`hadqubo.build`: plan, search for what the plan needs, apply the theorems, and check."""

from __future__ import annotations

import logging
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from hadqubo.build.planner import Plan, Planner
from hadqubo.build.refusals import checked_request, out_of_reach, required_plan
from hadqubo.common.arrays import Integers, Matrix
from hadqubo.common.checks import positive_number, whole_number
from hadqubo.common.errors import HadquboError, InputError
from hadqubo.constructions.kronecker import checked_product
from hadqubo.constructions.recipe import Recipe
from hadqubo.constructions.way import Ingredient, Kind
from hadqubo.matrix.properties import is_skew, is_symmetric
from hadqubo.search.result import Factor, Interrupted, Progress, Result, Status
from hadqubo.search.sampling.catalogue import is_automatic, is_billed

if TYPE_CHECKING:
    from hadqubo.build.searching import Searches

log = logging.getLogger(__name__)


def build(
    order: int,
    *,
    skew: bool = False,
    symmetric: bool = False,
    sampler: Any = "tabu",
    seed: int | None = None,
    time_limit: float = 60.0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """A Hadamard matrix by the cheapest recipe: algebra, with searched ingredients where that does not reach.

    Nothing is stored: every ingredient is built or searched for in this call.

    Args:
        order: 1, 2 or a multiple of 4.
        skew: Make H + Hᵀ = 2I.
        symmetric: Make H = Hᵀ.
        sampler: A local one, for the ingredients that must be searched for.
        seed: As for `solve`. It replays every search of the recipe.
        time_limit: Seconds for all the searches together. Algebra and the exact check come on top.
        workers: As for `solve`.
        progress: As for `solve`.

    Returns:
        A result whose `recipe` is the tree of constructions and searches. Its `factors` are the matrix's
        Kronecker factors, each checked exactly. Their product is formed, and checked, when `matrix` is read.
        If a search fails and no other recipe is left, the status is ``not-found``.

    Raises:
        InputError: No such matrix can exist, or we have no recipe for it. The message says whether anyone
            has one, and names the nearest orders that we can build.
        Interrupted: On Ctrl-C during a search.

    >>> print(*build(3584).factors, sep="; ")
    28: constructed (Paley I, q = 27); 128: constructed (Sylvester)
    >>> matrix = build(36, skew=True).matrix
    >>> int((matrix + matrix.T).sum())
    72
    """
    if is_billed(sampler):
        raise InputError(f"build runs on this machine alone, so it cannot use {sampler}; see `solve`")
    time_limit = positive_number("the time limit", time_limit, allow_infinite=True)
    workers = None if workers is None else whole_number("the number of workers", workers)
    seed = None if seed is None else whole_number("the seed", seed, least=0)
    wanted = checked_request(order, skew=skew, symmetric=symmetric)
    planner = Planner(time_limit)
    plan = required_plan(planner, wanted)
    if not any(plan.searches()):
        return _result("constructed", planner.recipe(plan), [], seed, _checked_factors(plan, {}))
    from hadqubo.build.searching import Searches  # constructions alone need no sampler

    searches = Searches("tabu" if is_automatic(sampler) else sampler, seed, time_limit, workers, progress)
    return _search_and_build(planner, plan, searches)


def planned_recipe(
    order: int, *, skew: bool = False, symmetric: bool = False, time_limit: float = 60.0
) -> Recipe:
    """The recipe with which `build` would begin. It takes the same arguments, and makes nothing."""
    planner = Planner(positive_number("the time limit", time_limit, allow_infinite=True))
    return planner.recipe(required_plan(planner, checked_request(order, skew=skew, symmetric=symmetric)))


def _search_and_build(planner: Planner, plan: Plan, searches: Searches) -> Result:
    found: dict[Ingredient, Integers] = {}
    while ingredient := next((each for each in plan.searches() if each not in found), None):
        planner.failed.add(ingredient)  # for now, to learn what we would fall back on
        fallback = planner.cheapest(plan.wanted)
        outlook = planner.prospect_of(ingredient)
        can_fall_back = planner.cheapest(plan.wanted, long_shots=False)
        patience = None if outlook.is_likely and not can_fall_back else outlook.patience
        try:
            array = searches.find(ingredient, patience)
        except Interrupted:
            result = _result("interrupted", planner.recipe(plan), searches.results, searches.seed)
            raise Interrupted(result) from None
        if array is not None:
            found[ingredient] = array
            planner.failed.remove(ingredient)
            planner.found[ingredient] = f"{searches.results[-1].sampler}: {searches.results[-1].method}"
        elif fallback and searches.seconds_left > 0:
            plan = fallback
        else:
            message = out_of_reach(planner, plan.wanted, "the search did not find what they need")
            log.warning("%s%s.", message[0].upper(), message[1:])
            return _result("not-found", planner.recipe(plan), searches.results, searches.seed)
    status: Status = "constructed" if plan.way else "found"
    return _result(
        status, planner.recipe(plan), searches.results, searches.seed, _checked_factors(plan, found)
    )


def _checked_factors(plan: Plan, found: Mapping[Ingredient, Integers]) -> list[Matrix]:
    has_property = {Kind.SKEW: is_skew, Kind.SYMMETRIC: is_symmetric}.get(plan.wanted.kind)
    matrices = [_made(factor, found) for factor in plan.factors]
    if has_property and not all(map(has_property, matrices)):
        raise HadquboError(
            f"the matrix built for order {plan.wanted.order} is not {plan.wanted.kind.value}, which is a bug"
        )
    return [checked_product([matrix]) for matrix in matrices]


def _made(plan: Plan, found: Mapping[Ingredient, Integers]) -> Integers:
    if plan.way is None:
        return found[plan.wanted]
    return plan.way.make(*(_made(part, found) for part in plan.parts))


def _result(
    status: Status,
    recipe: Recipe,
    searches: Sequence[Result],
    seed: int | None,
    matrices: Sequence[Matrix] = (),
) -> Result:
    """The last search's account, if there was one, with the totals of them all."""
    factors = [Factor.of(part, matrix) for part, matrix in zip_longest(recipe.factors, matrices)]
    values: dict[str, Any] = {
        "status": status,
        "order": recipe.order,
        "skew": recipe.kind is Kind.SKEW,
        "symmetric": recipe.kind is Kind.SYMMETRIC,
        "seed": secrets.randbits(32) if seed is None else seed,
        "recipe": recipe,
        "factors": factors,
        "search_seconds": sum(search.search_seconds for search in searches),
        "sampler_calls": sum(search.sampler_calls for search in searches),
        "reads": sum(search.reads for search in searches),
    }
    if not searches:
        no_search: dict[str, Any] = dict.fromkeys(("formulation", "sampler", "decompose", "iterations"))
        return Result(max_variables=0, best_energy=0, **no_search, **values)
    last = searches[-1]
    moves = None if last.iterations is None else sum(search.iterations or 0 for search in searches)
    # Of several streams that all gave up, the one reported may have been cut short by the others.
    replays = all(each.replays and (each.found or each.workers == 1) for each in searches)
    return replace(last, replays=replays, checked=[], request=None, iterations=moves, **values)
