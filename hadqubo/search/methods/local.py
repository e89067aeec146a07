"""The method ``local``: the sampler proposes flips, and the loop moves to the best new state."""

from collections.abc import Generator, Iterator

import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.model.problem import Problem
from hadqubo.model.small_qubos import local_model
from hadqubo.model.system import ResidualSystem
from hadqubo.search.methods.estimate import CALL_EFFORT
from hadqubo.search.methods.interface import Method, Task
from hadqubo.search.methods.lockstep import Walk, in_lockstep
from hadqubo.search.methods.steps import Step, judge
from hadqubo.search.sampling.adapter import Query
from hadqubo.search.sampling.dialects import Hints
from hadqubo.search.sampling.seeded import SeededSampler

_READS = 200
_SWEEPS = 10
_BETA_RANGE = (2, 8)  # in units of one over the energy of a typical flip
_CONTROL_FLIPS = 2  # in an average read of the random control
_PATIENCE = 400  # calls without a new lowest energy before the walk starts again


class Local(Method):
    """A walk over all the spins, each step of which is a small QUBO that says which of them to flip."""

    name = "local"
    cap_on_a_chip = 18  # the most promising flips on short chains beat all of them on long ones

    def steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        """Each step is one call. Every state that is scored or claimed is one that the sampler returned."""
        rng = np.random.default_rng(sampler.next_seed())
        return in_lockstep([_walk(task.problem, task.request.cap, rng) for _ in range(task.tiles)], sampler)


def _walk(problem: Problem, cap: int, rng: np.random.Generator) -> Walk:
    system = problem.system
    while True:
        spins = rng.choice(np.array([-1, 1], np.int8), system.num_spins)
        visited = {spins.tobytes()}
        lowest = np.inf
        patience = _PATIENCE
        while patience > 0 and lowest:
            states = yield from _proposals(system, spins, cap, rng)
            energies = system.energies(states)
            yield judge(problem, states, CALL_EFFORT, energies)
            by_energy = np.argsort(energies, kind="stable")
            best = next((read for read in by_energy if states[read].tobytes() not in visited), None)
            if best is None:  # the sampler sees no way on from here
                patience -= _PATIENCE // 4
                continue
            spins = states[best]
            visited.add(spins.tobytes())
            patience = _PATIENCE if energies[best] < lowest else patience - 1
            lowest = min(lowest, energies[best])


def _proposals(
    system: ResidualSystem, spins: Spins, cap: int, rng: np.random.Generator
) -> Generator[Query, Spins, Spins]:
    """The states that the sampler's reads of one local QUBO lead to."""
    bqm, chosen, flip_energy = local_model(system, spins, cap, rng)
    beta_range = (_BETA_RANGE[0] / flip_energy, _BETA_RANGE[1] / flip_energy)
    density = _CONTROL_FLIPS / max(len(chosen), 2 * _CONTROL_FLIPS)
    flips = yield Query(bqm, Hints(_READS, _SWEEPS, beta_range, density))
    states = np.tile(spins, (len(flips), 1))
    states[:, chosen] *= -flips
    return states
