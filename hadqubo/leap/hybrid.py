"""Leap's hybrid solvers, which take a whole model and bill by the second."""

from functools import partial
from typing import Any

import dimod

from hadqubo.common.errors import InputError
from hadqubo.leap.faults import translate_errors
from hadqubo.leap.journal import VariableMap
from hadqubo.leap.sampler import Call, LeapSampler, Submission


class HybridSampler(LeapSampler):
    """Gives a hybrid solver the whole model, a BQM or a CQM, for its minimum time or for `job_seconds`."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords that `sample` takes, in dimod's form."""
        return {"job_seconds": [], "interrupt_function": []}

    def seconds(self, model: Any, job_seconds: float | None = None) -> float:
        """The time limit of a job: `job_seconds`, or by default the solver's minimum for this model.

        Raises:
            InputError: `job_seconds` is below that minimum.
        """
        sampler = self.service.sampler
        least = float(translate_errors(lambda: sampler.min_time_limit(model), self.service.credentials))
        if job_seconds is not None and job_seconds < least:
            raise InputError(
                f"{self.solver_name} needs at least {least:g} s for this model, not {job_seconds:g}"
            )
        return job_seconds or least

    def prepare_job(
        self, call: Call, reads: int | None, seconds_left: float, job_seconds: float | None = None, **_: Any
    ) -> Submission | None:
        """A job for one read of the whole model, or None if `seconds_left` cannot pay for it."""
        (model,) = call.models.values()
        if (seconds := self.seconds(model, job_seconds)) > seconds_left + 1e-9:
            return None
        if isinstance(model, dimod.BQM):
            # Large answers come back by index, so make that the only case.
            model = model.relabel_variables_as_integers(inplace=False)[0]
            send = self.service.sampler.sample
        else:
            send = self.service.sampler.sample_cqm
        variable_map = VariableMap(variables=list(model.variables), chains=None)
        return Submission(variable_map, 1, seconds, partial(send, model, time_limit=seconds))
