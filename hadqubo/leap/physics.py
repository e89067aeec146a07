"""A classical caricature of a QPU's anneal. It has a chip's limits and noise, and does not predict hardware."""

import base64
import math
from typing import Any

import numpy as np
from dwave.samplers import SimulatedAnnealingSampler
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Spins
from hadqubo.leap.physical import PhysicalProblem

CONTROL_ERROR = 0.02
"""The standard deviation of the error on each field and coupler, which is drawn once for a job."""

BETA_RANGE = (0.2, 6.0)
"""The first and last inverse temperature, for a problem that fills the chip's ranges."""

_USUAL_MICROSECONDS = 20.0
_USUAL_SWEEPS = 100  # at that annealing time; they grow as its square root


def anneal(
    solver: Any, problem: PhysicalProblem, reads: int, annealing_time: float | None, seed: int
) -> dict[str, Any]:
    """Scale a problem to a chip's ranges, add control error, and anneal the physical qubits briefly.

    Args:
        solver: A structured solver of the cloud client, which gives the ranges and the timing model.
        problem: On working qubits, in ascending order, and working couplers.
        reads: How many samples.
        annealing_time: In microseconds. None stands for the default.
        seed: Fixes the error and the samples.

    Returns:
        The answer as Leap would encode it.
    """
    rng = np.random.default_rng(seed)
    scaled = problem.scaled_to_fit(solver.properties)
    noisy = scaled._replace(h=rng.normal(scaled.h, CONTROL_ERROR), j=rng.normal(scaled.j, CONTROL_ERROR))
    sweeps = math.ceil(
        _USUAL_SWEEPS * math.sqrt((annealing_time or _USUAL_MICROSECONDS) / _USUAL_MICROSECONDS)
    )
    samples = SimulatedAnnealingSampler().sample(
        noisy.to_bqm(),
        num_reads=reads,
        num_sweeps=sweeps,
        beta_range=BETA_RANGE,
        seed=int(rng.integers(2**31)),
    )
    spins: Spins = samples.record.sample[:, np.argsort(list(samples.variables))]
    return {
        "format": "qp",
        "num_variables": solver.properties["num_qubits"],
        "active_variables": _encoded(problem.qubits, "<i4"),
        "energies": _encoded(problem.to_bqm().energies((spins, problem.qubits.tolist())), "<f8"),
        "num_occurrences": _encoded(np.ones(reads), "<i4"),
        "solutions": _encoded(np.packbits(spins > 0, axis=1), "u1"),
        "timing": {
            "qpu_access_time": solver.estimate_qpu_access_time(len(problem.qubits), reads, annealing_time)
        },
    }


def _encoded(values: ArrayLike, dtype: str) -> str:
    return base64.b64encode(np.asarray(values, dtype).tobytes()).decode()
