"""Text with a row on each line: where its tables begin and end."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.matrix.reading import titles
from hadqubo.matrix.reading.cells import value_of
from hadqubo.matrix.reading.columns import is_square, table_of
from hadqubo.matrix.reading.limits import MAX_MATRICES, MAX_ORDER, MAX_TITLE_LINES, SizeTally, check_limit
from hadqubo.matrix.reading.rows import Row
from hadqubo.matrix.reading.spans import Span
from hadqubo.matrix.reading.table import Table

_ITEM_NUMBER = re.compile(r"\s*+(?:\d{1,3}\.|\(\d++\))\s*+")
_BOX_RULE = re.compile(r"\+?(?:--++\+)++-*+")  # a drawn table's +---+---+, or Sage's [---+---]


@dataclass(slots=True)
class _Block:
    """Rows on consecutive lines, with the titles and the size line that stood above them."""

    rows: list[Row] = field(default_factory=list)
    titles: list[Row] = field(default_factory=list)
    size: Row | None = None


def grid_tables(text: Span, *, partial: bool, first_rows: bool = False) -> list[Table]:
    """The tables in a text. They may be `partial` matrices, or the `first_rows` of circulants."""
    *blocks, end = _blocks(_lines(text, partial, first_rows))
    widths = {row.width for block in blocks for row in block.rows}
    for title in (title for block in (*blocks, end) for title in block.titles):
        if "w" in title.kinds and not titles.is_row(title) and titles.may_be_damaged_row(title, widths):
            raise title.bad_cell(advice=titles.NOT_A_ROW)
    blocks = _joined([piece for block in blocks for piece in _divided(block, partial)], partial, first_rows)
    check_limit(len(blocks), MAX_MATRICES, "matrices in a file")
    tables = [table_of(block.rows, partial) for block in blocks]
    for block, following, table in zip(blocks, [*blocks[1:], end], tables, strict=False):
        height, width = table.values.shape
        for title in (*block.titles[-1:], *following.titles[:1]):
            is_like = title.width == block.rows[0].width and len(set(title.cells())) < title.width
            is_like |= title.is_run and sum(map(title.kinds.count, "+-10")) >= width
            if height < width and not (partial or first_rows) and is_like and "w" in title.kinds:
                raise title.bad_cell(advice=titles.NOT_A_ROW)  # it may be the row that is missing
        # A square's missing rows are left for the caller to report, unless it would take them for unknown.
        if block.size and (sizes := _sizes(block.size)):
            fits = max(sizes) == max(height, width) if partial else sizes[-1] == width or sizes[0] == height
            if not fits:
                raise InputError(
                    f"{block.size.span.place().partition(',')[0]} gives the size as "
                    f"{' by '.join(map(str, sizes))}, but the table below it is {height} by {width}"
                )
    return tables


def _lines(text: Span, partial: bool, first_rows: bool) -> list[tuple[Row | None, bool]]:
    """Each line, and whether it is a row. A file is given up as soon as it passes a limit."""
    tally = SizeTally()
    tallest = MAX_MATRICES if first_rows else MAX_ORDER
    lines = list[tuple[Row | None, bool]]()
    parsed = map(titles.parse_line, text.lines())
    for is_row, alike in groupby(parsed, lambda line: bool(line and titles.is_row(line))):
        count = 0
        for line in alike:
            lines.append((line, is_row))
            if line and is_row:
                tally.add(1, max(0, (len(line.kinds) if partial else line.width) - 2))  # an index, a remark
                count = 0 if titles.is_dashes(line) else count + 1
                if count > tallest + 1:  # one may be a header
                    advice = "" if first_rows else "; a list of first rows needs --form first-rows"
                    raise TooLargeError(f"{line.span.place()}: past the limit of {tallest:,} rows{advice}")
            elif line:
                count += 1
                check_limit(count, MAX_TITLE_LINES, "lines of text without a row of a matrix")
    return lines


def _blocks(lines: list[tuple[Row | None, bool]]) -> list[_Block]:
    """The blocks in order, and last an empty one with the closing titles."""
    rows = [line for line, is_row in lines if line and is_row]
    blocks = [_Block()]
    seen = 0
    for line, is_row in lines:
        above = blocks[-1].rows
        is_size = False
        if line and is_row:
            seen += 1
            below = rows[seen] if seen < len(rows) else None
            if below and "-" not in line.kinds:
                is_size = _states_size(line, above, below)
                is_row = not is_size and not _is_heading(line, above, below)
            if titles.is_legend(line):
                neighbours = rows[max(0, seen - 2) : seen + 1]
                is_row &= sum(bool(row.label or row.kinds[0] == "w") for row in neighbours) > 1
        if line and (is_row or (line.kinds.isspace() and not line.label)):
            above.append(line)
            continue
        if any(row.width for row in above):
            blocks.append(_Block())
        blocks[-1].rows.clear()
        if is_size:
            blocks[-1].size = line
        elif line:
            blocks[-1].titles.append(line)
    return [*blocks, _Block()] if any(row.width for row in blocks[-1].rows) else blocks


def _is_heading(line: Row, above: list[Row], below: Row) -> bool:
    """Whether a line of numbers is the ``1.`` or ``(1)`` of an item in a list, or numbers the columns."""
    if titles.is_counting(line):
        return not below.kinds.rstrip().endswith("n")
    is_narrow = not above and below.width > max(2, len(line.kinds))
    is_enclosed = line.span.source.startswith("(", line.span.start - 1)
    return is_narrow and bool(
        _ITEM_NUMBER.fullmatch(f"({line.span.text})" if is_enclosed else line.span.text)
    )


def _sizes(line: Row) -> list[int]:
    """The numbers on a size line, or none. An order such as 100 was taken for a run of bits."""
    if line.label or len(line.kinds.strip()) > (4 if line.is_run else 2):
        return []
    cells = ["".join(line.cells())] if line.is_run else filter(None, line.cells())
    sizes = [value_of(cell) or 0 for cell in cells]
    return list(map(int, sizes)) if all(size > 1 and size % 1 == 0 for size in sizes) else []


def _states_size(line: Row, above: list[Row], below: Row) -> bool:
    if not (sizes := _sizes(line)) or len(below.kinds) <= len(line.kinds.strip()):
        return False
    if line.is_run:
        return sizes == [below.width]
    if line.kinds.endswith(" ") and above and value_of(above[-1].first[0]) == sizes[0] - 1:
        return False  # an index beside empty cells
    return bool(above) or not _is_heading(line, above, below)


def _divided(block: _Block, partial: bool) -> list[_Block]:
    """Split a block at rules of dashes and at rows of empty cells, unless those are rows themselves."""
    plain = [row for row in block.rows if row.width and not _may_be_rule(row)]
    if len(plain) in (0, len(block.rows)):
        return [block]
    width = max(row.width for row in plain)
    in_runs = any(row.is_run for row in plain)

    def divides(row: Row) -> bool:
        if in_runs and row.width:
            return titles.is_dashes(row) and row.width != width
        return not row.width or _may_be_rule(row)

    pieces = [list(rows) for divider, rows in groupby(block.rows, divides) if not divider]
    may_be_unknown = partial and any(not row.width and len(row.kinds) >= width for row in block.rows)
    if may_be_unknown or (in_runs and any(map(titles.is_dashes, block.rows))):
        is_exact = all(map(is_square, pieces))
        if not is_exact or (partial and len(block.rows) == len(plain[0].kinds)):
            return [block]
    return [_Block(pieces[0], block.titles, block.size), *map(_Block, pieces[1:])]


def _may_be_rule(row: Row) -> bool:
    return row.is_run and (titles.is_dashes(row) or bool(_BOX_RULE.fullmatch(row.kinds)))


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
        width = max(row.width for row in rows)
        while end < len(blocks) and (first_rows or not (len(rows) > width or is_square(rows))):
            block = blocks[end]
            if block.titles or block.size or max(row.width for row in block.rows) != width:
                break
            if first_rows and not len(first.rows) == len(block.rows) == 1:
                break
            rows += block.rows
            end += 1
        is_whole = end - start > 1 and (first_rows or is_square(rows))
        if partial and is_whole and end - start < len(rows):
            raise (
                blocks[start + 1]
                .rows[0]
                .span.error(
                    "the gap above could lie within one matrix or between two partial ones; "
                    "remove it, or put a line that begins with # in it"
                )
            )
        if not is_whole and len(rows) == end - start > 1:
            raise rows[0].span.error(
                f"blank lines part {len(rows)} rows of length {width}, which make no square; "
                "remove the blank lines within a matrix"
            )
        joined += [_Block(rows, first.titles, first.size)] if is_whole else blocks[start:end]
        start = end
    return joined
