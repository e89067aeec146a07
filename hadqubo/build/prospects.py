"""What a search for an ingredient should cost, and which search that would be."""

import math
from functools import cache
from typing import NamedTuple

from hadqubo.common.errors import InputError
from hadqubo.constructions.way import Ingredient, Kind
from hadqubo.matrix.orders import MAX_SEARCH_ORDER

T_MULTIPLIERS: dict[int, list[int]] = {
    **{order: [] for order in range(7, 27, 2)},
    31: [5],
    37: [10],
    43: [6],
    61: [13],
    67: [29],
}
"""The orders whose T-matrices are sought on random supports, each with the multipliers that make it quick."""

TURYN_ORDERS = range(29, 60, 6)
"""The orders 3n - 1 whose T-matrices come from Turyn-type sequences TT(n)."""

_FLIPS_PER_SECOND = 1e9  # roughly, to judge what a time limit can buy
_LONG_SHOT = 30  # the flips, as a power of 2, that a search with less than a fair chance gets
_MARGIN = 5  # a likely search is given up after its estimate times 2 to this power


class Prospect(NamedTuple):
    """The outlook for one search with tabu.

    Attributes:
        cost: log₂ of the flips that it should take.
        is_likely: Whether it can be expected to succeed. If not, it is a long shot.
        formulation: The most promising one.
    """

    cost: float
    is_likely: bool
    formulation: str

    @property
    def seconds(self) -> float:
        """The nominal time, which is the same on every machine."""
        return 2**self.cost / _FLIPS_PER_SECOND

    @property
    def patience(self) -> float:
        """The flips after which another recipe is the better bet."""
        return 2 ** max(self.cost + _MARGIN if self.is_likely else 0, _LONG_SHOT)


def can_be_searched(wanted: Ingredient) -> bool:
    """Whether there is any search for it. Unlike `prospect`, this takes no time."""
    if wanted.kind is Kind.T_MATRICES:
        return wanted.order in T_MULTIPLIERS or wanted.order in TURYN_ORDERS
    return wanted.kind is not Kind.WILLIAMSON and 4 <= wanted.order <= MAX_SEARCH_ORDER


@cache
def prospect(wanted: Ingredient, time_limit: float) -> Prospect | None:
    """For an ingredient that `can_be_searched`. None if every structure is beyond the time limit."""
    if wanted.kind is Kind.T_MATRICES:
        is_turyn = wanted.order in TURYN_ORDERS and wanted.order not in T_MULTIPLIERS
        # Fitted to the times of the two searches, which double with every three positions or so.
        cost = min(wanted.order, 59) / 3 + (9 if is_turyn else 8)
        return Prospect(cost, True, "turyn" if is_turyn else "t-matrices")
    return _matrix_prospect(wanted, most_cost=math.log2(min(time_limit, 1e9) * _FLIPS_PER_SECOND))


def _matrix_prospect(wanted: Ingredient, most_cost: float) -> Prospect | None:
    from hadqubo.search.methods.estimate import FAIR_CHANCE
    from hadqubo.search.planning.plan import known_good_plan, make_plan  # constructions alone need no sampler
    from hadqubo.search.request import Request
    from hadqubo.search.sampling.catalogue import adapter_for

    most_cost = max(most_cost, _LONG_SHOT)
    request = Request(
        order=wanted.order,
        sampler="tabu",
        skew=wanted.kind is Kind.SKEW,
        symmetric=wanted.kind is Kind.SYMMETRIC,
    )
    adapter = adapter_for(request)
    if known_good := known_good_plan(request, adapter):
        return Prospect(math.log2(_FLIPS_PER_SECOND), True, known_good[0].task.statement.formulation)
    try:
        plan = make_plan(request, adapter)
    except InputError:  # no formulation has this order
        return None
    prospects = [
        Prospect(each.estimate.cost, each.estimate.chance >= FAIR_CHANCE, each.task.statement.formulation)
        for each in plan
        if each.best_case.cost <= most_cost
    ]
    affordable = [each for each in prospects if each.cost <= (most_cost if each.is_likely else _LONG_SHOT)]
    return min(affordable, key=lambda each: (not each.is_likely, each.cost), default=None)
