"""Adapters for Leap's solvers."""

from collections.abc import Callable, Mapping
from typing import Any

import dimod

from hadqubo.common.checks import positive_number
from hadqubo.leap.credentials import Credentials
from hadqubo.leap.samplers import leap_sampler
from hadqubo.leap.service import Service
from hadqubo.search.sampling.adapter import Adapter, Answer
from hadqubo.search.sampling.capabilities import Capabilities
from hadqubo.search.sampling.dialects import Hints

_CAPABILITIES = {
    "qpu": Capabilities(is_billed=True, needs_embedding=True),
    "hybrid": Capabilities(is_billed=True, takes_small_models=False),
    "hybrid-cqm": Capabilities(is_billed=True, takes_small_models=False, whole_model="cqm"),
}

_USUAL_HYBRID_SECONDS = {"hybrid": 3.0, "hybrid-cqm": 5.0}
_POSITIVE_PARAMETERS = {"annealing_time", "chain_strength", "job_seconds"}


class LeapAdapter(Adapter):
    """One of Leap's solvers. Nothing connects until it is first used."""

    def __init__(
        self, name: str, parameters: Mapping[str, Any], credentials: Credentials, solver: str | None = None
    ) -> None:
        super().__init__(name, leap_sampler(Service(credentials, name, solver)), parameters)
        for keyword in _POSITIVE_PARAMETERS & parameters.keys():
            self.parameters[keyword] = positive_number(keyword, parameters[keyword])

    def _declare(self) -> Capabilities:
        return _CAPABILITIES[self.name]

    @property
    def usual_job_seconds(self) -> float:
        """Of a hybrid solver, the least time that it usually bills, for an estimate with no account."""
        return _USUAL_HYBRID_SECONDS[self.name]

    def sample(
        self, model: dimod.BQM | dimod.CQM, hints: Hints, seed: int, is_stopped: Callable[[], bool]
    ) -> Answer:
        """Make one call, with as many reads as are worth a job's fixed cost."""
        return super().sample(model, hints._replace(num_reads=self.sampler.usual_reads), seed, is_stopped)
