"""Cooper and Wallis: order 4tw, from T-matrices of order t and Williamson-type matrices of order w.

Let E_jk be block (j, k) of Williamson's array, and Y_j = Σ_k T_k⊗E_jk. The four Y_j go into the
Goethals-Seidel array, in which reflecting and transposing act on the factor T_k alone.

Cooper and Wallis, Bulletin of the Australian Mathematical Society 7 (1972).
"""

from collections.abc import Iterator

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.way import Ingredient, Kind, Way
from hadqubo.matrix.blocks import goethals_seidel_of_blocks, williamson_of_blocks


def ways(order: int) -> Iterator[Way]:
    """Applies once for each way to write the order as 4tw with t odd."""
    quarter, rest = divmod(order, 4)
    for t in () if rest else range(1, quarter + 1, 2):
        if not quarter % t:
            w = quarter // t
            needs = (Ingredient(Kind.T_MATRICES, t), Ingredient(Kind.WILLIAMSON, w))
            yield Way(f"Cooper-Wallis, t = {t}, w = {w}", _make, needs)


def _make(t_rows: Integers, williamson_blocks: Integers) -> Integers:
    t = t_rows.shape[1]
    w = williamson_blocks.shape[1]
    array = williamson_of_blocks(williamson_blocks).reshape(4, w, 4, w)
    nonzero_row = np.abs(t_rows).argmax(axis=0)
    signs = t_rows.sum(axis=0, dtype=np.int8)
    first_block_rows = array[:, :, nonzero_row] * signs[:, None]  # Y_j's, each of shape (w, t, w)
    blocks = [_block_circulant(each) for each in first_block_rows]
    transposes = [_block_circulant(each[:, -np.arange(t)]) for each in first_block_rows]
    reflection = np.arange(t * w).reshape(t, w)[::-1].ravel()
    return goethals_seidel_of_blocks(blocks, reflection, transposes)


def _block_circulant(first_block_row: Integers) -> Integers:
    w, t, _ = first_block_row.shape
    rows = first_block_row.reshape(w, t * w)
    return np.vstack([np.roll(rows, shift * w, axis=1) for shift in range(t)])
