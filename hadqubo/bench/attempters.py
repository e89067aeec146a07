"""Functions that make a batch of attempts and judge them: on a Hadamard problem, or on a user's instance."""

import time
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import dimod
import numpy as np

from hadqubo.bench.instances import Instance
from hadqubo.bench.knobs import TEMPERATURE_KNOBS, has_temperatures, scaled
from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.dialects import Hints
from hadqubo.search.sampling.seeded import SeededSampler

_UNUSED = (1.0, 1.0)  # as a hint that the sampler will not get


class Tally(NamedTuple):
    """The outcome of a batch of attempts. On an instance with no target, those at `energy` are the successes."""

    attempts: int
    successes: int
    seconds: float
    energy: float | None = None


Attempter = Callable[[int, int], Tally]
"""Makes about so many attempts at so much effort."""


class ScaledSampler(SeededSampler):
    """A stream of calls whose temperatures are those that the method asks for, times the knobs."""

    def __init__(self, adapter: Adapter, seed: int, knobs: Mapping[str, float]) -> None:
        super().__init__(adapter, seed)
        self.knobs = {name: value for name, value in knobs.items() if name in TEMPERATURE_KNOBS}

    def sample(self, model: Any, hints: Hints) -> Spins:
        """Call the sampler."""
        if self.knobs:
            hints = hints._replace(beta_range=scaled(hints.beta_range, self.knobs))
        return super().sample(model, hints)


def on_problem(candidate: Candidate, sampler: ScaledSampler) -> Attempter:
    """By the method that `solve` would use. A success passes the exact check."""
    task = candidate.task
    adapter = sampler.adapter
    if sampler.knobs and task.capabilities.takes_system and candidate.method.attempts_are_reads:
        usual = adapter.prepare(task.problem).beta_range  # such a sampler takes no hints
        if usual is None:
            raise InputError(f"{adapter.name} does not say which temperatures it uses; give a beta_range")
        adapter.parameters["beta_range"] = scaled(usual, sampler.knobs)
    make_attempts = candidate.method.attempts(task, sampler)

    def attempt(count: int, effort: int) -> Tally:
        made = make_attempts(count, effort)
        successes = sum(
            any(task.request.is_solved_by(claim.matrix) for claim in each) for each in made.claims
        )
        return Tally(len(made.claims), successes, made.seconds)

    return attempt


def on_instance(instance: Instance, sampler: ScaledSampler) -> Attempter:
    """An attempt is one read, whose energy we compute. With no knobs, the sampler chooses its temperatures."""
    dialect = sampler.adapter.dialect
    bqm = instance.bqm.copy()  # whatever the sampler does to it, the energies are those of the original
    temperatures = cache(lambda: _beta_range(bqm, sampler))

    def attempt(count: int, sweeps: int) -> Tally:
        beta_range = temperatures()
        started = time.perf_counter()
        states = sampler.sample(bqm, Hints(count, sweeps, beta_range))
        seconds = time.perf_counter() - started
        if not len(states):
            return Tally(count, 0, seconds)
        energies = instance.energies(states)
        if "num_reads" not in dialect.keywords:  # then a call is one attempt
            energies = energies.min(keepdims=True)
        lowest = float(energies.min())
        target = lowest if instance.target is None else instance.target
        return Tally(len(energies), int(np.count_nonzero(energies <= target)), seconds, lowest)

    return attempt


def _beta_range(bqm: dimod.BQM, sampler: ScaledSampler) -> tuple[float, float]:
    """The sampler's own choice if it reports one. Choosing can cost far more than a read, so it is done once."""
    from dwave.samplers.sa.sampler import default_beta_range

    adapter = sampler.adapter
    if not has_temperatures(adapter):
        return _UNUSED
    brief = dict.fromkeys({"num_reads", "num_sweeps"} & adapter.dialect.keywords, 2)
    own = getattr(adapter.sampler.sample(bqm, **brief), "info", {}).get("beta_range")
    if own is None and not sampler.knobs:
        adapter.dialect.keywords -= {"beta_range", "beta_min", "beta_max"}
        return _UNUSED
    first, last = default_beta_range(bqm) if own is None else own
    return float(first), float(last)
