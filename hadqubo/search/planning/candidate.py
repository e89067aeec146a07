"""One way to look for the matrix."""

from dataclasses import dataclass
from functools import cached_property

from hadqubo.model.difficulty import rarity
from hadqubo.search.methods.interface import Estimate, Method, Task

USUAL_RARITY_PER_RESIDUAL = 4
"""Bits, for a problem that has not been built."""

_LEAST_RARITY_PER_RESIDUAL = 1.5
_MOST_WEIGHED = 45  # residuals; building a larger problem just to weigh it would take longer than its turn


@dataclass(frozen=True, eq=False)
class Candidate:
    """A problem, and the method by which the sampler gets it."""

    task: Task
    method: Method

    @cached_property
    def best_case(self) -> Estimate:
        """An optimistic estimate from the size alone, which spares building most problems of a plan."""
        return self.method.estimate(self.task, _LEAST_RARITY_PER_RESIDUAL * self.task.size.independent)

    @cached_property
    def estimate(self) -> Estimate:
        """The estimate from the problem's own coefficients. Its cost is infinite if they rule out a solution."""
        residuals = self.task.size.independent
        if residuals > _MOST_WEIGHED:
            return self.method.estimate(self.task, USUAL_RARITY_PER_RESIDUAL * residuals)
        return self.method.estimate(self.task, rarity(self.task.problem.system))
