"""Arrays of four circulant blocks. They only move and negate entries, so they suit numbers and symbols."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.matrix.developed import group_developed

_WILLIAMSON = """
     A  B  C  D
    -B  A -D  C
    -C  D  A -B
    -D -C  B  A
"""

_BAUMERT_HALL = """
     A  A  A  B -B  C -C -D  B  C -D -D
     A -A  B -A -B -D  D -C -B -D -C -C
     A -B -A  A -D  D -B  B -C -D  C -C
     B  A -A -A  D  D  D  C  C -B -B -C
     B -D  D  D  A  A  A  C -C  B -C  B
     B  C -D  D  A -A  C -A -D  C  B -B
     D -C  B -B  A -C -A  A  B  C  D -D
    -C -D -C -D  C  A -A -A -D  B -B -B
     D -C -B -B -B  C  C -D  A  A  A  D
    -D -B  C  C  C  B  B -D  A -A  D -A
     C -B -C  C  D -B -D -B  A -D -A  A
    -C -D -D  C -C -B  B  B  D  A -A -A
"""

_GOETHALS_SEIDEL = """
      A    BR    CR    DR
    -BR     A   D'R  -C'R
    -CR  -D'R     A   B'R
    -DR   C'R  -B'R     A
"""

_PROPUS = """
     -A    BR    BR    DR
     BR   D'R     A  -B'R
     BR     A  -D'R   B'R
     DR  -B'R   B'R     A
"""


def circulant(first_row: Integers) -> Integers:
    """Each row is the one above, rotated right.

    >>> circulant(np.array([1, 2, 3])).tolist()
    [[1, 2, 3], [3, 1, 2], [2, 3, 1]]
    """
    positions = np.arange(len(first_row))
    return first_row.take(positions - positions[:, None])


def williamson_array(first_rows: Sequence[Integers]) -> Integers:
    """Order 4n, from the first rows of four symmetric circulants of order n."""
    return _fill(_WILLIAMSON, _circulants(first_rows))


def williamson_of_blocks(blocks: Iterable[Integers]) -> Integers:
    """The same array, from four blocks that need not be circulant."""
    return _fill(_WILLIAMSON, dict(zip("ABCD", blocks, strict=True)))


def baumert_hall_array(first_rows: Sequence[Integers]) -> Integers:
    """Order 12n, from the same four blocks as `williamson_array`."""
    return _fill(_BAUMERT_HALL, _circulants(first_rows))


def goethals_seidel_array(first_rows: Sequence[Integers], reflection: Integers | None = None) -> Integers:
    """Order 4n, from any four functions on an abelian group of order n, such as the first rows of circulants.

    In the array, ' transposes and R permutes the columns by the `reflection`, which by default reverses them.
    """
    return goethals_seidel_of_blocks([group_developed(row) for row in first_rows], reflection)


def goethals_seidel_of_blocks(
    blocks: Sequence[Integers], reflection: Integers | None = None, transposes: Sequence[Integers] = ()
) -> Integers:
    """The same array, from the four blocks. If `transposes` are given, they stand in for the true ones."""
    return _fill(_GOETHALS_SEIDEL, _with_reflections(blocks, reflection, transposes))


def propus_array(first_rows: Sequence[Integers]) -> Integers:
    """A symmetric matrix of order 4n, from the first rows of circulants A, B and D, of which A is symmetric.

    It is Hadamard if AA' + 2BB' + DD' = 4nI (Seberry and Balonin, Australas. J. Combin. 69, 2017).
    """
    a, b, d = map(group_developed, first_rows)
    return _fill(_PROPUS, _with_reflections([a, b, b, d]))


def with_border_of_4(core: Integers, labels: Integers, sums: Integers) -> Integers:
    """Add four rows and columns in front of a core whose rows and columns each have a label from 0 to 3.

    Args:
        core: Two of its rows have the inner product -4 if their labels are equal, and otherwise 0.
        labels: Each of them equally often.
        sums: For each label of a row, its sum over the columns of each label: twice a signed permutation.
    """
    sylvester = np.kron([[1, 1], [1, -1]], [[1, 1], [1, -1]])
    regular = 1 - 2 * np.eye(4, dtype=np.int_)
    parts = (-regular @ sylvester // 2, regular[:, labels], (sums @ sylvester // 2)[labels])
    corner, top, left = (part.astype(core.dtype) for part in parts)
    return np.block([[corner, top], [left, core]])


def circulant_array(rows: Integers, *, bordered: bool) -> Integers:
    """The usual array of one, two or four circulants, with as many more rows and columns if it is `bordered`.

    It is Hadamard if the periodic autocorrelations sum to 0, or with a border to minus the number of rows.
    """
    count, length = rows.shape
    sums = rows.sum(axis=1, keepdims=True)
    if count == 4:
        core = goethals_seidel_array(list(rows))
        corner = goethals_seidel_array(list(sums))
    else:
        rows = np.where(bordered & (sums < 0), -rows, rows)
        a, b = circulant(rows[0]), circulant(rows[-1])
        core = np.block([[a, b], [b.T, -a.T]]) if count == 2 else a
        corner = np.array([[1, 1], [1, -1]])[:count, :count]
    if not bordered:
        return core
    labels = np.repeat(np.arange(count), length)
    if not corner.all():
        return with_border_of_4(core, labels, corner)
    return np.block([[-corner, corner[:, labels]], [corner[labels], core]]).astype(core.dtype)


def _circulants(first_rows: Sequence[Integers]) -> dict[str, Integers]:
    return {name: group_developed(row) for name, row in zip("ABCD", first_rows, strict=True)}


def _with_reflections(
    blocks: Sequence[Integers], reflection: Integers | None = None, transposes: Sequence[Integers] = ()
) -> dict[str, Integers]:
    columns = slice(None, None, -1) if reflection is None else reflection
    transposes = transposes or [block.T for block in blocks]
    named = {"A": blocks[0]}
    for name, block, transpose in zip("BCD", blocks[1:], transposes[1:], strict=True):
        named[f"{name}R"] = block[:, columns]
        named[f"{name}'R"] = transpose[:, columns]
    return named


def _fill(pattern: str, blocks: Mapping[str, Integers]) -> Integers:
    signed = {**blocks, **{f"-{name}": -block for name, block in blocks.items()}}
    return np.block([[signed[name] for name in line.split()] for line in pattern.strip().splitlines()])
