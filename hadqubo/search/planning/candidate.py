"""One way to look for the matrix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from hadqubo.search.methods.estimate import CALL_EFFORT, FAIR_CHANCE, Estimate
from hadqubo.search.methods.interface import Method, Task
from hadqubo.search.methods.steps import Step
from hadqubo.search.sampling.seeded import SeededSampler

_LEAST_RARITY_PER_RESIDUAL = 1.5
_AMPLE_SURPLUS = 20  # log₂ of the solutions to expect
_AMPLE_SHARE = 1 / 4  # of the spins, in a space too small for that
_FEWEST_FOR_A_FORMULA = (
    140  # with fewer spins the orbits are large, and a rarity from counts alone says little
)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A problem, and the methods that apply to it. It gets the one whose estimate is the least."""

    task: Task
    methods: Sequence[Method]

    @cached_property
    def best_case(self) -> Estimate:
        """An optimistic estimate from the size alone, which spares building most problems of a plan."""
        size = self.task.size
        least = size.rarity or _LEAST_RARITY_PER_RESIDUAL * size.independent
        return self._estimate(self._cheapest(least), least)

    @cached_property
    def method(self) -> Method:
        """The cheapest. With no structure, the ranking does not depend on the rarity."""
        if len(self.methods) == 1 or self.task.statement.is_unstructured:
            return self._cheapest(0)
        return self._cheapest(self.task.statement.rarity)

    @cached_property
    def estimate(self) -> Estimate:
        """The estimate from the problem's own coefficients. Its cost is infinite if they rule out a solution."""
        return self._estimate(self.method, self.task.statement.rarity)

    @property
    def is_likely(self) -> bool:
        """Whether it should hold solutions. Whether a small space does is a matter of number theory."""
        spins = self.task.size.spins
        if self.task.size.rarity is not None and spins < _FEWEST_FOR_A_FORMULA:
            return False
        return spins - self.task.statement.rarity >= min(_AMPLE_SURPLUS, _AMPLE_SHARE * spins)

    @property
    def has_a_fair_chance(self) -> bool:
        """Whether it may well hold solutions. A rarity by formula is too rough to tell."""
        return self.task.size.rarity is None and self.estimate.chance >= FAIR_CHANCE

    def steps(self, sampler: SeededSampler) -> Iterator[Step]:
        """Its method's. On tiles the calls are all that is paid for, so they alone count as effort."""
        steps = self.method.steps(self.task, sampler)
        return steps if self.task.tiles == 1 else _counted_in_calls(steps, sampler)

    def _cheapest(self, rarity: float) -> Method:
        return min(self.methods, key=lambda method: self._estimate(method, rarity).log_seconds)

    def _estimate(self, method: Method, rarity: float) -> Estimate:
        estimate = method.estimate(self.task, rarity)
        return estimate if self.task.tiles == 1 else estimate.on_tiles(self.task.tiles)


def _counted_in_calls(steps: Iterator[Step], sampler: SeededSampler) -> Iterator[Step]:
    calls_before = sampler.calls
    for step in steps:
        yield step._replace(effort=CALL_EFFORT * (sampler.calls - calls_before), estimate=None)
        calls_before = sampler.calls
