"""Problems with one "exactly k" constraint, on graphs."""

import math
from pathlib import Path

import dimod
import networkx as nx


def read_graph(path):
    """Line 1 has the counts of vertices and edges. Each further line lists one vertex's neighbours, from 1."""
    header, *lines = Path(path).read_text().split("\n")
    graph = nx.empty_graph(int(header.split()[0]))
    graph.add_edges_from(
        (vertex, int(other) - 1) for vertex, line in enumerate(lines) for other in line.split()
    )
    return graph


def geometric(size, degree, seed):
    """Random points of the unit square, joined when near: the graphs U of Johnson et al., Oper. Res. 37 (1989)."""
    return nx.random_geometric_graph(size, math.sqrt(degree / size / math.pi), seed=seed)


def bisection(graph):
    """The BQM whose energy is the cut, and its group."""
    bqm = dimod.BQM(len(graph), "SPIN")
    bqm.add_quadratic_from((u, v, -0.5) for u, v in nx.convert_node_labels_to_integers(graph).edges)
    bqm.offset = graph.number_of_edges() / 2
    return bqm, [(range(len(graph)), len(graph) // 2)]


def densest(graph, size):
    """The BQM whose energy is minus the edges among the chosen vertices, and its group."""
    bqm = dimod.BQM(len(graph), "BINARY")
    bqm.add_quadratic_from((u, v, -1) for u, v in nx.convert_node_labels_to_integers(graph).edges)
    return bqm, [(range(len(graph)), size)]
