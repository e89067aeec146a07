"""`hadqubo.bench.run`: handing out the rows that a results file still lacks."""

import logging
import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import filelock

from hadqubo.bench.attempts import RowToMeasure, measure
from hadqubo.bench.rows import Row, Setting
from hadqubo.bench.spec import read_grids
from hadqubo.bench.summary import Report, summarize
from hadqubo.bench.table import ResultsFile
from hadqubo.bench.tuning import Tuner, key, tuners_for
from hadqubo.common.checks import counted, positive_number, whole_number
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, check_writable
from hadqubo.common.stop import in_background
from hadqubo.search.request import MAX_WORKERS
from hadqubo.search.sampling.catalogue import is_simulated

log = logging.getLogger(__name__)


def run(
    out: FilePath = "bench.csv",
    *,
    config: FilePath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    budget: float | None = None,
    progress: Callable[[str], None] | None = None,
    **grid: Any,
) -> Report:
    """Tune and score samplers, appending each row to a CSV. Rows that it already has are not run again.

    Args:
        out: The results file.
        config: A TOML file with the keys of `grid`, or with several ``[[grid]]`` tables of them.
        workers: Rows measured at once. By default 1, or with a scheduler one for each of its threads.
        scheduler: The address of a Dask scheduler.
        budget: The cap on billed seconds for all of Leap's samplers together, over all runs with this
            file. By default 1.
        progress: Called with a line of text about ten times a second.
        **grid: ``orders``, ``formulations``, ``problems`` (your own, from `hadqubo.modeling`),
            ``instances`` (files as ``FILE[:TARGET]``, BQMs or `Instance` objects), ``decompositions``,
            ``samplers`` (names or dimod samplers, or a dictionary of those by label), ``given``,
            ``efforts``, ``seeds``, ``seconds``, ``attempts``, ``options`` and ``parameters``; see
            docs/benchmarking.md. With none of the first six, a comparison of a few minutes.

    Returns:
        The report on the whole file.

    Raises:
        InputError: A key, sampler or instance is unusable, which is found before anything runs.
    """
    if workers is not None:
        whole_number("the number of workers", workers, most=MAX_WORKERS)
    budget = 1.0 if budget is None else positive_number("the budget", budget)
    tuners = [tuner for each in read_grids(config, grid) for tuner in tuners_for(each)]
    if any(tuner.is_billed for tuner in tuners) and (scheduler or (workers or 1) > 1):
        raise InputError("Leap's samplers share a budget, so a benchmark with them runs on one worker")
    with ExitStack() as stack:
        results = stack.enter_context(_held(out))
        if results.rows:
            log.info(
                "%s has %s, which will not be measured again; for other seconds or attempts, name a new file.",
                out,
                counted(len(results.rows), "row"),
            )
        start: Callable[[RowToMeasure], Row] = partial(
            _measure_here, journals=Path(f"{out}.journals"), budget=budget
        )
        if scheduler:
            from hadqubo.search.running import cluster

            client = stack.enter_context(cluster.connected(scheduler))
            workers = workers or cluster.count_threads(client)
            start = partial(cluster.call, client, measure)
        _collect(tuners, results, start, workers or 1, progress or (lambda _: None))
    return summarize(results.rows)


@contextmanager
def _held(out: FilePath) -> Iterator[ResultsFile]:
    check_writable(out)
    try:
        with filelock.FileLock(lock := Path(f"{out}.lock"), timeout=0):
            try:
                yield ResultsFile(out)
            finally:
                with suppress(OSError):  # where it cannot be removed while held, releasing it does that
                    lock.unlink()
    except filelock.Timeout:
        raise InputError(f"another run is writing {out}; wait for it, or name another file") from None


def _collect(
    tuners: list[Tuner],
    results: ResultsFile,
    start: Callable[[RowToMeasure], Row],
    workers: int,
    progress: Callable[[str], None],
) -> None:
    """Only this loop writes, and only rows that are missing, so each appears exactly once."""
    done = {key(row): row for row in results.rows}
    total = len(tuners)
    running: dict[tuple[Setting, int], Future[Row]] = {}
    while True:
        for tuner in list(tuners):
            if len(running) == workers:
                break
            if not (tasks := tuner.missing(done)):
                tuners.remove(tuner)
            for task in tasks:
                if len(running) < workers and key(task.blank) not in running:
                    running[key(task.blank)] = in_background(partial(start, task))
        if not running:
            return
        setting = next(iter(running))[0]
        doing = f"{setting.phase} {setting.sampler} {_where(setting)}, effort {setting.effort:,}"
        while not (finished := wait(running.values(), 0.1, FIRST_COMPLETED).done):
            progress(f"{total - len(tuners)} of {total} comparisons done; {doing}")
        for row in (future.result() for future in finished):
            results.append(row)
            done[key(row)] = row
            del running[key(row)]
            if row.error:
                log.warning("%s failed %s: %s", row.setting.sampler, _where(row.setting), row.error)


def _where(setting: Setting) -> str:
    return f"on {setting.instance}" if setting.instance else f"at order {setting.order}"


def _measure_here(task: RowToMeasure, journals: Path, budget: float) -> Row:
    if not task.contender.adapter().capabilities.is_billed:
        return measure(task)
    from hadqubo.leap.journal import Journal

    # The journals know of jobs whose rows were lost to a kill.
    jobs = [job for path in journals.glob("*.jsonl") for job in Journal.read(path, hold=False).jobs.values()]
    left = max(budget - sum(job.billed for job in jobs), 1e-9)
    where = "Simulation" if is_simulated(task.contender.request.sampler) else "Leap"
    log.info("%s: %.3g s are left of the budget of %g s; --budget raises it.", where, left, budget)
    return measure(task, left, journals / f"{secrets.token_hex(6)}.jsonl")
