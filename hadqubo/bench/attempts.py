"""Measuring one row: independent attempts at a fixed effort, each judged by the exact check."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from hadqubo.bench.contenders import TEXTBOOK, Contender
from hadqubo.bench.machine import machine
from hadqubo.bench.rows import TUNING, Row
from hadqubo.bench.textbook import STRENGTH, textbook_bqm
from hadqubo.common.arrays import Spins
from hadqubo.common.errors import BudgetSpentError, HadquboError
from hadqubo.common.stop import in_background
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Engine, Session
from hadqubo.search.methods.steps import judge
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.dialects import Hints

PATIENCE_SECONDS = 120
"""A sampler that has not returned from one call by then, or by 10 times the row's time, has failed."""

_BATCH_SECONDS = 0.02  # long enough that the cost of a call is small beside its reads
_LARGEST_BATCH = 1024
_FEWEST_ATTEMPTS, _OVERTIME = 5, 4  # a tuning row gets this many attempts, within this multiple of its time


class Tally(NamedTuple):
    attempts: int
    successes: int
    seconds: float


Attempts = Callable[[int], Tally]
"""Makes about that many."""


@dataclass(frozen=True)
class Task:
    """A row to measure: `attempts` of them, or as many as fit in `seconds`."""

    contender: Contender
    effort: int
    phase: str
    seed: int
    seconds: float
    attempts: int | None

    @property
    def blank(self) -> Row:
        return Row(self.contender.setting(self.effort, self.phase), self.seed)

    def wants(self, row: Row) -> int:
        """How many more attempts the row could use."""
        if self.attempts is not None:
            return self.attempts - row.attempts
        is_thin = self.phase == TUNING and row.attempts < _FEWEST_ATTEMPTS
        return _LARGEST_BATCH * (row.seconds < self.seconds * (_OVERTIME if is_thin else 1))


def measure(task: Task, budget: float | None = None, journal: Path | None = None) -> Row:
    """Whatever the sampler raises is recorded in the row."""
    started = time.perf_counter()
    row = replace(task.blank, machine=machine())
    request = replace(task.contender.request, seed=task.seed, budget=budget, journal=journal)
    engine = None
    try:
        engine = task.contender.engine()
        with _prepared(task, request, engine) as attempt:
            row = replace(row, setup_seconds=time.perf_counter() - started)
            batch = 1
            while wanted := max(task.wants(row), 0):
                tally = attempt(min(batch, wanted))
                total = Tally(
                    row.attempts + tally.attempts,
                    row.successes + tally.successes,
                    row.seconds + tally.seconds,
                )
                row = replace(row, **total._asdict())
                if engine.remote and task.attempts is None:
                    break  # paid attempts are never made just to fill the time
                if task.attempts is not None or tally.seconds < _BATCH_SECONDS:
                    batch = min(2 * batch, _LARGEST_BATCH)
    except BudgetSpentError:
        row = replace(row, error="the budget was spent")
    except Exception as error:
        row = replace(
            row, error=f"{error}" if isinstance(error, HadquboError) else f"{type(error).__name__}: {error}"
        )
    if engine and engine.remote and hasattr(engine.sampler, "account"):
        row = replace(row, billed_seconds=engine.sampler.account.report()["billed_seconds"])
    return replace(row, error=" ".join(row.error.split())[:500])


@contextmanager
def _prepared(task: Task, request: Request, engine: Engine) -> Iterator[Attempts]:
    session = Session(engine, task.seed)
    with ExitStack() as stack:
        if engine.remote:
            from hadqubo.search.running.remote import opened

            request, (candidate,) = stack.enter_context(opened(request, engine))
        else:
            (candidate,) = make_plan(request, engine)
        stack.callback(session.stop.set)
        if candidate.decompose != "none":
            at_effort = _loops(candidate, request, session)
        else:
            at_effort = (
                _native_reads(candidate, request, session)
                if engine.native
                else _reads(task, candidate, request, session)
            )

        def attempt(count: int, effort: int = task.effort) -> Tally:
            patience = max(PATIENCE_SECONDS, 10 * task.seconds)
            try:
                return in_background(lambda: at_effort(count, effort)).result(patience)
            except TimeoutError:
                raise HadquboError(f"the sampler gave no answer in {patience:g} s") from None

        if not engine.remote:
            attempt(1, 1)  # loads what the first call needs
        yield attempt


def _successes(candidate: Candidate, request: Request, states: Spins) -> int:
    return sum(request.is_solved_by(claim.matrix) for claim in judge(candidate.problem, states, 0).claims)


def _reads(
    task: Task, candidate: Candidate, request: Request, session: Session
) -> Callable[[int, int], Tally]:
    """An attempt is one read of the BQM; or one call, for a sampler that takes no `num_reads`."""
    problem = candidate.problem
    knobs = task.contender.knobs
    engine = session.engine
    if task.contender.name == TEXTBOOK:
        from dwave.samplers.sa.sampler import default_beta_range

        model = textbook_bqm(problem.system, knobs.get("strength", STRENGTH))
        first, last = default_beta_range(model)
    else:
        model = candidate.model(
            engine, {"product": problem.tuning.weights.product * knobs.get("product_scale", 1)}
        )
        first, last = problem.tuning.beta_range
    betas = (first * knobs.get("beta_scale", 1), last * knobs.get("beta_scale", 1))

    def attempt(count: int, sweeps: int) -> Tally:
        started = time.perf_counter()
        states = session.sample(model, Hints(count, sweeps, betas))[:, : problem.system.num_spins]
        seconds = time.perf_counter() - started
        successes = _successes(candidate, request, states)
        if "num_reads" not in engine.dialect.keywords:
            return Tally(1, min(successes, 1), seconds)
        return Tally(len(states) or count, successes, seconds)

    return attempt


def _native_reads(candidate: Candidate, request: Request, session: Session) -> Callable[[int, int], Tally]:
    """An attempt is one read of the residuals.

    Our reads stop at a solution, which would turn TTS99 into a mean time. So the moves that they save are
    made up by reads that are timed and not counted.
    """
    engine = session.engine
    moves_owed = 0

    @cache
    def job(count: int, sweeps: int) -> Any:
        return engine.sampler.prepare(
            candidate.problem, num_reads=count, num_sweeps=sweeps, **engine.parameters
        )

    def attempt(count: int, sweeps: int) -> Tally:
        nonlocal moves_owed
        ready = job(count, sweeps)
        started = time.perf_counter()
        reads = ready.run(session.next_seed(), session.stop)
        moves_owed += ready.most_moves - reads.moves
        while moves_owed > reads.moves // 2 and not session.stop.is_set():
            moves_owed -= max(ready.run(session.next_seed(), session.stop).moves, 1)
        seconds = time.perf_counter() - started
        return Tally(count, _successes(candidate, request, reads.states), seconds)

    return attempt


def _loops(candidate: Candidate, request: Request, session: Session) -> Callable[[int, int], Tally]:
    """An attempt is a decomposition from a fresh start, for exactly so many calls."""

    def attempt(count: int, calls: int) -> Tally:
        successes = 0
        seconds = 0.0
        for _ in range(1 if session.engine.remote else count):
            started = time.perf_counter()
            claims = []
            session.last_call = session.calls + calls
            for step in islice(candidate.start(request, session), calls):
                claims.append(step.claims)
                if session.calls >= session.last_call or session.stop.is_set():
                    break
            seconds += time.perf_counter() - started
            successes += any(request.is_solved_by(claim.matrix) for each in claims for claim in each)
        return Tally(1 if session.engine.remote else count, successes, seconds)

    return attempt
