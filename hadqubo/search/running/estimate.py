"""What a remote search would take, with nothing submitted."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict, dataclass
from typing import Any

from hadqubo.common.checks import duration, one_of
from hadqubo.leap.chip import Chip, ideal_chips
from hadqubo.leap.credentials import Credentials, find_credentials
from hadqubo.leap.qpu import usual_reads
from hadqubo.leap.service import Service
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.outlook import expected_calls
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import QPU_BUDGET, Request
from hadqubo.search.running.embedding import fitted, whole_model
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.catalogue import LEAP_SAMPLERS, adapter_for, is_simulated
from hadqubo.search.sampling.leap_adapters import LeapAdapter

_REACH_SECONDS = 3600


@dataclass(frozen=True)
class CallEstimate:
    """The largest call of a search on one solver, and how many such calls a matrix should take.

    A hybrid solver has no qubits, chains or tiles.

    Attributes:
        variables: In each of the call's models.
        tiles: How many models it has.
        expected_jobs: For a matrix, from the simulated chip's record. None if we cannot tell.
    """

    solver: str
    formulation: str
    decompose: str
    variables: int
    qubits: int | None
    longest_chain: int | None
    reads: int
    seconds_per_call: float
    budget_seconds: float
    tiles: int | None = None
    expected_jobs: float | None = None
    simulated: bool = False

    @property
    def expected_seconds(self) -> float | None:
        """The billed time for a matrix."""
        return self.expected_jobs and self.expected_jobs * self.seconds_per_call

    @property
    def is_out_of_reach(self) -> bool:
        """Whether a matrix should take more solver time than an account has."""
        return (self.expected_seconds or 0) > max(_REACH_SECONDS, self.budget_seconds)

    @property
    def calls_in_budget(self) -> int:
        """How many such calls the budget buys."""
        return int(min(self.budget_seconds / self.seconds_per_call, 1e15))

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values."""
        return asdict(self) | {
            "calls_in_budget": self.calls_in_budget,
            "expected_seconds": self.expected_seconds,
            "out_of_reach": self.is_out_of_reach,
        }

    def verdict(self, order: int) -> str:
        """What the figures mean for a matrix, in words."""
        if self.expected_seconds is None:
            return f"We have no record of how well {self.solver} solves such a model, so no estimate for a matrix."
        billed = f"about {duration(self.expected_seconds)} of billed time"
        if self.is_out_of_reach:
            outlook = f"is out of reach: it would take {billed}. See `hadqubo build {order} --plan`."
        elif self.expected_seconds > self.budget_seconds:
            outlook = f"should take {billed}, which is more than the budget; raise --budget."
        else:
            outlook = f"should take {billed}, within the budget."
        caveat = "That is judged from a classical simulation, which does not predict hardware."
        return f"Order {order} {outlook}\n{caveat}"


def estimate(request: Request, *, ideal: bool = False) -> list[CallEstimate]:
    """For the account's solver; or, with no credentials or with `ideal`, for typical ones."""
    kind = one_of("remote sampler", request.sampler, LEAP_SAMPLERS)
    if not ideal and (is_simulated(kind) or find_credentials(request.profile) or request.solver):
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
        variables=len(tiles[0]),
        qubits=qubits,
        longest_chain=longest,
        reads=reads,
        seconds_per_call=seconds,
        budget_seconds=request.budget or QPU_BUDGET,
        tiles=len(tiles),
        expected_jobs=expected_calls(make_plan(request, adapter, within_budget=False)),
        simulated=adapter.sampler.service.is_simulated,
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
