"""Systems with weights of a test's own choosing."""

from dataclasses import replace

import numpy as np

from hadqubo import formulate
from hadqubo.model.forms import collect
from hadqubo.model.symbols import ONE


def linear_forms(table):
    """A form per row of `table`: its constant, and then the weight of each spin."""
    weights = np.array(table)
    row, column = np.nonzero(weights)
    return collect(len(weights), row, np.full_like(row, ONE), column + ONE, weights[row, column])


def problem_of(system):
    """A problem that can be sampled, though not decoded."""
    return replace(formulate(4, "spin-vectors"), system=system, entrywise=False)
