"""A stretch of text as a row of cells, and rows stacked into a table."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.matrix.reading.cells import not_an_entry, signs_of, split_cells, unquoted, values_of
from hadqubo.matrix.reading.limits import MAX_ORDER
from hadqubo.matrix.reading.spans import Span
from hadqubo.matrix.reading.table import Table, narrowed

_SEPARATOR = re.compile(r"[,;\t]")
_MOST_LABELS = 8


class Row:
    """The kinds of the cells in a span. The cells' text takes much memory, so it is split again on demand.

    Attributes:
        label: A name such as ``row 1:`` that stood before the span.
        is_run: The entries stood side by side, as in ``+--+``.
        width: The number of cells up to the last that is not empty.
    """

    __slots__ = ("first", "is_run", "kinds", "label", "span", "width")

    def __init__(self, span: Span, label: str = "") -> None:
        cells, self.kinds = split_cells(unquoted(span.text))
        self.span = span
        self.label = label
        self.first = cells[:_MOST_LABELS]
        self.is_run = isinstance(cells, str)
        self.width = len(self.kinds.rstrip())
        if self.width > MAX_ORDER + 1 and self.kinds.count("w") < self.width - MAX_ORDER - 1:
            raise TooLargeError(f"{span.place()}: {self.width:,} entries are past the limit of {MAX_ORDER:,}")

    def cells(self) -> Sequence[str]:
        """The text of each cell, without quotation marks."""
        return split_cells(unquoted(self.span.text))[0]

    def place(self, column: int) -> str:
        """Where the cell with this index begins."""
        line = unquoted(self.span.text)
        start = 0
        end = 0
        for number, cell in enumerate(self.cells()[: column + 1]):
            if cell:
                start = line.find(cell, end)
            elif number and (separator := _SEPARATOR.search(line, end)):
                start = separator.end()
            end = start + len(cell)
        return self.span.place(start)

    def bad_cell(self, start: int = 0, advice: str = "") -> InputError:
        """The error for the first word from this column on, or by default the first after any label."""
        if not start and not self.is_run and "w" in (unlabelled := self.kinds.lstrip("w")):
            start = len(self.kinds) - len(unlabelled)  # a label may be good
        column = max(start, self.kinds.find("w", start))
        return InputError(f"{self.place(column)}: {not_an_entry(self.cells()[column])}{advice}")


def stack(rows: Sequence[Row], start: int = 0, stop: int | None = None) -> Table:
    """Columns `start` to `stop` of the rows, or all that are filled. Words and ragged rows are refused."""
    stop = max(row.width for row in rows) if stop is None else stop
    if not stop:
        raise rows[0].span.error("this row is empty")
    for row in rows:
        if "w" in row.kinds[start:stop]:
            raise row.bad_cell(start)
    if any(len(row.kinds) < stop for row in rows):
        raise _ragged(rows, start)
    kinds = "".join(row.kinds[start:stop] for row in rows)
    values = signs_of(kinds).reshape(len(rows), stop - start)
    if len(unusual := np.flatnonzero(values.max(axis=1) > 1)):
        values = values.astype(float)
        for index in unusual.tolist():
            values[index] = values_of(rows[index].cells()[start:stop])
    return Table(narrowed(values), lambda row, column: rows[row].place(start + column), "+" in kinds)


def _ragged(rows: Sequence[Row], start: int) -> InputError:
    """Blame the first row whose length differs from most."""
    ((width, _),) = Counter(row.width for row in rows if row.width).most_common(1)
    usual = next(row for row in rows if row.width == width)
    odd = next((row for row in rows if not row.width <= width <= len(row.kinds)), rows[0])
    return odd.span.error(
        f"the rows differ in length; this one has {odd.width - start}, "
        f"but the one at {usual.span.place().partition(',')[0]} has {width - start}"
    )
