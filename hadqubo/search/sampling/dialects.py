"""Saying "this many reads, this long, this hot" in the keywords that each sampler knows."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

_TRANSVERSE_FIELD = 0.5
"""Path-integral annealing starts at this field, in units of the temperature, and ends at none."""

_SWEEPS_PER_DESCENT = 20
"""This many sweeps of an annealer become as many steps of tabu search as there are variables."""


class Hints(NamedTuple):
    """How a method would like one model sampled. A sampler takes the hints that it has words for.

    Attributes:
        num_reads: Independent samples.
        num_sweeps: The length of each read, as an annealer counts it.
        beta_range: The first and last inverse temperature.
        density: The share of ones in a good sample, which only the random control uses.
    """

    num_reads: int
    num_sweeps: int
    beta_range: tuple[float, float]
    density: float = 0.5


class Dialect:
    """The keywords of one sampler.

    Samplers are recognised by their keywords and not by their classes, so composites work too.
    """

    def __init__(self, sampler: Any, method_name: str = "sample") -> None:
        # OpenJij lists only some of its keywords in `parameters`.
        named = _named_in_signature(getattr(sampler, method_name))
        self.keywords = {*(getattr(sampler, "parameters", None) or ()), *named}
        self.is_dwave_tabu = "lower_bound_z" in self.keywords
        self.counts_steps = "tenure" in self.keywords and "num_sweeps" in self.keywords  # as our tabu does
        self.options = set(self.keywords)
        if self.is_dwave_tabu:
            self.options.add("num_sweeps")
        if "beta_min" in self.keywords:
            self.options.add("beta_range")

    def translate(
        self, hints: Hints, chosen: Mapping[str, Any], variables: int, seed: int, stopped: Callable[[], bool]
    ) -> dict[str, Any]:
        """Keywords for one call. What the user has `chosen` wins over the hints."""
        if self.counts_steps:  # a step makes one flip, and from a random start half of the variables need one
            hints = hints._replace(num_sweeps=max(hints.num_sweeps * variables // _SWEEPS_PER_DESCENT, 1))
        hints = hints._replace(**{name: chosen[name] for name in Hints._fields if name in chosen})
        first, last = hints.beta_range
        offered = hints._asdict() | {"beta_min": first, "beta_max": last}
        offered |= {"seed": seed, "interrupt_function": stopped}
        if self.is_dwave_tabu:
            # Its default is to stop by the clock, which no seed can replay.
            offered |= {"timeout": None, "num_restarts": 0, "lower_bound_z": 0}
            offered["coefficient_z_first"] = min(hints.num_sweeps, 2**30 // max(variables, 1))
        if "Hd_field" in self.keywords:
            # With no transverse field, which is its default, the path-integral annealer is classical.
            offered["Hd_field"] = np.linspace(_TRANSVERSE_FIELD, 0, hints.num_sweeps)
        if chosen.keys() & {"beta_schedule", "Hp_field", "schedule"}:
            for replaced in ("num_sweeps", "beta_range", "beta_min", "beta_max", "Hd_field"):
                offered.pop(replaced, None)
        return {name: value for name, value in (offered | dict(chosen)).items() if name in self.keywords}


def _named_in_signature(method: Callable[..., Any]) -> list[str]:
    try:
        parameters = list(inspect.signature(method).parameters.values())[1:]
    except ValueError:  # compiled methods may have no signature
        return []
    return [each.name for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
