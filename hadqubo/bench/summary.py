"""`hadqubo.bench.report`: rows added up, with times to solution, ratios and growth rates."""

from __future__ import annotations

import math
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from hadqubo.bench.rows import FORMAT_VERSION, TUNING, Row, Setting
from hadqubo.bench.statistics import Interval, growth, success_rate, tts99
from hadqubo.bench.table import read_rows
from hadqubo.common.checks import one_of
from hadqubo.common.files import FilePath

Item = TypeVar("Item")
Key = TypeVar("Key")

Series = tuple[str, str, str, str]
"""What the lines of one curve share: the sampler, formulation, decomposition and machine."""

_UNKNOWN = Interval(math.nan, math.nan, math.nan)

USUAL_BASELINE = "neal"


@dataclass(frozen=True)
class Line:
    """All the rows of one setting on one machine, added up.

    Attributes:
        setting: What was run: ``order``, ``formulation``, ``decompose``, ``sampler``, ``effort``,
            ``parameters`` and ``phase``.
        machine: The hardware and the versions.
        attempts: Independent tries.
        successes: Those that gave a Hadamard matrix.
        seconds: The total over the attempts.
        setup_seconds: Building the model, embedding and warming up, none of which is in `seconds`.
        billed_seconds: What Leap charged.
        error: Why attempts ended early, or empty.
        speedup: The baseline's TTS99 over this one, at the same order and on the same machine.
        is_at_edge: Whether tuning tried no greater effort, though one might have been better.

    >>> setting = Setting(12, "williamson", "none", "neal", effort=100)
    >>> line = Line(setting, "", 100, 50, seconds=100.0, setup_seconds=0.0, billed_seconds=0.0, error="")
    >>> line.rate.value, round(line.tts99.value, 2)
    (0.5, 6.64)
    """

    setting: Setting
    machine: str
    attempts: int
    successes: int
    seconds: float
    setup_seconds: float
    billed_seconds: float
    error: str
    speedup: Interval = _UNKNOWN
    is_at_edge: bool = False

    @property
    def rate(self) -> Interval:
        """The success rate as ``value``, ``low`` and ``high``, by Clopper-Pearson at 95%. NaN with no attempts."""
        return success_rate(self.successes, self.attempts) if self.attempts else _UNKNOWN

    @property
    def tts99(self) -> Interval:
        """The seconds to succeed with probability 0.99, as ``value``, ``low`` and ``high``.

        With success rate p and t seconds for each attempt, it is t ln(0.01) / ln(1 - p), and at least t (Rønnow
        et al., arXiv:1401.2910). It is infinite with no successes, and NaN with no attempts.
        """
        return tts99(self.successes, self.attempts, self.seconds) if self.attempts else _UNKNOWN

    @property
    def series(self) -> Series:
        """What the lines of one curve share: the sampler, formulation, decomposition and machine."""
        return self.setting.sampler, self.setting.formulation, self.setting.decompose, self.machine

    def to_dict(self) -> dict[str, Any]:
        """The line as one flat record for JSON. Unbounded and unknown values are None."""
        plain = {name: value for name, value in vars(self).items() if name not in ("setting", "speedup")}
        record = self.setting._asdict() | plain
        intervals = {"success_rate": self.rate, "tts99": self.tts99, "speedup": self.speedup}
        for name, interval in intervals.items():
            for suffix, value in zip(("", "_low", "_high"), interval, strict=True):
                record[name + suffix] = value if math.isfinite(value) else None
        return record


@dataclass(frozen=True)
class Report:
    """The results of a benchmark, as `run` and `report` return them.

    Attributes:
        lines: One for each setting and machine, those of tuning too. Judge by `scored`.
        baseline: The sampler that speed-ups refer to, if there is one.

    >>> rows = [
    ...     Row(Setting(order, "williamson", "none", "neal", 100), 1, attempts=10, successes=5, seconds=seconds)
    ...     for order, seconds in [(12, 1.0), (20, 9.0)]
    ... ]
    >>> [round(factor, 2) for factor in summarize(rows).growth.values()]
    [3.0]
    """

    lines: list[Line]
    baseline: str | None

    @property
    def scored(self) -> list[Line]:
        """The lines to judge by. A contender that was never scored shows its last tuning line."""
        by_contender = _grouped(self.lines, lambda line: (line.setting.order, line.series))
        scored = []
        for lines in by_contender.values():
            scored += [line for line in lines if line.setting.phase != TUNING] or lines[-1:]
        return scored

    @property
    def curves(self) -> dict[Series, list[Line]]:
        """For each series, its best scored line at each order."""
        measured = [line for line in self.scored if line.attempts and line.setting.phase != TUNING]
        return {
            series: [_fastest(each) for each in _grouped(lines, lambda line: line.setting.order).values()]
            for series, lines in _grouped(measured, lambda line: line.series).items()
        }

    @property
    def growth(self) -> dict[Series, float | None]:
        """For each series, the factor on TTS99 when the order rises by 4."""
        return {
            series: growth([line.setting.order for line in lines], [line.tts99.value for line in lines])
            for series, lines in self.curves.items()
        }

    def to_dict(self) -> dict[str, Any]:
        """The report for JSON, with the keys ``format_version``, ``baseline``, ``rows`` and ``growth``."""
        names = ("sampler", "formulation", "decompose", "machine")
        rates = [
            dict(zip(names, series, strict=True)) | {"per_4_orders": rate}
            for series, rate in self.growth.items()
        ]
        rows = [line.to_dict() for line in self.lines]
        return {"format_version": FORMAT_VERSION, "baseline": self.baseline, "rows": rows, "growth": rates}


def report(files: FilePath | Iterable[FilePath], *, baseline: str | None = None) -> Report:
    r"""Sum up results files, without running anything.

    Rows of the same setting and machine are added, and each total gets its success rate, its time to solution
    (Rønnow et al., arXiv:1401.2910) and its speed-up, with 95% intervals.

    Args:
        files: One or several, as `run` writes them or as a spreadsheet saves them.
        baseline: The sampler that speed-ups refer to. By default neal, if it took part.

    Returns:
        The report on all the files together.

    Raises:
        InputError: A file is unreadable or has a bad row, or `baseline` did not take part.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> header = "order,formulation,decompose,sampler,effort,seed,attempts,successes,seconds"
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "bench.csv")
    ...     _ = path.write_text(header + "\n12,williamson,none,neal,100,1,100,50,100")
    ...     round(report(path).scored[0].tts99.value, 2)
    6.64
    """
    paths = [files] if isinstance(files, str | os.PathLike) else files
    return summarize([row for path in paths for row in read_rows(path)], baseline)


def summarize(rows: Sequence[Row], baseline: str | None = None) -> Report:
    """Like `report`, for rows that are already in memory."""
    samplers = sorted({row.setting.sampler for row in rows})
    if baseline:
        baseline = one_of("baseline", baseline, samplers)
    elif USUAL_BASELINE in samplers:
        baseline = USUAL_BASELINE
    else:
        baseline = None
    by_setting = _grouped(rows, lambda row: (row.setting, row.machine))
    totals = [_total(by_setting[key]) for key in sorted(by_setting)]
    peers = _grouped(totals, lambda line: (line.setting.order, line.machine))
    lines = [_with_speedup(line, peers[line.setting.order, line.machine], baseline) for line in totals]
    return Report(lines, baseline)


def _total(rows: Sequence[Row]) -> Line:
    return Line(
        setting=rows[0].setting,
        machine=rows[0].machine,
        attempts=sum(row.attempts for row in rows),
        successes=sum(row.successes for row in rows),
        seconds=sum(row.seconds for row in rows),
        setup_seconds=sum(row.setup_seconds for row in rows),
        billed_seconds=sum(row.billed_seconds for row in rows),
        error=next((row.error for row in rows if row.error), ""),
    )


def _with_speedup(line: Line, peers: Sequence[Line], baseline: str | None) -> Line:
    """Against the baseline on the same problem if it ran that, and otherwise against its best at this order."""
    if line.setting.phase == TUNING or not line.attempts:
        return line
    tuned = [
        peer.setting.effort for peer in peers if peer.series == line.series and peer.setting.phase == TUNING
    ]
    is_at_edge = line.setting.effort == max(tuned, default=0) and line.rate.value < 0.99
    references = [
        peer
        for peer in peers
        if peer.setting.sampler == baseline and peer.setting.phase != TUNING and peer.attempts
    ]
    if not references:
        return replace(line, is_at_edge=is_at_edge)
    on_same_problem = [peer for peer in references if peer.series[1:] == line.series[1:]]
    reference = _fastest(on_same_problem or references)
    speedup = Interval(1, 1, 1) if reference is line else reference.tts99.over(line.tts99)
    return replace(line, speedup=speedup, is_at_edge=is_at_edge)


def _fastest(lines: Sequence[Line]) -> Line:
    return min(lines, key=lambda line: (line.tts99.value, -line.tts99.low))


def _grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)
