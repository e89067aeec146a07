"""Two ways to run the command: in this process, which is quick, and as a child, which is the real thing."""

import json
import shlex
import subprocess
import sys
from typing import NamedTuple

import pytest

from hadqubo.cli.app import run


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def record(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line, given without the leading ``hadqubo``, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(line):
        capsys.readouterr()
        return Outcome(run(shlex.split(line)), *capsys.readouterr())

    return call


@pytest.fixture
def spawn(tmp_path):
    """Starts a command line as a child process, which is killed if it outlives the test."""
    children = []

    def start(line, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": tmp_path}
        command = [sys.executable, "-m", "hadqubo", *shlex.split(line)]
        children.append(subprocess.Popen(command, **pipes | options))
        return children[-1]

    yield start
    for child in children:
        child.kill()
        child.communicate()
