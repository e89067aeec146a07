"""`hadqubo.complete`."""

from typing import Any

from numpy.typing import ArrayLike

from hadqubo.matrix.partial import as_partial
from hadqubo.search.result import Result
from hadqubo.search.solve import solve


def complete(partial: ArrayLike, *, order: int | None = None, **keywords: Any) -> Result:
    """Search for a Hadamard matrix that keeps every known entry of `partial`.

    A completion that is not found may still exist.

    Args:
        partial: Entries +1 and -1, with 0, NaN, None or a mask for unknown. Columns or rows that it
            lacks are unknown too. It need not be normalised.
        order: By default, the longer side of `partial`.
        **keywords: As for `solve`. A structured `formulation` assumes that the matrix has its layout.

    Raises:
        InputError: The known entries of two columns or rows already rule out orthogonality.

    >>> complete([[1, 1], [-1, 0]], seed=1).matrix.tolist()
    [[1, 1], [-1, 1]]
    """
    known = as_partial(partial, order)
    return solve(len(known), known=known, **keywords)
