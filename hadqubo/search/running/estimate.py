"""What a remote search would take, with nothing submitted."""

from contextlib import closing
from dataclasses import dataclass

from hadqubo.common.checks import one_of
from hadqubo.leap.chip import Chip, ideal_chips
from hadqubo.leap.credentials import Credentials, find_credentials
from hadqubo.leap.samplers import QPU_BUDGET, QPU_READS, QpuSampler
from hadqubo.leap.service import Service
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Engine
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.running.remote import fitted
from hadqubo.search.sampling.catalogue import REMOTE_SAMPLERS

_USUAL_HYBRID_SECONDS = {"hybrid": 3.0, "hybrid-cqm": 5.0}


@dataclass(frozen=True)
class Estimate:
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
        return int(min(self.budget_seconds / self.seconds_per_call, 1e15))


def estimate(request: Request, *, ideal: bool = False) -> list[Estimate]:
    """For the account's solver; or, with no credentials or with `ideal`, for typical ones."""
    kind = one_of("remote sampler", request.sampler, REMOTE_SAMPLERS)
    if not ideal and (find_credentials(request.profile) or request.solver):
        engine = Engine.for_request(request)
        with closing(engine.sampler.service):
            if isinstance(engine.sampler, QpuSampler):
                return [_on_chip(request, engine, engine.sampler.chip)]
            return [_on_hybrid(request, engine, engine.sampler.solver_name, None)]
    # This service never connects.
    engine = Engine(kind, request.parameters, Service(Credentials("", "nowhere", None), kind))
    if kind == "qpu":
        return [_on_chip(request, engine, chip) for chip in ideal_chips()]
    return [_on_hybrid(request, engine, f"{kind}, at its least time", _USUAL_HYBRID_SECONDS[kind])]


def _on_chip(request: Request, engine: Engine, chip: Chip) -> Estimate:
    request, plan, chains = fitted(request, engine, chip)
    reads = engine.parameters.get("num_reads", QPU_READS)
    annealing_time = engine.parameters.get("annealing_time")
    chip.check_annealing_time(annealing_time)
    qubits = sum(map(len, chains))
    per_job = chip.most_reads(max(qubits, 1), annealing_time, float("inf"))
    seconds = sum(
        chip.seconds(max(qubits, 1), min(per_job, reads - done), annealing_time)
        for done in range(0, reads, per_job)
    )
    longest = max(map(len, chains), default=0)
    return Estimate(
        chip.name, *_method(plan), len(chains), qubits, longest, reads, seconds, request.budget or QPU_BUDGET
    )


def _on_hybrid(request: Request, engine: Engine, name: str, usual_seconds: float | None) -> Estimate:
    plan = make_plan(request, engine)
    chosen = engine.parameters.get("job_seconds")
    model = plan[0].model(engine, request.weights)
    seconds = engine.sampler.seconds(model, chosen) if usual_seconds is None else chosen or usual_seconds
    return Estimate(
        name, *_method(plan), len(model.variables), None, None, 1, seconds, request.budget or seconds
    )


def _method(plan: list[Candidate]) -> tuple[str, str]:
    return " or ".join(dict.fromkeys(each.formulation for each in plan)), plan[0].decompose
