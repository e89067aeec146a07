"""A flag that asks running work to end."""

import numpy as np

SEARCH_THREAD = "hadqubo-search"
"""The name of a thread that may be left running, if its sampler never looks at the flag."""


class Stop:
    """Like `threading.Event`, but compiled kernels can read it through `flag` without the GIL."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.uint8)

    def set(self) -> None:
        self.flag[0] = 1

    def is_set(self) -> bool:
        return bool(self.flag[0])
