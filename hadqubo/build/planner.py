"""The cheapest plan for an ingredient, over all the theorems and searches."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, reduce

import numpy as np

from hadqubo.build.prospects import Prospect, can_be_searched, prospect
from hadqubo.constructions import kronecker, sylvester
from hadqubo.constructions.recipe import Recipe
from hadqubo.constructions.registry import ways_to
from hadqubo.constructions.way import Ingredient, Way

# Costs are nominal seconds, so that a plan is the same on every machine.
_STEP = 1e-9  # prefers fewer steps, other things being equal
_ENTRY = 1e-9  # for algebra to write one
_SEARCH = 1.0  # to load the kernels, which is why any algebra is cheaper than any search
_LONG_SHOT = 1e12


@dataclass(frozen=True)
class Plan:
    """How to make one ingredient.

    Attributes:
        wanted: What it makes.
        cost: In nominal seconds, with its parts.
        way: The theorem to apply, or None for a search.
        parts: A plan for each of the theorem's needs.
    """

    wanted: Ingredient
    cost: float
    way: Way | None = None
    parts: tuple[Plan, ...] = ()

    @property
    def is_product(self) -> bool:
        """Whether its last step is a Kronecker product."""
        return self.way is not None and self.way.name == kronecker.NAME

    @property
    def factors(self) -> tuple[Plan, ...]:
        """The parts of a Kronecker product. Anything else is its own single factor."""
        return self.parts if self.is_product else (self,)

    def searches(self) -> Iterator[Ingredient]:
        """What must be searched for."""
        if self.way is None:
            yield self.wanted
        for part in self.parts:
            yield from part.searches()


@dataclass
class Planner:
    """Plans within one time limit, and learns from the searches that are run.

    Attributes:
        time_limit: Searches that are estimated to take longer are left out.
        found: For each ingredient that a search has found, the sampler and the structure in words.
        failed: The ingredients that a search has not found.
    """

    time_limit: float
    found: dict[Ingredient, str] = field(default_factory=dict)
    failed: set[Ingredient] = field(default_factory=set)
    _prospects: dict[Ingredient, Prospect | None] = field(default_factory=dict)

    def cheapest(self, wanted: Ingredient, *, long_shots: bool = True) -> Plan | None:
        """The best plan, or None if there is none.

        Estimating a search takes time. So each one is assumed to be quick until a best plan relies on it.
        Then it is estimated, and the planning starts again.
        """
        while plan := self._cheapest_so_far(wanted):
            unknown = [each for each in plan.searches() if each not in self._prospects]
            if not unknown:
                return plan if long_shots or plan.cost < _LONG_SHOT else None
            self._prospects |= {each: prospect(each, self.time_limit) for each in unknown}
        return None

    def prospect_of(self, searched: Ingredient) -> Prospect:
        """For one of a plan's `searches`."""
        outlook = self._prospects[searched]
        assert outlook is not None
        return outlook

    def recipe(self, plan: Plan) -> Recipe:
        """The plan as it is reported, with the outcomes of its searches so far."""
        kind, order = plan.wanted
        if plan.way:
            return Recipe(kind, order, "constructed", plan.way.name, tuple(map(self.recipe, plan.parts)))
        if plan.wanted in self.found:
            return Recipe(kind, order, "found", self.found[plan.wanted])
        outlook = self.prospect_of(plan.wanted)
        method = f"probably {outlook.formulation}" if outlook.is_likely else "a long shot"
        return Recipe(kind, order, "search", method)

    def _cheapest_so_far(self, goal: Ingredient) -> Plan | None:
        @cache
        def best(wanted: Ingredient) -> Plan | None:
            plans = []
            for way in ways_to(wanted):
                parts = tuple(part for part in map(best, way.needs) if part)
                if len(parts) == len(way.needs):
                    cost = _algebra_cost(way, wanted.order) + sum(part.cost for part in parts)
                    plans.append(Plan(wanted, cost, way, parts))
            if math.isfinite(cost := self._search_cost(wanted)):
                plans.append(Plan(wanted, cost))
            return min(plans, key=lambda plan: plan.cost, default=None)

        plan = best(goal)
        return plan and _tidied(plan)

    def _search_cost(self, wanted: Ingredient) -> float:
        if wanted in self.failed or not can_be_searched(wanted):
            return math.inf
        least = _SEARCH + wanted.order * 1e-6  # so that of the unknown searches the smaller are tried first
        if wanted in self.found or wanted not in self._prospects:
            return least
        if not (outlook := self._prospects[wanted]):
            return math.inf
        return least + outlook.seconds if outlook.is_likely else least * _LONG_SHOT


def _algebra_cost(way: Way, order: int) -> float:
    """Products and powers of 2 count as free, since a user can apply them factor by factor."""
    is_free = way.name in (kronecker.NAME, sylvester.NAME)
    return _STEP if is_free else _STEP + _ENTRY * order**2


def _tidied(plan: Plan) -> Plan:
    """Products of products become one product: the larger factors first, and then the powers of 2."""
    parts = tuple(map(_tidied, plan.parts))
    if not plan.is_product:
        return Plan(plan.wanted, plan.cost, plan.way, parts)
    factors = [factor for part in parts for factor in part.factors]
    factors.sort(key=lambda each: (each.wanted.order.bit_count() == 1, -each.wanted.order))
    needs = tuple(factor.wanted for factor in factors)
    product = Way(kronecker.NAME, lambda *matrices: reduce(np.kron, matrices), needs)
    return Plan(plan.wanted, plan.cost, product, tuple(factors))
