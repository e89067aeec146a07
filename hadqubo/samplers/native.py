"""What our samplers have in common: reads of a `Problem`, seeds, initial states and time limits."""

import abc
import inspect
import math
import secrets
from collections.abc import Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Any, NamedTuple

import dimod
import numpy as np

from hadqubo.common import clock
from hadqubo.common.arrays import Floats, Spins
from hadqubo.common.checks import listed, positive_number, whole_number
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.common.stop import Stop
from hadqubo.model.problem import Problem
from hadqubo.model.samples import spins_of

MAX_SEED = 2**63 - 1
MAX_SWEEPS = 10**12
MAX_SAMPLE_ENTRIES = 2**30
MAX_TRACE_POINTS = 2**27

_MODEL_KINDS = {
    "sample": (dimod.BinaryQuadraticModel, "BQM"),
    "sample_cqm": (dimod.ConstrainedQuadraticModel, "CQM"),
    "sample_problem": (Problem, "Problem"),
}

_BRIEF_WORK = 20_000_000
"""Up to about this many operations, a kernel is back before anyone could want to interrupt it."""


class Reads(NamedTuple):
    """What one run brought back.

    Attributes:
        states: A row of spins, +1 and -1, for each read.
        moves: How many moves it weighed, which a search counts as its effort.
        trace: For each read, the energies on the way, if they were recorded.
        energies: The energy of each state of a BQM, if the run knows it exactly.
    """

    states: Spins
    moves: int
    trace: Floats | None = None
    energies: Floats | None = None


class PreparedReads(abc.ABC):
    """A model and settings, already turned into arrays, that can be run many times. A subclass writes `run`.

    Attributes:
        work: Roughly how many operations a run takes. A brief one is spared a thread to interrupt it.
        most_moves: The moves that a run weighs if no read ends early, or 0 if none does.
        beta_range: Of an annealer, the inverse temperatures that it would choose, for a benchmark to scale.
    """

    work: float = math.inf
    most_moves: int = 0
    beta_range: tuple[float, float] | None = None

    @abc.abstractmethod
    def run(self, seed: int, stop: Stop) -> Reads:
        """Do the reads, the same ones for the same seed. Return soon once ``stop.is_set()``."""


class NativeSampler(dimod.Sampler):  # type: ignore[misc]
    """A dimod sampler that works on a `Problem` itself, with no auxiliary variables. A subclass writes `prepare`.

    If it also writes `sample`, the methods that use small BQMs work with it too.

    Attributes:
        unstructured_reach: The order up to which it is fastest with no structure assumed.
        whole_matrix_reach: The order up to which all entries at once beat a column at a time.
    """

    unstructured_reach = 2
    whole_matrix_reach = 0

    @property
    def parameters(self) -> dict[str, list[str]]:
        """As in dimod. By default, the keywords that `prepare` names, with ``seed`` and ``time_limit``."""
        _problem, *keywords = inspect.signature(self.prepare).parameters.values()
        names = [each.name for each in keywords if each.kind is not each.VAR_KEYWORD]
        return {name: [] for name in (*names, "seed", "time_limit")}

    @property
    def properties(self) -> dict[str, Any]:
        """As in dimod; there are none."""
        return {}

    @abc.abstractmethod
    def prepare(self, problem: Problem, **parameters: Any) -> PreparedReads:
        """Get ready to sample a problem. `sample_problem` runs the outcome once, and a search over and over."""

    def sample(self, bqm: dimod.BinaryQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        """Refuse a BQM, unless a subclass knows how to sample one."""
        raise InputError(f"{type(self).__name__} takes no BQM; give it a Problem, through sample_problem")

    def sample_problem(
        self, problem: Problem, *, seed: int | None = None, time_limit: float | None = None, **parameters: Any
    ) -> dimod.SampleSet:
        """Sample a problem's own residuals. Each read stops at a solution.

        The keywords are those of `sample`, with defaults tuned to the problem.

        Returns:
            For each read, the bits of a solution, or of the lowest state that ended a sweep. Its
            energy is the sum of the squared residuals, which is 0 at the solutions alone.
        """
        self._check_kind("sample_problem", problem)
        job = self.prepare(problem, **self.remove_unknown_kwargs(**parameters))
        reads = run_job(job, seed, time_limit)
        energies = problem.system.energies(reads.states)
        return as_sampleset(reads, problem.variables, dimod.BINARY, energies)

    def _check_kind(self, method: str, model: object) -> None:
        kind, name = _MODEL_KINDS[method]
        if not isinstance(model, kind):
            others = [other for other in _MODEL_KINDS if other != method and hasattr(self, other)]
            raise InputError(f"{method} takes a {name}, not a {type(model).__name__}; see {listed(others)}")

    def _sample_bqm(
        self, bqm: dimod.BinaryQuadraticModel, job: PreparedReads, seed: int | None, time_limit: float | None
    ) -> dimod.SampleSet:
        reads = run_job(job, seed, time_limit)
        variables = list(bqm.variables)
        energies = reads.energies
        if energies is None:
            energies = bqm.energies((_values(reads, bqm.vartype), variables))
        return as_sampleset(reads, variables, bqm.vartype, energies)


def run_job(job: PreparedReads, seed: int | None, time_limit: float | None) -> Reads:
    """Run a job so that the time limit and Ctrl-C can end it."""
    seed = secrets.randbits(63) if seed is None else whole_number("seed", seed, least=0, most=MAX_SEED)
    stop = Stop()
    if time_limit is None and job.work < _BRIEF_WORK:
        return job.run(seed, stop)
    seconds = np.inf if time_limit is None else positive_number("time_limit", time_limit, allow_infinite=True)
    with clock.started(), ThreadPoolExecutor(1) as pool:
        deadline = clock.now() + seconds
        try:
            future = pool.submit(copy_context().run, job.run, seed, stop)
            while not future.done() and (left := deadline - clock.now()) > 0:
                wait([future], timeout=min(max(left, 0.001), 0.1))
        finally:
            stop.set()
        return future.result()


def as_sampleset(
    reads: Reads, variables: Sequence[Hashable], vartype: dimod.Vartype, energies: Floats
) -> dimod.SampleSet:
    info: dict[str, Any] = {"iterations": reads.moves}
    if reads.trace is not None:
        info["energy_trace"] = reads.trace
    return dimod.SampleSet.from_samples(
        (_values(reads, vartype), variables), vartype, energy=energies, info=info, sort_labels=False
    )


def _values(reads: Reads, vartype: dimod.Vartype) -> Spins:
    return reads.states if vartype is dimod.SPIN else (reads.states > 0).astype(np.int8)


def starting_states(
    variables: Sequence[Hashable], num_reads: int | None, initial_states: Any
) -> tuple[Spins, int]:
    """A row per read, and how many of the first rows hold one of the `initial_states`."""
    given = (
        np.empty((0, len(variables)), np.int8)
        if initial_states is None
        else _given(initial_states, variables)
    )
    most = MAX_SAMPLE_ENTRIES // max(len(variables), 16)
    reads = max(len(given), 1) if num_reads is None else whole_number("num_reads", num_reads, most=most)
    states = np.ones((reads, len(variables)), np.int8)
    states[: len(given)] = given[:reads]
    return states, min(len(given), reads)


def _given(initial_states: Any, variables: Sequence[Hashable]) -> Spins:
    try:
        return spins_of(initial_states, variables)
    except InputError as error:
        raise InputError(f"initial_states: {error}") from None


def empty_trace(reads: int, points: int) -> Floats:
    if reads * points > MAX_TRACE_POINTS:
        raise TooLargeError(f"a trace is limited to {MAX_TRACE_POINTS:,} points; ask for fewer reads")
    return np.full((reads, points), np.nan)


def sweeps_for(requested: int | None, default: int) -> int:
    """The sweeps in a read."""
    return default if requested is None else whole_number("num_sweeps", requested, least=0, most=MAX_SWEEPS)
