"""A matrix, its indicator matrix, and the energies that led to it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hadqubo.common.arrays import Matrix
from hadqubo.matrix.spin_vectors import indicator_matrix
from hadqubo.search.result import Result


def draw_matrix(axes: Axes, matrix: Matrix, title: str) -> None:
    """Draw a matrix on `axes`, with +1 white and -1 black."""
    axes.imshow(matrix, cmap="gray", vmin=-1, vmax=1, interpolation="nearest")
    axes.set(title=title, xlabel="white is +1, black is −1", xticks=[], yticks=[])


def draw_indicator(axes: Axes, matrix: Matrix, title: str) -> None:
    """Draw |HᵀH| on `axes`, with a colour bar. It is black where two columns are orthogonal."""
    image = axes.imshow(np.abs(indicator_matrix(matrix)), cmap="inferno", vmin=0, vmax=len(matrix))
    axes.set(title=title, xlabel="black is orthogonal", xticks=[], yticks=[])
    axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.05, 1)), ticks=MaxNLocator(4, integer=True))


def search_picture(result: Result) -> Figure:
    """The matrix found, its |HᵀH|, and the energies along the search. With nothing found, only the energies."""
    columns = result.matrix if result.vectors is None else result.vectors.T
    figure = Figure((5.5, 4) if columns is None else (12, 4), layout="constrained")
    *panels, trace = figure.subplots(1, 1 if columns is None else 3, squeeze=False)[0]
    outcome = "not found" if columns is None else "found"
    title = f"Order {result.order}, {outcome} by {result.sampler}: {result.method}"
    if result.leap and result.leap.get("simulated"):
        title += "\nA classical simulation, which does not predict hardware"
    figure.suptitle(title, parse_math=False, wrap=True)
    if columns is not None:
        draw_matrix(panels[0], columns, "H")
        draw_indicator(panels[1], columns, "|HᵀH|")
    energies = np.array(result.energy_trace)
    positions = np.arange(1, len(energies) + 1)
    trace.plot(positions, energies, ".-" if len(energies) < 60 else "-", linewidth=0.8, label="as it went")
    trace.step(positions, np.minimum.accumulate(energies), where="post", linewidth=1.5, label="lowest so far")
    trace.set(title="Energy", xlabel="points along the search, in order")
    trace.set_ylabel("columns missing" if result.decompose == "columns" else "sum of squared residuals")
    trace.set_ylim(bottom=-0.02 * energies.max(initial=1))
    trace.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    trace.legend(loc="upper right")
    return figure
