"""Leap's solvers as dimod samplers that answer from the journal first, and submit only what is new."""

import abc
import hashlib
from collections import Counter
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

import dimod
import numpy as np
from dwave.embedding import EmbeddedStructure
from dwave.embedding.chain_strength import uniform_torque_compensation

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import BudgetSpentError, InputError, TooLargeError
from hadqubo.leap.account import Account
from hadqubo.leap.chip import Chains, Chip
from hadqubo.leap.faults import translate_errors
from hadqubo.leap.journal import VariableMap
from hadqubo.leap.service import Service

QPU_BUDGET = 1.0
QPU_READS = 200
"""In each call, by default. Fewer would spend most of a job on programming the chip."""

_MARGIN = 1.1  # a job may take a little longer than its estimate, and the budget must hold even so


class Submission(NamedTuple):
    """One job, ready to be sent.

    Attributes:
        variable_map: How to read its answer.
        reads: How many it asks for.
        seconds: What it should be billed.
        send: Submits it, given a ``label`` keyword.
    """

    variable_map: VariableMap
    reads: int
    seconds: float
    send: Callable[..., Any]


class LeapSampler(dimod.Sampler):  # type: ignore[misc]
    """Samples once its `account` is set."""

    account: Account
    usual_reads = 1

    def __init__(self, service: Service) -> None:
        self.service = service
        self._times_sampled = Counter[str]()

    @property
    def properties(self) -> dict[str, Any]:
        """Empty, so that asking needs no connection. dimod requires it."""
        return {}

    @property
    def solver_name(self) -> str:
        """The name of the chosen solver. The first use connects to Leap."""
        return str(self.service.sampler.solver.name)

    @abc.abstractmethod
    def prepare_job(
        self, model: Any, reads: int, seconds_left: float, **parameters: Any
    ) -> Submission | None:
        """The next job for up to `reads` reads, or None if `seconds_left` cannot pay for one."""

    def sample(
        self,
        bqm: Any,
        *,
        num_reads: int = 1,
        interrupt_function: Callable[[], bool] = bool,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Sample a model, in as many jobs as `num_reads` takes.

        Args:
            bqm: The model; for the constrained hybrid solver, a CQM.
            num_reads: How many samples are wanted.
            interrupt_function: Waiting ends when it returns True. A pending job stays in the journal.
            **parameters: Passed to `prepare_job`.

        Returns:
            The reads so far, which are fewer than asked if the budget ran out or the wait was interrupted.

        Raises:
            BudgetSpentError: The budget cannot pay for even one read.
            RemoteError: Leap failed.
        """
        account = self.account
        fingerprint = _fingerprint(bqm)
        call = f"{fingerprint}/{self._times_sampled[fingerprint]}"
        self._times_sampled[fingerprint] += 1
        while True:
            account.collect(interrupt_function)
            jobs = [job for job in account.jobs if job.call == call and job.answer]
            missing = num_reads - sum(job.reads for job in jobs)
            # A replay must see what the first run saw, even where that was cut short.
            is_replay = bool(jobs) and account.jobs[-1].call != call
            if missing <= 0 or is_replay or interrupt_function():
                break
            submission = self.prepare_job(bqm, missing, account.seconds_left, **parameters)
            if submission is None:
                account.budget_spent = True
                if jobs:
                    break
                raise BudgetSpentError
            if not interrupt_function():
                job = account.journal.announce(
                    call, self.solver_name, submission.variable_map, submission.reads, submission.seconds
                )
                account.submit(job, partial(submission.send, label=job.label))
        return _as_sampleset(bqm, [job.answer.spins for job in jobs if job.answer])


class QpuSampler(LeapSampler):
    """Embeds each model on the same chains.

    Attributes:
        find_chains: Makes them, when the first job needs them.
    """

    find_chains: Callable[[Chip], Chains]
    usual_reads = QPU_READS

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords that `sample` takes, in dimod's form."""
        return {name: [] for name in ("num_reads", "annealing_time", "chain_strength", "interrupt_function")}

    @cached_property
    def chip(self) -> Chip:
        """The chosen QPU. The first use connects to Leap."""
        sampler = self.service.sampler
        chip = Chip(sampler.solver)
        # A malformed description should fail here, as Leap's fault.
        translate_errors(lambda: (chip.graph, chip.most_reads(1, None, 1)), self.service.credentials)
        return chip

    @cached_property
    def chains(self) -> Chains:
        """The embedding of the run's largest model. A smaller model takes the first chains."""
        return self.find_chains(self.chip)

    def least_seconds(self, annealing_time: float | None) -> float:
        """The budget that one read of the largest model needs."""
        self.chip.check_annealing_time(annealing_time)
        return _MARGIN * self.chip.seconds(max(sum(map(len, self.chains)), 1), 1, annealing_time)

    def prepare_job(
        self,
        model: dimod.BQM,
        reads: int,
        seconds_left: float,
        annealing_time: float | None = None,
        chain_strength: float | None = None,
        **_: Any,
    ) -> Submission | None:
        """Embed a model, for as many of `reads` as one job can hold and `seconds_left` can pay for.

        `annealing_time` is in microseconds. `chain_strength` is by default Ocean's uniform torque compensation.

        Returns:
            None if not even one read can be paid for.

        Raises:
            TooLargeError: The model has more variables than there are chains.
        """
        chip = self.chip
        count = model.num_variables
        if count > len(self.chains):
            raise TooLargeError(
                f"{chip.name} now holds {len(self.chains)} variables, and this run needs {count}"
            )
        chip.check_annealing_time(annealing_time)
        chains = self.chains[:count]
        qubits = sum(map(len, chains))
        reads = min(reads, chip.most_reads(qubits, annealing_time, seconds_left / _MARGIN))
        if reads < 1:
            return None
        logical = model.relabel_variables_as_integers(inplace=False)[0].change_vartype(dimod.SPIN)
        strength = float(chain_strength or uniform_torque_compensation(logical))
        used = chip.graph.subgraph(qubit for chain in chains for qubit in chain)
        physical = EmbeddedStructure(used.edges, dict(enumerate(chains))).embed_bqm(logical, strength)
        timing = {} if annealing_time is None else {"annealing_time": annealing_time}
        send = partial(self.service.sampler.sample, physical, num_reads=reads, **timing)
        variable_map = VariableMap(variables=list(model.variables), chains=chains)
        return Submission(variable_map, reads, chip.seconds(qubits, reads, annealing_time), send)


class HybridSampler(LeapSampler):
    """Gives a hybrid solver the whole model, a BQM or a CQM, for its minimum time or for `job_seconds`."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords that `sample` takes, in dimod's form."""
        return {"job_seconds": [], "interrupt_function": []}

    def seconds(self, model: Any, job_seconds: float | None = None) -> float:
        """The time limit of a job: `job_seconds`, or by default the solver's minimum for this model.

        Raises:
            InputError: `job_seconds` is below that minimum.
        """
        sampler = self.service.sampler
        least = float(translate_errors(lambda: sampler.min_time_limit(model), self.service.credentials))
        if job_seconds is not None and job_seconds < least:
            raise InputError(
                f"{self.solver_name} needs at least {least:g} s for this model, not {job_seconds:g}"
            )
        return job_seconds or least

    def prepare_job(
        self, model: Any, reads: int, seconds_left: float, job_seconds: float | None = None, **_: Any
    ) -> Submission | None:
        """A job for one read of the whole model, or None if `seconds_left` cannot pay for it."""
        if (seconds := self.seconds(model, job_seconds)) > seconds_left + 1e-9:
            return None
        if isinstance(model, dimod.BQM):
            # Large answers come back by index, so make that the only case.
            model = model.relabel_variables_as_integers(inplace=False)[0]
            send = self.service.sampler.sample
        else:
            send = self.service.sampler.sample_cqm
        variable_map = VariableMap(variables=list(model.variables), chains=None)
        return Submission(variable_map, 1, seconds, partial(send, model, time_limit=seconds))


def leap_sampler(service: Service) -> LeapSampler:
    """The sampler for the service's kind of solver. Nothing connects until it is used."""
    return QpuSampler(service) if service.kind == "qpu" else HybridSampler(service)


def _as_sampleset(model: Any, answers: list[Spins]) -> dimod.SampleSet:
    variables = list(model.variables)
    values = np.concatenate([np.empty((0, len(variables)), np.int8), *answers])
    if getattr(model, "vartype", None) is not dimod.SPIN:
        values = (values > 0).astype(np.int8)
    if isinstance(model, dimod.BQM):
        return dimod.SampleSet.from_samples_bqm((values, variables), model)
    return dimod.SampleSet.from_samples_cqm((values, variables), model)


def _fingerprint(model: Any) -> str:
    if not isinstance(model, dimod.BQM):
        return hashlib.sha256(dimod.lp.dumps(model).encode()).hexdigest()[:16]
    linear, quadratic, _ = model.to_numpy_vectors(list(model.variables), sort_indices=True)
    parts = (np.asarray(part, "<f8").tobytes() for part in (linear, *quadratic))
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]
