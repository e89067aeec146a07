"""Standard output carries the result alone. Everything else goes to standard error."""

import json
import sys
from collections.abc import Mapping, Sequence
from typing import Any

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

FORMAT_VERSION = 1


def say(message: str) -> None:
    """Explain something, with any control character from a user's text made visible."""
    print(printable(message), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    """The text with its control characters escaped."""
    return "".join(each if each.isprintable() or each == "\n" else ascii(each)[1:-1] for each in text)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Plain aligned columns, which are never wrapped or cut."""
    cells = [[_cell(value) for value in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _cell(value: object) -> str:
    text = "-" if value is None else f"{value:.3g}" if isinstance(value, float) else str(value)
    return printable(text).replace("\n", " ")


def print_json(record: Mapping[str, Any]) -> None:
    """One line of JSON, with the format version."""
    print(json.dumps({"format_version": FORMAT_VERSION, **record}, allow_nan=False))
