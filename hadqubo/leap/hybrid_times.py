"""How long a hybrid job must run, by D-Wave's published figures, for estimates that need no account.

A solver's own properties overrule these. The coefficients are the defaults in dwave-system 1.36.0.
"""

from typing import Any

import dimod
import numpy as np

_BQM_SECONDS = {1024: 3.0, 4096: 10.0, 10_000: 40.0, 30_000: 200.0, 100_000: 600.0}  # by variables
_LEAST_SECONDS = 5.0  # of the CQM solver and of Stride


def documented_least_seconds(model: Any) -> float:
    """The least time limit that Leap takes for a BQM, a CQM or a nonlinear model.

    >>> documented_least_seconds(dimod.BQM(7048, "BINARY"))
    25.0
    """
    if isinstance(model, dimod.BQM):
        return float(np.interp(model.num_variables, list(_BQM_SECONDS), list(_BQM_SECONDS.values())))
    if isinstance(model, dimod.CQM):
        per_variable = 1.57e-4 + 6.44e-9 * len(model.constraints)
        seconds = per_variable * len(model.variables) + 4.65e-6 * model.num_biases()
    else:
        per_node = 8.3068e-5 + 2.1097e-12 * model.state_size()
        seconds = per_node * model.num_nodes() + 2.838e-10 * model.state_size() + 0.012672
    return max(float(seconds), _LEAST_SECONDS)
