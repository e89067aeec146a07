"""A stand-in for Leap on loopback. It speaks the solver API to the real client, and can be told to fail."""

import hashlib
import json
import re
import threading
import time
import uuid
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

from tests.leap.solvers import RefusedError

TOKEN = "DEV-made-up-token-0123456789"
DROP = "drop"
"""As a fault: do the work, then close the connection with no reply."""


class StandIn(ThreadingHTTPServer):
    """
    Attributes:
        jobs: Every job that was accepted, by id.
        faults: By route name, a list of what the next requests get: an HTTP status, `DROP`, or an event
            to wait for first.
        finishes: Says whether the job with this number, counting from 1, may finish.
        unfinished: The status of a job until then.
        hold_seconds: How long a question about an unfinished job is held. Leap takes 1.
        answers_at_once: Whether the reply to a submission has the answer, as it may at Leap.
        spoil: Changes the reply for a finished job.
    """

    daemon_threads = False  # so that closing waits for them

    def __init__(self, solvers):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.solvers = {solver.name: solver for solver in solvers}
        self.jobs, self.uploads, self.faults, self.offline = {}, {}, {}, set()
        self.finishes, self.spoil, self.quota_left = lambda number: True, lambda reply: reply, True
        self.unfinished = "IN_PROGRESS"
        self.hold_seconds = 0
        self.answers_at_once = False
        self.url, self.accepted = f"http://127.0.0.1:{self.server_port}/", threading.Condition()

    @property
    def billed(self):
        return sum(job["seconds"] for job in self.jobs.values())

    def wait_for_jobs(self, count):
        with self.accepted:
            assert self.accepted.wait_for(lambda: len(self.jobs) >= count, 120)

    def list_regions(self, query, body):
        return [{"code": "test-east-1", "name": "Test", "endpoint": self.url}]

    def list_solvers(self, query, body):
        return [self.get_solver(query, body, name) for name in self.solvers]

    def get_solver(self, query, body, name):
        solver = self.solvers[name]
        state = {
            "identity": solver.identity,
            "status": "OFFLINE" if name in self.offline else "ONLINE",
            "avg_load": 0,
        }
        return (
            state
            if query.get("filter", "").startswith("none")
            else state | {"description": name, "properties": solver.properties}
        )

    def submit(self, query, body):
        return [self._accept(problem) for problem in json.loads(body)]

    def _accept(self, problem):
        if not self.quota_left:
            return {
                "error_code": 403,
                "error_msg": "Problem not accepted: insufficient remaining solver access time",
            }
        try:
            answer, seconds = self.solvers[problem["solver"]["name"]].solve(
                problem, self.uploads, seed=len(self.jobs)
            )
        except RefusedError as refusal:
            return {"error_code": 400, "error_msg": str(refusal)}
        job_id = str(uuid.uuid4())
        with self.accepted:
            self.jobs[job_id] = problem | {
                "id": job_id,
                "answer": answer,
                "seconds": seconds,
                "number": len(self.jobs) + 1,
            }
            self.accepted.notify_all()
        if self.answers_at_once:
            return self.get_job({}, b"", job_id)
        return self._status(self.jobs[job_id]) | {"status": "PENDING"}

    def _status(self, job):
        state = job.get("status") or ("COMPLETED" if self.finishes(job["number"]) else self.unfinished)
        fields = {name: job.get(name) for name in ("id", "type", "solver", "label")}
        return fields | {"status": state, "submitted_on": "2026-01-01T00:00:00Z"}

    def list_jobs(self, query, body):
        jobs = [job for job in list(self.jobs.values()) if query.get("label", "") in job.get("label", "")]
        return [self._status(job) for job in jobs if job["id"] in query.get("id", job["id"])]

    def get_job(self, query, body, job_id):
        status = self._status(self.jobs[job_id])
        if status["status"] != "COMPLETED":
            time.sleep(self.hold_seconds)
            return status
        answer = dict(self.jobs[job_id]["answer"])
        if answer.pop("content", None):
            answer["url"] = f"{self.url}problems/{job_id}/answer/data/"
        return self.spoil(status | {"answer": answer})

    def get_answer_data(self, query, body, job_id):
        return self.jobs[job_id]["answer"]["content"]

    def cancel(self, query, body):
        return [self._cancel(self.jobs[job_id]) for job_id in json.loads(body)]

    def _cancel(self, job):
        """A job that has begun is stopped too, and stays billed."""
        state = self._status(job)["status"]
        if state not in ("PENDING", "IN_PROGRESS"):
            return {"error_code": 409, "error_msg": "Problem has been finished."}
        job["status"] = "CANCELLED"
        if state == "IN_PROGRESS":
            return {"error_code": 202, "error_msg": "Attempting to cancel problem in progress."}
        job["seconds"] = 0
        return self._status(job)

    def start_upload(self, query, body):
        self.uploads[upload := str(uuid.uuid4())] = {}
        return {"id": upload}

    def upload_status(self, query, body, upload):
        parts = self.uploads[upload].items()
        listed = [
            {"part_number": number, "checksum": hashlib.md5(part).hexdigest()} for number, part in parts
        ]
        return {"status": "UPLOAD_IN_PROGRESS", "parts": listed}

    def upload_part(self, query, body, upload, number):
        self.uploads[upload][int(number)] = body
        return {}

    def combine(self, query, body, upload):
        self.uploads[upload] = b"".join(part for _, part in sorted(self.uploads[upload].items()))
        return {}


_ROUTES = {
    "list_regions": ("GET /regions/?", "regions"),
    "list_solvers": ("GET /solvers/remote/", "solver-definition-list"),
    "get_solver": ("GET /solvers/remote/([^/]+)/?", "solver-definition"),
    "submit": ("POST /problems/", "problems"),
    "list_jobs": ("GET /problems/", "problems"),
    "get_job": ("GET /problems/([^/]+)/?", "problem"),
    "get_answer_data": ("GET /problems/([^/]+)/answer/data/", None),
    "cancel": ("DELETE /problems/", "problems"),
    "start_upload": ("POST /bqm/multipart", "upload"),
    "upload_status": ("GET /bqm/multipart/([^/]+)/status", "upload"),
    "upload_part": (r"PUT /bqm/multipart/([^/]+)/part/(\d+)", "upload"),
    "combine": ("POST /bqm/multipart/([^/]+)/combine", "upload"),
}


def _media_type(media):
    if media == "regions":
        return "vnd.dwave.metadata.regions+json; version=1.0.0"
    return f"vnd.dwave.sapi.{media}+json; version=3.0.0"


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        address, body = urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if self.headers.get("Content-Encoding") == "deflate":
            body = zlib.decompress(body)
        if (token := self.headers.get("X-Auth-Token")) != TOKEN and "/regions" not in address.path:
            return self.refuse(401, f"Invalid token {token}")
        for name, (pattern, media) in _ROUTES.items():
            if match := re.fullmatch(pattern, f"{self.command} {unquote(address.path)}"):
                fault = (self.server.faults.get(name) or [None]).pop(0)
                if isinstance(fault, threading.Event):
                    fault.wait(30)
                if isinstance(fault, int):
                    return self.refuse(fault, f"Trouble with the request of {token}")
                try:
                    reply = getattr(self.server, name)(dict(parse_qsl(address.query)), body, *match.groups())
                except KeyError:
                    break
                return None if fault == DROP else self.reply(200, reply, _media_type(media))
        return self.refuse(404, "Not found")

    do_DELETE = do_GET = do_POST = do_PUT = answer  # noqa: N815

    def refuse(self, status, message):
        self.reply(status, {"error_code": status, "error_msg": message}, "json")

    def reply(self, status, content, media):
        is_binary = isinstance(content, bytes)
        body = content if is_binary else json.dumps(content).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/octet-stream" if is_binary else f"application/{media}")
        self.send_header("Content-Length", str(len(body)))
        if status in (429, 503):
            self.send_header("Retry-After", "3600")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        """Tests read standard error."""
