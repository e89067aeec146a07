"""The textbook route as a method, so that a benchmark drives it like any other."""

from dataclasses import dataclass

import dimod

from hadqubo.bench.textbook import STRENGTH, check_size, textbook_bqm
from hadqubo.search.methods.interface import Task
from hadqubo.search.methods.whole import Whole


@dataclass(frozen=True)
class Textbook(Whole):
    """The whole problem, reduced by `dimod.make_quadratic` at this `strength`."""

    strength: float = STRENGTH

    def check(self, task: Task) -> None:
        """The expanded polynomial must fit in memory too."""
        super().check(task)
        check_size(task.size)

    def model(self, task: Task) -> dimod.BQM:
        """In spins."""
        return textbook_bqm(task.problem.system, self.strength)

    def beta_range(self, task: Task, model: dimod.BQM) -> tuple[float, float]:
        """neal's own default."""
        from dwave.samplers.sa.sampler import default_beta_range

        first, last = default_beta_range(model)
        return first, last
