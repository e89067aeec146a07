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
MAX_DEPTH = 8


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TooLargeError(f"past the limit of {limit:,} {what}")


def check_side(length: int) -> None:
    check_limit(length, MAX_ORDER, "rows or columns in a matrix")


class Budget:
    """Running totals for one file, since a small file can describe very many entries."""

    def __init__(self) -> None:
        self._rows = self._entries = 0

    def spend(self, rows: int, columns: int) -> None:
        check_side(columns)
        self._rows += rows
        self._entries += rows * columns
        check_limit(self._rows, MAX_ROWS, "rows in a file")
        check_limit(self._entries, MAX_ENTRIES, "entries in a file")
