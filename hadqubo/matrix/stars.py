"""The *star* of a row: what the pairs that hold this row, the *root*, say about all the others."""

from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.matrix.profiles import Hashes, mixed, pair_profiles

_MOST_ORDERINGS = 32  # about what one call of BLISS costs at order 80


class Star(NamedTuple):
    """Any equivalence that takes one root to another keeps all of this.

    Attributes:
        profiles: Those of the pairs.
        digest: A hash of the colouring, whatever the order of the rows.
        colours: A number for each row. The root alone has 0; but if the pairs tell nothing apart, all have 0.
        orderings: The rows in each order that breaking the ties between colours leads to, the root first.
            Empty if there would be many.
    """

    profiles: frozenset[int]
    digest: int
    colours: Integers
    orderings: list[Integers]


def star_of(matrix: Integers, root: int, sums: Hashes) -> Star:
    """The star of `root`, from its `triple_sums` with each other row in turn."""
    others = np.flatnonzero(np.arange(len(matrix)) != root)
    edges = sums[:, others]
    profiles = pair_profiles(sums)
    hashes = _refined(profiles, edges)
    star = Star(frozenset(profiles.tolist()), int(hashes.sum()), np.zeros(len(matrix), np.int64), [])
    ranks = np.unique(hashes, return_inverse=True)[1]
    if ranks.any():
        star.colours[others] = ranks + 1
        orderings = _orderings(matrix[others], matrix[root], hashes, edges, _MOST_ORDERINGS)
        distinct = {ordering.tobytes(): ordering for ordering in orderings}.values()
        star.orderings.extend(np.concatenate(([root], others[ordering])) for ordering in distinct)
    return star


def blank_star(order: int) -> Star:
    """The star of any row, at an order that has no profiles."""
    return Star(frozenset([0]), 0, np.zeros(order, np.int64), [])


def guess_automorphism(sums: Hashes, some_sums: Hashes) -> Integers:
    """Where an automorphism would take each row, if it takes a root to a given other row. Check it.

    Args:
        sums: The `triple_sums` of the root's whole star.
        some_sums: Those of a few pairs in the other row's star, which is all that a guess costs.
    """
    some_profiles = pair_profiles(some_sums)
    is_same = some_profiles[:, None] == pair_profiles(sums)
    is_clear = is_same.sum(axis=1) == 1
    weights = some_profiles[is_clear] | np.uint64(1)
    images = np.empty(sums.shape[1], np.int64)
    images[np.argsort(weights @ sums[is_same[is_clear].argmax(axis=1)])] = np.argsort(
        weights @ some_sums[is_clear]
    )
    return images


def _refined(hashes: Hashes, edges: Hashes) -> Hashes:
    """Tell rows apart by their edges to each colour, until nothing more splits."""
    count = 1
    while count < (count := len(set(hashes.tolist()))) < len(hashes):
        hashes = mixed(hashes + mixed(edges + hashes).sum(axis=1))
    return hashes


def _orderings(rows: Integers, root: Integers, hashes: Hashes, edges: Hashes, most: int) -> list[Integers]:
    """Single out each row of the smallest tie in turn, and refine. Gives up if that may lead to over `most`."""
    if len(set(hashes.tolist())) == len(hashes):
        return [np.argsort(hashes)]
    values, sizes = np.unique(hashes, return_counts=True)
    is_tie = sizes > 1
    tied = np.flatnonzero(hashes == values[is_tie][sizes[is_tie].argmin()])
    if len(tied) > most:
        return []
    orderings = []
    for row in tied:
        singled = hashes.copy()
        singled[row] = ~singled[row]
        products = (rows * (root * rows[row])).astype(np.float32) @ rows.T.astype(np.float32)
        finer = mixed(edges + np.abs(products).astype(np.uint64))
        if not (found := _orderings(rows, root, _refined(mixed(singled), finer), finer, most // len(tied))):
            return []
        orderings += found
    return orderings
