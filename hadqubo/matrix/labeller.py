"""Canonical labelling until a deadline. BLISS cannot be interrupted, so large graphs go to child processes."""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from hadqubo.common.arrays import Integers
from hadqubo.common.checks import positive_number
from hadqubo.common.errors import HadquboError, UndecidedError
from hadqubo.common.stop import in_background

Answer = TypeVar("Answer")

_ALWAYS_QUICK = 32  # up to this order, no child process is needed
_LONGEST_WAIT = 1e8  # seconds; timers refuse infinity
_UNDECIDED = "equivalence is undecided at the time limit; try a longer one"


class Labeller:
    """Runs the functions of `hadqubo.matrix.canonical`. Threads may share it: each call has a child to itself."""

    def __init__(self, time_limit: float) -> None:
        seconds = positive_number("the time limit", time_limit, allow_infinite=True)
        self._deadline = time.monotonic() + min(seconds, _LONGEST_WAIT)
        self._children = list[subprocess.Popen[bytes]]()
        self._idle = list[subprocess.Popen[bytes]]()

    def seconds_left(self) -> float:
        """The time to the deadline. Raises `UndecidedError` once it has passed."""
        if (left := self._deadline - time.monotonic()) <= 0:
            raise UndecidedError(_UNDECIDED)
        return left

    def run(
        self, function: Callable[[Integers, Integers], Answer], matrix: Integers, colours: Integers
    ) -> Answer:
        """``function(matrix, colours)`` for a matrix of bytes, or `UndecidedError` at the deadline."""
        left = self.seconds_left()
        if len(matrix) <= _ALWAYS_QUICK:
            return function(matrix, colours)
        child = self._idle_child()
        header = json.dumps([function.__name__, colours.tolist(), math.ceil(left) + 1])
        question = header.encode() + b"\n" + matrix.tobytes()
        try:
            answer = in_background(lambda: _ask(child, question)).result(left)
        except TimeoutError:
            raise UndecidedError(_UNDECIDED) from None
        self._idle.append(child)
        return cast(Answer, answer)

    def close(self) -> None:
        """End the children, and the work of any thread that still asks for the time."""
        self._deadline = -math.inf
        for child in self._children:
            with suppress(OSError), child:
                child.kill()

    def _idle_child(self) -> subprocess.Popen[bytes]:
        with suppress(IndexError):
            return self._idle.pop()
        home = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
        command = [sys.executable, "-P", "-m", "hadqubo.matrix.canonical"]
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | {"PYTHONPATH": home}
        )
        self._children.append(child)
        return child


def _ask(child: subprocess.Popen[bytes], question: bytes) -> Any:
    assert child.stdin and child.stdout
    with suppress(OSError, ValueError):
        child.stdin.write(question)
        child.stdin.flush()
        return json.loads(child.stdout.readline())
    raise HadquboError("the process that finds canonical forms ended early, perhaps for want of memory")
