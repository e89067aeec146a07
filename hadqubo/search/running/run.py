"""From a checked request to its result: on Leap, on a cluster, or on this machine's cores."""

import logging
import os
import random
import secrets
from dataclasses import replace

from hadqubo.common import clock
from hadqubo.common.checks import counted, listed
from hadqubo.common.errors import InputError
from hadqubo.common.team import Team
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.planning.turns import most_promising
from hadqubo.search.request import Request
from hadqubo.search.result import Progress, Result
from hadqubo.search.running.stream import Stream
from hadqubo.search.running.supervise import supervise
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.catalogue import adapter_for
from hadqubo.search.sampling.seeded import SeededSampler

log = logging.getLogger(__name__)

_TERMS_FOR_ALL_WORKERS = 16_000_000  # a few gibibytes

# With more threads than these, the one that keeps the time limit would seldom get the interpreter.
_THREADS_PER_CORE = 2
_THREADS_ON_ANY_MACHINE = 8


@clock.started()
def run(request: Request, progress: Progress | None = None, *, quiet: bool = False) -> Result:
    """Carry out a request.

    Args:
        request: What to find, and how.
        progress: As for `solve`.
        quiet: Do not log what is being searched for.
    """
    adapter = adapter_for(request)
    is_seeded = request.seed is not None
    seed = secrets.randbits(32) if request.seed is None else request.seed
    request = replace(request, seed=seed)
    if adapter.capabilities.is_billed:
        if request.scheduler or (request.workers or 1) > 1:
            raise InputError(
                f"{adapter.name} runs on one worker, since its jobs share a budget and a journal"
            )
        from hadqubo.search.running import remote

        return remote.search(request, adapter, progress)
    if isinstance(request.sampler, str):
        request = replace(request, sampler=adapter.name)  # a worker must not settle "auto" for itself
    started = clock.now()
    plan = make_plan(request, adapter, started + request.time_limit)
    deadline = started + request.time_limit
    if request.scheduler:
        from hadqubo.search.running import cluster

        with cluster.connected(request.scheduler) as client:
            workers = request.workers or cluster.count_threads(client)
            _announce(request, adapter, plan, workers, deadline)
            if _shares_work(plan, deadline):
                return _as_team(
                    request, adapter, plan, cluster.ClusterTeam(client, workers), progress, started
                )
            streams = cluster.streams(client, request, adapter, plan, _seeds(seed, workers))
            return supervise(streams, request, progress, started)
    workers = _within_reason(request.workers or (1 if is_seeded else _default_workers(request, plan)))
    if not quiet:
        _announce(request, adapter, plan, workers, deadline)
    if workers > 1 and _shares_work(plan, deadline):
        return _as_team(request, adapter, plan, Team(workers), progress, started)
    adapters = [adapter, *(adapter_for(request) for _ in range(workers - 1))]
    samplers = [
        SeededSampler(each, own_seed, request.max_memory // workers)
        for each, own_seed in zip(adapters, _seeds(seed, workers), strict=True)
    ]
    return supervise([Stream(request, plan, each, started) for each in samplers], request, progress, started)


def _shares_work(plan: list[Candidate], deadline: float) -> bool:
    if len(plan) == 1 and plan[0].task.statement.is_unstructured:
        return False
    leader = most_promising(plan, deadline)
    return leader.method.shares_work(leader.task)


def _as_team(
    request: Request,
    adapter: Adapter,
    plan: list[Candidate],
    team: Team,
    progress: Progress | None,
    started: float,
) -> Result:
    """One stream, whose method shares its work among all the workers."""
    stream = Stream(
        request, plan, SeededSampler(adapter, request.seed or 0, request.max_memory, team), started
    )
    return supervise([stream], request, progress, started)


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _default_workers(request: Request, plan: list[Candidate]) -> int:
    # A sampler object may not be safe to share. And each stream seeks the whole count, so more do not help.
    if not isinstance(request.sampler, str | type) or request.count > 1:
        return 1
    terms = sum(
        (plan[0].method if len(plan) == 1 else each.methods[-1]).terms_held(each.task) for each in plan
    )
    return max(1, min(cores(), _TERMS_FOR_ALL_WORKERS // (1 + terms)))


def _within_reason(workers: int) -> int:
    if workers <= _THREADS_ON_ANY_MACHINE:
        return workers
    most = max(_THREADS_PER_CORE * cores(), _THREADS_ON_ANY_MACHINE)
    if workers > most:
        log.warning(
            "Using %d workers, not %d, since this machine has %s.", most, workers, counted(cores(), "core")
        )
    return min(workers, most)


def _seeds(first: int, workers: int) -> list[int]:
    if workers == 1:
        return [first]
    others = random.Random(f"workers of {first}").sample(range(2**32), workers)
    return [first, *(seed for seed in others if seed != first)][:workers]


def _announce(
    request: Request, adapter: Adapter, plan: list[Candidate], workers: int, deadline: float
) -> None:
    if not log.isEnabledFor(logging.INFO):
        return
    structures = listed(dict.fromkeys(candidate.task.statement.formulation for candidate in plan), "or")
    how = f"seed {request.seed}" if workers == 1 else counted(workers, "worker")
    log.info("Searching for order %d with %s: %s, %s.", request.order, adapter.name, structures, how)
