"""A report as cells of text, for the terminal and for the page."""

import math
from collections.abc import Callable

from hadqubo.bench.rows import TUNING
from hadqubo.bench.statistics import Interval
from hadqubo.bench.summary import Line, Report

EXPLANATION = (
    "TTS99 is the time to succeed with probability 0.99; brackets hold 95% intervals. Effort is sweeps in "
    "a read, or calls in a decomposition. 'residuals' marks a sampler that used the problem's structure; "
    "rows marked 'BQM' solved the same model, up to a tuned penalty."
)

_ON_RESIDUALS = ("pair-exchange", "tabu", "algorithm-1")


def table(report: Report) -> tuple[list[str], list[list[str]]]:
    """Headings and rows, by order and then fastest first."""
    machines = list(dict.fromkeys(line.machine for line in report.lines))
    headings = ["order", "formulation", "model", "sampler", "effort", "successes", "rate", "TTS99"]
    headings += [f"speed-up over {report.baseline}"] * bool(report.baseline) + ["notes"]
    rows = []
    for line in sorted(report.scored, key=_place):
        setting = line.setting
        cells = [
            str(setting.order),
            setting.formulation,
            _model(line),
            setting.sampler,
            f"{setting.effort:,}",
        ]
        cells += [
            f"{line.successes:,}/{line.attempts:,}",
            _interval(line.rate, _share),
            _interval(line.tts99, duration),
        ]
        cells += [_interval(line.speedup, _figure)] * bool(report.baseline)
        notes = [
            setting.parameters,
            f"failed: {line.error}" * bool(line.error),
            "not scored" * (setting.phase == TUNING and not line.error),
            "greatest effort tried" * line.is_at_edge,
            f"{duration(line.billed_seconds)} billed" * bool(line.billed_seconds),
            f"machine {machines.index(line.machine) + 1}" * (len(machines) > 1),
        ]
        rows.append([*cells, "; ".join(filter(None, notes))])
    return headings, rows


def footnotes(report: Report) -> list[str]:
    machines = list(dict.fromkeys(line.machine for line in report.lines))
    growth = [f"{label(report, series)} ×{_figure(rate)}" for series, rate in report.growth.items() if rate]
    return [
        EXPLANATION,
        *[f"Growth of TTS99 per 4 orders: {'; '.join(growth)}."] * bool(growth),
        *(f"Machine {number}: {name}" for number, name in enumerate(machines, start=1) if name),
    ]


def label(report: Report, series: tuple[str, str, str, str]) -> str:
    sampler, formulation, decompose, machine = series
    machines = list(dict.fromkeys(line.machine for line in report.lines))
    parts = [sampler, formulation * (formulation != "spin-vectors"), decompose * (decompose != "none")]
    return ", ".join(filter(None, [*parts, f"machine {machines.index(machine) + 1}" * (len(machines) > 1)]))


def duration(seconds: float) -> str:
    """
    >>> duration(0.00001234), duration(1234.5)
    ('12.3 µs', '1,230 s')
    """
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{_figure(seconds * scale)} {unit}"


def _figure(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= value < 1e9 else f"{value:.3g}"


def _share(value: float) -> str:
    return f"{100 * value:.3g}%"


def _interval(interval: Interval, word: Callable[[float], str]) -> str:
    value, low, high = interval
    if math.isnan(value):
        return "-"
    if math.isinf(value) or value == 0:
        return f"> {word(low)}" if value else f"< {word(high)}" if math.isfinite(high) else "-"
    return word(value) if low == high else f"{word(value)} [{word(low)}, {word(high)}]"


def _model(line: Line) -> str:
    if line.setting.decompose != "none":
        return line.setting.decompose
    sampler = line.setting.sampler
    return (
        "residuals"
        if sampler in _ON_RESIDUALS
        else {"textbook": "make_quadratic", "hybrid-cqm": "CQM"}.get(sampler, "BQM")
    )


def _place(line: Line) -> tuple[int, str, str, float]:
    return (
        line.setting.order,
        line.setting.formulation,
        line.setting.decompose,
        line.tts99.value if line.attempts else math.inf,
    )
