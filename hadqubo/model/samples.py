"""From whatever a sampler returned to spins in a known order."""

from collections.abc import Hashable, Sequence
from typing import Any

import dimod
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError


def spins_of(samples: Any, labels: Sequence[Hashable]) -> Spins:
    """Read samples as spins, in a known order.

    Variables are matched by name, and bits and spins are told apart by their values, so neither the
    order nor a declared vartype is trusted.

    Args:
        samples: Anything that `dimod.as_samples` takes.
        labels: The variables wanted. Any others are ignored.

    Returns:
        A row of +1s and -1s per sample, with a column per label.

    Raises:
        InputError: If these are not samples, lack a label, or hold anything but bits or spins.

    >>> spins_of([{"b": 0, "a": 1}], ["a", "b"]).tolist()
    [[1, -1]]
    """
    try:
        values, variables = dimod.as_samples(samples)
    except (TypeError, ValueError) as error:
        raise InputError(f"not a sample, which maps each variable to its value ({error})") from None
    if not len(values):
        return np.empty((0, len(labels)), np.int8)
    if list(variables) != list(labels):
        position = {variable: index for index, variable in enumerate(variables)}
        if missing := [label for label in labels if label not in position]:
            raise InputError(
                f"the sample lacks {len(missing):,} of the model's variables, such as {missing[0]!r}"
            )
        values = values[:, [position[label] for label in labels]]
    ones = values == 1
    is_bits = (ones | (values == 0)).all(axis=1)
    is_spins = (ones | (values == -1)).all(axis=1)
    if not (is_bits | is_spins).all():
        raise InputError("a sample must hold bits (0 and 1) or spins (-1 and +1), and nothing else")
    spins: Spins = 2 * ones.astype(np.int8) - 1
    return spins
