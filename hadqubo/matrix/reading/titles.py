"""Telling a row from a title. A line that is mostly entries is a row, and a slip in it is an error."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.matrix.reading.cells import value_of
from hadqubo.matrix.reading.rows import ParsedRow, Span, row_of

COMMENT = re.compile(r"#(?![A-Z/0]++[!?]|N/A)|%|//")  # but not a spreadsheet's #REF! or #N/A

# Titles that are mostly signs or bits: a banner, a date, a name such as H100 or v1.0, and R's column heads.
_SURE_TITLE = re.compile(r"--++ *+[A-Za-z]{2}.*--$|(?:\d{4}-\d\d-\d\d|H\d++|v\d++\.\d++)\W*+$|\[,\d")
_REMARK = re.compile(r"[^\W\d]{2}")
_LABEL = re.compile(r"\s*+(?:[A-Za-z][\w ]{0,30}+[:=]|\[\d++,\])")
_BRACKETED = re.compile(r"\s*+[\[({]([^][(){}]*+)[\])}][\s,;]*+")


@dataclass(frozen=True, slots=True)
class Title:
    """A line that is not a row. `signs` counts what in it could be entries."""

    span: Span
    signs: int = 0

    def as_slip(self) -> InputError:
        """The error to raise if this line was meant as a row, and has a mistyped entry."""
        return self.span.bad_cell("; if the line is not a row, begin it with #")


def parse_line(line: Span) -> ParsedRow | Title | None:
    """What one line holds, or None if it is blank."""
    text = line.text
    if not text.strip() and "\t" not in text:  # tabs alone are a row of empty cells
        return None
    if comment := COMMENT.search(text):
        text = text[: comment.start()]
    if not text.strip(" \"'") or _SURE_TITLE.match(text.strip()):
        return Title(line)
    label = named.group().strip() if (named := _LABEL.match(text)) else ""
    start = named.end() if named else 0
    inner = _BRACKETED.fullmatch(text, start)
    span = line.part(*inner.span(1)) if inner else line.part(start, len(text))
    cells = span.cells()
    if not cells:
        return Title(line)
    row = row_of(span, cells, label)
    if row and not label:
        return row
    signs, size = _count_signs(cells)
    if not label:
        row = row_of(span, cells, cells[0], skipped=1)
    if row and is_counting(row):
        return Title(line)
    if row and 2 * signs > size and len(row.values) > 1:
        return row
    if 2 * signs > size and signs > 2:
        if _REMARK.match(cells[-1]) and (row := row_of(span, cells[:-1], label)):
            return replace(row, has_remark=True)
        raise Title(span).as_slip()
    return Title(line, signs)


def holds_signs(line: Span) -> bool:
    """Whether a line is a row of signs, with or without a slip in it."""
    try:
        row = parse_line(line)
    except InputError:
        return True
    if not isinstance(row, ParsedRow) or is_legend(row) or is_dashes(row):
        return False
    return int((abs(row.values) <= 1).sum()) > 1


def is_legend(row: ParsedRow) -> bool:
    """Whether a row may be a title such as ``Entries: +1, -1``."""
    return bool(row.label) and len(row.values) == 2


def is_dashes(row: ParsedRow) -> bool:
    """Whether a row is an unbroken run of minus signs, which may be a rule under a title."""
    return row.is_run and len(row.values) > 2 and bool((row.values == -1).all())


def is_counting(row: ParsedRow, least: int = 3) -> bool:
    """Whether a row numbers the columns, from 0 or from 1."""
    values = row.values
    if len(values) < least or values[-1] not in (len(values) - 1, len(values)):
        return False
    return np.array_equal(values, np.arange(len(values)) + values[0]) and values[0] in (0, 1)


def _count_signs(cells: Sequence[str]) -> tuple[int, int]:
    """How many entries a line holds, and how many it would hold if it were a row."""
    filled = [cell for cell in cells if cell]
    signs = size = 0
    for cell in filled:
        value = value_of(cell)
        marks = sum(map(cell.count, "+-01?."))
        may_be_run = len(filled) == 1 or cell.count("+") + cell.count("-") > 1
        if value is None and may_be_run and len(cell) - marks <= max(1, len(cell) // 2 - 1):
            signs = signs + marks
            size = size + len(cell)
        else:
            signs += value is not None and not abs(value) > 1
            size += 1
    return signs, size
