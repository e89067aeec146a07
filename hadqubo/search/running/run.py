"""From a checked request to its result: on Leap, on a cluster, or on this machine's cores."""

import logging
import os
import random
import secrets
from dataclasses import replace

from hadqubo.common import clock
from hadqubo.common.checks import counted, listed
from hadqubo.common.errors import InputError
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Engine, Session
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.result import Progress, Result
from hadqubo.search.running.stream import Stream
from hadqubo.search.running.supervise import supervise

log = logging.getLogger(__name__)

_TERMS_FOR_ALL_WORKERS = 16_000_000  # a few gibibytes


@clock.started()
def run(request: Request, progress: Progress | None = None, *, quiet: bool = False) -> Result:
    engine = Engine.for_request(request)
    is_seeded = request.seed is not None
    seed = secrets.randbits(32) if request.seed is None else request.seed
    request = replace(request, seed=seed)
    if engine.remote:
        if request.scheduler or (request.workers or 1) > 1:
            raise InputError(f"{engine.name} runs on one worker, since its jobs share a budget and a journal")
        from hadqubo.search.running import remote

        return remote.search(request, engine, progress)
    if isinstance(request.sampler, str):
        request = replace(request, sampler=engine.name)  # a worker must not settle "auto" for itself
    plan = make_plan(request, engine)
    if request.scheduler:
        from hadqubo.search.running import cluster

        with cluster.connected(request.scheduler) as client:
            seeds = _seeds(seed, request.workers or cluster.slots(client))
            _announce(request, engine, plan, len(seeds))
            return supervise(cluster.streams(client, request, engine, plan, seeds), request, progress)
    workers = request.workers or (1 if is_seeded else _default_workers(request, engine, plan))
    engines = [engine, *(Engine.for_request(request) for _ in range(workers - 1))]
    if not quiet:
        _announce(request, engine, plan, workers)
    sessions = map(Session, engines, _seeds(seed, workers))
    return supervise([Stream(request, plan, session) for session in sessions], request, progress)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _default_workers(request: Request, engine: Engine, plan: list[Candidate]) -> int:
    # A sampler object may not be safe to share. And each stream seeks the whole count, so more do not help.
    if not isinstance(request.sampler, str | type) or request.count > 1:
        return 1
    in_bqms = sum(each.size.couplers for each in plan if each.decompose == "none" and not engine.native)
    terms = sum(each.size.terms for each in plan if each.decompose != "columns")
    return max(1, min(cores(), _TERMS_FOR_ALL_WORKERS // (1 + terms + in_bqms)))


def _seeds(first: int, workers: int) -> list[int]:
    others = random.Random(f"workers of {first}").sample(range(2**32), workers)
    return [first, *(seed for seed in others if seed != first)][:workers]


def _announce(request: Request, engine: Engine, plan: list[Candidate], workers: int) -> None:
    structures = listed(dict.fromkeys(candidate.formulation for candidate in plan), "or")
    how = f"seed {request.seed}" if workers == 1 else counted(workers, "worker")
    log.info("Searching for order %d with %s: %s, %s.", request.order, engine.name, structures, how)
