"""What is tuned besides the effort. One rule serves every sampler, and reads only its keywords and capabilities."""

from collections.abc import Mapping
from typing import Any

from hadqubo.bench.rows import INSTANCE, SYSTEM, TEXTBOOK
from hadqubo.search.methods.interface import Method
from hadqubo.search.sampling.adapter import Adapter

Choices = dict[str, tuple[Any, ...]]

TEMPERATURE_KNOBS = ("beta_scale", "hot_scale", "cold_scale")
"""Factors on both inverse temperatures, on the first, and on the last."""

MODEL_KNOBS = (*TEMPERATURE_KNOBS, "product_scale", "strength")
"""Parameters that change the model or its schedule, and never reach the sampler."""

_SWITCHES: Choices = {
    "updater": ("HEAT_BATH",),
    "temperature_schedule": ("LINEAR",),
    "linearization_level": (1,),
    "symmetry_level": (2,),
    "presolve": (True,),
}
_OWN_SCHEDULES = {"beta_range", "beta_min", "beta_max", "beta_schedule", "Hp_field", "schedule"}


def has_temperatures(adapter: Adapter) -> bool:
    """Whether the sampler anneals, over a range that the user has left open."""
    is_fixed = bool(_OWN_SCHEDULES & adapter.parameters.keys()) or adapter.capabilities.follows_paper
    return "beta_range" in adapter.dialect.options and not is_fixed


def scaled(beta_range: tuple[float, float], knobs: Mapping[str, float]) -> tuple[float, float]:
    """The first and last inverse temperature, with the knobs applied.

    >>> scaled((1, 100), {"beta_scale": 2, "cold_scale": 0.1})
    (2, 20.0)
    """
    both, hot, cold = (knobs.get(name, 1) for name in TEMPERATURE_KNOBS)
    first = beta_range[0] * both * hot
    return first, max(beta_range[1] * both * cold, first)


def applicable(adapter: Adapter, method: Method, given: str) -> set[str]:
    """Those of `MODEL_KNOBS` that would have an effect."""
    knobs = set(TEMPERATURE_KNOBS if has_temperatures(adapter) else ())
    if given == TEXTBOOK:
        knobs.add("strength")
    elif given != INSTANCE and method.attempts_are_reads and adapter.capabilities.needs_auxiliaries:
        knobs.add("product_scale")
    return knobs


def to_try(adapter: Adapter, method: Method, given: str, variables: int) -> Choices:
    """For each knob or parameter in turn, the values to try against its default.

    Args:
        adapter: The sampler. What the user chose for it is not tuned.
        method: How it gets the problem.
        given: What it is given.
        variables: About how many it gets at once.
    """
    if adapter.capabilities.is_billed:  # tuning would spend the budget
        return {}
    choices: Choices
    if given == INSTANCE:  # neal's rule, which these scale, spans far more than most models need
        choices = {"cold_scale": (0.3, 0.1, 0.01), "hot_scale": (3, 10), "tenure": (3, 10, 30, 100)}
    else:
        choices = {"strength": (2, 32), "product_scale": (0.75, 1.5), "beta_scale": (0.7, 1.4)}
        choices["tenure"] = (1, 3, 10)
    if not method.attempts_are_reads and given != SYSTEM:
        choices["num_sweeps"] = (3, 40)
    if has_temperatures(adapter):
        choices["beta_schedule_type"] = ("linear",)
    if given != INSTANCE and not adapter.capabilities.takes_small_models:  # other samplers' values differ
        choices |= _SWITCHES
    choices["tenure"] = tuple(tenure for tenure in choices["tenure"] if tenure < variables)
    usable = (applicable(adapter, method, given) | adapter.dialect.options) - adapter.parameters.keys()
    return {name: values for name, values in choices.items() if name in usable and values}
