"""The cheapest way to write an order as a Kronecker product of constructed and searched factors."""

import math
from collections.abc import Collection, Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

from hadqubo.common.checks import listed
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.constructions.classical import MAX_PRODUCT_ORDER, construction
from hadqubo.matrix.orders import MAX_SEARCH_ORDER, check_order
from hadqubo.search.result import Factor

MAX_ORDER = 2**32

_FLIPS_PER_SECOND = 1e9  # roughly, to judge what a time limit can buy
_LARGEST_SYLVESTER = 1024
_LIKELY = -2  # the least chance of a solution, as a power of 2, that is worth all of the time limit
_LONG_SHOT = 30  # the flips, as a power of 2, that anything less likely gets
_EASY = 24


class Outlook(NamedTuple):
    """For searching one order: log₂ of the flips that it should take, and the best structure."""

    cost: float
    is_likely: bool
    structure: str

    @property
    def patience(self) -> float:
        """The flips after which another recipe is the better bet."""
        return 2 ** max(self.cost + 5 if self.is_likely else 0, _LONG_SHOT)


@cache
def outlook(order: int, time_limit: float) -> Outlook | None:
    """None if every structure is beyond the time limit."""
    from hadqubo.search.planning.plan import known_good_plan, make_plan  # constructions alone need no sampler
    from hadqubo.search.request import Request
    from hadqubo.search.sampling.catalogue import adapter_for

    most_cost = max(math.log2(min(time_limit, 1e9) * _FLIPS_PER_SECOND), _LONG_SHOT)
    request = Request(order=order, sampler="tabu")
    adapter = adapter_for(request)
    if known_good := known_good_plan(request, adapter):
        return Outlook(math.log2(_FLIPS_PER_SECOND), True, known_good[0].task.statement.formulation)
    hopeful = [each for each in make_plan(request, adapter) if each.best_case.cost <= most_cost]
    outlooks = [
        Outlook(each.estimate.cost, each.estimate.chance >= _LIKELY, each.task.statement.formulation)
        for each in hopeful
        if each.estimate.cost <= (most_cost if each.estimate.chance >= _LIKELY else _LONG_SHOT)
    ]
    return min(outlooks, key=lambda each: (not each.is_likely, each.cost), default=None)


def recipe(order: int, time_limit: float, failed: Collection[int] = ()) -> list[Factor] | None:
    """Factors with no matrices yet, or None. Search is used only where constructions do not reach."""
    if (order := check_order(order)) > MAX_ORDER:
        raise TooLargeError(f"order {order:,} is too large to build; the limit is {MAX_ORDER:,}")
    searched = dict[int, float]()
    best = _cheapest(order, {})
    for factor in _missing_factors(order) if best is None else ():
        if factor not in failed and (view := outlook(factor, time_limit)):
            searched[factor] = 2**view.cost if view.is_likely else 2**100
            if (best := _cheapest(order, searched)) and best[0] < 2**_EASY:
                break
    if best is None:
        return None
    others = sorted((factor for factor in best[2] if factor > 2), reverse=True)
    factors = [_factor(factor, time_limit) for factor in others]
    power_of_two = order // math.prod(others)
    while power_of_two > 1 or not factors:
        factors.append(_factor(min(power_of_two, _LARGEST_SYLVESTER), time_limit))
        power_of_two //= factors[-1].order
    return factors


def out_of_reach(order: int, reason: str) -> str:
    missing = list(_missing_factors(order))
    subject = "it" if missing == [order] else f"its factor {listed(missing[:4], 'or')}" if missing else ""
    why = (
        f"no construction gives {subject}, and {reason}"
        if missing
        else "no construction gives it, and it is too large to search for"
    )
    below, above = (
        next(each for each in count(order + step, step) if _cheapest(each, {})) for step in (-4, 4)
    )
    nearest = f"the nearest orders that constructions give are {below} and {above}"
    return f"order {order} is out of reach: {why}; {nearest}"


def required_recipe(order: int, time_limit: float) -> list[Factor]:
    if factors := recipe(order, time_limit):
        return factors
    raise InputError(
        out_of_reach(
            order, "every structure that we search is estimated to need far more than the time limit"
        )
    )


def _factor(order: int, time_limit: float) -> Factor:
    if known := construction(order):
        return Factor(order, "constructed", known.name)
    view = outlook(order, time_limit)
    return Factor(order, "search", f"probably {view.structure}" if view and view.is_likely else "a long shot")


def _missing_factors(order: int) -> Iterator[int]:
    """The orders that could be factors, and that constructions do not give."""
    for factor in range(4, min(order, MAX_SEARCH_ORDER) + 1, 4):
        rest = order // factor
        if not order % factor and (rest <= 2 or not rest % 4) and not _cheapest(factor, {}):
            yield factor


def _cheapest(order: int, searched: dict[int, float]) -> tuple[float, int, tuple[int, ...]] | None:
    """Over all factorisations: the least cost of search, then the smallest factors that are not powers of 2."""

    @cache
    def best(rest: int) -> tuple[float, int, tuple[int, ...]] | None:
        if rest.bit_count() == 1:
            return 0, 0, ()
        ways = [best(rest // 2)] if not rest % 8 else []
        for factor in range(12, min(rest, MAX_PRODUCT_ORDER) + 1, 4):
            if (
                not rest % factor
                and factor.bit_count() > 1
                and (factor in searched or construction(factor))
                and (others := best(rest // factor))
            ):
                ways.append((others[0] + searched.get(factor, 0), others[1] + factor, (*others[2], factor)))
        return min(filter(None, ways), default=None)

    return best(order)
