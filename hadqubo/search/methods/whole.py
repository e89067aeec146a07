"""The method ``none``: the sampler gets the whole problem, again and again."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from itertools import chain, repeat
from typing import Any

import numpy as np

from hadqubo.common import clock
from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.model.problem import Problem, Solution
from hadqubo.samplers.native import PreparedReads
from hadqubo.samplers.peers.interface import NoSolutionError
from hadqubo.search.methods.estimate import CALL_EFFORT, FLIP_SECONDS, Estimate
from hadqubo.search.methods.interface import Attempts, Method, Task
from hadqubo.search.methods.steps import Step, judge
from hadqubo.search.sampling.capabilities import Capabilities
from hadqubo.search.sampling.dialects import Hints
from hadqubo.search.sampling.seeded import SeededSampler

log = logging.getLogger(__name__)

_BRIEF_READ = 2_000_000
"""Variable updates in a first read, so that even a short time limit sees an energy."""

_SMALL_BQM = 64
"""With more variables than this, auxiliaries make a whole BQM slower than a series of small ones."""

_WHOLE_BQM_REACH = 16

_LONGEST_POLYNOMIAL_READ = 20_000_000
"""Terms times sweeps. A read of OpenJij cannot be interrupted, nor left behind."""

_FIRST_RUN = 100
"""The work of an exact solver's first run. Later ones get more, so that a proof is reached in the end."""

_RUN_GROWTH = 1.5


@dataclass(frozen=True)
class Whole(Method):
    """No decomposition. A sampler of systems gets the residuals, and any other the model that it takes.

    Attributes:
        product_scale: Multiplies the tuned weight on the auxiliary variables, for a benchmark to vary.
        beta_scale: Multiplies the tuned inverse temperatures, likewise.
    """

    name = "none"
    attempts_are_reads = True

    product_scale: float = 1
    beta_scale: float = 1

    def check(self, task: Task) -> None:
        """The model must fit in memory, in the sampler, and under the user's cap."""
        size = task.size
        variables = size.variables if task.capabilities.needs_auxiliaries else size.spins
        if task.capabilities.needs_auxiliaries:
            size.check_model("bqm", str(task.statement))
        elif task.capabilities.whole_model == "polynomial":
            size.check_model("polynomial", str(task.statement))
        elif task.capabilities.whole_model in ("system", "residuals") and task.request.weights:
            raise InputError(
                f"weights shape the whole BQM, which {task.sampler_name} does not use; leave them out"
            )
        if variables > (most := task.capabilities.most_variables or math.inf):
            raise TooLargeError(
                f"the model has {variables:,} variables, and {task.sampler_name} is limited to "
                f"{most:,} because it stores models densely; try --sampler neal"
            )
        if variables > (cap := task.request.max_variables or math.inf):
            raise TooLargeError(
                f"the whole model for {task.statement} has {variables:,} variables, and the cap is "
                f"{cap:,}; raise --max-variables, or use --decompose auto"
            )
        size.check_system(str(task.statement))

    def estimate(self, task: Task, rarity: float) -> Estimate:
        """A walk, at the speed of a kernel or of a model with auxiliaries."""
        walk = super().estimate(task, rarity)
        if task.capabilities.takes_system:
            return walk._replace(seconds_per_effort=FLIP_SECONDS)
        if not task.capabilities.needs_auxiliaries:
            return walk
        slowdown = (max(task.size.variables, 1) / _SMALL_BQM) ** 2
        return walk._replace(seconds_per_effort=walk.seconds_per_effort * slowdown)

    def call_size(self, task: Task) -> None:
        """It sends the whole model."""

    def terms_held(self, task: Task) -> int:
        """Those of the system, and of the model if there is one."""
        is_squared = task.capabilities.whole_model in ("bqm", "cqm", "polynomial")
        return task.size.terms + (task.size.couplers if is_squared else 0)

    def unstructured_reach(self, capabilities: Capabilities) -> float:
        """A sampler of systems knows its own."""
        return capabilities.unstructured_reach if capabilities.takes_system else _WHOLE_BQM_REACH

    def model(self, task: Task) -> Any:
        """The kind of model that the sampler takes. The problem's spins are its first variables."""
        problem = task.problem
        if task.capabilities.whole_model == "residuals":
            return problem.system
        with clock.paused():
            import_module("hadqubo.model.penalties")
            from hadqubo.model.spin_polynomial import spin_polynomial
        if task.capabilities.whole_model == "polynomial":
            return spin_polynomial(problem.system, task.request.weights)
        weights = {"product": problem.tuning.weights.product * self.product_scale, **task.request.weights}
        if task.capabilities.whole_model == "nonlinear":
            return problem.to_nonlinear(**weights)
        derive = problem.to_cqm if task.capabilities.whole_model == "cqm" else problem.to_bqm
        return derive(**weights)

    def beta_range(self, task: Task, model: Any) -> tuple[float, float]:
        """The first and last inverse temperature for that model."""
        tuned = model if task.capabilities.whole_model == "polynomial" else task.problem.tuning
        first, last = tuned.beta_range
        return first * self.beta_scale, last * self.beta_scale

    def steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        """Each step is one read, so that a solution is noticed at once."""
        if task.capabilities.takes_system:
            return self._system_steps(task, sampler)
        if task.capabilities.whole_model == "residuals":
            return self._exact_steps(task, sampler)
        return self._model_steps(task, sampler)

    def _system_steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        problem = task.problem
        prepared = sampler.adapter.prepare(problem, trace=task.request.trace)
        while True:
            reads = prepared.run(sampler.next_seed(), sampler.stop)
            sampler.record(problem.system.num_spins, len(reads.states), reads.moves)
            step = judge(problem, reads.states, reads.moves)
            yield step if reads.trace is None else step._replace(history=reads.trace[~np.isnan(reads.trace)])

    def _model_steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        problem = task.problem
        model = self.model(task)
        beta_range = self.beta_range(task, model)
        for sweeps in _read_lengths(task, model):
            states = sampler.sample(model, Hints(1, sweeps, beta_range))
            yield judge(problem, states[:, : problem.system.num_spins], CALL_EFFORT * len(states))

    def _exact_steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        """Each step is one run, and a proof that there is no solution is the last."""
        problem = task.problem
        work = _FIRST_RUN
        with suppress(NoSolutionError):
            while True:
                states = sampler.sample(problem.system, Hints(1, work, problem.tuning.beta_range))
                yield judge(problem, states, CALL_EFFORT * work)
                work = work if len(states) else int(work * _RUN_GROWTH)
        log.info("%s proved that %s, as stated, has no solution.", task.sampler_name, task.statement)
        sampler.record(problem.system.num_spins, reads=0)
        yield Step(CALL_EFFORT * work, None)

    def attempts(self, task: Task, sampler: SeededSampler) -> Callable[[int, int], Attempts]:
        """An attempt is one read of so many sweeps; or one call, for a sampler that takes no `num_reads`.

        For an exact solver it is one seeded run, and the sweeps limit its work.
        """
        if task.capabilities.takes_system:
            return _SystemAttempts(task.problem, sampler)
        problem = task.problem
        model = self.model(task)
        beta_range = self.beta_range(task, model)

        def attempt(count: int, sweeps: int) -> Attempts:
            started = time.perf_counter()
            try:
                states = sampler.sample(model, Hints(count, sweeps, beta_range))
            except NoSolutionError:
                return Attempts([()], time.perf_counter() - started)
            seconds = time.perf_counter() - started
            claims = _claims_by_read(problem, states[:, : problem.system.num_spins], count)
            if "num_reads" not in sampler.adapter.dialect.keywords:
                claims = [chain.from_iterable(claims)]
            return Attempts(claims, seconds)

        return attempt


def _read_lengths(task: Task, model: Any) -> Iterator[int]:
    if task.capabilities.whole_model == "polynomial":
        longest = max(1, _LONGEST_POLYNOMIAL_READ // max(len(model.terms), 1))
        return repeat(min(model.num_sweeps, longest))
    problem = task.problem
    usual = problem.tuning.num_sweeps
    brief = max(1, _BRIEF_READ // max(problem.size.variables + problem.size.couplers // 20, 1))
    return chain([brief] if 4 * brief < usual else [], repeat(usual))


class _SystemAttempts:
    """Our reads stop at a solution, which would turn a time to solution into a mean time.

    So the moves that they save are made up by reads that are timed and not counted.
    """

    def __init__(self, problem: Problem, sampler: SeededSampler) -> None:
        self._problem = problem
        self._sampler = sampler
        self._prepared = cache(self._prepare)
        self._moves_owed = 0

    def _prepare(self, count: int, sweeps: int) -> PreparedReads:
        return self._sampler.adapter.prepare(self._problem, num_reads=count, num_sweeps=sweeps)

    def __call__(self, count: int, sweeps: int) -> Attempts:
        sampler = self._sampler
        prepared = self._prepared(count, sweeps)
        started = time.perf_counter()
        reads = prepared.run(sampler.next_seed(), sampler.stop)
        self._moves_owed += max(prepared.most_moves - reads.moves, 0)
        while self._moves_owed > reads.moves // 2 and not sampler.stop.is_set():
            self._moves_owed -= max(prepared.run(sampler.next_seed(), sampler.stop).moves, 1)
        seconds = time.perf_counter() - started
        return Attempts(_claims_by_read(self._problem, reads.states, count), seconds)


def _claims_by_read(problem: Problem, states: Spins, asked_for: int) -> list[Iterable[Solution]]:
    """A sampler that returns nothing has failed in every read that was asked for."""
    solved: list[Iterable[Solution]] = [[claim] for claim in judge(problem, states, 0).claims]
    return solved + [()] * ((len(states) or asked_for) - len(solved))
