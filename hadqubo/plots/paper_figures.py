"""The subjects of the seven figures in Suksmono's paper (arXiv:1606.03815), drawn from our own data."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from hadqubo.common.arrays import Floats, Matrix
from hadqubo.matrix.counts import log10_binary_matrices, log10_quasi_hadamard_matrices
from hadqubo.matrix.graph import clique_matrices, orthogonality_graph
from hadqubo.matrix.writing import sign_rows
from hadqubo.plots.matrices import draw_indicator, draw_matrix

_ACCENT = "tab:red"
_FAINT = "0.65"


def ising_graphs() -> Figure:
    """Random spins on a square lattice, beside random spins on a complete graph."""
    figure, (left, right) = _two_panels()
    lattice = nx.grid_2d_graph(4, 4)
    complete = nx.complete_graph(8)
    rng = np.random.default_rng(0)
    for axes, graph, positions, title in (
        (left, lattice, {node: node for node in lattice}, "(a) Nearest neighbours"),
        (right, complete, nx.circular_layout(complete), "(b) Fully connected"),
    ):
        _draw(axes, graph, positions, {node: rng.choice(["↑", "↓"]) for node in graph}, title, 650)
    return figure


def orthogonality() -> Figure:
    """The orthogonality graph of order 4, with a clique that makes a Hadamard matrix marked."""
    figure = Figure((6, 6), layout="constrained")
    graph = orthogonality_graph(4)
    axes = figure.subplots()
    positions = nx.circular_layout(graph)
    labels = {vector: sign_rows(np.array([vector]))[0].replace("-", "−") for vector in graph}
    _draw(
        axes,
        graph,
        positions,
        labels,
        "Orthogonal SH vectors of order 4.\nThe red clique and a column of ones are Hadamard.",
        3600,
    )
    clique = [tuple(column) for column in next(clique_matrices(graph)).T[1:].tolist()]
    nx.draw_networkx_edges(
        graph, positions, list(combinations(clique, 2)), width=3, edge_color=_ACCENT, ax=axes
    )
    nx.draw_networkx_nodes(graph, positions, clique, 3600, "white", edgecolors=_ACCENT, linewidths=3, ax=axes)
    return figure


def spin_vector_connections() -> Figure:
    """Three spin vectors of order 4, coupled spin by spin, and then with each vector as one node."""
    figure, (left, right) = _two_panels()
    vectors = next(clique_matrices(orthogonality_graph(4))).T[1:]
    triangle = nx.complete_graph(3)
    corners = nx.rescale_layout_dict(nx.circular_layout(triangle))
    spins = nx.Graph([((i, row), (j, row)) for i, j in triangle.edges for row in range(4)])
    positions = {
        (i, row): corners[i] + 0.3 * np.array([np.cos(angle), np.sin(angle)])
        for i in triangle
        for row, angle in enumerate(0.13 + np.arange(4) * np.pi / 2)
    }
    labels = {(i, row): "↑" if vectors[i, row] > 0 else "↓" for i, row in spins}
    _draw(left, spins, positions, labels, "(a) Spins meet row by row", 350)
    for corner in corners.values():
        left.add_patch(Circle(corner, 0.48, fill=False, linestyle="--", color=_ACCENT))
    _draw(
        right, triangle, corners, {i: f"$v_{i + 1}$" for i in triangle}, "(b) Each vector as one node", 2600
    )
    nx.draw_networkx_nodes(triangle, corners, node_size=1900, node_color="none", edgecolors="black", ax=right)
    for axes in (left, right):
        axes.set(xlim=(-1.15, 1.6), ylim=(-1.45, 1.45))
    return figure


def schedule_and_energy(iterations: Floats, thresholds: Floats, energies: Floats) -> Figure:
    """The threshold schedule of one annealing run beside its energy, both against `iterations`."""
    figure, (left, right) = _two_panels()
    left.plot(iterations / 1000, thresholds)
    left.set(title="(a) Schedule (our reconstruction)", xlabel="thousands of iterations", ylabel="$p_T(t)$")
    right.plot(iterations / 1000, energies, linewidth=0.8)
    right.set(
        title="(b) Energy at order 12",
        xlabel="thousands of iterations",
        ylabel="$E / m^2$",
        xlim=left.get_xlim(),
    )
    return figure


def matrix_and_indicator(matrix: Matrix, title: str) -> Figure:
    """A matrix Q beside its indicator matrix |QᵀQ|."""
    figure, (left, right) = _two_panels()
    draw_matrix(left, matrix, f"(a) {title}")
    draw_indicator(right, matrix, "(b) |D| = |QᵀQ|")
    return figure


def search_spaces(iterations: Mapping[str, Mapping[int, float]]) -> Figure:
    """The sizes of the search spaces by order, with `iterations`: for each label, the count at each order.

    The iterations are shown again by themselves, since the spaces dwarf them.
    """
    figure, (left, right) = _two_panels()
    orders = sorted({order for counts in iterations.values() for order in counts})
    left.plot(orders, list(map(log10_binary_matrices, orders)), "k-s", label="$N_B$, all matrices")
    left.plot(
        orders, list(map(log10_quasi_hadamard_matrices, orders)), "k--^", label="$N_{QU}$, quasi-Hadamard"
    )
    for axes, title in ((left, "(a) Search spaces and iterations"), (right, "(b) Iterations alone")):
        for label, counts in iterations.items():
            axes.plot(
                list(counts), np.log10(np.maximum(list(counts.values()), 1)), "-o", markersize=4, label=label
            )
        axes.set(title=title, xlabel="order", ylabel="log₁₀ of the count", xticks=orders)
        axes.legend()
    return figure


def _two_panels() -> tuple[Figure, Any]:
    figure = Figure((10, 4.6), layout="constrained")
    return figure, figure.subplots(1, 2)


def _draw(
    axes: Axes,
    graph: nx.Graph,
    positions: Mapping[Any, Any],
    labels: Mapping[Any, str],
    title: str,
    size: int,
) -> None:
    nx.draw_networkx(
        graph,
        positions,
        ax=axes,
        labels=labels,
        node_size=size,
        node_color="white",
        edgecolors="black",
        edge_color=_FAINT,
    )
    axes.set(title=title, aspect="equal")
    axes.margins(0.1)
    axes.set_axis_off()
