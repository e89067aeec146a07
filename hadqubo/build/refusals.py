"""Checking what `build` is asked for, and saying why something cannot be had."""

from itertools import count

from hadqubo.build.census import state_of_knowledge
from hadqubo.build.planner import Plan, Planner
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.constructions.kronecker import MAX_HELD_ORDER
from hadqubo.constructions.way import Ingredient, Kind
from hadqubo.matrix.orders import check_order

MAX_ORDER = 2**32


def checked_request(order: object, *, skew: bool, symmetric: bool) -> Ingredient:
    """What is wanted, or an `InputError` if no such matrix can exist or it is past a limit."""
    size = check_order(order)
    if skew and symmetric and size > 1:
        raise InputError(
            "no matrix of order above 1 can be both skew and symmetric, since H + Hᵀ = 2I would make it I; "
            "ask for one of the two"
        )
    limit = MAX_HELD_ORDER if skew else MAX_ORDER
    if size > limit:
        why = ", since a skew matrix cannot be given as Kronecker factors" * skew
        raise TooLargeError(f"order {size:,} is too large to build; the limit is {limit:,}{why}")
    return Ingredient(Kind.SKEW if skew else Kind.SYMMETRIC if symmetric else Kind.HADAMARD, size)


def required_plan(planner: Planner, wanted: Ingredient) -> Plan:
    """The cheapest plan, or an `InputError` that says why there is none."""
    if plan := planner.cheapest(wanted):
        return plan
    reason = "no search that would help is estimated to end within the time limit"
    raise InputError(out_of_reach(planner, wanted, reason))


def out_of_reach(planner: Planner, wanted: Ingredient, reason: str) -> str:
    """Why we have no such matrix, whether anyone has, and the nearest orders that we do give."""
    kind = "" if wanted.kind is Kind.HADAMARD else f"{wanted.kind.value} "
    below, above = (_nearest(planner, wanted, step) for step in (-4, 4))
    return (
        f"no {kind}matrix of order {wanted.order} was built: {state_of_knowledge(wanted)}. "
        f"None of our constructions gives it from what we can make, and {reason}. "
        f"The nearest {kind}orders that we can build are {below} and {above}"
    )


def _nearest(planner: Planner, wanted: Ingredient, step: int) -> int:
    orders = count(wanted.order + step, step)
    return next(each for each in orders if planner.cheapest(Ingredient(wanted.kind, each), long_shots=False))
