"""The journal of one remote run: JSON lines, each on disk before the step that it announces.

docs/leap.md describes the events. The file calls a `VariableMap` a ``layout``.
"""

import base64
import json
import os
import secrets
import shlex
import time
from pathlib import Path
from typing import Any

import filelock
import numpy as np
from pydantic import BaseModel, ConfigDict, NonNegativeFloat, PositiveFloat, SkipValidation, ValidationError

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, check_format_version, decode_text, naming, parse_json, read_bytes
from hadqubo.common.folders import journal_folder
from hadqubo.leap.site import Site

FORMAT_VERSION = 3


class VariableMap(BaseModel):
    """What it takes to read an answer.

    Attributes:
        variables: The labels, in the order submitted.
        chains: The qubits of each variable. None for a hybrid solver.
        tiles: For each variable, the place in the call of the model that it belongs to. None if the job holds
            the call's only model, with no gauge.
    """

    variables: list[Any]
    chains: list[list[int]] | None
    tiles: list[int] | None = None

    def holds(self, place: int) -> bool:
        """Whether the job has the model at this place of its call."""
        return self.tiles is None or place in self.tiles


class Answer(BaseModel):
    """What Leap returned for one job.

    Attributes:
        spins: A row of ±1 for each read, with a column for each variable of the job's `VariableMap`.
        seconds: The time billed, if Leap said.
        chain_break_fraction: The share of chains whose qubits disagreed. None from a hybrid solver.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True)

    spins: SkipValidation[Spins]
    seconds: float | None
    chain_break_fraction: float | None


class Job(BaseModel):
    """One submission, and what is known of its fate.

    Attributes:
        label: Our own unique name for it, by which it is found on Leap if its id was lost.
        call: The model's fingerprint, and how many times the run had sampled that model before.
        solver: The solver's name.
        variable_map: How to read the answer.
        reads: How many were asked for.
        estimate: The seconds that it should be billed.
        time: When it was announced, in seconds since the epoch.
        quota_rate: The billed seconds that take one second of quota. None before format 3.
        id: Leap's name for it, once the submission is confirmed.
        answer: Its samples, once collected.
        failed: Whether it ended with no answer, or was given up.
        failure_seconds: The most that it can have cost by failing, if that is known.
    """

    model_config = ConfigDict(validate_assignment=True)

    label: str
    call: str
    solver: str
    variable_map: VariableMap
    reads: int
    estimate: float
    time: float
    quota_rate: PositiveFloat | None = None
    id: str | None = None
    answer: Answer | None = None
    failed: bool = False
    failure_seconds: NonNegativeFloat | None = None

    @property
    def is_pending(self) -> bool:
        """Whether an answer may still come."""
        return self.answer is None and not self.failed

    @property
    def billed(self) -> float:
        """Seconds. A job counts at its estimate until Leap says otherwise, or is seen never to have had it."""
        if self.answer and self.answer.seconds is not None:
            return self.answer.seconds
        if self.failed and self.failure_seconds is not None:
            return self.failure_seconds
        return 0.0 if self.failed and self.id is None else self.estimate


class Journal:
    """Held by one process at a time, since two would submit the same jobs.

    Attributes:
        request: The keywords of the search.
        budget: The latest cap on billed seconds.
        site: Where the latest jobs were sent. None before format 3, and for a simulation.
        result: The record of the search, once it has succeeded.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._variable_maps = list[VariableMap]()
        self.request: dict[str, Any] = {}
        self.jobs: dict[str, Job] = {}
        self.budget = 0.0
        self.site: Site | None = None
        self.result: dict[str, Any] | None = None
        self._lock = filelock.FileLock(f"{path}.lock", timeout=0, thread_local=False)
        self._line_is_open = False

    @classmethod
    def create(cls, request: dict[str, Any], path: FilePath | None = None) -> "Journal":
        """Start a journal, and hold it until `close`.

        Args:
            request: The keywords of the search, as JSON values.
            path: By default, a new name in the usual folder.

        Raises:
            InputError: The file exists, or cannot be written.
        """
        name = f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}.jsonl"
        journal = cls(journal_folder() / name if path is None else Path(path))
        if journal.path.exists():
            raise InputError(f"the journal {path} exists; go on with `hadqubo leap resume`, or name another")
        journal._hold()
        journal.write("start", format_version=FORMAT_VERSION, request=request)
        return journal

    @classmethod
    def read(cls, path: FilePath, *, hold: bool = True) -> "Journal":
        """Replay a journal. Lines that a kill left torn are skipped.

        Args:
            path: The file.
            hold: Lock it until `close`, which writing needs.

        Raises:
            InputError: The file is not a journal, is of a later format, or is held by another run.
        """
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
        """Append an event, wait until it is on disk, and only then apply it.

        Raises:
            InputError: The journal is closed, or cannot be written.
        """
        if not self._lock.is_locked:  # a search thread that was left behind; the label recovers its job
            raise InputError(f"the journal {self.path} is closed")
        entry = {"event": event, **fields}
        line = json.dumps(entry, separators=(",", ":")) + "\n"
        if self._line_is_open:
            line = "\n" + line
        try:
            with self.path.open("a", encoding="utf-8") as file:
                file.write(line)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise self._unwritable(error) from None
        self._line_is_open = False
        self._apply(entry)

    def announce(
        self,
        call: str,
        solver: str,
        variable_map: VariableMap,
        reads: int,
        estimate: float,
        quota_rate: float = 1,
    ) -> Job:
        """Record a job that is about to be submitted, under a label that no other job has."""
        if variable_map not in self._variable_maps:
            self.write("layout", **dict(variable_map))
        label = f"hadqubo-{secrets.token_hex(10)}"
        number = self._variable_maps.index(variable_map)
        self.write(
            "job",
            label=label,
            call=call,
            solver=solver,
            layout=number,
            reads=reads,
            estimate=estimate,
            quota_rate=quota_rate,
            time=time.time(),
        )
        return self.jobs[label]

    def keep(self, job: Job, answer: Answer) -> None:
        """Record a job's answer, at one bit for each spin."""
        bits = base64.b64encode(np.packbits(answer.spins > 0, axis=1).tobytes()).decode()
        self.write(
            "answer", label=job.label, bits=bits, seconds=answer.seconds, broken=answer.chain_break_fraction
        )

    def close(self) -> None:
        """Let another process hold the journal. Nothing more can be written."""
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
                raise InputError(f"line {number} is not a journal entry ({_cause(error)})") from None
        if not self.request:
            raise InputError("this is not the journal of a remote run")

    def _apply(self, entry: dict[str, Any]) -> None:
        match entry["event"]:
            case "start":
                check_format_version(entry["format_version"], FORMAT_VERSION)
                self.request = dict(entry["request"])
            case "budget":
                self.budget = float(entry["seconds"])
            case "site":
                self.site = Site.model_validate(entry)
            case "layout":
                self._variable_maps.append(VariableMap.model_validate(entry))
            case "job":
                job = Job.model_validate(entry | {"variable_map": self._variable_maps[entry["layout"]]})
                self.jobs[job.label] = job
            case "submitted":
                job = self.jobs[entry["label"]]
                job.id = entry["id"]
                job.failed = False
            case "failed":
                job = self.jobs[entry["label"]]
                job.failed = True
                job.failure_seconds = entry.get("seconds")
            case "answer":
                job = self.jobs[entry["label"]]
                count = len(job.variable_map.variables)
                bytes_per_read = (count + 7) // 8
                packed = np.frombuffer(base64.b64decode(entry["bits"]), np.uint8).reshape(-1, bytes_per_read)
                spins = 2 * np.unpackbits(packed, axis=1, count=count).astype(np.int8) - 1
                job.answer = Answer(
                    spins=spins, seconds=entry["seconds"], chain_break_fraction=entry["broken"]
                )
            case "found":
                self.result = dict(entry["result"])


def _cause(error: Exception) -> str:
    if isinstance(error, ValidationError):  # its own text runs over several lines
        first = error.errors()[0]
        return f"{first['loc'][0]}: {first['msg']}"
    return f"{type(error).__name__}: {error}"


def latest_journal() -> Path:
    """The journal in the usual folder that was written to last."""
    if not (paths := list(journal_folder().glob("*.jsonl"))):
        raise InputError(f"there is no journal in {journal_folder()}; name the file")
    return max(paths, key=lambda path: path.stat().st_mtime_ns)
