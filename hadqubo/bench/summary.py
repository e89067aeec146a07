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

_UNKNOWN = Interval(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Line:
    """All the rows of one setting on one machine.

    Attributes:
        speedup: The baseline's TTS99 over this one, at the same order and on the same machine.
        is_at_edge: Whether tuning tried no greater effort, though one might have been better.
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
        return success_rate(self.successes, self.attempts) if self.attempts else _UNKNOWN

    @property
    def tts99(self) -> Interval:
        return tts99(self.successes, self.attempts, self.seconds) if self.attempts else _UNKNOWN

    @property
    def series(self) -> tuple[str, str, str, str]:
        """What the lines of one curve share."""
        return self.setting.sampler, self.setting.formulation, self.setting.decompose, self.machine

    def to_dict(self) -> dict[str, Any]:
        """Unbounded and unknown values are None."""
        plain = {name: value for name, value in vars(self).items() if name not in ("setting", "speedup")}
        record = self.setting._asdict() | plain
        for name, interval in {
            "success_rate": self.rate,
            "tts99": self.tts99,
            "speedup": self.speedup,
        }.items():
            for suffix, value in zip(("", "_low", "_high"), interval, strict=True):
                record[name + suffix] = value if math.isfinite(value) else None
        return record


@dataclass(frozen=True)
class Report:
    """Every line of some results, the tuning ones too."""

    lines: list[Line]
    baseline: str | None

    @property
    def scored(self) -> list[Line]:
        """The lines to judge by. A contender that was never scored shows its last tuning line."""
        by_contender = _grouped(self.lines, lambda line: (line.setting.order, line.series))
        return [
            line
            for lines in by_contender.values()
            for line in [line for line in lines if line.setting.phase != TUNING] or lines[-1:]
        ]

    @property
    def curves(self) -> dict[tuple[str, str, str, str], list[Line]]:
        """For each series, its best scored line at each order."""
        measured = [line for line in self.scored if line.attempts and line.setting.phase != TUNING]
        return {
            series: [_fastest(each) for each in _grouped(lines, lambda line: line.setting.order).values()]
            for series, lines in _grouped(measured, lambda line: line.series).items()
        }

    @property
    def growth(self) -> dict[tuple[str, str, str, str], float | None]:
        """For each series, the factor on TTS99 when the order rises by 4."""
        return {
            series: growth([line.setting.order for line in lines], [line.tts99.value for line in lines])
            for series, lines in self.curves.items()
        }

    def to_dict(self) -> dict[str, Any]:
        names = ("sampler", "formulation", "decompose", "machine")
        rates = [
            dict(zip(names, series, strict=True)) | {"per_4_orders": rate}
            for series, rate in self.growth.items()
        ]
        rows = [line.to_dict() for line in self.lines]
        return {"format_version": FORMAT_VERSION, "baseline": self.baseline, "rows": rows, "growth": rates}


def report(files: FilePath | Iterable[FilePath], *, baseline: str | None = None) -> Report:
    """Sum up results files.

    Args:
        files: One or several, as `run` writes them or as a spreadsheet saves them.
        baseline: The sampler that speed-ups refer to. By default neal, if it took part.
    """
    paths = [files] if isinstance(files, str | os.PathLike) else files
    return summarize([row for path in paths for row in read_rows(path)], baseline)


def summarize(rows: Sequence[Row], baseline: str | None = None) -> Report:
    samplers = sorted({row.setting.sampler for row in rows})
    baseline = one_of("baseline", baseline, samplers) if baseline else "neal" if "neal" in samplers else None
    lines = [
        _added(each) for _, each in sorted(_grouped(rows, lambda row: (row.setting, row.machine)).items())
    ]
    peers = _grouped(lines, lambda line: (line.setting.order, line.machine))
    return Report(
        [_compared(line, peers[line.setting.order, line.machine], baseline) for line in lines], baseline
    )


def _added(rows: Sequence[Row]) -> Line:
    counts = ("attempts", "successes", "seconds", "setup_seconds", "billed_seconds")
    totals: dict[str, Any] = {name: sum(getattr(row, name) for row in rows) for name in counts}
    return Line(
        rows[0].setting, rows[0].machine, error=next((row.error for row in rows if row.error), ""), **totals
    )


def _compared(line: Line, peers: Sequence[Line], baseline: str | None) -> Line:
    """Against the baseline on the same problem if it ran that, and otherwise against its best at this order."""
    if line.setting.phase == TUNING or not line.attempts:
        return line
    tuned = [
        peer.setting.effort for peer in peers if peer.series == line.series and peer.setting.phase == TUNING
    ]
    is_at_edge = line.setting.effort == max(tuned, default=0) and line.rate.value < 0.99
    rivals = [
        peer
        for peer in peers
        if peer.setting.sampler == baseline and peer.setting.phase != TUNING and peer.attempts
    ]
    if not (rivals := [peer for peer in rivals if peer.series[1:] == line.series[1:]] or rivals):
        return replace(line, is_at_edge=is_at_edge)
    rival = _fastest(rivals)
    speedup = Interval(1, 1, 1) if rival is line else rival.tts99.over(line.tts99)
    return replace(line, speedup=speedup, is_at_edge=is_at_edge)


def _fastest(lines: Sequence[Line]) -> Line:
    return min(lines, key=lambda line: (line.tts99.value, -line.tts99.low))


def _grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)
