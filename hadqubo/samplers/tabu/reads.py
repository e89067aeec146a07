"""The keywords that every tabu search takes, and the arrays that go to its kernel and come back."""

from collections.abc import Hashable, Sequence
from typing import Any

from hadqubo.common.stop import Stop
from hadqubo.samplers.native import PreparedReads, Reads, empty_trace, starting_states, sweeps_for
from hadqubo.samplers.schedules import MAX_STAGES
from hadqubo.samplers.tabu.kernels.tabu_moves import TabuRequest
from hadqubo.samplers.tabu.tenure import read_tenure

RESTART_STEPS = 20_000
"""Beyond this, a walk that weighs every flip gains less from going on than from starting afresh."""


class TabuReads(PreparedReads):
    """Reads of one model. A subclass writes `run`, which passes `request` to a kernel and returns `reads`.

    Attributes:
        steps: The length of a read.
        tenure: The user's tenure, if any.
    """

    def __init__(
        self,
        variables: Sequence[Hashable],
        default_steps: int,
        moves_per_step: int,
        work_per_step: float,
        *,
        num_reads: int | None = None,
        num_sweeps: int | None = None,
        tenure: int | None = None,
        initial_states: Any = None,
        trace: bool = False,
    ) -> None:
        self.steps = sweeps_for(num_sweeps, default_steps)
        self.tenure = None if tenure is None else read_tenure(tenure)
        self._traced = bool(trace)
        self._states, self._num_given = starting_states(variables, num_reads, initial_states)
        self.most_moves = len(self._states) * self.steps * moves_per_step
        self.work = len(self._states) * (self.steps + len(variables)) * work_per_step

    def request(self, seed: int, stop: Stop) -> TabuRequest:
        """Fresh arrays for one run."""
        trace = empty_trace(len(self._states) * self._traced, min(self.steps, MAX_STAGES))
        return TabuRequest(self._states.copy(), self._num_given, self.steps, trace, seed, stop.flag)

    def reads(self, request: TabuRequest, begun: int, moves: int) -> Reads:
        """What the kernel left in `request`."""
        return Reads(request.states[:begun], moves, request.trace[:begun] if self._traced else None)
