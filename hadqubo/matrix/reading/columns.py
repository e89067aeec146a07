"""Which columns of a block of rows hold entries. Labels and remarks are told by whole columns, not by a line."""

import re
from collections.abc import Sequence

from hadqubo.matrix.reading.cells import value_of
from hadqubo.matrix.reading.rows import Row, stack
from hadqubo.matrix.reading.table import Table, is_order
from hadqubo.matrix.reading.titles import NOT_A_ROW, is_counting

_REMARK = re.compile(r"\W?[^\W\d]{2}")
_ENTRIES = re.compile(r"[-+10]{2}")


def table_of(rows: Sequence[Row], partial: bool) -> Table:
    """The entries of a block, without its labels, index, remarks and padding."""
    if _has_short_header(rows):
        rows = rows[1:]
    if any(row.label for row in rows) and (odd := next((row for row in rows if not row.label), None)):
        labelled = next(row for row in rows if row.label)
        blamed = labelled if 2 * sum(bool(row.label) for row in rows) <= len(rows) else odd
        raise blamed.span.error(f"only some of the rows here have a label{NOT_A_ROW}")
    start, stop = _bounds(rows)
    if stop <= start:
        raise rows[0].bad_cell(advice=NOT_A_ROW)
    labels = {row.first[0] for row in rows if row.kinds.startswith("w")}
    if labels and start and len(rows) != stop - start and len(labels) < max(2, len(rows)):
        raise rows[0].bad_cell(advice=NOT_A_ROW)  # these may be mistyped entries and not labels
    if partial:  # empty cells at the edge are unknown entries wherever the order has room for them
        is_padding = not any(row.kinds[:start].strip() for row in rows)
        if is_padding and (stop <= len(rows) or _padded_stop(rows, 0, stop)):
            start = 0
        stop = _padded_stop(rows, start, stop) or stop
    table = stack(rows, start, stop)
    # What follows the entries must be words, and must not hide more entries.
    is_column = len(rows) == stop - start and all(row.width > stop for row in rows)
    for row in (row for row in rows if row.width > stop):
        cell = row.cells()[row.kinds.index("w", stop)]
        if not (_REMARK.match(cell) or (is_column and cell[0].isalpha())) or _ENTRIES.search(row.kinds, stop):
            raise row.bad_cell(stop)
    return table


def is_square(rows: Sequence[Row]) -> bool:
    """Whether there are as many rows as columns of entries."""
    if len(rows) < len(rows[0].kinds.strip("w ")) - len(rows[0].first):
        return False
    start, stop = _bounds(rows)
    return len(rows) == stop - start


def _bounds(rows: Sequence[Row]) -> tuple[int, int]:
    """The first column of entries, and the one after the last."""
    filled = [row for row in rows if row.width]
    start = min(len(row.kinds) - len(row.kinds.lstrip()) for row in filled)
    while not filled[0].is_run and all(start < len(row.first) for row in filled):
        is_words = 2 * sum(row.kinds[start] == "w" for row in filled) > len(filled)
        if not is_words and not _is_index(rows, start):
            break
        start += 1
    stops = []
    for row in filled:
        word = -1 if row.is_run else row.kinds.find("w", start)
        stops.append(row.width if word < 0 else len(row.kinds[:word].rstrip()))
    return start, max(stops)


def _is_index(rows: Sequence[Row], column: int) -> bool:
    """Whether a column numbers the rows. With two rows, only an odd width shows that it does."""
    if len(rows) < 2 or (len(rows) == 2 and (rows[0].width - column) % 2 == 0):
        return False
    if any(row.is_run or len(row.first) <= column or len(row.kinds) <= column + 1 for row in rows):
        return False
    numbers = [value_of(row.first[column]) for row in rows]
    if numbers in (list(range(len(rows))), list(range(1, len(rows) + 1))):
        return True
    is_spare = len(rows[0].kinds[column:].rstrip("w ")) == len(rows) + 1 > 4  # as in a shuffled design
    is_whole = all(row.first[column].isdigit() and "n" not in row.kinds[column + 1 :] for row in rows)
    return is_spare and is_whole and len(set(numbers)) == len(rows)


def _has_short_header(rows: Sequence[Row]) -> bool:
    """Over one or two columns, their numbers look like entries. Only the rows below tell them apart."""
    if len(rows) == 3:
        return len(rows[0].kinds.strip()) == 2 and is_counting(rows[0], least=2)
    return len(rows) > 3 and is_counting(rows[0], 1) and not _is_index(rows, 0) and _is_index(rows[1:], 0)


def _padded_stop(rows: Sequence[Row], start: int, stop: int) -> int | None:
    """The last column that the closing empty cells allow, at a width that a Hadamard matrix can have."""
    widest = min(len(row.kinds) - len(row.kinds[stop:].lstrip()) for row in rows)
    return next((padded for padded in range(widest, stop - 1, -1) if is_order(padded - start)), None)
