"""One connection to Leap. dwave-system picks the solver and submits; the waiting is done here.

The client's own polling can go on for ever and blocks `close`, so it is switched off.
"""

import time
from collections.abc import Callable
from concurrent.futures import wait
from functools import cached_property
from http import HTTPStatus
from typing import Any

import dwave.system
from dwave.cloud import Client, Future

from hadqubo.common.errors import InputError, RemoteError
from hadqubo.common.stop import in_background
from hadqubo.leap.credentials import Credentials
from hadqubo.leap.faults import TransientError, Value, translate_errors
from hadqubo.leap.site import Site
from hadqubo.leap.solver_choice import KINDS, configured_filters, sampler_for

RETRY_PAUSES = (0.2, 0.8, 2.0)
REQUEST_SECONDS = (10.0, 30.0)  # to connect, and between the bytes of a reply
HOLD_SECONDS = (
    1.0  # Leap holds a question about an unfinished job for this long, and cannot be asked for less
)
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
        self._due_at: float | None = None
        # Never pass `region`: it discards a configured endpoint.
        self._config = {
            "profile": credentials.profile,
            "polling_timeout": 0,
            "http_retry_total": 0,
            "request_timeout": REQUEST_SECONDS,
            # The client would trust a solver's graph for an hour, and its status for 15 minutes.
            "cache_home": "off",
        }

    @cached_property
    def sampler(self) -> Any:
        """dwave-system's sampler for the chosen solver."""
        return self._with_retries(self._open_sampler)

    @cached_property
    def site(self) -> Site:
        """Where Ocean's configuration sends the jobs."""
        config = self._once(lambda: self._client.config)
        return Site.at(self.credentials.hide_token(config.endpoint), config.region)

    def solvers(self) -> list[dict[str, Any]]:
        """Every solver that the account reaches, online or not, with the sampler of ours that uses it."""

        def describe(solver: Any) -> dict[str, Any]:
            qubits = len(solver.properties.get("qubits", ())) or None
            return {
                "name": solver.name,
                "sampler": sampler_for(solver),
                "qubits": qubits,
                "online": solver.online,
            }

        def look() -> list[dict[str, Any]]:
            found = self._client.get_solvers() + self._client.get_solvers(online=False)
            return sorted(map(describe, found), key=lambda solver: solver["name"])

        return self._with_retries(look)

    def upload(self, model: Any) -> str:
        """Store a model for a hybrid solver, which costs nothing, and give its id at Leap."""
        solver = self.sampler.solver
        return self._with_retries(lambda: str(solver.upload_problem(model).result()))

    def submit(self, send: Callable[[], Any]) -> str:
        """The id of the job that `send` makes. This costs money, so it is never repeated."""

        def identify() -> str:
            pending = send()
            if (job_id := pending.wait_id()) is None:
                # Either raises the reason. The client's own future has no `resolve`.
                wait_for_answer = pending.result if isinstance(pending, Future) else pending.resolve
                wait_for_answer()
            return str(job_id)

        return self._once(identify)

    def find(self, label: str) -> str | None:
        """The id of the job with this label, if it reached Leap."""

        def look() -> str | None:
            jobs = self._get("problems/", "problems", label=label)
            return next((str(job["id"]) for job in jobs if job.get("label") == label), None)

        return self._with_retries(look, HOLD_SECONDS)

    def fetch(self, job_id: str) -> dict[str, Any]:
        """A job's status, with its answer once there is one."""

        def get() -> dict[str, Any]:
            if (job := self._get(f"problems/{job_id}/", "problem")) is None:
                raise RemoteError(
                    f"Leap knows no job {job_id}; it may have expired, or belong to another account or region"
                )
            if isinstance(answer := job.get("answer"), dict) and answer.get("format") == "binary-ref":
                answer["content"] = self._download(answer)
            return {**job, "status": job["status"]}

        return self._with_retries(get, HOLD_SECONDS)

    def cancel(self, job_id: str) -> bool:
        """Ask Leap to drop a job, and say whether it has. One that has begun or ended gets another reply."""

        def delete() -> bool:
            with self._client.create_session() as session:
                session.set_accept("application/vnd.dwave.sapi.problems+json", "3.0.0", "~=3.0")
                reply = session.delete("problems/", json=[job_id])
            if reply.status_code == HTTPStatus.CONFLICT:  # it has ended
                return False
            reply.raise_for_status()
            return any(job.get("status") == "CANCELLED" for job in reply.json())

        return self._once(delete)

    @property
    def is_stalled(self) -> bool:
        """Whether a request has now gone unanswered for longer than is usual."""
        return self._due_at is not None and time.monotonic() - self._due_at > _STALL_SECONDS

    def close(self) -> None:
        """End the client's threads. One that is stuck in a request ends by itself when that times out."""
        self._is_closed = True
        wait([in_background(client.close) for client in self._clients], _CLOSE_SECONDS)
        if "_session" in vars(self):
            self._session.close()

    def _open_sampler(self) -> Any:
        solver = self.solver_choice or configured_filters(self._client, self.kind)
        # A constructor that fails would take its client's threads with it, so the object is made first.
        sampler = object.__new__(getattr(dwave.system, KINDS[self.kind].ocean_sampler))
        try:
            # A region is looked up once, so that jobs are collected where they were sent.
            sampler.__init__(**self._config, solver=solver, endpoint=self._client.config.endpoint)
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
        if reply.status_code in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
            return None
        reply.raise_for_status()
        return reply.json()

    def _download(self, answer: dict[str, Any]) -> bytes:
        """As the client does, except that an error page is not taken for the answer."""
        if answer["auth_method"] != "sapi-token":
            raise ValueError(f"unknown authentication method {answer['auth_method']!r}")
        with self._client.create_session() as session:
            reply = session.get(answer["url"])
        reply.raise_for_status()
        return bytes(reply.content)

    def _with_retries(self, request: Callable[[], Value], usual_seconds: float = 0) -> Value:
        self._due_at = time.monotonic() + usual_seconds
        try:
            for pause in RETRY_PAUSES:
                try:
                    return self._once(request)
                except TransientError:
                    time.sleep(pause)
            return self._once(request)
        finally:
            self._due_at = None

    def _once(self, request: Callable[[], Value]) -> Value:
        if self._is_closed:
            raise RemoteError("the connection to Leap has been closed")
        return translate_errors(request, self.credentials)
