"""The limits on a matrix file. Each is checked before the memory that it guards is spent."""

from hadqubo.common.errors import TooLargeError
from hadqubo.common.files import MAX_FILE_BYTES

MAX_ORDER = 8192
MAX_BYTES = MAX_FILE_BYTES + (1 << 20)  # the largest order as 8-byte integers, and a header
MAX_ENTRIES = 2 * MAX_ORDER**2
MAX_MATRICES = 100_000
MAX_ROWS = 1_000_000
MAX_TITLE_LINES = 10_000
MAX_LINE_LENGTH = 1 << 20
MAX_R_LENGTH = 1 << 22
MAX_DEPTH = 8


def check_limit(count: int, limit: int, what: str) -> None:
    """Raise `TooLargeError` if `count` is past `limit`. `what` names the things counted."""
    if count > limit:
        raise TooLargeError(f"past the limit of {limit:,} {what}")


def check_side(length: int) -> None:
    """Raise `TooLargeError` if a matrix may not have this many rows or columns."""
    check_limit(length, MAX_ORDER, "rows or columns in a matrix")


class SizeTally:
    """Running totals for one file, since a small file can describe very many entries."""

    def __init__(self) -> None:
        self._rows = 0
        self._entries = 0

    def add(self, rows: int, columns: int) -> None:
        """Count a table of this shape, and raise `TooLargeError` if the file is then past a limit."""
        check_side(columns)
        self._rows += rows
        self._entries += rows * columns
        check_limit(self._rows, MAX_ROWS, "rows in a file")
        check_limit(self._entries, MAX_ENTRIES, "entries in a file")
