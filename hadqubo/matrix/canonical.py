"""Canonical forms and automorphisms of a Hadamard matrix whose rows are coloured.

McKay's graph has a vertex for each row, each column and their negatives, and an edge where they meet in +1.
Two matrices are equivalent exactly when their graphs are isomorphic with rows kept apart from columns, which
igraph's BLISS decides.

Run as a module, this answers one line of JSON for each question on standard input.
"""

import hashlib
import json
import signal
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hadqubo.common.arrays import Integers

_SPLITTING = "fsm"  # BLISS branches on the smallest of the cells that are joined to most others


def canonical_form(matrix: Integers, colours: Integers) -> tuple[str, list[int]]:
    """A key that two matrices share exactly if an equivalence keeps the colours, and the rows in its order."""
    import igraph

    order = len(matrix)
    graph, vertex_colours = _graph(matrix, colours)
    permutation = graph.canonical_permutation(sh=_SPLITTING, color=vertex_colours)
    # Which way round the permutation goes differs between igraph's releases, so igraph applies it.
    numbered = igraph.Graph(4 * order, vertex_attrs={"number": range(4 * order)})
    vertices = np.array(numbered.permute_vertices(permutation).vs["number"])
    signed_rows = vertices[vertices < 2 * order]
    signed_columns = vertices[vertices >= 2 * order] - 2 * order
    canonical = _doubled(matrix)[np.ix_(signed_rows, signed_columns)]
    rows = signed_rows % order
    content = colours[rows].tobytes() + np.packbits(canonical).tobytes()
    return hashlib.sha256(content).hexdigest(), rows.tolist()


def count_automorphisms(matrix: Integers, colours: Integers) -> int:
    """How many pairs of signed permutations keep the matrix and the colours."""
    graph, vertex_colours = _graph(matrix, colours)
    return int(graph.count_automorphisms(sh=_SPLITTING, color=vertex_colours))


def row_permutations(matrix: Integers, colours: Integers) -> list[list[int]]:
    """Generators of what those automorphisms do to the rows, signs aside."""
    order = len(matrix)
    graph, vertex_colours = _graph(matrix, colours)
    generators = graph.automorphism_group(sh=_SPLITTING, color=vertex_colours)
    return [[vertex % order for vertex in generator[:order]] for generator in generators]


def _doubled(matrix: Integers) -> NDArray[np.bool_]:
    return np.kron(np.array([[1, -1], [-1, 1]], np.int8), matrix) > 0


def _graph(matrix: Integers, colours: Integers) -> tuple[Any, list[int]]:
    import igraph

    order = len(matrix)
    rows, columns = np.nonzero(_doubled(matrix))
    edges = zip(
        rows.tolist(), (columns + 2 * order).tolist(), strict=True
    )  # igraph reads an array more slowly
    return igraph.Graph(4 * order, edges), 2 * colours.tolist() + [order] * (2 * order)


def _serve() -> None:
    functions: list[Callable[..., object]] = [canonical_form, count_automorphisms, row_permutations]
    by_name = {function.__name__: function for function in functions}
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    while header := sys.stdin.buffer.readline():
        name, colours, seconds = json.loads(header)
        if hasattr(signal, "alarm"):  # so that this cannot outlive a parent that was killed
            signal.alarm(seconds)
        order = len(colours)
        matrix = np.frombuffer(sys.stdin.buffer.read(order * order), np.int8).reshape(order, order)
        print(json.dumps(by_name[name](matrix, np.array(colours))), flush=True)


if __name__ == "__main__":
    _serve()
