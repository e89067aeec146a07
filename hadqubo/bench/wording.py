"""A report as cells of text, for the terminal and for the page."""

import math
from collections.abc import Callable, Iterator

from hadqubo.bench.rows import TUNING
from hadqubo.bench.statistics import Interval
from hadqubo.bench.summary import Line, Report, Series
from hadqubo.search.sampling.catalogue import SIMULATED_QPU

EXPLANATION = (
    "TTS99 is the time to succeed with probability 0.99; brackets hold 95% intervals. Effort is sweeps in "
    "a read, or calls in a decomposition. 'residuals' marks a sampler that used the problem's structure; "
    "rows marked 'BQM' solved the same model, up to a tuned penalty."
)

# A file of format 1 does not record which whole model a sampler was given.
_MODELS = dict.fromkeys(["pair-exchange", "tabu", "algorithm-1"], "residuals") | {
    "textbook": "make_quadratic",
    "hybrid-cqm": "CQM",
}


def table(report: Report) -> tuple[list[str], list[list[str]]]:
    """The headings, and a row of cells for each scored line: by order, and then fastest first."""
    headings = ["order", "formulation", "model", "sampler", "effort", "successes", "rate", "TTS99"]
    if report.baseline:
        headings.append(f"speed-up over {report.baseline}")
    machines = _machines(report)
    rows = []
    for line in sorted(report.scored, key=_sort_key):
        setting = line.setting
        cells = [
            str(setting.order),
            setting.formulation,
            _model(line),
            setting.sampler,
            f"{setting.effort:,}",
            f"{line.successes:,}/{line.attempts:,}",
            _interval(line.rate, _percentage),
            _interval(line.tts99, duration),
        ]
        if report.baseline:
            cells.append(_interval(line.speedup, _three_digits))
        rows.append([*cells, "; ".join(_notes(line, machines))])
    return [*headings, "notes"], rows


def footnotes(report: Report) -> list[str]:
    """The paragraphs that go with `table`: how to read it, the growth rates and the machines."""
    notes = [EXPLANATION]
    growth = [
        f"{label(report, series)} ×{_three_digits(rate)}" for series, rate in report.growth.items() if rate
    ]
    if growth:
        notes.append(f"Growth of TTS99 per 4 orders: {'; '.join(growth)}.")
    notes += [f"Machine {number}: {name}" for number, name in enumerate(_machines(report), start=1) if name]
    return notes


def label(report: Report, series: Series) -> str:
    """A curve's name in a legend: its sampler, and whatever else is not the default."""
    sampler, formulation, decompose, machine = series
    machines = _machines(report)
    parts = [sampler]
    if formulation != "spin-vectors":
        parts.append(formulation)
    if decompose != "none":
        parts.append(decompose)
    if len(machines) > 1:
        parts.append(f"machine {machines.index(machine) + 1}")
    return ", ".join(parts)


def duration(seconds: float) -> str:
    """A time to three digits, in the unit that suits it.

    >>> duration(0.00001234), duration(1234.5)
    ('12.3 µs', '1,230 s')
    """
    if seconds >= 1:
        return f"{_three_digits(seconds)} s"
    if seconds >= 1e-3:
        return f"{_three_digits(seconds * 1e3)} ms"
    return f"{_three_digits(seconds * 1e6)} µs"


def _machines(report: Report) -> list[str]:
    return list(dict.fromkeys(line.machine for line in report.lines))


def _notes(line: Line, machines: list[str]) -> Iterator[str]:
    if line.setting.parameters:
        yield line.setting.parameters
    if line.error:
        yield f"failed: {line.error}"
    elif line.setting.phase == TUNING:
        yield "not scored"
    if line.is_at_edge:
        yield "greatest effort tried"
    if line.billed_seconds:
        yield f"{duration(line.billed_seconds)} billed"
    if line.setting.sampler == SIMULATED_QPU:
        yield "a classical simulation, which does not predict hardware"
    if len(machines) > 1:
        yield f"machine {machines.index(line.machine) + 1}"


def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= value < 1e9 else f"{value:.3g}"


def _percentage(value: float) -> str:
    return f"{100 * value:.3g}%"


def _interval(interval: Interval, as_text: Callable[[float], str]) -> str:
    value, low, high = interval
    if math.isnan(value):
        return "-"
    if math.isinf(value):
        return f"> {as_text(low)}"
    if value == 0:
        return f"< {as_text(high)}" if math.isfinite(high) else "-"
    return as_text(value) if low == high else f"{as_text(value)} [{as_text(low)}, {as_text(high)}]"


def _model(line: Line) -> str:
    if line.setting.decompose != "none":
        return line.setting.decompose
    return _MODELS.get(line.setting.sampler, "BQM")


def _sort_key(line: Line) -> tuple[int, str, str, float]:
    return (
        line.setting.order,
        line.setting.formulation,
        line.setting.decompose,
        line.tts99.value if line.attempts else math.inf,
    )
