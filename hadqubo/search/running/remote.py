"""A search on Leap: opening the journal, and going on from one."""

import logging
import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from hadqubo.common import clock
from hadqubo.common.errors import HadquboError, InputError, RemoteError
from hadqubo.common.files import FilePath, naming
from hadqubo.leap.account import Account
from hadqubo.leap.faults import NoSolverError
from hadqubo.leap.journal import Journal, latest_journal
from hadqubo.matrix.check import has_orthogonal_columns
from hadqubo.matrix.properties import PROPERTIES
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import QPU_BUDGET, Request
from hadqubo.search.result import Interrupted, Progress, Result
from hadqubo.search.running.embedding import fitted, tiles_for, whole_model
from hadqubo.search.running.stream import Stream
from hadqubo.search.running.supervise import supervise
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.catalogue import adapter_for
from hadqubo.search.sampling.seeded import SeededSampler

log = logging.getLogger(__name__)

_QUEUE_SECONDS = 60
_LOCAL_WAY_OUT = "To search on this machine instead, use --sampler neal."


def search(request: Request, adapter: Adapter, progress: Progress | None) -> Result:
    """A new remote run. `request` has a seed."""
    _warn_of_spending(adapter)
    with opened(request, adapter) as (request, plan):
        account = adapter.sampler.account
        log.info(
            "Searching for order %d on %s, seed %d.", request.order, adapter.sampler.solver_name, request.seed
        )
        _announce(account)
        if (rate := adapter.sampler.quota_rate) != 1:
            log.info("%g s on this solver take 1 s of the account's quota.", rate)
        return _run(request, adapter, plan, progress)


@contextmanager
def opened(request: Request, adapter: Adapter) -> Iterator[tuple[Request, list[Candidate]]]:
    """Connect, embed and start a journal, with nothing submitted. Gives the request as the solver can take it."""
    sampler = adapter.sampler
    plan = make_plan(request, adapter)
    with closing(sampler.service), _with_advice(adapter):
        if adapter.capabilities.needs_embedding:
            request, plan, tiles = fitted(request, adapter, sampler.chip)
            sampler.find_tiles = lambda _: tiles
            budget = request.budget or QPU_BUDGET
            least = sampler.least_seconds(adapter.parameters.get("annealing_time"))
        else:
            least = sampler.seconds(whole_model(plan), adapter.parameters.get("job_seconds"))
            budget = request.budget or least
            if least >= request.time_limit:
                raise InputError(
                    f"a job on {sampler.solver_name} takes {least:.4g} s, which a time limit of "
                    f"{request.time_limit:g} s does not leave; nothing was bought; allow for Leap's queue too, "
                    f"as with --time-limit {math.ceil(least) + _QUEUE_SECONDS}"
                )
        if budget < least:
            raise InputError(f"a budget of {budget:g} s cannot pay for one job, which needs {least:.3g} s")
        record = replace(request, sampler=adapter.name, solver=sampler.solver_name).to_record()
        with closing(Journal.create(record, request.journal)) as journal:
            journal.write("budget", seconds=budget)
            sampler.account = Account(sampler.service, journal)
            sampler.account.check_site()
            yield request, plan


@clock.started()
def resume(
    journal: FilePath | None = None,
    *,
    budget: float | None = None,
    time_limit: float | None = None,
    solver: str | None = None,
    profile: str | None = None,
    abandon_pending: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Go on with a remote run: collect what was paid for, replay the search over it, and continue.

    Args:
        journal: By default, the one that was written to last.
        budget: A new cap on the billed seconds of the whole run, with those already spent.
        time_limit: Seconds from now. By default, as many as the run first had.
        solver: For new jobs, as when the run's solver has been renamed. By default, that of the last job.
        profile: In place of the one that the run used.
        abandon_pending: Go on without the jobs that have no usable answer. Those still in Leap's queue are
            cancelled, and the others stay on the bill.
        progress: As for `solve`.

    Returns:
        The result of the whole run. If it had already succeeded, that is checked and returned.

    Raises:
        InputError: The journal is damaged or in use, or has a job pending in another of Leap's regions.
        RemoteError: Leap failed. The journal then still holds every job.
    """
    with closing(Journal.read(journal or latest_journal())) as recorded:
        with naming(recorded.path):
            if recorded.result:
                return _stored_result(recorded)
            request = Request.from_record(recorded.request)
        changes: dict[str, Any] = {
            "budget": budget,
            "time_limit": time_limit,
            "solver": solver or next((job.solver for job in reversed(recorded.jobs.values())), None),
            "profile": profile,
        }
        request = replace(request, **{name: value for name, value in changes.items() if value is not None})
        adapter = adapter_for(request)
        if not adapter.capabilities.is_billed:
            raise InputError(f"{recorded.path}: the sampler {adapter.name} is not one of Leap's")
        with closing(adapter.sampler.service), _with_advice(adapter):
            _warn_of_spending(adapter)
            if budget is not None:
                recorded.write("budget", seconds=request.budget)
            plan = make_plan(request, adapter)
            adapter.sampler.account = Account(adapter.sampler.service, recorded)
            adapter.sampler.account.check_site(abandon=abandon_pending)
            if abandon_pending:
                adapter.sampler.account.abandon_pending()
            adapter.sampler.find_tiles = partial(tiles_for, plan)
            _announce(adapter.sampler.account)
            return _run(request, adapter, plan, progress)


def _stored_result(journal: Journal) -> Result:
    result = Result.from_dict(journal.result or {})
    columns = result.matrices if result.vectors is None else [result.vectors.T]
    checks = [
        has_orthogonal_columns,
        *(test for name, test in PROPERTIES.items() if journal.request.get(name)),
    ]
    if not columns or not all(check(matrix) for check in checks for matrix in columns):
        raise InputError(
            "the matrix in its last line fails the exact check; delete that line to replay the run"
        )
    log.info("The run in %s had already succeeded.", journal.path)
    return result


def _run(request: Request, adapter: Adapter, plan: list[Candidate], progress: Progress | None) -> Result:
    account: Account = adapter.sampler.account

    def billed(result: Result) -> Result:
        return replace(result, leap=account.report())

    try:
        started = clock.now()  # connecting and embedding do not count against the time limit
        account.deadline = started + request.time_limit
        stream = Stream(request, plan, SeededSampler(adapter, request.seed or 0, request.max_memory), started)
        result = billed(supervise([stream], request, progress, started))
    except (Interrupted, HadquboError) as ending:
        if isinstance(ending, Interrupted):
            account.cancel_queued()
        ending.result = billed(ending.result)
        raise
    if result.found:
        account.journal.write("found", result=result.to_dict())
    elif complaint := account.complaint():
        error = RemoteError(complaint)
        error.result = result
        raise error
    return result


@contextmanager
def _with_advice(adapter: Adapter) -> Iterator[None]:
    try:
        yield
    except RemoteError as error:
        account: Account | None = getattr(adapter.sampler, "account", None)
        way_on = f"To go on from here: {account.resume_command}\n" if account and account.jobs else ""
        if account and any(job.is_pending and job.id for job in account.jobs):
            way_on += "If that job stays unanswered, add --abandon-pending.\n"
        if account and isinstance(error, NoSolverError):
            way_on += "If the solver has been renamed or retired, resume with --solver NAME.\n"
        error.args = (f"{error}.\n{way_on}{_LOCAL_WAY_OUT}",)
        raise


def _warn_of_spending(adapter: Adapter) -> None:
    """Python shows warnings with no set-up, so a program's user sees this too."""
    service = adapter.sampler.service
    if service.is_simulated:
        log.warning(
            "%s is a classical simulation, which does not predict hardware. It costs nothing.", adapter.name
        )
    else:
        log.warning(
            "Using D-Wave Leap (%s), with the token from %s. This spends your account's solver time.",
            adapter.name,
            service.credentials.source,
        )


def _announce(account: Account) -> None:
    journal = account.journal
    spent = f", of which {journal.budget - account.seconds_left:.3g} s are spent" if journal.jobs else ""
    log.info(
        "Budget: %g s of billed time%s; --budget raises it. Journal: %s", journal.budget, spent, journal.path
    )
