"""Names for the array types that cross module boundaries."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]

Spins: TypeAlias = NDArray[np.int8]
"""Values +1 and -1, one per spin along the last axis."""

Matrix: TypeAlias = NDArray[np.int_]
"""Entries +1 and -1. The default integer type keeps ``H.T @ H`` from overflowing."""
