"""Measuring one row: independent attempts at a fixed effort."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from hadqubo.bench.attempters import Attempter, ScaledSampler, Tally, on_instance, on_problem
from hadqubo.bench.contenders import Contender
from hadqubo.bench.machine import machine
from hadqubo.bench.rows import TUNING, Row, lowest_energy
from hadqubo.common.errors import BudgetSpentError, HadquboError
from hadqubo.common.stop import in_background
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.adapter import Adapter

PATIENCE_SECONDS = 120
"""A sampler that has not returned from one call by then, or by 10 times the row's time, has failed."""

# Batches grow to this time, or this share of the row's, so that the cost of a call is small beside its reads.
_BATCH_SECONDS = 0.02
_BATCH_SHARE = 0.25
_LARGEST_BATCH = 1024
_FEWEST_ATTEMPTS, _OVERTIME = 5, 4  # a tuning row gets this many attempts, within this multiple of its time


@dataclass(frozen=True)
class RowToMeasure:
    """A row to measure: `attempts` of them, or as many as fit in `seconds`."""

    contender: Contender
    effort: int
    phase: str
    seed: int
    seconds: float
    attempts: int | None
    tuned_on: str = ""

    @property
    def blank(self) -> Row:
        """The row before any attempt."""
        return Row(self.contender.setting(self.effort, self.phase), self.seed, tuned_on=self.tuned_on)

    def wants(self, row: Row) -> int:
        """How many more attempts the row could use."""
        if self.attempts is not None:
            return self.attempts - row.attempts
        is_thin = self.phase == TUNING and row.attempts < _FEWEST_ATTEMPTS
        return _LARGEST_BATCH * (row.seconds < self.seconds * (_OVERTIME if is_thin else 1))


def measure(task: RowToMeasure, budget: float | None = None, journal: Path | None = None) -> Row:
    """Make the attempts of one row. Whatever the sampler raises is recorded in it."""
    started = time.perf_counter()
    row = replace(task.blank, machine=machine())
    contender = task.contender
    request = replace(
        contender.request, decompose=contender.method, seed=task.seed, budget=budget, journal=journal
    )
    adapter = None
    try:
        adapter = contender.adapter()
        is_billed = adapter.capabilities.is_billed
        with _prepared(task, request, adapter) as attempt:
            row = replace(row, setup_seconds=time.perf_counter() - started)
            batch = 1
            while wanted := max(task.wants(row), 0):
                tally = attempt(min(batch, wanted), task.effort)
                row = _with(row, tally)
                if is_billed and task.attempts is None:
                    break  # paid attempts are never made just to fill the time
                if is_billed and not contender.method.attempts_are_reads:
                    continue  # one at a time, so that none is lost when the budget ends
                if task.attempts is not None or tally.seconds < max(
                    _BATCH_SECONDS, _BATCH_SHARE * task.seconds
                ):
                    batch = min(2 * batch, _LARGEST_BATCH)
    except BudgetSpentError:
        row = replace(row, error="the budget was spent")
    except HadquboError as error:
        row = replace(row, error=str(error))
    except Exception as error:
        row = replace(row, error=f"{type(error).__name__}: {error}")
    if adapter and adapter.capabilities.is_billed and hasattr(adapter.sampler, "account"):
        row = replace(row, billed_seconds=adapter.sampler.account.report()["billed_seconds"])
    return replace(row, error=" ".join(row.error.split())[:500])


def _with(row: Row, tally: Tally) -> Row:
    batch = Row(row.setting, row.seed, successes=tally.successes, energy=tally.energy)
    lowest = lowest_energy([row, batch])
    return replace(
        row,
        attempts=row.attempts + tally.attempts,
        successes=row.judged_by(lowest).successes + batch.judged_by(lowest).successes,
        seconds=row.seconds + tally.seconds,
        energy=lowest,
    )


@contextmanager
def _prepared(task: RowToMeasure, request: Request, adapter: Adapter) -> Iterator[Attempter]:
    """Gives a function that makes attempts, warmed up, and gives up on a sampler that hangs."""
    sampler = ScaledSampler(adapter, task.seed, task.contender.knobs)
    patience = max(PATIENCE_SECONDS, 10 * task.seconds)
    with ExitStack() as stack:
        if task.contender.instance:
            make_attempts = on_instance(task.contender.instance, sampler)
        elif adapter.capabilities.is_billed:
            from hadqubo.search.running.remote import opened

            _, plan = stack.enter_context(opened(replace(request, tiles=1), adapter))  # as its peers work
            make_attempts = on_problem(plan[0], sampler)
        else:
            make_attempts = on_problem(make_plan(request, adapter)[0], sampler)
        stack.callback(sampler.stop.set)

        def attempt(count: int, effort: int) -> Tally:
            try:
                return in_background(lambda: make_attempts(count, effort)).result(patience)
            except TimeoutError:
                raise HadquboError(f"the sampler gave no answer in {patience:g} s") from None

        if not adapter.capabilities.is_billed:
            attempt(1, 1)  # loads what the first call needs
        yield attempt
