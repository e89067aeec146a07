"""Measuring one row: independent attempts at a fixed effort, each judged by the exact check."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from hadqubo.bench.contenders import Contender
from hadqubo.bench.machine import machine
from hadqubo.bench.rows import TUNING, Row
from hadqubo.common.errors import BudgetSpentError, HadquboError
from hadqubo.common.stop import in_background
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.seeded import SeededSampler

PATIENCE_SECONDS = 120
"""A sampler that has not returned from one call by then, or by 10 times the row's time, has failed."""

_BATCH_SECONDS = 0.02  # long enough that the cost of a call is small beside its reads
_LARGEST_BATCH = 1024
_FEWEST_ATTEMPTS, _OVERTIME = 5, 4  # a tuning row gets this many attempts, within this multiple of its time


class Tally(NamedTuple):
    """The outcome of a batch of attempts."""

    attempts: int
    successes: int
    seconds: float


@dataclass(frozen=True)
class RowToMeasure:
    """A row to measure: `attempts` of them, or as many as fit in `seconds`."""

    contender: Contender
    effort: int
    phase: str
    seed: int
    seconds: float
    attempts: int | None

    @property
    def blank(self) -> Row:
        """The row before any attempt."""
        return Row(self.contender.setting(self.effort, self.phase), self.seed)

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
                tally = attempt(min(batch, wanted))
                row = replace(
                    row,
                    attempts=row.attempts + tally.attempts,
                    successes=row.successes + tally.successes,
                    seconds=row.seconds + tally.seconds,
                )
                if is_billed and task.attempts is None:
                    break  # paid attempts are never made just to fill the time
                if is_billed and not contender.method.attempts_are_reads:
                    continue  # one at a time, so that none is lost when the budget ends
                if task.attempts is not None or tally.seconds < _BATCH_SECONDS:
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


@contextmanager
def _prepared(task: RowToMeasure, request: Request, adapter: Adapter) -> Iterator[Callable[[int], Tally]]:
    """Gives a function that makes about so many attempts, by the same method that `solve` would use."""
    sampler = SeededSampler(adapter, task.seed)
    patience = max(PATIENCE_SECONDS, 10 * task.seconds)
    with ExitStack() as stack:
        if adapter.capabilities.is_billed:
            from hadqubo.search.running.remote import opened

            request, plan = stack.enter_context(
                opened(replace(request, tiles=1), adapter)
            )  # as its peers work
        else:
            plan = make_plan(request, adapter)
        stack.callback(sampler.stop.set)
        make_attempts = plan[0].method.attempts(plan[0].task, sampler)

        def attempt(count: int, effort: int = task.effort) -> Tally:
            try:
                made = in_background(lambda: make_attempts(count, effort)).result(patience)
            except TimeoutError:
                raise HadquboError(f"the sampler gave no answer in {patience:g} s") from None
            successes = sum(any(request.is_solved_by(claim.matrix) for claim in each) for each in made.claims)
            return Tally(len(made.claims), successes, made.seconds)

        if not adapter.capabilities.is_billed:
            attempt(1, 1)  # loads what the first call needs
        yield attempt
