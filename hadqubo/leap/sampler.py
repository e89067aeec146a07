"""What all of Leap's solvers share as samplers: they answer from the journal first, and submit only what is new."""

import abc
import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import dimod
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import BudgetSpentError
from hadqubo.leap.account import Account
from hadqubo.leap.journal import Job, VariableMap
from hadqubo.leap.service import Service


class Call(NamedTuple):
    """Models that are sampled together.

    Attributes:
        name: Their fingerprint, and how many times the run had sampled them before.
        models: Those that still lack reads, by their places in the call.
    """

    name: str
    models: Mapping[int, Any]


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

    @property
    def quota_rate(self) -> float:
        """The seconds on the chosen solver that take one second of the account's quota."""
        rate = self.service.sampler.solver.properties.get("quota_conversion_rate")
        return float(rate) if isinstance(rate, int | float) and rate > 0 else 1.0

    @abc.abstractmethod
    def prepare_job(
        self, call: Call, reads: int | None, seconds_left: float, **parameters: Any
    ) -> Submission | None:
        """The next job for up to `reads` reads, or None if `seconds_left` cannot pay for one."""

    def split_answer(self, job: Job, spins: Spins) -> Iterator[tuple[int, Spins]]:
        """The place in its call of each model that a job held, with that model's samples."""
        yield 0, spins

    def sample(self, bqm: Any, **parameters: Any) -> dimod.SampleSet:
        """Sample one model, a BQM or a CQM. The keywords and errors are those of `sample_many`."""
        (spins,) = self.sample_many([bqm], **parameters)
        return _as_sampleset(bqm, spins)

    def sample_many(
        self,
        models: Sequence[Any],
        *,
        num_reads: int | None = None,
        interrupt_function: Callable[[], bool] = bool,
        **parameters: Any,
    ) -> list[Spins]:
        """Sample models, in as many jobs as that takes.

        Args:
            models: More than one only for a QPU.
            num_reads: How many samples of each are wanted. By default, those of one job of the usual size.
            interrupt_function: Waiting ends when it returns True. A pending job stays in the journal.
            **parameters: Passed to `prepare_job`.

        Returns:
            For each model, a row of ±1 for each read. They are fewer than asked for if the budget ran out
            or the wait was interrupted.

        Raises:
            BudgetSpentError: The budget cannot pay for even one read.
            RemoteError: Leap failed.
        """
        account = self.account
        name = self._name_call(models)
        while True:
            account.collect(interrupt_function)
            jobs = [job for job in account.jobs if job.call == name and job.answer]
            reads = [
                sum(job.reads for job in jobs if job.variable_map.holds(place))
                for place in range(len(models))
            ]
            fewest = min(reads)
            # A replay must see what the first run saw, even where that was cut short.
            is_replay = bool(jobs) and account.jobs[-1].call != name
            if fewest >= (num_reads or 1) or is_replay or interrupt_function():
                break
            call = Call(name, {place: model for place, model in enumerate(models) if reads[place] == fewest})
            submission = self.prepare_job(
                call, num_reads and num_reads - fewest, account.seconds_left, **parameters
            )
            if submission is None:
                account.budget_spent = True
                if jobs:
                    break
                raise BudgetSpentError
            if not interrupt_function():
                job = account.journal.announce(
                    name,
                    self.solver_name,
                    submission.variable_map,
                    submission.reads,
                    submission.seconds,
                    self.quota_rate,
                )
                account.submit(job, partial(submission.send, label=job.label))
        return self._samples_by_model(models, jobs)

    def _name_call(self, models: Sequence[Any]) -> str:
        fingerprints = [_fingerprint(model) for model in models]
        fingerprint = fingerprints[0] if len(models) == 1 else _digest("".join(fingerprints).encode())
        self._times_sampled[fingerprint] += 1
        return f"{fingerprint}/{self._times_sampled[fingerprint] - 1}"

    def _samples_by_model(self, models: Sequence[Any], jobs: Sequence[Job]) -> list[Spins]:
        parts = [[np.empty((0, len(model.variables)), np.int8)] for model in models]
        for job in jobs:
            assert job.answer
            for place, spins in self.split_answer(job, job.answer.spins):
                parts[place].append(spins)
        return [np.concatenate(each) for each in parts]


def _as_sampleset(model: Any, values: Spins) -> dimod.SampleSet:
    variables = list(model.variables)
    if getattr(model, "vartype", None) is not dimod.SPIN:
        values = (values > 0).astype(np.int8)
    if isinstance(model, dimod.BQM):
        return dimod.SampleSet.from_samples_bqm((values, variables), model)
    return dimod.SampleSet.from_samples_cqm((values, variables), model)


def _fingerprint(model: Any) -> str:
    if isinstance(model, dimod.CQM):
        return _digest(dimod.lp.dumps(model).encode())
    if not isinstance(model, dimod.BQM):
        return _digest(model.fingerprint)
    linear, quadratic, _ = model.to_numpy_vectors(list(model.variables), sort_indices=True)
    parts = (np.asarray(part, "<f8").tobytes() for part in (linear, *quadratic))
    return _digest(b"".join(parts))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
