"""Numbers and classes of rows in words, for the terminal, the page and the figures."""

import json
import math
from collections.abc import Callable

from hadqubo.bench.rows import BQM, MAX_CUT, SYSTEM, TEXTBOOK, Setting
from hadqubo.bench.statistics import Interval
from hadqubo.bench.summary import Contest, Report

GLUE = "\N{NO-BREAK SPACE}"
"""Stands for the spaces inside an interval, so that no line breaks there."""

_WHOLE_MODELS = {
    BQM: "the whole BQM",
    SYSTEM: "the whole system",
    "polynomial": "the polynomial",
    "cqm": "the CQM",
    "nonlinear": "the nonlinear model",
    TEXTBOOK: "the BQM from make_quadratic",
}


def route(contest: Contest) -> str:
    """What the samplers of a class were given, and by which method."""
    if contest.decompose == "none":
        return _WHOLE_MODELS.get(contest.given, contest.given)
    form = {BQM: "as small BQMs", SYSTEM: "in the sampler's own kernel"}.get(contest.given, contest.given)
    return f"{contest.decompose}, {form}"


def machines(report: Report) -> list[str]:
    """In the order in which they are numbered."""
    return list(dict.fromkeys(line.machine for line in report.lines))


def on_machine(report: Report, machine: str) -> str:
    """The end of a title, if there are several machines."""
    every = machines(report)
    return f" (machine {every.index(machine) + 1})" * (len(every) > 1)


def instance_name(report: Report, contest: Contest) -> str:
    """With the checksum, if several models have gone by this name."""
    checksums = {line.setting.checksum for line in report.lines if line.setting.instance == contest.instance}
    return contest.instance + f" (checksum {contest.checksum})" * (len(checksums) > 1)


def sampler_name(setting: Setting) -> str:
    """With a warning, if it only imitates a chip."""
    return f"{setting.sampler} ({setting.device})" if setting.device else setting.sampler


def objective(setting: Setting, energy: float) -> str:
    """An energy as the instance's own field states it."""
    return f"cut{GLUE}{0 - energy:.12g}" if setting.formulation == MAX_CUT else f"energy{GLUE}{energy:.12g}"


def parameters(setting: Setting) -> str:
    """As ``name=value``, if they are the JSON object that a run writes."""
    try:
        values = json.loads(setting.parameters).items()
    except (ValueError, AttributeError, RecursionError):
        return setting.parameters
    return ", ".join(f"{name}={json.dumps(value, separators=(',', ':'))}" for name, value in values)


def duration(seconds: float) -> str:
    """A time to three digits, in the unit that suits it.

    >>> duration(0.00001234), duration(1234.5)
    ('12.3 µs', '1,230 s')
    """
    size, unit = _unit(seconds)
    return f"{_three_digits(seconds / size)} {unit}"


def time_interval(interval: Interval) -> str:
    """A time with its bounds, all in one unit.

    >>> time_interval(Interval(0.002, 0.0009, 0.0031)).replace(GLUE, " ")
    '2 [0.9, 3.1] ms'
    """
    if math.isnan(interval.value):
        return "-"
    size, unit = _unit(interval.value if math.isfinite(interval.value) else interval.low)
    return _interval(interval, lambda seconds: _three_digits(seconds / size)) + GLUE + unit


def ratio_interval(interval: Interval) -> str:
    """A ratio with its bounds."""
    return _interval(interval, _three_digits)


def _unit(seconds: float) -> tuple[float, str]:
    if seconds >= 1:
        return 1, "s"
    return (1e-3, "ms") if seconds >= 1e-3 else (1e-6, "µs")


def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= value < 1e9 else f"{value:.3g}"


def _interval(interval: Interval, as_text: Callable[[float], str]) -> str:
    value, low, high = interval
    if math.isnan(value):
        return "-"
    if math.isinf(value):
        return f">{GLUE}{as_text(low)}"
    if value == 0:
        return f"<{GLUE}{as_text(high)}" if math.isfinite(high) else "-"
    return as_text(value) if low == high else f"{as_text(value)}{GLUE}[{as_text(low)},{GLUE}{as_text(high)}]"
