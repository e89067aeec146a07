"""A stretch of text as a row of numbers, and rows stacked into a table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.matrix.reading.cells import not_an_entry, split_cells, unquoted, value_of, values_of
from hadqubo.matrix.reading.limits import MAX_LINE_LENGTH, MAX_ORDER, MAX_ROWS, check_limit
from hadqubo.matrix.reading.table import Numbers, Table

_SEPARATOR = re.compile(r"[,;\t]")
_STRAY = re.compile(r"[^-+01?.]")


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of the file's text. Lines and columns are counted only when a message needs them."""

    source: str
    start: int
    end: int

    @property
    def text(self) -> str:
        """The characters of the span. Raises `TooLargeError` if they are too many for a row."""
        if self.end - self.start > MAX_LINE_LENGTH:
            raise TooLargeError(f"{self.line}: past the limit of {MAX_LINE_LENGTH:,} characters in a row")
        return self.source[self.start : self.end]

    @property
    def line(self) -> str:
        """Where the span begins, as in ``line 3``."""
        return "line " + str(self.source.count("\n", 0, self.start) + 1)

    def part(self, start: int, end: int) -> "Span":
        """The span between two offsets from this one's start."""
        return Span(self.source, self.start + start, self.start + end)

    def whole_line(self) -> "Span":
        """The line that this span begins on."""
        start = self.source.rfind("\n", 0, self.start) + 1
        end = self.source.find("\n", self.start)
        return Span(self.source, start, len(self.source) if end < 0 else end)

    def place(self, offset: int = 0) -> str:
        """Where the character at `offset` stands, as in ``line 3, column 7``."""
        here = self.part(offset, offset)
        column = here.start - self.source.rfind("\n", 0, here.start)
        return f"{here.line}, column {column}"

    def cells(self) -> Sequence[str]:
        """The text of each cell, without quotation marks."""
        return split_cells(unquoted(self.text))

    def offset_of(self, index: int) -> int:
        """Where the cell with this index begins."""
        line = unquoted(self.text)
        start = 0
        end = 0
        for number, cell in enumerate(self.cells()[: index + 1]):
            if cell:
                start = line.find(cell, end)
            elif number and (separator := _SEPARATOR.search(line, end)):
                start = separator.end()
            end = start + len(cell)
        return start

    def bad_cell(self, advice: str = "") -> InputError:
        """The error for the first cell that has no value."""
        cells = self.cells()
        index = next((index for index, cell in enumerate(cells) if value_of(cell) is None), 0)
        offset = self.offset_of(index)
        cell = cells[index]
        if sum(map(cell.count, "+-")) > 1 and (stray := _STRAY.search(cell)):
            offset = offset + stray.start()
            cell = stray.group()
        return InputError(f"{self.place(offset)}: {not_an_entry(cell)}{advice}")


@dataclass(frozen=True, slots=True)
class ParsedRow:
    """The numbers in a span.

    Attributes:
        values: From the first cell that is not empty to the last.
        before: Empty cells before those, which may be unknown entries or mere padding.
        after: The same at the other end.
        label: A name that stood before the numbers.
        skipped: Cells of the span that the label takes up.
        is_run: The entries stood side by side, as in ``+--+``.
        signed: Entries were spelt ``+`` and ``-``.
        has_remark: A cell of words followed the numbers.
    """

    span: Span
    values: Numbers
    before: int = 0
    after: int = 0
    label: str = ""
    skipped: int = 0
    is_run: bool = False
    signed: bool = False
    has_remark: bool = False

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        return self.before + len(self.values)

    @property
    def padded_width(self) -> int:
        """The number of cells, with the empty ones at the end."""
        return self.width + self.after


def lines_of(text: str) -> Iterator[Span]:
    """Each line of the text, without its line end."""
    check_limit(text.count("\n"), MAX_ROWS, "lines in a file")
    start = 0
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        yield Span(text, start, end)
        start = end + 1


def row_of(span: Span, cells: Sequence[str], label: str = "", skipped: int = 0) -> ParsedRow | None:
    """The row that these cells of `span` make, or None if one of them has no value."""
    first = skipped
    last = len(cells)
    while last > first and not cells[last - 1]:
        last -= 1
    while first < last and not cells[first]:
        first += 1
    values = values_of(cells[first:last])
    if values is None:
        return None
    if len(values) > MAX_ORDER + 1:  # one may be an index
        raise TooLargeError(f"{span.line}: {len(values):,} entries are past the limit of order {MAX_ORDER:,}")
    signed = "+" in cells if isinstance(cells, str) else "+" in cells[first : first + 2]
    return ParsedRow(
        span, values, first - skipped, len(cells) - last, label, skipped, isinstance(cells, str), signed
    )


def stack(rows: Sequence[ParsedRow], width: int, margin: int = 0) -> Table:
    """Columns `margin` to `width` of the rows, with empty cells unknown. Ragged rows are refused."""
    if any(row.padded_width < width for row in rows):
        raise _ragged(rows, margin)
    if all(row.before <= margin and row.width == width for row in rows):
        values = np.array([row.values[margin - row.before :] for row in rows])
    else:
        values = np.full((len(rows), width), np.nan)
        for target, row in zip(values, rows, strict=True):
            target[row.before : row.width] = row.values
        values = values[:, margin:]
    spans = [(row.span, row.skipped + margin) for row in rows]  # so that the rows can be freed

    def locate(row: int, column: int) -> str:
        span, skipped = spans[row]
        return span.place(span.offset_of(skipped + column))

    return Table(values, locate, any(row.signed for row in rows))


def _ragged(rows: Sequence[ParsedRow], margin: int) -> InputError:
    """Blame the first row that differs from most."""
    counts = np.bincount([row.width for row in rows])
    counts[0] = 0
    usual = next(row for row in rows if counts[row.width] == counts.max())
    odd = next(row for row in rows if not row.width <= usual.width <= row.padded_width)
    if odd.has_remark:  # the words stand where an entry should
        return odd.span.bad_cell()
    return InputError(
        f"{odd.span.place()}: the rows differ in length; this one has {odd.width - margin}, "
        f"but the one at {usual.span.line} has {usual.width - margin}"
    )
