"""What a method hands back after each bounded piece of work."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from hadqubo.common.arrays import Floats, Spins
from hadqubo.model.problem import Problem, Solution
from hadqubo.search.methods.estimate import Estimate
from hadqubo.search.result import Stage


class Step(NamedTuple):
    """One piece of work.

    Attributes:
        effort: The work done, in the unit of the method's `Estimate`. It is counted, never timed.
        energy: The lowest true energy among its samples, or None if it had none.
        claims: What it believes to be solutions, not yet checked. They are made one at a time,
            since a search seldom wants more than the first.
        history: The energies on the way, if a kernel recorded them.
        stages: For a method that works in stages, what each has taken so far.
        estimate: A better one than the plan had, if the work has taught it one. Its chance is ignored.
    """

    effort: int
    energy: float | None
    claims: Iterable[Solution] = ()
    history: Collection[float] = ()
    stages: Sequence[Stage] = ()
    estimate: Estimate | None = None


def judge(problem: Problem, states: Spins, effort: int, energies: Floats | None = None) -> Step:
    """Make a step from states of a problem: score them by their true energies, and claim the solutions.

    Args:
        problem: What the states are states of.
        states: A row of spins for each, in the order of ``problem.variables``.
        effort: As for `Step`.
        energies: Those of the states, if the caller has them already.
    """
    energies = problem.system.energies(states) if energies is None else energies
    claims = map(problem.solution_at, states[energies == 0])
    return Step(effort, float(energies.min()) if len(energies) else None, claims)
