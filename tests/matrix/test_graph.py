from itertools import islice

import pytest

from hadqubo.common.errors import TooLargeError
from hadqubo.matrix.check import is_hadamard
from hadqubo.matrix.graph import clique_matrices, orthogonality_graph
from tests.matrix.paper import V1, V3, V4, V5, V6, VECTORS


def test_the_papers_graph_of_order_4():
    graph = orthogonality_graph(4)
    assert set(graph) == set(VECTORS)
    assert set(graph[V1]) == {V3, V4, V5, V6}
    assert {V1, V3, V4} in [set(map(tuple, matrix.T[1:].tolist())) for matrix in clique_matrices(graph)]


# Order 8 has 30 normalised matrices up to column order, and each of 7 columns may be negated.
@pytest.mark.parametrize(("order", "count"), [(1, 1), (2, 2), (4, 8), (8, 30 * 2**7)])
def test_the_cliques_are_the_seminormalized_matrices(order, count):
    matrices = list(clique_matrices(orthogonality_graph(order)))
    assert len({matrix.tobytes() for matrix in matrices}) == count
    assert all(is_hadamard(matrix) and matrix[:, 0].min() == 1 for matrix in islice(matrices, 0, None, 7))


def test_a_graph_too_large_is_refused():
    with pytest.raises(TooLargeError, match="limited to order 12"):
        orthogonality_graph(16)
