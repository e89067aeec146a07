"""`hadqubo.build`."""

import logging
import secrets
from dataclasses import replace
from typing import Any

from hadqubo.build.recipe import out_of_reach, outlook, recipe, required_recipe
from hadqubo.common.checks import positive_number, whole_number
from hadqubo.common.errors import InputError
from hadqubo.constructions.classical import checked_product, construction
from hadqubo.search.result import Factor, Interrupted, Progress, Result, Status
from hadqubo.search.sampling.catalogue import is_automatic, is_billed

log = logging.getLogger(__name__)


def build(
    order: int,
    *,
    sampler: Any = "tabu",
    seed: int | None = None,
    time_limit: float = 60.0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """A Hadamard matrix by the cheapest route: constructions, with searched factors where those do not reach.

    `result.factors` says where each factor came from. Their product is formed when `result.matrix` is read.

    Args:
        order: 1, 2 or a multiple of 4.
        sampler: A local one, for the factors that must be searched for.
        seed, time_limit, workers, progress: As for `solve`.

    Raises:
        InputError: The order is out of reach. The message names the nearest that are not.

    >>> print(*build(3584).factors, sep="; ")
    28: constructed (Paley I, q = 27); 128: constructed (Sylvester)
    """
    if is_billed(sampler):
        raise InputError(f"build runs on this machine alone, so it cannot use {sampler}; see `solve`")
    time_limit = positive_number("the time limit", time_limit, allow_infinite=True)
    settings: dict[str, Any] = {
        "sampler": "tabu" if is_automatic(sampler) else sampler,
        "workers": None if workers is None else whole_number("the number of workers", workers),
    }
    seed = None if seed is None else whole_number("the seed", seed, least=0)
    factors = required_recipe(order, time_limit)
    searches = dict[int, Result]()
    while wanted := next(
        (each.order for each in factors if each.origin == "search" and each.order not in searches), 0
    ):
        from hadqubo.search.request import Request  # constructions alone need no sampler
        from hadqubo.search.running.run import run

        failed = [wanted, *(each for each, search in searches.items() if not search.found)]
        view = outlook(wanted, time_limit)
        other_recipe = recipe(order, time_limit, failed)
        patience = view.patience if view and (other_recipe or not view.is_likely) else None
        left = time_limit - sum(search.search_seconds for search in searches.values())
        try:
            # Later searches take the first one's seed, so that it replays them all.
            search = searches[wanted] = run(
                Request(
                    order=wanted, seed=seed, time_limit=max(left, 1e-3), most_effort=patience, **settings
                ),
                progress,
            )
        except Interrupted as interruption:
            raise Interrupted(
                _result(order, "interrupted", factors, {**searches, wanted: interruption.result}, seed)
            ) from None
        seed = search.seed
        settings["workers"] = 1  # another stream could win, and then that seed would not replay it
        if not search.found:
            if not other_recipe or search.search_seconds >= left:
                log.warning("%s.", out_of_reach(order, "the search did not find it").capitalize())
                return _result(order, "not-found", factors, searches, seed)
            factors = other_recipe
    is_searched = [each.origin for each in factors] == ["search"]
    return _result(order, "found" if is_searched else "constructed", factors, searches, seed)


def _result(
    order: int, status: Status, factors: list[Factor], searches: dict[int, Result], seed: int | None
) -> Result:
    counts = ("search_seconds", "sampler_calls", "reads")
    totals: dict[str, Any] = {
        name: sum(getattr(search, name) for search in searches.values()) for name in counts
    }
    totals |= {"status": status, "order": int(order), "seed": secrets.randbits(32) if seed is None else seed}
    totals["factors"] = [_made(factor, searches.get(factor.order)) for factor in factors]
    if not searches:
        return Result(
            formulation=None,
            sampler=None,
            decompose=None,
            iterations=None,
            max_variables=0,
            best_energy=0,
            **totals,
        )
    last = list(searches.values())[-1]
    moves = None if last.iterations is None else sum(search.iterations or 0 for search in searches.values())
    # Of several streams that all gave up, the one reported may have been cut short by the others.
    replays = all(each.replays and (each.found or each.workers == 1) for each in searches.values())
    return replace(last, replays=replays, checked=[], iterations=moves, **totals)


def _made(factor: Factor, search: Result | None) -> Factor:
    if known := construction(factor.order):
        return replace(factor, matrix=checked_product([known.make()]))
    if search and search.found:
        return Factor(factor.order, "found", f"{search.sampler}: {search.method}", search.matrix)
    return factor
