"""The canonical form of a Hadamard matrix whose rows are already in a canonical order. It needs no graph."""

import hashlib
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.matrix.profiles import mixed


class OrderedForm(NamedTuple):
    """Two matrices share a `key` exactly if negating rows, and permuting and negating columns, joins them.

    `automorphisms` counts those operations that keep the matrix.
    """

    key: str
    automorphisms: int


def ordered_form(matrix: Integers) -> OrderedForm:
    """Make the first row and one column all +1, sort the columns as bit strings, and take the least outcome.

    >>> ordered_form(np.array([[1, 1], [1, -1]])).automorphisms
    4
    """
    packed = np.packbits(np.ascontiguousarray((matrix != matrix[0]).T), axis=1)
    # A hash of the first 64 rows leaves few columns to try, most often one.
    heads = np.zeros((len(matrix), 8), np.uint8)
    heads[:, : packed.shape[1]] = packed[:, :8]
    words = heads.view(np.uint64)
    hashes = mixed(words ^ words.T).sum(axis=1)
    strings = f"S{packed.shape[1]}"
    forms = [
        np.sort((packed ^ chosen).view(strings), axis=0).tobytes()
        for chosen in packed[hashes == hashes.min()]
    ]
    least = min(forms)
    return OrderedForm(
        hashlib.sha256(least).hexdigest(), 2 * forms.count(least)
    )  # each may also negate everything
