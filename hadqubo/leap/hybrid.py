"""Leap's hybrid solvers, which take a whole model and bill by the second."""

import logging
from functools import partial
from typing import Any

import dimod

from hadqubo.common import clock
from hadqubo.common.errors import BudgetSpentError, InputError
from hadqubo.leap.faults import translate_errors
from hadqubo.leap.hybrid_limits import check_limits
from hadqubo.leap.journal import VariableMap
from hadqubo.leap.sampler import Call, LeapSampler, Submission

log = logging.getLogger(__name__)


class TooLateError(BudgetSpentError):
    """The next job could not finish within the time limit. Like a spent budget, this ends a search quietly."""


class HybridSampler(LeapSampler):
    """Gives a hybrid solver the whole model, for its minimum time or for `job_seconds`."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords that `sample` takes, in dimod's form."""
        return {"job_seconds": [], "interrupt_function": []}

    def seconds(self, model: Any, job_seconds: float | None = None) -> float:
        """The time limit of a job: `job_seconds`, or by default the solver's minimum for this model.

        Raises:
            InputError: `job_seconds` is below that minimum, or the job passes one of the solver's limits.
        """
        sampler = self.service.sampler
        least_for = sampler.min_time_limit if _is_quadratic(model) else sampler.estimated_min_time_limit
        least = translate_errors(lambda: float(least_for(model)), self.service.credentials)
        seconds = job_time_limit(self.solver_name, least, job_seconds)
        translate_errors(partial(check_limits, sampler.solver, model, seconds), self.service.credentials)
        return seconds

    def prepare_job(
        self, call: Call, reads: int | None, seconds_left: float, job_seconds: float | None = None, **_: Any
    ) -> Submission | None:
        """A job for one read of the whole model, or None if `seconds_left` cannot pay for it.

        Raises:
            TooLateError: It would outlast the time limit.
        """
        (model,) = call.models.values()
        seconds = self.seconds(model, job_seconds)
        self.account.next_job_seconds = seconds
        if seconds > seconds_left + 1e-9:
            return None
        self._check_deadline(seconds)
        if isinstance(model, dimod.BQM):
            model = model.relabel_variables_as_integers(inplace=False)[0]  # labels only enlarge the upload
        # First, since the wait for a job that may be on its way counts from when it is journalled.
        upload = self.service.upload(model)
        self._check_deadline(seconds)
        # dwave-system's `sample` would upload again, and tie a nonlinear model's states to the client's polling.
        send = partial(self.service.sampler.solver.sample_problem, upload, time_limit=seconds)
        return Submission(VariableMap(variables=list(model.variables), chains=None), 1, seconds, send)

    def _check_deadline(self, seconds: float) -> None:
        if clock.now() + seconds > self.account.deadline:
            log.warning("The next job would take %.4g s, past the time limit, so it is not bought.", seconds)
            raise TooLateError


def job_time_limit(solver: str, least: float, chosen: float | None) -> float:
    """The seconds that the user chose for a job, or by default the `least` that the solver takes.

    Raises:
        InputError: `chosen` is below that.
    """
    if chosen is not None and chosen < least:
        raise InputError(f"{solver} needs at least {least:g} s for this model, not {chosen:g}")
    return chosen or least


def _is_quadratic(model: Any) -> bool:
    return isinstance(model, dimod.BQM | dimod.CQM)
