"""One sampler with the user's settings, and the count of what it has been asked to do."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import dimod
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.checks import one_of, whole_number
from hadqubo.common.errors import HadquboError, InputError, SamplerError, TooLargeError
from hadqubo.common.stop import Stop
from hadqubo.model.samples import spins_of
from hadqubo.samplers.native import MAX_SWEEPS, NativeSampler
from hadqubo.samplers.schedules import read_beta_range
from hadqubo.search.catalogue import load_sampler
from hadqubo.search.dialects import Dialect, Hints

MAX_READS = 1_000_000
MAX_SCHEDULED_SWEEPS = 20_000_000  # Ocean's annealers hold a temperature for every sweep
MAX_DENSE_VARIABLES = 5_000  # dwave-tabu holds several dense copies of the model

_SET_BY_THE_SEARCH = {"seed", "time_limit", "interrupt_function", "groups", "trace"}


class Engine:
    """The sampler of a search.

    Attributes:
        name: What results call it.
        native: Whether it is one of ours, which can take a `Problem` as it is.
        parameters: The keywords that the user chose for it.
    """

    def __init__(self, choice: Any, parameters: Mapping[str, Any]) -> None:
        self.name, self.sampler = load_sampler(
            "neal" if isinstance(choice, str) and choice == "auto" else choice
        )
        self.native = isinstance(self.sampler, NativeSampler)
        self.parameters = dict(parameters)
        self.dialect = Dialect(self.sampler)
        # Ocean's samplers ignore a misspelt keyword, so it has to be caught here.
        for name in parameters:
            one_of(f"{self.name} parameter", name, sorted(self.dialect.options - _SET_BY_THE_SEARCH))
        if "num_reads" in parameters:
            whole_number("the number of reads", parameters["num_reads"], most=MAX_READS)
        if "num_sweeps" in parameters:
            most = MAX_SWEEPS if self.native else MAX_SCHEDULED_SWEEPS
            whole_number("the number of sweeps", parameters["num_sweeps"], most=most)
        if "beta_range" in parameters:
            self.parameters["beta_range"] = read_beta_range(parameters["beta_range"])

    @property
    def grows_columns(self) -> bool:
        """Whether column growth can run inside the tabu kernel, which knows just these parameters."""
        return self.name == "tabu" and self.parameters.keys() <= {"num_sweeps", "tenure"}

    def check_capacity(self, variables: int) -> None:
        """Refuse a model that would exhaust memory inside the sampler."""
        if self.dialect.is_dwave_tabu and variables > MAX_DENSE_VARIABLES:
            raise TooLargeError(
                f"the model has {variables:,} variables, and {self.name} is limited to "
                f"{MAX_DENSE_VARIABLES:,} because it stores models densely; try --sampler neal"
            )


@dataclass
class Session:
    """One seeded stream of calls to an engine. All of a search's chance comes from `rng`."""

    engine: Engine
    seed: int
    stop: Stop
    calls: int = 0
    reads: int = 0
    moves: int = 0
    max_variables: int = 0
    rng: random.Random = field(init=False)

    def __post_init__(self) -> None:
        self.rng = random.Random(self.seed)

    def next_seed(self) -> int:
        return self.rng.getrandbits(31)  # the most that neal takes

    def record(self, variables: int, reads: int, moves: int = 0, calls: int = 1) -> None:
        """Count answered calls."""
        self.calls, self.reads, self.moves = self.calls + calls, self.reads + reads, self.moves + moves
        self.max_variables = max(self.max_variables, variables)

    def sample(self, bqm: dimod.BinaryQuadraticModel, hints: Hints) -> Spins:
        """The sampler's answer as spins in the BQM's order. Its energies are not trusted, so not returned."""
        engine, variables = self.engine, list(bqm.variables)
        if not variables:  # some samplers fail on an empty model, and it has just the one state
            return np.empty((1, 0), np.int8)
        keywords = engine.dialect.translate(
            hints, engine.parameters, len(variables), self.next_seed(), self.stop.is_set
        )
        self.max_variables = max(self.max_variables, len(variables))
        try:
            answer = engine.sampler.sample(bqm, **keywords)
            samples = dimod.as_samples([] if answer is None else answer)  # resolves a pending sample set
        except HadquboError:
            raise
        except Exception as error:
            raise SamplerError(
                f"the sampler {engine.name} failed: {type(error).__name__}: {error}"
            ) from error
        try:
            spins = spins_of(samples, variables)
        except InputError as error:
            raise SamplerError(f"the sampler {engine.name} gave an unusable answer: {error}") from None
        self.record(len(variables), len(spins), answer.info["iterations"] if engine.native else 0)
        return spins
