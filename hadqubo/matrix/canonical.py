"""Canonical forms, from McKay's graph of a matrix and igraph's BLISS.

Run as a module, this answers one line of JSON for each matrix on standard input.
"""

import hashlib
import json
import signal
import sys
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Integers

_LARGEST_PROFILED_ORDER = 512
_BLOCK = 384  # pairs; a block of their inner products stays in the cache


class CanonicalForm(NamedTuple):
    """Equivalent matrices, and only those, share a `key`."""

    key: str
    automorphisms: int


def canonical_form(matrix: Integers, *, count: bool = True) -> CanonicalForm:
    """The canonical form of a Hadamard matrix under permuting and negating rows and columns.

    McKay's graph has a vertex for each row, each column and their negatives, and an edge where they meet in +1.
    Two matrices are equivalent exactly when their graphs are isomorphic with rows kept apart from columns.

    Args:
        matrix: A Hadamard matrix, which is not checked.
        count: Count the automorphisms, which takes a second pass. Otherwise they are given as 0.
    """
    import igraph

    order = len(matrix)
    doubled = np.block([[matrix, -matrix], [-matrix, matrix]]) > 0
    rows, columns = np.nonzero(doubled)
    graph = igraph.Graph(4 * order, list(zip(rows.tolist(), (columns + 2 * order).tolist(), strict=True)))
    row_colours = np.tile(_colours(matrix), 2)
    column_colours = order + np.tile(_colours(matrix.T), 2)
    colours = np.concatenate((row_colours, column_colours)).tolist()
    # Which way round the permutation goes differs between igraph's releases, so igraph applies it.
    graph.vs["number"] = range(4 * order)
    relabelled = graph.permute_vertices(graph.canonical_permutation(sh="fsm", color=colours))
    vertices = np.array(relabelled.vs["number"])
    is_row = vertices < 2 * order
    canonical = doubled[np.ix_(vertices[is_row], vertices[~is_row] - 2 * order)]
    key = f"{order}:{hashlib.sha256(np.packbits(canonical).tobytes()).hexdigest()}"
    return CanonicalForm(key, int(graph.count_automorphisms(sh="fsm", color=colours)) if count else 0)


def _colours(matrix: Integers) -> Integers:
    """A class for each row that equivalence preserves. Without it all rows look alike, and BLISS must guess.

    Two rows are described by the sum, over all pairs of rows, of the size of the inner product of the four.
    Those are multiples of 4 and sum to less than 2²⁶, so single precision is exact.
    """
    order = len(matrix)
    rows = matrix.astype(np.float32)
    if order > _LARGEST_PROFILED_ORDER:
        return np.zeros(order, np.int64)
    left, right = np.triu_indices(order, 1)
    pairs = rows[left] * rows[right]
    sums = np.zeros(len(left), np.float32)
    for start in range(0, len(pairs), _BLOCK):
        for other in range(start, len(pairs), _BLOCK):
            sizes = pairs[start : start + _BLOCK] @ pairs[other : other + _BLOCK].T
            np.abs(sizes, out=sizes)
            sums[start : start + _BLOCK] += np.einsum("ij->i", sizes)
            if other > start:
                sums[other : other + _BLOCK] += np.einsum("ij->j", sizes)
    profile = np.zeros((order, order), np.float32)
    profile[left, right] = sums
    profile[right, left] = sums
    return np.unique(np.sort(profile), axis=0, return_inverse=True)[1].ravel()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    while header := sys.stdin.buffer.readline():
        order, count, seconds = json.loads(header)
        if hasattr(signal, "alarm"):  # so that this cannot outlive a parent that was killed
            signal.alarm(seconds)
        matrix = np.frombuffer(sys.stdin.buffer.read(order * order), np.int8).reshape(order, order)
        key, automorphisms = canonical_form(matrix, count=count)
        print(json.dumps([key, hex(automorphisms)]), flush=True)


if __name__ == "__main__":
    _serve()
