"""Spending: every job is journalled, checked against the budget, submitted once, and collected."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from hadqubo.common.errors import RemoteError
from hadqubo.leap.answers import read_answer
from hadqubo.leap.faults import UnansweredError, translate_errors
from hadqubo.leap.journal import Job, Journal
from hadqubo.leap.service import Service

log = logging.getLogger(__name__)

_FIRST_POLL = 0.05
_LONGEST_POLL = 2.0
_POLL_GROWTH = 1.3

SETTLING_SECONDS = 45.0
"""Longer than a request can take. Only after this does a label that Leap lacks mean a job that never arrived."""


class Account:
    """The jobs of one run.

    Attributes:
        budget_spent: Whether a job was held back for want of budget.
    """

    def __init__(self, service: Service, journal: Journal) -> None:
        self.service = service
        self.journal = journal
        self.budget_spent = False
        self._waiting_since: float | None = None
        self._longest_wait: float | None = None
        self._presumed_lost = [job for job in self.jobs if job.failed and job.id is None]

    @property
    def jobs(self) -> list[Job]:
        """Every job in the journal, oldest first."""
        return list(self.journal.jobs.values())

    @property
    def seconds_left(self) -> float:
        """The budget less what has been billed, with pending jobs at their estimates."""
        return self.journal.budget - sum(job.billed for job in self.jobs)

    def submit(self, job: Job, send: Callable[[], Any]) -> None:
        """Submit a job that the journal has announced."""
        self._waiting_since = time.monotonic()
        try:
            job_id = self.service.submit(send)
        except RemoteError as failure:
            with suppress(RemoteError):  # the job may have been made even so
                if self._recover_id(job):
                    return
                if not isinstance(failure, UnansweredError):
                    self.journal.write("failed", label=job.label, reason=str(failure))
            raise failure from None
        self.journal.write("submitted", label=job.label, id=job_id)

    def collect(self, stopped: Callable[[], bool]) -> None:
        """Wait for each pending job and journal its answer, unless `stopped` first."""
        while self._presumed_lost:  # an earlier run may have been wrong
            self._recover_id(self._presumed_lost.pop())
        for job in self.jobs:
            if job.is_pending and (job.id or self._settle(job, stopped)):
                self._wait_for(job, stopped)

    def abandon_pending(self) -> None:
        """Stop waiting for the jobs that Leap has. They stay on the bill."""
        for job in self.jobs:
            if job.is_pending and job.id:
                self.journal.write("failed", label=job.label, reason="abandoned by the user")

    def complaint(self) -> str | None:
        """After the time limit: what went wrong, if the run ended because Leap kept it waiting."""
        waited = 0 if self._waiting_since is None else time.monotonic() - self._waiting_since
        pending = [job for job in self.jobs if job.is_pending]
        if pending and (self._longest_wait is None or waited > max(1, 3 * self._longest_wait)):
            if pending[0].id is None:
                return "the submission of a job had not been confirmed when the time limit was reached"
            return f"the job {pending[0].id} had not finished when the time limit was reached"
        return "Leap had not replied when the time limit was reached" if self.service.is_stalled else None

    def report(self) -> dict[str, Any]:
        """The ``leap`` field of a result."""
        jobs = self.jobs
        answers = [job.answer for job in jobs if job.answer]
        chains = [job.variable_map.chains for job in jobs if job.variable_map.chains]
        billed = sum(job.billed for job in jobs)
        reads = sum(len(answer.spins) for answer in answers)
        broken = sum((answer.chain_break_fraction or 0) * len(answer.spins) for answer in answers)
        return {
            "solver": jobs[-1].solver if jobs else None,
            "simulated": self.service.is_simulated,
            "tiles": max((len(set(job.variable_map.tiles or [0])) for job in jobs), default=0)
            if chains
            else None,
            "problem_ids": [job.id for job in jobs if job.id],
            "pending_jobs": sum(job.is_pending for job in jobs),
            "billed_seconds": billed,
            "budget_seconds": self.journal.budget,
            "budget_spent": self.budget_spent,
            "qpu_access_seconds": billed if chains else None,
            "physical_qubits": max((sum(map(len, each)) for each in chains), default=None),
            "longest_chain": max((len(chain) for each in chains for chain in each), default=None),
            "chain_break_fraction": broken / reads if chains and reads else None,
            "journal": str(self.journal.path),
        }

    def _recover_id(self, job: Job) -> bool:
        if job_id := self.service.find(job.label):
            self.journal.write("submitted", label=job.label, id=job_id)
        return job.id is not None

    def _settle(self, job: Job, stopped: Callable[[], bool]) -> bool:
        """Whether a job with no id reached Leap. Its submission may still be on its way."""
        settled = min(job.time, time.time()) + (0 if self.service.is_simulated else SETTLING_SECONDS)
        for number, _ in enumerate(_polls(stopped)):
            if self._recover_id(job):
                return True
            if time.time() >= settled:
                self.journal.write("failed", label=job.label, reason="Leap has no job with this label")
                break
            if not number:
                log.info(
                    "Waiting up to %.0f s to learn whether the last job reached Leap.", settled - time.time()
                )
        return False

    def _wait_for(self, job: Job, stopped: Callable[[], bool]) -> None:
        started = self._waiting_since or time.monotonic()
        self._waiting_since = started
        replies = (self.service.fetch(str(job.id)) for _ in _polls(stopped))
        credentials = self.service.credentials
        reply = next((each for each in replies if each["status"] not in ("PENDING", "IN_PROGRESS")), None)
        if reply is None:
            return
        if reply["status"] in ("FAILED", "CANCELLED"):
            reason = credentials.hide_token(str(reply.get("error_message") or reply["status"].lower()))
            self.journal.write("failed", label=job.label, reason=reason)
            raise RemoteError(f"the job {job.id} ended with no answer: {reason}")
        answer = translate_errors(lambda: read_answer(reply, job.variable_map, job.reads), credentials)
        self.journal.keep(job, answer)
        self._waiting_since = None
        self._longest_wait = max(self._longest_wait or 0, time.monotonic() - started)


def _polls(stopped: Callable[[], bool]) -> Iterator[None]:
    """Yields at once, and then after growing pauses, until `stopped`."""
    pause = _FIRST_POLL
    while True:
        yield
        next_poll = time.monotonic() + pause
        pause = min(pause * _POLL_GROWTH, _LONGEST_POLL)
        while time.monotonic() < next_poll:
            if stopped():
                return
            time.sleep(_FIRST_POLL / 2)
