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

from hadqubo.common.errors import BudgetSpentError, InputError, TooLargeError
from hadqubo.leap.account import Account
from hadqubo.leap.chip import Chains, Chip
from hadqubo.leap.faults import explained
from hadqubo.leap.journal import Layout
from hadqubo.leap.service import Service

QPU_BUDGET = 1.0
QPU_READS = 200
"""In each call, by default. Fewer would spend most of a job on programming the chip."""

_MARGIN = 1.1  # a job may take a little longer than its estimate, and the budget must hold even so


class Order(NamedTuple):
    """One job, ready to be sent under a label."""

    layout: Layout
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
        return {}

    @property
    def solver_name(self) -> str:
        return str(self.service.sampler.solver.name)

    @abc.abstractmethod
    def order(self, model: Any, reads: int, seconds_left: float, **parameters: Any) -> Order | None:
        """The next job for up to `reads` reads, or None if `seconds_left` cannot pay for one."""

    def sample(
        self,
        bqm: Any,
        *,
        num_reads: int = 1,
        interrupt_function: Callable[[], bool] = bool,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """As many jobs as `num_reads` takes. If the budget runs out among them, the reads so far are returned."""
        account = self.account
        fingerprint = _fingerprint(bqm)
        call = f"{fingerprint}/{self._times_sampled[fingerprint]}"
        self._times_sampled[fingerprint] += 1
        while True:
            account.collect(interrupt_function)
            jobs = [job for job in account.jobs if job.call == call and job.answer]
            missing = num_reads - sum(job.reads for job in jobs)
            # A replay must see what the first run saw, even where that was cut short.
            is_history = bool(jobs) and account.jobs[-1].call != call
            if missing <= 0 or is_history or interrupt_function():
                break
            if not (order := self.order(bqm, missing, account.seconds_left, **parameters)):
                account.budget_spent = True
                if jobs:
                    break
                raise BudgetSpentError
            if not interrupt_function():
                job = account.journal.announce(
                    call, self.solver_name, order.layout, order.reads, order.seconds
                )
                account.submit(job, partial(order.send, label=job.label))
        spins = np.concatenate(
            [np.empty((0, len(bqm.variables)), np.int8), *(j.answer.spins for j in jobs if j.answer)]
        )
        values = spins if getattr(bqm, "vartype", None) is dimod.SPIN else (spins > 0).astype(np.int8)
        scored = (
            dimod.SampleSet.from_samples_bqm
            if isinstance(bqm, dimod.BQM)
            else dimod.SampleSet.from_samples_cqm
        )
        return scored((values, list(bqm.variables)), bqm)


class QpuSampler(LeapSampler):
    """Embeds each model on the same chains.

    Attributes:
        find_chains: Makes them, when the first job needs them.
    """

    find_chains: Callable[[Chip], Chains]
    usual_reads = QPU_READS

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("num_reads", "annealing_time", "chain_strength", "interrupt_function")}

    @cached_property
    def chip(self) -> Chip:
        sampler = self.service.sampler
        chip = Chip(sampler.solver)
        explained(lambda: (chip.graph, chip.most_reads(1, None, 1)), self.service.credentials)  # all is there
        return chip

    @cached_property
    def chains(self) -> Chains:
        return self.find_chains(self.chip)

    def least_seconds(self, annealing_time: float | None) -> float:
        """The budget that one read of the largest model needs."""
        self.chip.check_annealing_time(annealing_time)
        return _MARGIN * self.chip.seconds(max(sum(map(len, self.chains)), 1), 1, annealing_time)

    def order(
        self,
        model: dimod.BQM,
        reads: int,
        seconds_left: float,
        annealing_time: float | None = None,
        chain_strength: float | None = None,
        **_: Any,
    ) -> Order | None:
        chip = self.chip
        count = model.num_variables
        if count > len(self.chains):
            raise TooLargeError(
                f"{chip.name} now holds {len(self.chains)} variables, and this run needs {count}"
            )
        chip.check_annealing_time(annealing_time)
        chains = self.chains[:count]
        qubits = sum(map(len, chains))
        reads = min(
            reads, *(chip.most_reads(qubits, annealing_time, s) for s in (seconds_left / _MARGIN, np.inf))
        )
        if reads < 1:
            return None
        logical = model.relabel_variables_as_integers(inplace=False)[0].change_vartype(dimod.SPIN)
        strength = float(chain_strength or uniform_torque_compensation(logical))
        used = chip.graph.subgraph(qubit for chain in chains for qubit in chain)
        physical = EmbeddedStructure(used.edges, dict(enumerate(chains))).embed_bqm(logical, strength)
        timing = {} if annealing_time is None else {"annealing_time": annealing_time}
        send = partial(self.service.sampler.sample, physical, num_reads=reads, **timing)
        return Order(
            Layout(list(model.variables), chains), reads, chip.seconds(qubits, reads, annealing_time), send
        )


class HybridSampler(LeapSampler):
    """Gives a hybrid solver the whole model, a BQM or a CQM, for its minimum time or for `job_seconds`."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {"job_seconds": [], "interrupt_function": []}

    def seconds(self, model: Any, job_seconds: float | None = None) -> float:
        sampler = self.service.sampler
        least = float(explained(lambda: sampler.min_time_limit(model), self.service.credentials))
        if job_seconds is not None and job_seconds < least:
            raise InputError(
                f"{self.solver_name} needs at least {least:g} s for this model, not {job_seconds:g}"
            )
        return job_seconds or least

    def order(
        self, model: Any, reads: int, seconds_left: float, job_seconds: float | None = None, **_: Any
    ) -> Order | None:
        if (seconds := self.seconds(model, job_seconds)) > seconds_left + 1e-9:
            return None
        if isinstance(model, dimod.BQM):
            # Large answers come back by index, so make that the only case.
            model = model.relabel_variables_as_integers(inplace=False)[0]
            send = self.service.sampler.sample
        else:
            send = self.service.sampler.sample_cqm
        return Order(
            Layout(list(model.variables), None), 1, seconds, partial(send, model, time_limit=seconds)
        )


def leap_sampler(service: Service) -> LeapSampler:
    return QpuSampler(service) if service.kind == "qpu" else HybridSampler(service)


def _fingerprint(model: Any) -> str:
    if not isinstance(model, dimod.BQM):
        return hashlib.sha256(dimod.lp.dumps(model).encode()).hexdigest()[:16]
    linear, quadratic, _ = model.to_numpy_vectors(list(model.variables), sort_indices=True)
    parts = (np.asarray(part, "<f8").tobytes() for part in (linear, *quadratic))
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]
