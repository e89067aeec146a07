"""A simulated chip in the place of Leap, for rehearsing with no account and no network."""

import hashlib
from collections import Counter
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import dimod

from hadqubo.common.checks import one_of
from hadqubo.leap.credentials import Credentials
from hadqubo.leap.physical import PhysicalProblem
from hadqubo.leap.physics import anneal
from hadqubo.leap.service import Service
from hadqubo.leap.typical import typical_solver

# The topology, its shape, and the dead qubits: 2% and 4% of them.
_CHIPS = {"simulated-pegasus": ("pegasus", [16], 113), "simulated-zephyr": ("zephyr", [12, 4], 192)}


class SimulatedChip:
    """Stands where `DWaveSampler` does. A job is done as soon as it is submitted.

    Attributes:
        solver: The chip's description.
        replies: For each job, by its id, what Leap would reply.
    """

    def __init__(self, name: str) -> None:
        self.solver = _described(name)
        self.replies: dict[str, dict[str, Any]] = {}
        self._times_solved = Counter[bytes]()

    def sample(
        self, bqm: dimod.BQM, *, label: str, num_reads: int, annealing_time: float | None = None
    ) -> str:
        """Anneal a problem on the chip's qubits, and give the job's id. The problem fixes the seed."""
        problem = PhysicalProblem.from_bqm(bqm)
        digest = hashlib.sha256(problem.h.tobytes() + problem.j.tobytes()).digest()
        self._times_solved[digest] += 1
        seed = int.from_bytes(digest) + self._times_solved[digest]
        answer = anneal(self.solver, problem, num_reads, annealing_time, seed)
        job_id = f"simulated-{label}"
        self.replies[job_id] = {"status": "COMPLETED", "type": "ising", "answer": answer}
        return job_id


class SimulatedService(Service):
    """The embedding, budget and journal code cannot tell this from a connection to Leap."""

    is_simulated = True

    def __init__(self, solver: str | None = None) -> None:
        name = one_of("simulated solver", solver or next(iter(_CHIPS)), _CHIPS)
        super().__init__(Credentials("", "nowhere", None), "qpu", name)

    @cached_property
    def sampler(self) -> SimulatedChip:
        """The chip."""
        return SimulatedChip(str(self.solver_choice))

    def submit(self, send: Callable[[], Any]) -> str:
        """The id of the job that `send` makes."""
        return str(send())

    def find(self, label: str) -> None:
        """A job with no id in the journal ended with the process that ran it."""

    def fetch(self, job_id: str) -> dict[str, Any]:
        """A job's status and answer."""
        lost = {"status": "CANCELLED", "error_message": "the simulation was stopped before it was recorded"}
        return self.sampler.replies.pop(job_id, lost)


@cache
def _described(name: str) -> Any:
    return typical_solver(name, *_CHIPS[name])
