"""One way to look for the matrix."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hadqubo.model.difficulty import rarity
from hadqubo.search.methods.estimate import Estimate
from hadqubo.search.methods.interface import Method, Task

_LEAST_RARITY_PER_RESIDUAL = 1.5
_USUAL_RARITY_PER_RESIDUAL = 4
_MOST_WEIGHED = 45  # residuals; building a larger problem just to weigh it would take longer than its turn


@dataclass(frozen=True, eq=False)
class Candidate:
    """A problem, and the methods that apply to it. It gets the one whose estimate is the least."""

    task: Task
    methods: Sequence[Method]

    @cached_property
    def best_case(self) -> Estimate:
        """An optimistic estimate from the size alone, which spares building most problems of a plan."""
        least = _LEAST_RARITY_PER_RESIDUAL * self.task.size.independent
        return self._cheapest(least).estimate(self.task, least)

    @cached_property
    def method(self) -> Method:
        """The cheapest. With no structure, the ranking does not depend on the rarity."""
        if len(self.methods) == 1 or self.task.statement.is_unstructured:
            return self._cheapest(0)
        return self._cheapest(self._rarity)

    @cached_property
    def estimate(self) -> Estimate:
        """The estimate from the problem's own coefficients. Its cost is infinite if they rule out a solution."""
        return self.method.estimate(self.task, self._rarity)

    @cached_property
    def _rarity(self) -> float:
        residuals = self.task.size.independent
        if residuals > _MOST_WEIGHED:
            return _USUAL_RARITY_PER_RESIDUAL * residuals
        return rarity(self.task.problem.system)

    def _cheapest(self, rarity: float) -> Method:
        return min(self.methods, key=lambda method: method.estimate(self.task, rarity).log_seconds)
