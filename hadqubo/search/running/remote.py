"""A search on Leap: fitting the plan to the solver, opening the journal, and going on from one."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from hadqubo.common.errors import HadquboError, InputError, RemoteError
from hadqubo.common.files import FilePath, naming
from hadqubo.leap.account import Account
from hadqubo.leap.chip import Chains, Chip
from hadqubo.leap.journal import Journal, latest_journal
from hadqubo.leap.samplers import QPU_BUDGET, QpuSampler
from hadqubo.matrix.check import has_orthogonal_columns
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Engine, Session
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.result import Interrupted, Progress, Result
from hadqubo.search.running.stream import Stream
from hadqubo.search.running.supervise import supervise

log = logging.getLogger(__name__)

_LOCAL_VARIABLES = 18
"""By default on a QPU. The most promising flips on short chains beat all of them on long ones."""

_LOCAL_WAY_OUT = "To search on this machine instead, use --sampler neal."


def search(request: Request, engine: Engine, progress: Progress | None) -> Result:
    """A new remote run. `request` has a seed."""
    log.info(
        "Using D-Wave Leap (%s), with the token from %s.",
        engine.name,
        engine.sampler.service.credentials.source,
    )
    with opened(request, engine) as (request, plan):
        account = engine.sampler.account
        log.info(
            "Searching for order %d on %s, seed %d.", request.order, engine.sampler.solver_name, request.seed
        )
        _announce(account)
        return _run(request, engine, plan, progress)


@contextmanager
def opened(request: Request, engine: Engine) -> Iterator[tuple[Request, list[Candidate]]]:
    """Connect, embed and start a journal, with nothing submitted. Gives the request as the solver can take it."""
    sampler = engine.sampler
    plan = make_plan(request, engine)
    with closing(sampler.service), _with_advice(engine):
        if isinstance(sampler, QpuSampler):
            request, plan, sampler.chains = fitted(request, engine, sampler.chip)
            budget = request.budget or QPU_BUDGET
            least = sampler.least_seconds(engine.parameters.get("annealing_time"))
        else:
            least = sampler.seconds(
                plan[0].model(engine, request.weights), engine.parameters.get("job_seconds")
            )
            budget = request.budget or least
        if budget < least:
            raise InputError(f"a budget of {budget:g} s cannot pay for one job, which needs {least:.3g} s")
        record = replace(request, sampler=engine.name, solver=sampler.solver_name).to_record()
        with closing(Journal.create(record, request.journal)) as journal:
            journal.write("budget", seconds=budget)
            sampler.account = Account(sampler.service, journal)
            yield request, plan


def fitted(request: Request, engine: Engine, chip: Chip) -> tuple[Request, list[Candidate], Chains]:
    """The plan and its chains, with the cap lowered if the chip holds no clique that large."""
    plan = make_plan(request, engine)
    if plan[0].decompose == "local" and not request.max_variables:
        return fitted(replace(request, max_variables=_LOCAL_VARIABLES), engine, chip)
    chains = _chains(request, engine, plan, chip)
    if plan[0].decompose != "none" and len(chains) < _clique_size(request, plan):
        if len(chains) < 2:
            raise RemoteError(f"no clique was found on {chip.name}")
        return fitted(replace(request, max_variables=len(chains)), engine, chip)
    return request, plan, chains


def resume(
    journal: FilePath | None = None,
    *,
    budget: float | None = None,
    time_limit: float | None = None,
    profile: str | None = None,
    abandon_pending: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Go on with a remote run: collect what was paid for, replay the search over it, and continue.

    Args:
        journal: By default, the one that was written to last.
        budget: A new cap on the billed seconds of the whole run, with those already spent.
        time_limit: Seconds from now. By default, as many as the run first had.
        profile: In place of the one that the run used.
        abandon_pending: Go on without the jobs that have no usable answer. They stay on the bill.
        progress: As for `solve`.
    """
    with closing(Journal.read(journal or latest_journal())) as log_book:
        with naming(log_book.path):
            if log_book.result:
                return _stored_result(log_book)
            request = Request.from_record(log_book.request)
        changes: dict[str, Any] = {"budget": budget, "time_limit": time_limit, "profile": profile}
        request = replace(request, **{name: value for name, value in changes.items() if value is not None})
        engine = Engine.for_request(request)
        if not engine.remote:
            raise InputError(f"{log_book.path}: the sampler {engine.name} is not one of Leap's")
        with closing(engine.sampler.service), _with_advice(engine):
            if budget is not None:
                log_book.write("budget", seconds=request.budget)
            plan = make_plan(request, engine)
            engine.sampler.account = Account(engine.sampler.service, log_book)
            if abandon_pending:
                engine.sampler.account.abandon_pending()
            engine.sampler.find_chains = partial(_chains, request, engine, plan)
            _announce(engine.sampler.account)
            return _run(request, engine, plan, progress)


def _stored_result(journal: Journal) -> Result:
    result = Result.from_dict(journal.result or {})
    columns = result.matrices if result.vectors is None else [result.vectors.T]
    if not columns or not all(map(has_orthogonal_columns, columns)):
        raise InputError(
            "the matrix in its last line fails the exact check; delete that line to replay the run"
        )
    log.info("The run in %s had already succeeded.", journal.path)
    return result


def _run(request: Request, engine: Engine, plan: list[Candidate], progress: Progress | None) -> Result:
    account: Account = engine.sampler.account

    def billed(result: Result) -> Result:
        return replace(result, leap=account.report())

    try:
        result = billed(
            supervise([Stream(request, plan, Session(engine, request.seed or 0))], request, progress)
        )
    except (Interrupted, HadquboError) as ending:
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
def _with_advice(engine: Engine) -> Iterator[None]:
    try:
        yield
    except RemoteError as error:
        account: Account | None = getattr(engine.sampler, "account", None)
        way_on = f"To go on from here: {account.journal.command}\n" if account and account.jobs else ""
        if account and any(job.is_pending and job.id for job in account.jobs):
            way_on += "If that job stays unanswered, add --abandon-pending.\n"
        error.args = (f"{error}.\n{way_on}{_LOCAL_WAY_OUT}",)
        raise


def _announce(account: Account) -> None:
    journal = account.journal
    spent = f", of which {journal.budget - account.seconds_left:.3g} s are spent" if journal.jobs else ""
    log.info(
        "Budget: %g s of billed time%s; --budget raises it. Journal: %s", journal.budget, spent, journal.path
    )


def _clique_size(request: Request, plan: list[Candidate]) -> int:
    return max(candidate.call_size(request) for candidate in plan)


def _chains(request: Request, engine: Engine, plan: list[Candidate], chip: Chip) -> Chains:
    if plan[0].decompose == "none":
        return chip.embed(plan[0].model(engine, request.weights))
    return chip.clique(_clique_size(request, plan))
