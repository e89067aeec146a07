"""One connection to Leap. dwave-system picks the solver and submits; the waiting is done here.

The client's own polling can go on for ever and blocks `close`, so it is switched off.
"""

import time
from collections.abc import Callable
from concurrent.futures import wait
from functools import cached_property
from typing import Any

import dwave.system
from dwave.cloud import Client

from hadqubo.common.errors import InputError, RemoteError
from hadqubo.common.stop import in_background
from hadqubo.leap.credentials import Credentials
from hadqubo.leap.faults import TransientError, Value, translate_errors

_OCEAN_SAMPLERS = {
    "qpu": "DWaveSampler",
    "hybrid": "LeapHybridBQMSampler",
    "hybrid-cqm": "LeapHybridCQMSampler",
}
_SAMPLER_FOR = {"ising": "qpu", "bqm": "hybrid", "cqm": "hybrid-cqm"}

RETRY_PAUSES = (0.2, 0.8, 2.0)
REQUEST_SECONDS = (10.0, 30.0)  # to connect, and between the bytes of a reply
_CLOSE_SECONDS = 0.7
_STALL_SECONDS = 1.0


class Service:
    """Connects when first used. The client's exceptions all become ours."""

    is_simulated = False

    def __init__(self, credentials: Credentials, kind: str = "qpu", solver: str | None = None) -> None:
        self.credentials = credentials
        self.kind = kind
        self.solver_choice = solver
        self._clients = list[Any]()
        self._is_closed = False
        self._asked_at: float | None = None
        # Never pass `region`: it discards a configured endpoint.
        self._config = {
            "profile": credentials.profile,
            "polling_timeout": 0,
            "http_retry_total": 0,
            "request_timeout": REQUEST_SECONDS,
        }

    @cached_property
    def sampler(self) -> Any:
        """dwave-system's sampler for the chosen solver."""
        return self._with_retries(self._open_sampler)

    def solvers(self) -> list[dict[str, Any]]:
        """Every solver that the account reaches, online or not, with the sampler of ours that uses it."""

        def describe(solver: Any) -> dict[str, Any]:
            kinds = [
                kind for problem, kind in _SAMPLER_FOR.items() if problem in solver.supported_problem_types
            ]
            qubits = len(solver.properties.get("qubits", ())) or None
            return {
                "name": solver.name,
                "sampler": next(iter(kinds), None),
                "qubits": qubits,
                "online": solver.online,
            }

        def look() -> list[dict[str, Any]]:
            found = self._client.get_solvers(refresh=True) + self._client.get_solvers(online=False)
            return sorted(map(describe, found), key=lambda solver: solver["name"])

        return self._with_retries(look)

    def submit(self, send: Callable[[], Any]) -> str:
        """The id of the job that `send` makes. This costs money, so it is never repeated."""

        def identify() -> str:
            pending = send()
            if (job_id := pending.wait_id()) is None:
                pending.resolve()  # raises the reason
            return str(job_id)

        return self._once(identify)

    def find(self, label: str) -> str | None:
        """The id of the job with this label, if it reached Leap."""

        def look() -> str | None:
            jobs = self._get("problems/", "problems", label=label)
            return next((str(job["id"]) for job in jobs if job.get("label") == label), None)

        return self._with_retries(look)

    def fetch(self, job_id: str) -> dict[str, Any]:
        """A job's status, with its answer once there is one."""

        def get() -> dict[str, Any]:
            if (job := self._get(f"problems/{job_id}/", "problem")) is None:
                raise RemoteError(
                    f"Leap knows no job {job_id}; it may have expired, or belong to another account"
                )
            return {**job, "status": job["status"]}

        return self._with_retries(get)

    @property
    def is_stalled(self) -> bool:
        """Whether a request has now gone unanswered for longer than is usual."""
        return self._asked_at is not None and time.monotonic() - self._asked_at > _STALL_SECONDS

    def close(self) -> None:
        """End the client's threads. One that is stuck in a request ends by itself when that times out."""
        self._is_closed = True
        wait([in_background(client.close) for client in self._clients], _CLOSE_SECONDS)
        if "_session" in vars(self):
            self._session.close()

    def _open_sampler(self) -> Any:
        # A constructor that fails would take its client's threads with it, so the object is made first.
        sampler = object.__new__(getattr(dwave.system, _OCEAN_SAMPLERS[self.kind]))
        try:
            sampler.__init__(**self._config, **({"solver": self.solver_choice} if self.solver_choice else {}))
        except ValueError:
            if not hasattr(sampler, "solver"):
                raise
            raise InputError(
                f"the solver {sampler.solver.name} is not one for --sampler {self.kind}"
            ) from None
        finally:
            if hasattr(sampler, "client"):
                self._adopt(sampler.client)
        return sampler

    @cached_property
    def _client(self) -> Any:
        """A client that needs no solver, so that an answer can be collected while its solver is offline."""
        return self._adopt(Client.from_config(client="base", **self._config))

    def _adopt(self, client: Any) -> Any:
        self._clients.append(client)
        if self._is_closed:  # it was still opening then
            client.close()
        return client

    @cached_property
    def _session(self) -> Any:
        return self._client.create_session()

    def _get(self, path: str, media: str, **query: str) -> Any:
        self._session.set_accept(f"application/vnd.dwave.sapi.{media}+json", "3.0.0", "~=3.0")
        reply = self._session.get(path, params=query)
        if reply.status_code == 404:
            return None
        reply.raise_for_status()
        return reply.json()

    def _with_retries(self, request: Callable[[], Value]) -> Value:
        self._asked_at = time.monotonic()
        try:
            for pause in RETRY_PAUSES:
                try:
                    return self._once(request)
                except TransientError:
                    time.sleep(pause)
            return self._once(request)
        finally:
            self._asked_at = None

    def _once(self, request: Callable[[], Value]) -> Value:
        if self._is_closed:
            raise RemoteError("the connection to Leap has been closed")
        return translate_errors(request, self.credentials)
