"""The journal of one remote run: JSON lines, each on disk before the step that it announces.

docs/leap.md describes the events.
"""

import base64
import json
import os
import secrets
import shlex
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import filelock
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, check_format_version, decode_text, naming, parse_json, read_bytes
from hadqubo.common.folders import journal_folder

FORMAT_VERSION = 1


class Layout(NamedTuple):
    """What it takes to read an answer: the variables as submitted, and on a QPU their chains."""

    variables: list[Any]
    chains: list[list[int]] | None


class Answer(NamedTuple):
    spins: Spins
    seconds: float | None  # as billed, if Leap said
    broken: float | None  # the share of chains that broke


@dataclass
class Job:
    """One submission. `call` names the model, and says how many times the run had sampled it before."""

    label: str
    call: str
    solver: str
    layout: Layout
    reads: int
    estimate: float
    time: float
    id: str | None = None
    answer: Answer | None = None
    failed: bool = False

    @property
    def is_pending(self) -> bool:
        return self.answer is None and not self.failed

    @property
    def billed(self) -> float:
        """Seconds. A job counts at its estimate until Leap says otherwise, or is seen never to have had it."""
        if self.answer and self.answer.seconds is not None:
            return self.answer.seconds
        return 0.0 if self.failed and self.id is None else self.estimate


class Journal:
    """Held by one process at a time, since two would submit the same jobs.

    Attributes:
        request: The keywords of the search.
        budget: The latest cap on billed seconds.
        result: The record of the search, once it has succeeded.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._layouts = list[Layout]()
        self.request: dict[str, Any] = {}
        self.jobs: dict[str, Job] = {}
        self.budget = 0.0
        self.result: dict[str, Any] | None = None
        self._lock = filelock.FileLock(f"{path}.lock", timeout=0, thread_local=False)
        self._line_is_open = False

    @classmethod
    def create(cls, request: dict[str, Any], path: FilePath | None = None) -> "Journal":
        name = f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}.jsonl"
        journal = cls(journal_folder() / name if path is None else Path(path))
        if journal.path.exists():
            raise InputError(f"the journal {path} exists; go on with `hadqubo leap resume`, or name another")
        journal._hold()
        journal.write("start", format_version=FORMAT_VERSION, request=request)
        return journal

    @classmethod
    def read(cls, path: FilePath, *, hold: bool = True) -> "Journal":
        journal = cls(Path(path))
        with naming(path):
            if hold and journal.path.is_file():
                journal._hold()
            try:
                journal._replay(decode_text(read_bytes(path)))
            except InputError:
                journal.close()
                raise
        return journal

    @property
    def command(self) -> str:
        """The command that goes on with this run."""
        return shlex.join(["hadqubo", "leap", "resume", str(self.path)])

    def write(self, event: str, **fields: Any) -> None:
        if not self._lock.is_locked:  # a search thread that was left behind; the label recovers its job
            raise InputError(f"the journal {self.path} is closed")
        entry = {"event": event, **fields}
        try:
            with self.path.open("a", encoding="utf-8") as file:
                file.write("\n" * self._line_is_open + json.dumps(entry, separators=(",", ":")) + "\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise self._unwritable(error) from None
        self._line_is_open = False
        self._apply(entry)

    def announce(self, call: str, solver: str, layout: Layout, reads: int, estimate: float) -> Job:
        """Record a job that is about to be submitted, under a label that no other job has."""
        if layout not in self._layouts:
            self.write("layout", **layout._asdict())
        label = f"hadqubo-{secrets.token_hex(10)}"
        number = self._layouts.index(layout)
        self.write(
            "job",
            label=label,
            call=call,
            solver=solver,
            layout=number,
            reads=reads,
            estimate=estimate,
            time=time.time(),
        )
        return self.jobs[label]

    def keep(self, job: Job, answer: Answer) -> None:
        bits = base64.b64encode(np.packbits(answer.spins > 0, axis=1).tobytes()).decode()
        self.write("answer", label=job.label, bits=bits, seconds=answer.seconds, broken=answer.broken)

    def close(self) -> None:
        self._lock.release()

    def _hold(self) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except filelock.Timeout:
            raise InputError("another run is using this journal; wait for it to end") from None
        except OSError as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(
            f"cannot write the journal {self.path}: {error.strerror or error}; nothing is submitted without "
            "one, so set HADQUBO_JOURNAL_DIR or --journal"
        )

    def _replay(self, text: str) -> None:
        self._line_is_open = not text.endswith("\n")
        for number, line in enumerate(text.splitlines(), start=1):
            try:
                entry = parse_json(line)
            except InputError:
                continue  # blank, or torn by a kill: then the step that it announced never began
            try:
                self._apply(entry)
            except InputError:
                raise
            except (KeyError, IndexError, TypeError, ValueError) as error:
                raise InputError(
                    f"line {number} is not a journal entry ({type(error).__name__}: {error})"
                ) from None
        if not self.request:
            raise InputError("this is not the journal of a remote run")

    def _apply(self, entry: dict[str, Any]) -> None:
        match entry["event"]:
            case "start":
                check_format_version(entry["format_version"], FORMAT_VERSION)
                self.request = dict(entry["request"])
            case "budget":
                self.budget = float(entry["seconds"])
            case "layout":
                self._layouts.append(Layout(entry["variables"], entry["chains"]))
            case "job":
                label = entry["label"]
                layout = self._layouts[entry["layout"]]
                reads = int(entry["reads"])
                estimate = float(entry["estimate"])
                self.jobs[label] = Job(
                    label, entry["call"], entry["solver"], layout, reads, estimate, float(entry["time"])
                )
            case "submitted":
                job = self.jobs[entry["label"]]
                job.id = entry["id"]
                job.failed = False
            case "failed":
                self.jobs[entry["label"]].failed = True
            case "answer":
                job = self.jobs[entry["label"]]
                count = len(job.layout.variables)
                packed = np.frombuffer(base64.b64decode(entry["bits"]), np.uint8).reshape(-1, -(-count // 8))
                spins = 2 * np.unpackbits(packed, axis=1, count=count).astype(np.int8) - 1
                job.answer = Answer(spins, entry["seconds"], entry["broken"])
            case "found":
                self.result = dict(entry["result"])


def latest_journal() -> Path:
    """The journal in the usual folder that was written to last."""
    if not (paths := list(journal_folder().glob("*.jsonl"))):
        raise InputError(f"there is no journal in {journal_folder()}; name the file")
    return max(paths, key=lambda path: path.stat().st_mtime_ns)
