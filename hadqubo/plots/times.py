"""Times to solution with their intervals."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

_MARKERS = "osDPX*"
_PANEL_INCHES = (5.4, 3.6)
_LONGEST_LABEL = 60


class TimeEstimate(NamedTuple):
    """A time to solution at `x`, with its interval, in seconds. If `value` is infinite, only `low` is known."""

    x: float
    value: float
    low: float
    high: float


class Curve(NamedTuple):
    """Times under one label. Curves of equal `style` have the same colour and marker in any chart."""

    label: str
    style: int
    points: Sequence[TimeEstimate]


class Panel(NamedTuple):
    """Curves that may be compared.

    Attributes:
        ticks: The only values of x to mark, with their labels. With none, x is on a logarithmic scale.
        is_joined: Whether x is a quantity. If not, the points at each tick stand side by side, with no lines.
    """

    title: str
    x_label: str
    curves: Sequence[Curve]
    ticks: Mapping[int, str] | None = None
    is_joined: bool = True


def time_chart(panels: Sequence[Panel], *, shares_times: bool = False) -> Figure:
    """Plot times to solution, with bars for their intervals and a triangle for a mere lower bound.

    Args:
        panels: They are laid out two to a row.
        shares_times: Give all the panels one scale of time.
    """
    columns = 2 if len(panels) > 1 else 1
    rows = max(math.ceil(len(panels) / columns), 1)
    width, height = _PANEL_INCHES if columns > 1 else (7.5, 4)
    figure = Figure((width * columns, height * rows + 0.3), layout="constrained")
    for number, panel in enumerate(panels, start=1):
        shared = figure.axes[0] if shares_times and figure.axes else None
        _draw(figure.add_subplot(rows, columns, number, sharey=shared), panel)
    if any(math.isinf(point.value) for panel in panels for curve in panel.curves for point in curve.points):
        figure.supxlabel("△ is a lower bound: no attempt succeeded.", fontsize="small")
    return figure


def _draw(axes: Axes, panel: Panel) -> None:
    handles = []
    for number, curve in enumerate(panel.curves):
        shift = 0 if panel.is_joined else 0.4 * ((number + 0.5) / len(panel.curves) - 0.5)
        handles.append(_draw_curve(axes, curve, shift, "-" if panel.is_joined else ""))
    if any(point.low > 0 for curve in panel.curves for point in curve.points):
        axes.set(yscale="log", xscale="linear" if panel.ticks else "log")
    if panel.ticks:
        labels = [label[:_LONGEST_LABEL] for label in panel.ticks.values()]
        is_crowded = sum(map(len, labels)) > 45
        slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if is_crowded else {}
        axes.set_xticks(list(panel.ticks), labels, parse_math=False, **slant)
        margin = 1 if panel.is_joined else 0.5
        axes.set_xlim(min(panel.ticks) - margin, max(panel.ticks) + margin)
    axes.set_xlabel(panel.x_label, parse_math=False)
    axes.set_title(panel.title[:_LONGEST_LABEL], parse_math=False, fontsize="medium")
    axes.set_ylabel("TTS99 in seconds")
    axes.grid(alpha=0.25)
    legend = axes.legend(
        handles,
        ["-"] * len(handles),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize="small",
    )
    for text, curve in zip(legend.get_texts(), panel.curves, strict=True):
        # Set afterwards, since a legend hides labels that start with _.
        text.set(text=textwrap.fill(curve.label[:_LONGEST_LABEL], 18), parse_math=False)


def _draw_curve(axes: Axes, curve: Curve, shift: float, line: str) -> Line2D:
    colour = colormaps["tab10"](curve.style % 10)
    marker = _MARKERS[curve.style // 10 % len(_MARKERS)]
    solved = [point for point in curve.points if 0 < point.value < math.inf]
    bounds = [point for point in curve.points if math.isinf(point.value) and point.low > 0]
    places = [point.x + shift for point in solved]
    axes.vlines(places, [point.low for point in solved], [point.high for point in solved], color=colour)
    axes.plot([p.x + shift for p in bounds], [p.low for p in bounds], "^", color=colour, fillstyle="none")
    times = [point.value for point in solved]
    return axes.plot(places, times, color=colour, marker=marker, markersize=5, linestyle=line)[0]
