"""What a search method hands back after each bounded piece of work."""

from collections.abc import Sequence
from typing import NamedTuple

from hadqubo.common.arrays import Matrix, Spins
from hadqubo.model.problem import Problem


class Claim(NamedTuple):
    """A matrix that a method believes to be a solution. It has not been checked yet."""

    matrix: Matrix


class Step(NamedTuple):
    """The lowest true energy among a piece of work's samples (None if it had none), and its claims."""

    energy: float | None
    claims: Sequence[Claim] = ()


def judge(problem: Problem, states: Spins) -> Step:
    """Score states of a problem by their true energies."""
    energies = [problem.system.energy(state) for state in states]
    solved = [state for state, energy in zip(states, energies, strict=True) if energy == 0]
    return Step(min(energies, default=None), [Claim(problem.matrix_at(state)) for state in solved])
