"""Text with a row on each line: where matrices begin and end, and what around them is not an entry."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from hadqubo.common.errors import InputError
from hadqubo.matrix.reading.limits import MAX_MATRICES, Budget, check_limit
from hadqubo.matrix.reading.rows import Row, lines_of, stack
from hadqubo.matrix.reading.table import Table, is_order
from hadqubo.matrix.reading.titles import Title, is_counting, parse_line


@dataclass(slots=True)
class _Block:
    """Rows on consecutive lines, with the titles and the size line that stood above them."""

    rows: list[Row] = field(default_factory=list)
    titles: list[Title] = field(default_factory=list)
    size: Row | None = None

    @property
    def width(self) -> int:
        return max(row.width for row in self.rows)


def line_tables(text: str, *, partial: bool, first_rows: bool) -> list[Table]:
    *blocks, end = _blocks(_lines(text))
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


def _lines(text: str) -> list[Row | Title | None]:
    budget, lines = Budget(), []
    for span in lines_of(text):
        lines.append(line := parse_line(span))
        if isinstance(line, Row):
            budget.spend(1, max(0, line.width - 1))  # one column may be an index
    return lines


def _blocks(lines: list[Row | Title | None]) -> Iterator[_Block]:
    """The blocks in order, and last an empty one with the closing titles."""
    rows = [line for line in lines if isinstance(line, Row) and len(line.values)]
    block, seen = _Block(), 0
    for line in lines:
        size = None
        if isinstance(line, Row) and len(line.values):
            neighbours = rows[max(0, seen - 1) : seen + 2]
            seen += 1
            following = rows[seen] if seen < len(rows) else None
            if following and _states_size(line, following):
                size, line = line, None
            elif following and is_counting(line) and not abs(following.values[-1]) > 1:
                line = Title(line.span)
            elif line.label and len(line.values) == 2 and sum(bool(row.label) for row in neighbours) == 1:
                line = Title(line.span, 2)  # such as "Entries: +1, -1"
        if isinstance(line, Row):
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


def _sizes(row: Row) -> list[float]:
    """The numbers on a size line. An order such as 100 was taken for a run of bits."""
    if row.is_run:
        digits = "".join(row.span.cells())
        return [int(digits)] if digits.isdigit() and len(digits) < 5 else []
    return list(row.values.tolist()) if len(row.values) <= 2 else []


def _states_size(row: Row, following: Row) -> bool:
    if len(row.values) > 4 or row.label or following.width + following.after <= len(row.values):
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
        plain, rules = [row for row in block.rows if len(row.values)], set()
    if len(plain) == len(block.rows):
        return [block]
    width, in_runs = max(row.width for row in plain), any(row.is_run for row in plain)

    def divides(row: Row) -> bool:
        return not len(row.values) or (id(row) in rules and not (in_runs and row.width == width))

    pieces = [list(rows) for divider, rows in groupby(block.rows, divides) if not divider]
    doubtful = (in_runs and rules) or (partial and any(not len(row.values) for row in block.rows))
    exact = all(len(rows) == width - _has_index(rows) for rows in pieces)
    if doubtful and (not exact or (partial and len(block.rows) == width + plain[0].after)):
        return [block]
    return [replace(block, rows=pieces[0]), *map(_Block, pieces[1:])]


def _may_be_rule(row: Row) -> bool:
    """Dashes alone, or Sage's ``[---+---]`` between blocks."""
    if not row.is_run or len(row.values) < 3 or row.values[0] != -1:
        return False
    bracketed = row.span.source[row.span.start - 1 : row.span.start] == "["
    return bracketed or bool((row.values == -1).all())


def _joined(blocks: list[_Block], partial: bool, first_rows: bool) -> list[_Block]:
    """Close up blank lines inside a matrix, but only where the pieces make an exact square."""
    joined, start = [], 0
    while start < len(blocks):
        first = blocks[start]
        rows, end, width = list(first.rows), start + 1, first.width
        while end < len(blocks) and (first_rows or not _is_square(rows, width)):
            block = blocks[end]
            single = len(first.rows) == len(block.rows) == 1
            if block.titles or block.size or block.width != width or ((partial or first_rows) and not single):
                break
            if len(rows) > width and not first_rows:
                break
            rows += block.rows
            end += 1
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


def _is_square(rows: list[Row], width: int) -> bool:
    return len(rows) == width or (len(rows) == width - 1 and _has_index(rows))


def _has_index(rows: list[Row]) -> bool:
    """Whether the first column numbers the rows. With two rows, only an odd width shows that it does."""
    if len(rows) < 2 or (len(rows) == 2 and rows[0].width % 2 == 0):
        return False
    if any(row.is_run or row.label or row.before != rows[0].before or len(row.values) < 2 for row in rows):
        return False
    return any(all(row.values[0] == number for number, row in enumerate(rows, start)) for start in (0, 1))


def _table(block: _Block, partial: bool) -> Table:
    rows = block.rows
    if len(rows) == 3 and len(rows[0].values) == 2 and is_counting(rows[0], least=2):
        rows = rows[1:]  # at order 2, only the height tells a header from a row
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


def _padded_width(rows: list[Row], width: int, margin: int) -> int | None:
    """The greatest width that the closing empty cells allow and that a Hadamard matrix can have."""
    widest = min(row.width + row.after for row in rows)
    return next((padded for padded in range(widest, width - 1, -1) if is_order(padded - margin)), None)


def _check_labels(rows: list[Row]) -> None:
    """A word before the numbers is a label only if each row has its own."""
    labels = [row.label for row in rows if len(row.values)]
    if any(labels) and (not all(labels) or len(set(labels)) < len(labels)):
        span = next(row.span for row in rows if row.label)
        start = span.source.rfind("\n", 0, span.start) + 1
        raise Title(replace(span, start=start)).as_slip()


def _check_size(size: Row, table: Table, partial: bool) -> None:
    sizes, shape = _sizes(size), table.values.shape
    # A square's missing rows are left for the caller to report, unless it would take them for unknown.
    if (max(sizes) != max(shape)) if partial else (sizes[-1] != shape[1] and sizes[0] != shape[0]):
        raise InputError(
            f"{size.span.line} gives the size as {' by '.join(f'{side:g}' for side in sizes)}, "
            f"but the table below it is {shape[0]} by {shape[1]}"
        )
