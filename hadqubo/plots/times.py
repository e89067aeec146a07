"""Times to solution with their intervals."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

_MARKERS = "osDPX*"


class TimeEstimate(NamedTuple):
    """A time to solution at `x`, with its interval, in seconds. If `value` is infinite, only `low` is known."""

    x: float
    value: float
    low: float
    high: float


def time_chart(
    curves: Mapping[str, Sequence[TimeEstimate]],
    x_label: str,
    styles: Sequence[int],
    *,
    title: str = "",
    logarithmic: bool = False,
) -> Figure:
    """Plot times to solution, with bars for their intervals and a triangle for a mere lower bound.

    Args:
        curves: The points of each curve, by its label in the legend.
        x_label: What `x` measures.
        styles: A number for each curve. Equal numbers give the same colour and marker in any chart.
        title: The text above the chart.
        logarithmic: Put `x` on a logarithmic scale, as efforts need, in a smaller figure.
    """
    figure = Figure((7.5, 4) if logarithmic else (11, 5), layout="constrained")
    axes = figure.subplots()
    handles = []
    for points, style in zip(curves.values(), styles, strict=True):
        colour = colormaps["tab10"](style % 10)
        marker = _MARKERS[style // 10 % len(_MARKERS)]
        solved = [point for point in points if 0 < point.value < math.inf]
        bounds = [point for point in points if math.isinf(point.value) and point.low > 0]
        axes.plot([p.x for p in solved], [p.value for p in solved], color=colour, marker=marker, markersize=5)
        axes.vlines([p.x for p in solved], [p.low for p in solved], [p.high for p in solved], color=colour)
        axes.plot([p.x for p in bounds], [p.low for p in bounds], "^", color=colour, fillstyle="none")
        handles.append(Line2D([], [], color=colour, marker=marker))
    if any(point.low > 0 for points in curves.values() for point in points):
        axes.set(yscale="log", xscale="log" if logarithmic else "linear")
    if not logarithmic:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 4, 8]))
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_title(title, parse_math=False)
    axes.set_ylabel("TTS99 in seconds")
    axes.grid(alpha=0.25)
    legend = figure.legend(handles, ["-"] * len(handles), loc="outside right upper", frameon=False)
    for text, label in zip(legend.get_texts(), curves, strict=True):
        # Set afterwards, since a legend hides labels that start with _.
        text.set(text=label[:70], parse_math=False)
    return figure
