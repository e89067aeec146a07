"""OpenJij's annealer for polynomials."""

import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from openjij import cxxjij
from openjij.utils.cxx_cast import cast_to_cxx_temperature_schedule, cast_to_cxx_update_method

from hadqubo.common.arrays import Spins
from hadqubo.common.checks import one_of
from hadqubo.common.errors import TooLargeError
from hadqubo.model.spin_polynomial import SpinPolynomial
from hadqubo.samplers.peers.interface import Peer

_UPDATES_PER_CALL = 10_000_000
"""Terms times sweeps. OpenJij holds the interpreter during a call, so a time limit is noticed between calls."""

_MOST_UPDATES_PER_READ = 500_000_000  # a few seconds


class Annealer(NamedTuple):
    """OpenJij's sampler with its model loaded, or None for a polynomial with no terms."""

    engine: Any
    num_spins: int
    num_terms: int


class HuboSampler(Peer):
    """The annealer behind ``openjij.SASampler.sample_hubo``, which gives the same reads from the same seed.

    That method loads the polynomial anew in every call, and makes a dictionary of every read. Here the
    polynomial is loaded once, so that a benchmark times the annealing alone.
    """

    whole_model = "polynomial"

    def compile(self, model: SpinPolynomial) -> Annealer:
        """Load the polynomial."""
        terms = model.terms
        if not terms:
            return Annealer(None, len(model.variables), 0)
        loaded = cxxjij.graph.IsingPolynomialModel(key_list=list(terms), value_list=list(terms.values()))
        return Annealer(cxxjij.sampler.make_sa_sampler(loaded), len(model.variables), len(terms))

    def sample_compiled(
        self,
        annealer: Annealer,
        *,
        num_reads: int,
        num_sweeps: int,
        beta_range: tuple[float, float],
        seed: int,
        interrupt_function: Callable[[], bool],
        updater: str = "METROPOLIS",
        temperature_schedule: str = "GEOMETRIC",
    ) -> Spins:
        """Anneal on one thread. `updater` and `temperature_schedule` are as for ``sample_hubo``."""
        one_of("updater", updater, ("METROPOLIS", "HEAT_BATH"))
        one_of("temperature schedule", temperature_schedule, ("GEOMETRIC", "LINEAR"))
        states = np.empty((num_reads, annealer.num_spins), np.int8)
        engine = annealer.engine
        annealed = engine.get_index_list() if engine else []
        if len(annealed) < annealer.num_spins:  # any value suits a spin that is in no term
            states[:] = np.random.default_rng(seed).choice([-1, 1], states.shape)
        if not engine:
            return states
        if num_sweeps > (most := _MOST_UPDATES_PER_READ // annealer.num_terms):
            raise TooLargeError(
                f"neither a time limit nor Ctrl-C can end a read of OpenJij, so on {annealer.num_terms:,} terms "
                f"it is limited to {most:,} sweeps; ask for fewer sweeps, and more reads"
            )
        engine.set_num_threads(1)
        engine.set_num_sweeps(num_sweeps)
        engine.set_beta_min(beta_range[0])
        engine.set_beta_max(beta_range[1])
        engine.set_update_method(cast_to_cxx_update_method(updater))
        engine.set_temperature_schedule(cast_to_cxx_temperature_schedule(temperature_schedule))
        batch = max(_UPDATES_PER_CALL // (annealer.num_terms * num_sweeps), 1)
        rng = random.Random(seed)
        for first in range(0, num_reads, batch):
            if interrupt_function():
                return states[:first]
            engine.set_num_reads(min(batch, num_reads - first))
            engine.sample(seed=rng.getrandbits(31) if first else seed)
            states[first : first + batch, annealed] = engine.get_samples()
        return states
