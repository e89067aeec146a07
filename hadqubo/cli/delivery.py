"""Saving or printing matrices, as soon as they are found."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from hadqubo.cli.output import print_json, say
from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import InputError
from hadqubo.matrix.writing import sign_text, write_described
from hadqubo.search.result import Result

_REST_PER_SECOND_OF_SAVING = 4  # each save writes the whole file, and should not crowd out the search


class Delivery:
    """Where one command's matrices go: to the file `out`, or else to standard output, unless that has JSON."""

    def __init__(self, out: Path | None, as_json: bool) -> None:
        self._out = out and Path(out)  # older typer leaves it as text in a command's parameters
        self._as_json = as_json
        self._num_saved = 0
        self._next_save = 0.0
        self._num_printed = 0

    def keep_so_far(self, so_far: Result) -> None:
        """Deliver what a search for several matrices has found, so that even a kill loses none of it."""
        matrices = so_far.matrices
        if not self._out:
            if not self._as_json and so_far.workers == 1:  # of several streams, one alone may be kept
                self._print_new(matrices[self._num_printed :])
            return
        is_rewritable = self._out.is_file() or not self._out.exists()
        if (
            is_rewritable
            and len(matrices) > self._num_saved
            and (began := time.monotonic()) > self._next_save
        ):
            with suppress(InputError):  # `finish` reports it, and prints the matrices instead
                write_described(self._out, matrices, so_far.to_dict)
            self._num_saved = len(matrices)
            self._next_save = time.monotonic() + _REST_PER_SECOND_OF_SAVING * (time.monotonic() - began)

    def finish(self, matrices: Sequence[Matrix], describe: Callable[[], dict[str, Any]]) -> None:
        """Save the matrices, and print their record if JSON is wanted. Unsaved matrices are printed instead.

        A file of JSON gets that record too, so that the seed and the structure stay with the rows.
        """
        is_saved = False
        try:
            if self._out and matrices:
                write_described(self._out, matrices, describe)
                is_saved = True
                say(f"Saved to {self._out}.")
        finally:
            if self._as_json:
                print_json(describe())
            elif not is_saved:
                self._print_new(matrices[self._num_printed :])

    def _print_new(self, matrices: Sequence[Matrix]) -> None:
        for matrix in matrices:
            print("\n" * bool(self._num_printed) + sign_text([matrix]), end="", flush=True)
            self._num_printed += 1


def deliver(matrices: Sequence[Matrix], record: dict[str, Any] | None, out: Path | None) -> None:
    """`Delivery.finish`, for matrices that come all at once. The record is None unless JSON is wanted."""
    Delivery(out, record is not None).finish(matrices, lambda: record or {})
