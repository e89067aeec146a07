"""One sampler with the user's settings, and the count of what it has been asked to do."""

from __future__ import annotations

import random
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import dimod
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.checks import listed, one_of, positive_number, whole_number
from hadqubo.common.errors import HadquboError, InputError, SamplerError, TooLargeError
from hadqubo.common.stop import Stop
from hadqubo.model.samples import spins_of
from hadqubo.samplers.native import MAX_SWEEPS, NativeSampler
from hadqubo.samplers.schedules import read_beta_range
from hadqubo.search.request import Request
from hadqubo.search.sampling.catalogue import REMOTE_SAMPLERS, load_sampler
from hadqubo.search.sampling.dialects import Dialect, Hints

if TYPE_CHECKING:
    from hadqubo.leap.service import Service

MAX_READS = 1_000_000
MAX_SCHEDULED_SWEEPS = 20_000_000  # Ocean's annealers hold a temperature for every sweep
MAX_DENSE_VARIABLES = 5_000  # dwave-tabu holds several dense copies of the model

_SET_BY_THE_SEARCH = {"seed", "time_limit", "interrupt_function", "groups", "trace"}
_POSITIVE = {"annealing_time", "chain_strength", "job_seconds"}


class Engine:
    """The sampler of a search.

    Attributes:
        name: What results call it.
        native: Whether it is one of ours, which can take a `Problem` as it is.
        remote: Whether it is one of Leap's.
        parameters: The keywords that the user chose for it.
    """

    def __init__(self, choice: Any, parameters: Mapping[str, Any], service: Service | None = None) -> None:
        if service:
            from hadqubo.leap.samplers import leap_sampler

            self.name = service.kind
            self.sampler = leap_sampler(service)
        else:
            self.name, self.sampler = load_sampler(choice)
        self.remote = service is not None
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
        for name in _POSITIVE & parameters.keys() if service else ():
            self.parameters[name] = positive_number(name, parameters[name])
        if "beta_range" in parameters:
            self.parameters["beta_range"] = read_beta_range(parameters["beta_range"])

    @classmethod
    def for_request(cls, request: Request) -> Engine:
        """`auto` is the QPU if there are credentials, and neal if not."""
        name = request.sampler if isinstance(request.sampler, str) else None
        wants_leap = request.solver or request.profile or request.journal
        if name == "auto":
            from hadqubo.leap.credentials import find_credentials

            name = "qpu" if wants_leap or find_credentials() else "neal"
        if name not in REMOTE_SAMPLERS:
            if wants_leap:
                raise InputError(f"a solver, profile or journal is for {listed(REMOTE_SAMPLERS, 'or')} only")
            return cls(name or request.sampler, request.parameters)
        from hadqubo.leap.credentials import require_credentials

        credentials = require_credentials(request.profile)
        from hadqubo.leap.service import Service  # dwave-system takes seconds to import

        return cls(name, request.parameters, Service(credentials, name, request.solver))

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
    stop: Stop = field(default_factory=Stop)
    calls: int = 0
    reads: int = 0
    moves: int = 0
    max_variables: int = 0
    last_call: int = sys.maxsize  # a kernel that makes many calls at once stops at this count
    rng: random.Random = field(init=False)

    def __post_init__(self) -> None:
        self.rng = random.Random(self.seed)

    def next_seed(self) -> int:
        return self.rng.getrandbits(31)  # the most that neal takes

    def record(self, variables: int, reads: int, moves: int = 0, calls: int = 1) -> None:
        """Count answered calls."""
        self.calls = self.calls + calls
        self.reads = self.reads + reads
        self.moves = self.moves + moves
        self.max_variables = max(self.max_variables, variables)

    def sample(self, bqm: dimod.BQM | dimod.CQM, hints: Hints) -> Spins:
        """The sampler's answer as spins in the BQM's order. Its energies are not trusted, so not returned."""
        engine = self.engine
        variables = list(bqm.variables)
        if not variables:  # some samplers fail on an empty model, and it has just the one state
            return np.empty((1, 0), np.int8)
        if engine.remote:
            hints = hints._replace(num_reads=engine.sampler.usual_reads)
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
        if isinstance(answer, dimod.SampleSet):  # it may have merged equal reads
            spins = spins.repeat(
                answer.record.num_occurrences.clip(1, 1 + MAX_READS // (1 + len(spins))).astype(int), axis=0
            )
        self.record(len(variables), len(spins), answer.info["iterations"] if engine.native else 0)
        return spins
