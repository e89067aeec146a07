"""Workers that share the pieces of one search. The outcome never depends on how many there are."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import wait
from functools import partial
from typing import Any, TypeVar

from hadqubo.common.stop import in_background

Shared = TypeVar("Shared")
Piece = TypeVar("Piece")
Value = TypeVar("Value")


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Team:
    """Threads on this machine. A team of one does the work in the calling thread.

    Attributes:
        size: How many pieces run at once.
        shares_memory: Whether its workers draw on this machine's memory.
    """

    shares_memory = True

    def __init__(self, size: int = 1) -> None:
        self.size = size

    def map(
        self, work: Callable[[Shared, Piece], Value], shared: Shared, pieces: Iterable[Piece]
    ) -> list[Value]:
        """Call ``work(shared, piece)`` for each piece, and give the values in the order of the pieces.

        >>> Team(2).map(pow, 2, [3, 4, 5])
        [8, 16, 32]
        """
        numbered = list(enumerate(pieces))
        values: list[Any] = [None] * len(numbered)
        waiting = iter(numbered)
        take_pieces = partial(_take_pieces, partial(work, shared), waiting, values)
        others = [in_background(take_pieces) for _ in range(min(self.size, len(numbered)) - 1)]
        take_pieces()
        for other in wait(others).done if others else ():
            other.result()  # raises what it raised
        return values


def _take_pieces(
    work: Callable[[Piece], Any], waiting: Iterable[tuple[int, Piece]], values: list[Any]
) -> None:
    for number, piece in waiting:
        values[number] = work(piece)
