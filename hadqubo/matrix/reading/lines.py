"""Text with a row on each line: where matrices begin and end, and what around them is not an entry."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.matrix.reading.limits import MAX_MATRICES, MAX_ORDER, MAX_TITLE_LINES, SizeTally, check_limit
from hadqubo.matrix.reading.rows import ParsedRow, lines_of, stack
from hadqubo.matrix.reading.table import Table, is_order
from hadqubo.matrix.reading.titles import Title, is_counting, is_dashes, is_legend, parse_line

_ITEM_NUMBER = re.compile(r"\s*+(?:\d{1,3}\.|\(\d++\))\s*+")


@dataclass(slots=True)
class _Block:
    """Rows on consecutive lines, with the titles and the size line that stood above them."""

    rows: list[ParsedRow] = field(default_factory=list)
    titles: list[Title] = field(default_factory=list)
    size: ParsedRow | None = None

    @property
    def width(self) -> int:
        return max(row.width for row in self.rows)


def line_tables(text: str, *, partial: bool, first_rows: bool) -> list[Table]:
    """The tables in a text with one row on each line.

    Args:
        text: The file's content.
        partial: Unknown entries, and tables that are not square, are expected.
        first_rows: The lines are first rows of circulants, not rows of a matrix.
    """
    *blocks, end = _blocks(_lines(text, partial, first_rows))
    blocks = [piece for block in blocks for piece in _without_dividers(block, partial)]
    blocks = _joined(blocks, partial, first_rows)
    check_limit(len(blocks), MAX_MATRICES, "matrices in a file")
    tables = []
    for block, following in zip(blocks, [*blocks[1:], end], strict=False):
        tables.append(_table(block, partial))
        height, width = tables[-1].values.shape
        for title in (*block.titles, *following.titles):
            if height != width and 2 * title.signs >= width:  # it may be the row that is missing
                raise title.as_slip()
    return tables


def _lines(text: str, partial: bool, first_rows: bool) -> list[ParsedRow | Title | None]:
    """What each line holds. A file is given up as soon as it passes a limit."""
    tally = SizeTally()
    lines = list[ParsedRow | Title | None]()
    tallest = MAX_MATRICES if first_rows else MAX_ORDER
    for width, alike in groupby(map(parse_line, lines_of(text)), _width_of):
        for count, line in enumerate(alike):  # from 0, since one may be a header
            lines.append(line)
            if isinstance(line, ParsedRow):
                columns = line.padded_width if partial else line.width
                tally.add(1, max(0, columns - 1))  # one column may be an index
                if width and count > tallest:
                    advice = "" if first_rows else "; a list of first rows needs --form first-rows"
                    raise TooLargeError(f"{line.span.line}: past the limit of {tallest:,} rows{advice}")
            elif line:
                check_limit(count + 1, MAX_TITLE_LINES, "lines of text without a row of a matrix")
    return lines


def _width_of(line: ParsedRow | Title | None) -> int | None:
    """None for titles and blank lines, and 0 for a row that may only divide two matrices."""
    if not isinstance(line, ParsedRow):
        return None
    return 0 if _may_be_rule(line) else line.width


def _blocks(lines: list[ParsedRow | Title | None]) -> Iterator[_Block]:
    """The blocks in order, and last an empty one with the closing titles."""
    rows = [line for line in lines if isinstance(line, ParsedRow) and len(line.values)]
    block = _Block()
    seen = 0
    for line in lines:
        size = None
        if isinstance(line, ParsedRow) and len(line.values):
            neighbours = rows[max(0, seen - 1) : seen + 2]
            seen += 1
            following = rows[seen] if seen < len(rows) else None
            if following and not block.rows and _numbers_an_item(line, following):
                line = Title(line.span)
            elif following and _states_size(line, following) and not _is_index(line, block.rows):
                size = line
                line = None
            elif following and is_counting(line) and not abs(following.values[-1]) > 1:
                line = Title(line.span)
            elif is_legend(line) and sum(bool(row.label) for row in neighbours) == 1:
                line = Title(line.span, 2)
        if isinstance(line, ParsedRow):
            block.rows.append(line)
            continue
        if any(len(row.values) for row in block.rows):
            yield block
            block = _Block()
        block.rows.clear()
        block.size = size or block.size
        if line:
            block.titles.append(line)
    if any(len(row.values) for row in block.rows):
        yield block
        block = _Block()
    yield block


def _numbers_an_item(row: ParsedRow, following: ParsedRow) -> bool:
    """Whether a row is the ``1.`` or ``(1)`` above a matrix in a list."""
    if following.width <= max(2, row.padded_width):
        return False
    return bool(_ITEM_NUMBER.fullmatch(row.span.whole_line().text))


def _is_index(row: ParsedRow, above: list[ParsedRow]) -> bool:
    """Whether a lone number carries on an index column, beside a row of empty cells."""
    return row.after > 0 and bool(above) and float(row.values[0]) - 1 in above[-1].values[:1].tolist()


def _sizes(row: ParsedRow) -> list[float]:
    """The numbers on a size line. An order such as 100 was taken for a run of bits."""
    if row.is_run:
        digits = "".join(row.span.cells())
        return [int(digits)] if digits.isdigit() and len(digits) < 5 else []
    return list(row.values.tolist()) if len(row.values) <= 2 else []


def _states_size(row: ParsedRow, following: ParsedRow) -> bool:
    if len(row.values) > 4 or row.label or following.padded_width <= len(row.values):
        return False
    sizes = _sizes(row)
    if row.is_run:
        return sizes == [following.width]
    return bool(sizes) and all(size > 1 and size % 1 == 0 for size in sizes)


def _without_dividers(block: _Block, partial: bool) -> list[_Block]:
    """Split a block at rules of dashes and at rows of empty cells, unless those are rows themselves."""
    rules = {id(row) for row in block.rows if _may_be_rule(row)}
    plain = [row for row in block.rows if len(row.values) and id(row) not in rules]
    if not plain:
        plain = [row for row in block.rows if len(row.values)]
        rules = set()
    if len(plain) == len(block.rows):
        return [block]
    width = max(row.width for row in plain)
    in_runs = any(row.is_run for row in plain)

    def divides(row: ParsedRow) -> bool:
        return not len(row.values) or (id(row) in rules and not (in_runs and row.width == width))

    pieces = [list(rows) for divider, rows in groupby(block.rows, divides) if not divider]
    doubtful = (in_runs and rules) or (partial and any(_may_be_unknown(row, width) for row in block.rows))
    exact = all(len(rows) == width - _has_index(rows) for rows in pieces)
    if doubtful and (not exact or (partial and len(block.rows) == width + plain[0].after)):
        return [block]
    return [replace(block, rows=pieces[0]), *map(_Block, pieces[1:])]


def _may_be_unknown(row: ParsedRow, width: int) -> bool:
    return not len(row.values) and row.after >= width


def _may_be_rule(row: ParsedRow) -> bool:
    """Dashes alone, or Sage's ``[---+---]`` between blocks."""
    if not row.is_run or len(row.values) < 3 or row.values[0] != -1:
        return False
    bracketed = row.span.source[row.span.start - 1 : row.span.start] == "["
    return bracketed or is_dashes(row)


def _joined(blocks: list[_Block], partial: bool, first_rows: bool) -> list[_Block]:
    """Close up blank lines inside a matrix, but only where the pieces make an exact square.

    The pieces could each be a partial matrix, so there only double spacing is closed up.
    """
    joined = []
    start = 0
    while start < len(blocks):
        first = blocks[start]
        rows = list(first.rows)
        end = start + 1
        width = first.width
        while end < len(blocks) and (first_rows or not _is_square(rows, width)):
            block = blocks[end]
            single = len(first.rows) == len(block.rows) == 1
            if block.titles or block.size or block.width != width or (first_rows and not single):
                break
            if len(rows) > width and not first_rows:
                break
            rows += block.rows
            end += 1
        if partial and 1 < end - start < len(rows) and _is_square(rows, width):
            raise InputError(
                f"{blocks[start + 1].rows[0].span.place()}: the gap above could lie within one matrix or "
                "between two partial ones; remove it, or put a line that begins with # in it"
            )
        if first_rows or _is_square(rows, width):
            joined.append(replace(first, rows=rows))
        elif len(rows) == end - start > 1:
            raise InputError(
                f"{rows[0].span.line}: blank lines part {len(rows)} rows of length {width}, "
                "which make no square; remove the blank lines within a matrix"
            )
        else:
            joined += blocks[start:end]
        start = end
    return joined


def _is_square(rows: list[ParsedRow], width: int) -> bool:
    return len(rows) == width or (len(rows) == width - 1 and _has_index(rows))


def _has_index(rows: list[ParsedRow]) -> bool:
    """Whether the first column numbers the rows. With two rows, only an odd width shows that it does."""
    if len(rows) < 2 or (len(rows) == 2 and rows[0].width % 2 == 0):
        return False
    if any(row.is_run or row.label or row.before != rows[0].before for row in rows):
        return False
    if not all(len(row.values) and len(row.values) + row.after > 1 for row in rows):
        return False
    return any(all(row.values[0] == number for number, row in enumerate(rows, start)) for start in (0, 1))


def _table(block: _Block, partial: bool) -> Table:
    rows = block.rows
    if _has_short_header(rows):
        rows = rows[1:]
    _check_labels(rows)
    width = max(row.width for row in rows)
    margin = min(row.before for row in rows if len(row.values))
    if _has_index(rows):
        margin += 1
    elif partial and (width <= len(rows) or _padded_width(rows, width, 0)):
        margin = 0  # empty cells at the edge are unknown entries wherever the order has room for them
    if partial:
        width = _padded_width(rows, width, margin) or width
    table = stack(rows, width, margin)
    if block.size:
        _check_size(block.size, table, partial)
    return table


def _has_short_header(rows: list[ParsedRow]) -> bool:
    """Over one or two columns, their numbers look like entries. Only the rows below tell them apart."""
    if len(rows) == 3:
        return len(rows[0].values) == 2 and is_counting(rows[0], least=2)
    return len(rows) > 3 and is_counting(rows[0], least=1) and not _has_index(rows) and _has_index(rows[1:])


def _padded_width(rows: list[ParsedRow], width: int, margin: int) -> int | None:
    """The greatest width that the closing empty cells allow and that a Hadamard matrix can have."""
    widest = min(row.padded_width for row in rows)
    return next((padded for padded in range(widest, width - 1, -1) if is_order(padded - margin)), None)


def _check_labels(rows: list[ParsedRow]) -> None:
    """A word before the numbers is a label only if each row has its own."""
    labels = [row.label for row in rows if len(row.values)]
    if any(labels) and (not all(labels) or len(set(labels)) < len(labels)):
        span = next(row.span for row in rows if row.label)
        raise Title(span.whole_line()).as_slip()


def _check_size(size: ParsedRow, table: Table, partial: bool) -> None:
    sizes = _sizes(size)
    shape = table.values.shape
    # A square's missing rows are left for the caller to report, unless it would take them for unknown.
    if (max(sizes) != max(shape)) if partial else (sizes[-1] != shape[1] and sizes[0] != shape[0]):
        raise InputError(
            f"{size.span.line} gives the size as {' by '.join(f'{side:g}' for side in sizes)}, "
            f"but the table below it is {shape[0]} by {shape[1]}"
        )
