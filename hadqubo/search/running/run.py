"""From a checked request to its result: on Leap, on a cluster, or on this machine's cores."""

import logging
import random
import secrets
from dataclasses import replace

from hadqubo.common import clock
from hadqubo.common.checks import counted, listed
from hadqubo.common.errors import InputError
from hadqubo.common.team import Team, cores
from hadqubo.search.planning.outlook import Outlook, look_ahead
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
    if request.tiles and not adapter.capabilities.takes_tiles:
        raise InputError(
            f"{adapter.name} takes one model at a time; tiles are for qpu, qpu-sim and the control random"
        )
    is_seeded = request.seed is not None
    seed = secrets.randbits(32) if request.seed is None else request.seed
    request = replace(request, seed=seed)
    started = clock.now()
    outlook = look_ahead(request, adapter, started)
    adapter = outlook.adapter
    outlook.warn_if_out_of_reach()
    if adapter.capabilities.is_billed:
        if request.scheduler or (request.workers or 1) > 1:
            raise InputError(
                f"{adapter.name} runs on one worker, since its jobs share a budget and a journal"
            )
        from hadqubo.search.running import remote

        return remote.search(request, adapter, progress)
    if isinstance(request.sampler, str):
        request = replace(request, sampler=adapter.name)  # a worker must not settle "auto" for itself
    if request.scheduler:
        with clock.paused():
            from hadqubo.search.running import cluster

        with cluster.connected(request.scheduler) as client:
            workers = request.workers or cluster.count_threads(client)
            _announce(request, outlook, workers)
            if _shares_work(outlook):
                stream = _stream(
                    request, outlook, adapter, seed, started, team=cluster.ClusterTeam(client, workers)
                )
                return supervise([stream], request, progress, started)
            streams = cluster.streams(client, request, adapter, outlook.plan, _seeds(seed, workers))
            return supervise(streams, request, progress, started)
    workers = _within_reason(request.workers or (1 if is_seeded else _default_workers(request, outlook)))
    if not quiet:
        _announce(request, outlook, workers)
    if workers == 1 or _shares_work(outlook):
        return supervise(
            [_stream(request, outlook, adapter, seed, started, team=Team(workers))],
            request,
            progress,
            started,
        )
    adapters = [adapter, *(adapter_for(request) for _ in range(workers - 1))]
    independent = [
        _stream(request, outlook, each, own_seed, started, among=workers)
        for each, own_seed in zip(adapters, _seeds(seed, workers), strict=True)
    ]
    return supervise(independent, request, progress, started)


def _stream(
    request: Request,
    outlook: Outlook,
    adapter: Adapter,
    seed: int,
    started: float,
    *,
    team: Team | None = None,
    among: int = 1,
) -> Stream:
    sampler = SeededSampler(adapter, seed, request.max_memory // among, team)
    return Stream(request, outlook.plan, sampler, started, outlook.reserve)


def _shares_work(outlook: Outlook) -> bool:
    return bool(outlook.leader and outlook.leader.method.shares_work(outlook.leader.task))


def _default_workers(request: Request, outlook: Outlook) -> int:
    # A sampler object may not be safe to share. And each stream seeks the whole count, so more do not help.
    if not isinstance(request.sampler, str | type) or request.count > 1:
        return 1
    method = (outlook.leader or outlook.plan[0]).method
    terms = sum(method.terms_held(candidate.task) for candidate in outlook.plan)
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


def _announce(request: Request, outlook: Outlook, workers: int) -> None:
    structures = listed(dict.fromkeys(each.task.statement.formulation for each in outlook.plan), "or")
    how = f"seed {request.seed}" if workers == 1 else counted(workers, "worker")
    log.info("Searching for order %d with %s: %s, %s.", request.order, outlook.adapter.name, structures, how)
