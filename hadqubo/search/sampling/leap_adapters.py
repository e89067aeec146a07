"""Adapters for Leap's solvers."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import dimod

from hadqubo.common.checks import positive_number
from hadqubo.leap.hybrid import HybridSampler, job_time_limit
from hadqubo.leap.hybrid_times import documented_least_seconds
from hadqubo.leap.qpu import QpuSampler
from hadqubo.leap.service import Service
from hadqubo.search.sampling.adapter import Adapter, Answer, Query
from hadqubo.search.sampling.capabilities import Capabilities
from hadqubo.search.sampling.dialects import Hints

_CAPABILITIES = {
    "qpu": Capabilities(is_billed=True, needs_embedding=True, takes_tiles=True),
    "qpu-sim": Capabilities(is_billed=True, needs_embedding=True, takes_tiles=True, takes_seed=True),
    "hybrid": Capabilities(is_billed=True, takes_small_models=False),
    "hybrid-cqm": Capabilities(is_billed=True, takes_small_models=False, whole_model="cqm"),
    "hybrid-nl": Capabilities(is_billed=True, takes_small_models=False, whole_model="nonlinear"),
}

_POSITIVE_PARAMETERS = {"annealing_time", "chain_strength", "job_seconds"}


class LeapAdapter(Adapter):
    """One of Leap's solvers. Nothing connects until it is first used."""

    def __init__(self, name: str, parameters: Mapping[str, Any], service: Service) -> None:
        kind = QpuSampler if _CAPABILITIES[name].needs_embedding else HybridSampler
        super().__init__(name, kind(service), parameters)
        for keyword in _POSITIVE_PARAMETERS & parameters.keys():
            self.parameters[keyword] = positive_number(keyword, parameters[keyword])

    def _declare(self) -> Capabilities:
        return _CAPABILITIES[self.name]

    def usual_job_seconds(self, model: Any) -> float:
        """Of a hybrid solver, the time that a job on this model would be given, for an estimate with no account."""
        return job_time_limit(self.name, documented_least_seconds(model), self.parameters.get("job_seconds"))

    def sample(
        self, model: dimod.BQM | dimod.CQM, hints: Hints, seed: int, is_stopped: Callable[[], bool]
    ) -> Answer:
        """Make one call. The hints are for annealers on this machine, and a job's fixed cost overrules them."""
        return self.sample_many([Query(model, hints)], int, is_stopped)[0]

    def sample_many(
        self, queries: Sequence[Query], next_seed: Callable[[], int], is_stopped: Callable[[], bool]
    ) -> list[Answer]:
        """Make one call, with each model on a tile of its own."""
        models = [query.model for query in queries]
        answers = self.sampler.sample_many(models, interrupt_function=is_stopped, **self.parameters)
        return [Answer(spins, 0) for spins in answers]
