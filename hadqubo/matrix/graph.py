"""The orthogonality graph of seminormalised Hadamard (SH) vectors, whose largest cliques give the matrices."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import TooLargeError
from hadqubo.matrix.orders import check_order
from hadqubo.matrix.spin_vectors import sh_vectors

MAX_GRAPH_ORDER = 12  # order 16 has 12,870 vertices and 31 million edges


def orthogonality_graph(order: int) -> nx.Graph:
    """A graph with each SH vector, as a tuple, for a vertex, and edges between orthogonal ones.

    >>> print(orthogonality_graph(4))
    Graph with 6 nodes and 12 edges
    """
    if check_order(order) > MAX_GRAPH_ORDER:
        raise TooLargeError(f"the orthogonality graph is limited to order {MAX_GRAPH_ORDER}, not {order}")
    vectors = list(sh_vectors(order))
    rows = np.reshape(vectors, (-1, order))
    graph = nx.Graph(order=order)
    graph.add_nodes_from(vectors)
    graph.add_edges_from((vectors[i], vectors[j]) for i, j in np.argwhere(np.triu(rows @ rows.T == 0)))
    return graph


def clique_matrices(graph: nx.Graph) -> Iterator[Matrix]:
    """The seminormalised Hadamard matrix of each clique of m - 1 vertices, lazily."""
    order = graph.graph["order"]
    for clique in nx.find_cliques(graph) if order > 1 else [[]]:
        if len(clique) == order - 1:
            yield np.array([(1,) * order, *sorted(clique, reverse=True)], dtype=np.int_).T
