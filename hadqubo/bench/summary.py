"""`hadqubo.bench.report`: rows added up, with times to solution, ratios and growth rates."""

from __future__ import annotations

import math
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from hadqubo.bench.rows import SYSTEM, TUNING, Row, Setting, lowest_energy
from hadqubo.bench.statistics import Interval, growth, success_rate, tts99
from hadqubo.bench.table import read_rows
from hadqubo.common.checks import one_of
from hadqubo.common.files import FilePath

Item = TypeVar("Item")
Key = TypeVar("Key")

Series = tuple[str, str, str, str]
"""What the lines of one curve share: the sampler, formulation, decomposition and machine."""

_JSON_VERSION = 1  # it has only ever gained fields
_UNKNOWN = Interval(math.nan, math.nan, math.nan)

USUAL_BASELINE = "neal"


class Contest(NamedTuple):
    """A class of rows: one problem, given in one form by one method, on one machine. Only these are ranked."""

    machine: str
    order: int
    instance: str
    checksum: str
    target: float
    formulation: str
    decompose: str
    given: str


def contest_of(setting: Setting, machine: str) -> Contest:
    """The class of a row. No target counts as the lowest possible, so that classes can be sorted."""
    target = -math.inf if setting.target is None else setting.target
    problem = setting.order, setting.instance, setting.checksum, target
    return Contest(machine, *problem, setting.formulation, setting.decompose, setting.given)


@dataclass(frozen=True)
class Line:
    """All the rows of one setting on one machine, added up.

    Attributes:
        setting: What was run: ``order``, ``formulation``, ``decompose``, ``sampler``, ``effort``,
            ``parameters``, ``phase``, ``given`` and ``device``; for an instance also ``instance``,
            ``checksum`` and ``target``.
        machine: The hardware and the versions.
        attempts: Independent tries.
        successes: Those that gave a Hadamard matrix, or reached an instance's target.
        seconds: The total over the attempts.
        setup_seconds: Building the model, embedding and warming up, none of which is in `seconds`.
        billed_seconds: What Leap charged.
        error: Why attempts ended early, or empty.
        speedup: The baseline's TTS99 over this one, if the baseline is in the same class of rows.
        is_at_edge: Whether tuning tried no greater effort, though one might have been better.
        energy: On an instance, the lowest of any attempt.
        lowest_known: On an instance, the lowest in any row. With no target, it is the target.
        tuned_on: The instances on which the setting was chosen.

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
    energy: float | None = None
    lowest_known: float | None = None
    tuned_on: str = ""

    @property
    def contest(self) -> Contest:
        """What the lines share that may be ranked against each other."""
        return contest_of(self.setting, self.machine)

    @property
    def is_scored(self) -> bool:
        """Whether it has attempts that had no part in choosing its setting."""
        return bool(self.attempts) and self.setting.phase != TUNING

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
            record |= _flat(name, interval)
        return record


class Trend(NamedTuple):
    """One sampler in one class of rows, over the orders: its best scored line at each."""

    series: Series
    given: str
    lines: list[Line]

    @property
    def growth(self) -> Interval | None:
        """The factor on TTS99 when the order rises by 4, if three orders or more were solved."""
        return growth([line.setting.order for line in self.lines], [line.tts99 for line in self.lines])


@dataclass(frozen=True)
class Report:
    """The results of a benchmark, as `run` and `report` return them.

    Attributes:
        lines: One for each setting and machine, those of tuning too. Judge by `scored`.
        baseline: The sampler that speed-ups refer to, if there is one.

    >>> rows = [
    ...     Row(Setting(order, "williamson", "none", "neal", 100), 1, attempts=10, successes=5, seconds=seconds)
    ...     for order, seconds in [(12, 1.0), (20, 9.0), (28, 81.0)]
    ... ]
    >>> [round(factor, 2) for factor in summarize(rows).growth.values()]
    [3.0]
    """

    lines: list[Line]
    baseline: str | None

    @property
    def scored(self) -> list[Line]:
        """The lines to judge by. A contender that was never scored shows its last tuning line."""
        by_contender = grouped(self.lines, lambda line: (line.contest, line.setting.sampler))
        scored = []
        for lines in by_contender.values():
            scored += [line for line in lines if line.setting.phase != TUNING] or lines[-1:]
        return scored

    @property
    def contests(self) -> dict[Contest, list[Line]]:
        """The scored lines of each class of rows, fastest first."""
        by_contest = grouped(self.scored, lambda line: line.contest)
        return {contest: sorted(by_contest[contest], key=rank) for contest in sorted(by_contest)}

    @property
    def trends(self) -> list[Trend]:
        """One for each sampler and class of rows, other than on instances."""
        measured = [line for line in self.scored if line.is_scored and not line.setting.instance]
        trends = []
        for (series, given), lines in grouped(
            measured, lambda line: (line.series, line.setting.given)
        ).items():
            by_order = grouped(lines, lambda line: line.setting.order)
            trends.append(Trend(series, given, [min(each, key=rank) for each in by_order.values()]))
        return trends

    @property
    def curves(self) -> dict[Series, list[Line]]:
        """For each series, its best scored line at each order. Of two classes, that which `solve` would use."""
        return {series: trend.lines for series, trend in self._usual_trends().items()}

    @property
    def growth(self) -> dict[Series, float | None]:
        """For each of `curves`, the factor on TTS99 when the order rises by 4. It needs three solved orders."""
        rates = {series: trend.growth for series, trend in self._usual_trends().items()}
        return {series: rate.value if rate else None for series, rate in rates.items()}

    def _usual_trends(self) -> dict[Series, Trend]:
        return {trend.series: trend for trend in sorted(self.trends, key=lambda trend: trend.given == SYSTEM)}

    def to_dict(self) -> dict[str, Any]:
        """The report for JSON, with the keys ``format_version``, ``baseline``, ``rows`` and ``growth``."""
        names = ("sampler", "formulation", "decompose", "machine")
        rates = [
            dict(zip(names, trend.series, strict=True))
            | {"given": trend.given}
            | _flat("per_4_orders", trend.growth or _UNKNOWN)
            for trend in self.trends
        ]
        rows = [line.to_dict() for line in self.lines]
        return {"format_version": _JSON_VERSION, "baseline": self.baseline, "rows": rows, "growth": rates}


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
    by_model = grouped(rows, lambda row: row.setting.checksum)
    lowest = {checksum: lowest_energy(each) for checksum, each in by_model.items()}
    by_setting = grouped(rows, lambda row: (row.setting, row.machine))
    totals = [_total(each, lowest[setting.checksum]) for (setting, _), each in by_setting.items()]
    totals.sort(key=lambda line: (line.setting[:7], line.contest))
    rivals = grouped(totals, lambda line: line.contest)
    return Report([_with_speedup(line, rivals[line.contest], baseline) for line in totals], baseline)


def _total(rows: Sequence[Row], lowest_known: float | None) -> Line:
    return Line(
        setting=rows[0].setting,
        machine=rows[0].machine,
        attempts=sum(row.attempts for row in rows),
        successes=sum(row.judged_by(lowest_known).successes for row in rows),
        seconds=sum(row.seconds for row in rows),
        setup_seconds=sum(row.setup_seconds for row in rows),
        billed_seconds=sum(row.billed_seconds for row in rows),
        error=next((row.error for row in rows if row.error), ""),
        energy=lowest_energy(rows),
        lowest_known=lowest_known,
        tuned_on=next((row.tuned_on for row in rows if row.tuned_on), ""),
    )


def _with_speedup(line: Line, rivals: Sequence[Line], baseline: str | None) -> Line:
    if not line.is_scored:
        return line
    own = [rival.setting for rival in rivals if rival.setting.sampler == line.setting.sampler]
    tried = {setting.effort for setting in own if setting.phase == TUNING}
    is_at_edge = len(tried) > 1 and line.setting.effort == max(tried) and line.rate.value < 0.99
    references = [rival for rival in rivals if rival.setting.sampler == baseline and rival.is_scored]
    if not references:
        return replace(line, is_at_edge=is_at_edge)
    return replace(line, speedup=time_ratio(min(references, key=rank), line), is_at_edge=is_at_edge)


def time_ratio(line: Line, other: Line) -> Interval:
    """The one's TTS99 over the other's."""
    return Interval(1, 1, 1) if line is other else line.tts99.over(other.tts99)


def rank(line: Line) -> tuple[float, ...]:
    """Sorts the fastest first; the unsolved by their energies and bounds; and last, those with no score."""
    return (0, line.tts99.value, line.energy or 0, -line.tts99.low) if line.is_scored else (1,)


def _flat(name: str, interval: Interval) -> dict[str, float | None]:
    pairs = zip(("", "_low", "_high"), interval, strict=True)
    return {name + suffix: value if math.isfinite(value) else None for suffix, value in pairs}


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """The items with each key, in their order."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)
