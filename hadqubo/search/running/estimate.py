"""What a remote search would take, with nothing submitted."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from hadqubo.common.checks import one_of
from hadqubo.leap.chip import Chip, ideal_chips
from hadqubo.leap.credentials import Credentials, find_credentials
from hadqubo.leap.qpu import QPU_BUDGET, usual_reads
from hadqubo.leap.service import Service
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.running.embedding import fitted, whole_model
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.catalogue import LEAP_SAMPLERS, adapter_for
from hadqubo.search.sampling.leap_adapters import LeapAdapter


@dataclass(frozen=True)
class CallEstimate:
    """The largest call of a search on one solver. A hybrid solver has no qubits or chains."""

    solver: str
    formulation: str
    decompose: str
    variables: int
    qubits: int | None
    longest_chain: int | None
    reads: int
    seconds_per_call: float
    budget_seconds: float

    @property
    def calls_in_budget(self) -> int:
        """How many such calls the budget buys."""
        return int(min(self.budget_seconds / self.seconds_per_call, 1e15))


def estimate(request: Request, *, ideal: bool = False) -> list[CallEstimate]:
    """For the account's solver; or, with no credentials or with `ideal`, for typical ones."""
    kind = one_of("remote sampler", request.sampler, LEAP_SAMPLERS)
    if not ideal and (find_credentials(request.profile) or request.solver):
        adapter = adapter_for(request)
        with closing(adapter.sampler.service):
            if adapter.capabilities.needs_embedding:
                return [_on_chip(request, adapter, adapter.sampler.chip)]
            return [_on_hybrid(request, adapter, adapter.sampler.solver_name, None)]
    unconnected = LeapAdapter(kind, request.parameters, Service(Credentials("", "nowhere", None), kind))
    if unconnected.capabilities.needs_embedding:
        return [_on_chip(request, unconnected, chip) for chip in ideal_chips()]
    return [_on_hybrid(request, unconnected, f"{kind}, at its least time", unconnected.usual_job_seconds)]


def _on_chip(request: Request, adapter: Adapter, chip: Chip) -> CallEstimate:
    request, plan, tiles = fitted(request, adapter, chip)
    chains = [chain for tile in tiles for chain in tile]
    annealing_time = adapter.parameters.get("annealing_time")
    chip.check_annealing_time(annealing_time)
    qubits = sum(map(len, chains))
    reads = adapter.parameters.get("num_reads") or usual_reads(
        chip, len(tiles), max(qubits, 1), annealing_time
    )
    per_job = chip.most_reads(max(qubits, 1), annealing_time, float("inf"))
    seconds = sum(
        chip.seconds(max(qubits, 1), min(per_job, reads - done), annealing_time)
        for done in range(0, reads, per_job)
    )
    longest = max(map(len, chains), default=0)
    return CallEstimate(
        chip.name,
        *_method(plan),
        len(tiles[0]),
        qubits,
        longest,
        reads,
        seconds,
        request.budget or QPU_BUDGET,
    )


def _on_hybrid(
    request: Request, adapter: Adapter, name: str, usual_seconds: Callable[[Any], float] | None
) -> CallEstimate:
    plan = make_plan(request, adapter)
    chosen = adapter.parameters.get("job_seconds")
    model = whole_model(plan)
    seconds = adapter.sampler.seconds(model, chosen) if usual_seconds is None else usual_seconds(model)
    return CallEstimate(
        name, *_method(plan), len(model.variables), None, None, 1, seconds, request.budget or seconds
    )


def _method(plan: list[Candidate]) -> tuple[str, str]:
    formulations = dict.fromkeys(each.task.statement.formulation for each in plan)
    return " or ".join(formulations), plan[0].method.name
