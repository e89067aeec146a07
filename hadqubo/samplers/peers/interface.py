"""What a solver with a model of its own offers to the search."""

import abc
from collections.abc import Callable
from typing import Any, Literal

from hadqubo.common.arrays import Spins


class NoSolutionError(Exception):
    """A solver has proved that the system has no solution."""


class Peer(abc.ABC):
    """A solver whose model is made once, and then sampled many times.

    Attributes:
        whole_model: What `compile` takes: a `SpinPolynomial`, or the residuals as a `ResidualSystem`.
        sample_compiled: Takes what `compile` gave, and keywords as a dimod sampler does. It returns a row of
            spins for each read that has an answer.
    """

    whole_model: Literal["polynomial", "residuals"]
    sample_compiled: Callable[..., Spins]

    @abc.abstractmethod
    def compile(self, model: Any) -> Any:
        """The model in the solver's own form."""
