"""Spending: every job is journalled, checked against the budget, submitted once, and collected."""

import logging
import math
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from functools import partial
from typing import Any

from hadqubo.common.errors import InputError, RemoteError
from hadqubo.common.stop import in_background
from hadqubo.leap.answers import read_answer, seconds_at_leap, solver_warnings
from hadqubo.leap.faults import TransientError, UnansweredError, translate_errors
from hadqubo.leap.journal import Job, Journal
from hadqubo.leap.polling import Poller
from hadqubo.leap.service import HOLD_SECONDS, Service

log = logging.getLogger(__name__)

_CANCEL_SECONDS = HOLD_SECONDS + 2.0
_UNFINISHED = ("PENDING", "IN_PROGRESS")

SETTLING_SECONDS = 45.0
"""Longer than a request can take. Only after this does a label that Leap lacks mean a job that never arrived."""


class Account:
    """The jobs of one run.

    Attributes:
        budget_spent: Whether a job was held back for want of budget.
        deadline: The time on the search's clock at which waiting will end.
        next_job_seconds: What one more job would be billed, where that is known.
    """

    def __init__(self, service: Service, journal: Journal) -> None:
        self.service = service
        self.journal = journal
        self.budget_spent = False
        self.deadline = math.inf
        self.next_job_seconds: float | None = None
        self._poller = Poller()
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

    @property
    def resume_command(self) -> str:
        """The command that goes on with this run. It raises a budget that could buy nothing more."""
        jobs = self.jobs
        needed = self.next_job_seconds or (jobs[-1].estimate if jobs else 0)
        is_short = self.budget_spent or self.seconds_left + 1e-9 < needed
        if not is_short or any(job.is_pending for job in jobs):
            return self.journal.command
        more = self.next_job_seconds or max(self.journal.budget, 2 * needed)
        budget = math.ceil(100 * (self.journal.budget - self.seconds_left + more)) / 100
        return f"{self.journal.command} --budget {budget:.12g}"

    def check_site(self, *, abandon: bool = False) -> None:
        """Journal where new jobs will go. The journal's own site is never connected to, since anyone can edit it.

        Args:
            abandon: Give up the jobs that are pending elsewhere. They stay on the bill.

        Raises:
            InputError: A job is pending at another site, and would be taken for lost here.
        """
        recorded = self.journal.site
        if self.service.is_simulated or (recorded and recorded.endpoint == self.service.site.endpoint):
            return
        pending = [job for job in self.jobs if job.is_pending]
        if pending and not recorded:
            return  # an older journal, whose jobs may be anywhere
        if pending and not abandon:
            raise InputError(
                f"the journal has a job pending at {recorded}, but Ocean's configuration points to "
                f"{self.service.site}; if you know and trust the first, select it with --profile, "
                "DWAVE_API_REGION or DWAVE_API_ENDPOINT, and resume again"
            )
        for job in pending:
            self.journal.write(
                "failed", label=job.label, reason="abandoned by the user", seconds=job.estimate
            )
        if recorded:
            log.warning("This run began at %s, and goes on at %s.", recorded, self.service.site)
        self.journal.write("site", **dict(self.service.site))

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
            lookups = self._poller.replies(partial(self._recover_id, self._presumed_lost[-1]), stopped)
            if next(lookups, None) is None:
                return
            self._presumed_lost.pop()
        for job in self.jobs:
            if job.is_pending and (job.id or self._settle(job, stopped)):
                self._wait_for(job, stopped)

    def abandon_pending(self) -> None:
        """Take each pending job's answer if it has a usable one, cancel it if it is queued, or else give it up.

        Raises:
            RemoteError: Leap is out of reach, so that an answer may well be waiting.
        """
        for job in self.jobs:
            if job.is_pending and job.id:
                try:
                    self._conclude(job)
                except TransientError:
                    raise
                except RemoteError as failure:
                    log.info("Going on without the job %s: %s.", job.id, failure)
                if job.is_pending:
                    self.journal.write("failed", label=job.label, reason="abandoned by the user")

    def cancel_queued(self) -> None:
        """After Ctrl-C: drop the jobs that no solver has begun. Any other is paid for, and is kept."""
        jobs = [job for job in self.jobs if job.is_pending and job.id]
        with suppress(KeyboardInterrupt):
            wait([in_background(partial(self._conclude, job)) for job in jobs], _CANCEL_SECONDS)

    def complaint(self) -> str | None:
        """After the time limit: what went wrong, if the run ended because Leap kept it waiting."""
        if self._poller.outage:
            return f"the time limit was reached during an outage: {self._poller.outage}"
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
            "quota_seconds": sum(job.billed / (job.quota_rate or 1) for job in jobs)
            if all(job.quota_rate for job in jobs)
            else None,
            "budget_seconds": self.journal.budget,
            "budget_spent": self.budget_spent,
            "qpu_access_seconds": billed if chains else None,
            "physical_qubits": max((sum(map(len, each)) for each in chains), default=None),
            "longest_chain": max((len(chain) for each in chains for chain in each), default=None),
            "chain_break_fraction": broken / reads if chains and reads else None,
            "journal": str(self.journal.path),
            "resume_command": self.resume_command,
        }

    def _recover_id(self, job: Job) -> bool:
        if job_id := self.service.find(job.label):
            self.journal.write("submitted", label=job.label, id=job_id)
        return job.id is not None

    def _settle(self, job: Job, stopped: Callable[[], bool]) -> bool:
        """Whether a job with no id reached Leap. Its submission may still be on its way."""
        settled = min(job.time, time.time()) + (0 if self.service.is_simulated else SETTLING_SECONDS)
        for number, has_arrived in enumerate(self._poller.replies(partial(self._recover_id, job), stopped)):
            if has_arrived:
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
        replies = self._poller.replies(partial(self.service.fetch, str(job.id)), stopped)
        if reply := next((each for each in replies if each["status"] not in _UNFINISHED), None):
            self._record(job, reply)
            self._waiting_since = None
            self._longest_wait = max(self._longest_wait or 0, time.monotonic() - started)

    def _conclude(self, job: Job) -> None:
        """Without waiting: record a job that has ended, or cancel one that has not begun."""
        reply = self.service.fetch(str(job.id))
        if reply["status"] == "PENDING":
            if self.service.cancel(str(job.id)):
                self.journal.write("failed", label=job.label, reason="cancelled in the queue", seconds=0)
                log.info("Cancelled the job %s, which no solver had begun.", job.id)
                return
            reply = self.service.fetch(str(job.id))  # it has moved on, and may have an answer by now
        if reply["status"] not in _UNFINISHED:
            self._record(job, reply)

    def _record(self, job: Job, reply: dict[str, Any]) -> None:
        credentials = self.service.credentials
        if reply["status"] in ("FAILED", "CANCELLED"):
            reason = credentials.hide_token(str(reply.get("error_message") or reply["status"].lower()))
            if self.service.is_simulated:  # the job ended with its process, and is simply run again
                self.journal.write("failed", label=job.label, reason=reason, seconds=0)
                return
            held = seconds_at_leap(reply)  # Leap does not say what a failure cost
            seconds = job.estimate if held is None else min(held, job.estimate)
            self.journal.write("failed", label=job.label, reason=reason, seconds=seconds)
            raise RemoteError(f"the job {job.id} ended with no answer: {reason}")
        answer = translate_errors(lambda: read_answer(reply, job.variable_map, job.reads), credentials)
        self.journal.keep(job, answer)
        for warning in solver_warnings(reply):
            log.warning("%s warns: %s", job.solver, credentials.hide_token(warning))
