"""Decomposition by local QUBOs: the sampler proposes flips, and the loop moves to the best new state."""

from collections.abc import Iterator

import numpy as np

from hadqubo.model.problem import Problem
from hadqubo.model.small_qubos import local_model
from hadqubo.search.engine import Session
from hadqubo.search.methods.steps import Step, judge
from hadqubo.search.sampling.dialects import Hints

_READS = 200
_SWEEPS = 10
_BETA_RANGE = (2, 8)  # in units of one over the energy of a typical flip
_CONTROL_FLIPS = 2  # in an average read of the random control
_PATIENCE = 400  # calls without a new lowest energy before the walk starts again
CALL_EFFORT = 2000


def walk(problem: Problem, session: Session, cap: int) -> Iterator[Step]:
    """Every state that is scored or claimed is one that the sampler returned."""
    system = problem.system
    rng = np.random.default_rng(session.next_seed())
    while True:
        spins = rng.choice(np.array([-1, 1], np.int8), system.num_spins)
        visited = {spins.tobytes()}
        lowest = np.inf
        patience = _PATIENCE
        while patience > 0 and lowest:
            bqm, chosen, flip_energy = local_model(system, spins, cap, rng)
            betas = (_BETA_RANGE[0] / flip_energy, _BETA_RANGE[1] / flip_energy)
            density = _CONTROL_FLIPS / max(len(chosen), 2 * _CONTROL_FLIPS)
            flips = session.sample(bqm, Hints(_READS, _SWEEPS, betas, density))
            states = np.tile(spins, (len(flips), 1))
            states[:, chosen] *= -flips
            energies = system.energies(states)
            yield judge(problem, states, CALL_EFFORT, energies)
            best = next(
                (k for k in np.argsort(energies, kind="stable") if states[k].tobytes() not in visited), None
            )
            if best is None:  # the sampler sees no way on from here
                patience -= _PATIENCE // 4
                continue
            spins = states[best]
            patience = _PATIENCE if energies[best] < lowest else patience - 1
            lowest = min(lowest, energies[best])
            visited.add(spins.tobytes())
