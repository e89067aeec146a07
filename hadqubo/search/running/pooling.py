"""One result from those of several streams."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace

from hadqubo.common.arrays import Matrix
from hadqubo.search.request import Request
from hadqubo.search.result import Result, Trial


def pooled(results: Sequence[Result], request: Request) -> Result:
    """The leading stream's matrices and seed, with the work of all. Unless it succeeded, all matrices are kept."""
    if len(results) == 1:
        return results[0]
    leader = min(results, key=_rank)
    if not leader.found:
        different: dict[Hashable, Matrix] = {}
        for matrix in (matrix for result in (leader, *results) for matrix in result.matrices):
            different.setdefault(request.identity(matrix), matrix)
        status = "found" if len(different) >= request.count else leader.status
        replays = leader.replays and len(different) == len(leader.matrices)
        checked = list(different.values())[: request.count]
        leader = replace(leader, checked=checked, status=status, replays=replays)
    trials: dict[str, Trial] = {}
    for trial in (trial for result in results for trial in result.tried):
        so_far = trials.get(trial.structure, replace(trial, sampler_calls=0))
        trials[trial.structure] = so_far.plus(trial.sampler_calls, trial.best_energy)
    return replace(
        leader,
        workers=len(results),
        is_exhausted=any(result.is_exhausted for result in results),
        iterations=None if leader.iterations is None else sum(result.iterations or 0 for result in results),
        sampler_calls=sum(result.sampler_calls for result in results),
        reads=sum(result.reads for result in results),
        max_variables=max(result.max_variables for result in results),
        tried=list(trials.values()),
    )


def _rank(result: Result) -> tuple[float, ...]:
    energy = math.inf if result.best_energy is None else result.best_energy
    return -len(result.solutions), energy, result.search_seconds
