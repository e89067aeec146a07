"""Telling rows from titles. What could be either is refused, and never passed over."""

import re
from collections.abc import Container

from hadqubo.matrix.reading.cells import value_of
from hadqubo.matrix.reading.rows import Row
from hadqubo.matrix.reading.spans import Span

COMMENT = re.compile(r"#(?![A-Z/0]++[!?]|N/A)|%|//")  # but not a spreadsheet's #REF! or #N/A
NOT_A_ROW = "; if the line is not a row, begin it with #"

_SURE_TITLE = re.compile(
    r"""--++\ *+[A-Za-z]{2}.*--$                                         # a banner
      | (?: \d{4}-\d\d-\d\d | H\d++ | (\d\d++)x\1 | v\d++\.\d++ ) \W*+$  # a date, H100, 10x10, v1.0
      | \d{1,2}[):]$ | \[,\d                                             # an item's number; R's column heads
      | (?=.*:-|.*-:) [-:|\ ]++$                                         # Markdown's rule
    """,
    re.VERBOSE,
)
_LABEL = re.compile(r"\s*+(?:[A-Za-z][\w ]{0,30}+[:=]|\[\d++,\])")
_BRACKETED = re.compile(r"\s*+[\[({]([^][(){}]*+)[\])}][\s,;]*+")
_FOUR_ENTRIES = re.compile(r"(?!-{4})[-+10f]{4}")
_MANY_ONES = re.compile(r"(?<!\.)(?:\b[01]L?[^\w.]{1,8}+){4}")
_PROSE = re.compile(r"([^\W\d_])(?!\1\1)[^\W\d_]{2}| of | = |\+/-")


def parse_line(line: Span) -> Row | None:
    """The cells of a line, without its comment, label and brackets. None if it is blank."""
    text = line.text
    if not text.strip() and "\t" not in text:  # tabs alone are a row of empty cells
        return None
    if ("#" in text or "%" in text or "/" in text) and (comment := COMMENT.search(text)):
        text = text[: comment.start()]
    if _SURE_TITLE.match(text.strip()):
        text = ""
    label = named.group() if (named := _LABEL.match(text)) else ""
    inner = _BRACKETED.fullmatch(text, len(label))
    return Row(line.part(*inner.span(1)) if inner else line.part(len(label), len(text)), label.strip())


def is_row(line: Row) -> bool:
    """Whether a line is all numbers, or mostly entries. A slip in such a line is an error."""
    if "w" not in line.kinds and not line.label:
        return bool(line.width)
    filled = line.kinds.replace(" ", "")
    entries = len(filled) - filled.count("w") - filled.count("n")
    if line.is_run and "w" in filled:
        return entries > 2 and 2 * entries > len(filled) + 1
    is_enough = entries > 2 or (entries == 2 and "w" not in filled[1:])
    return is_enough and (2 * entries > len(filled) or bool(_FOUR_ENTRIES.search(filled)))


def is_legend(line: Row) -> bool:
    """Whether a row may be a title such as ``Entries: +1, -1``."""
    return bool(line.label or line.kinds[0] == "w") and len(line.kinds.strip("w ")) == 2


def is_dashes(line: Row) -> bool:
    """Whether a row is an unbroken run of minus signs, which may be a rule under a title."""
    return line.is_run and line.width > 2 and not line.kinds.strip("-")


def is_counting(line: Row, least: int = 3) -> bool:
    """Whether a line numbers the columns, from 0 or from 1."""
    kinds = line.kinds.lstrip("w ").rstrip()
    if len(kinds) < least or kinds.rstrip("n") not in ("0", "01", "1"):
        return False
    numbers = [value_of(cell) for cell in line.cells()[line.width - len(kinds) : line.width]]
    return numbers == list(range(int(kinds[0]), int(kinds[0]) + len(kinds)))


def may_be_damaged_row(line: Row, widths: Container[int] = ()) -> bool:
    """Whether a title looks like part of a matrix, in a file whose rows have these numbers of cells."""
    if _MANY_ONES.search(line.span.text):
        return True
    filled = line.kinds.replace(" ", "")
    signs = sum(map(filled.count, "+-10"))
    if not signs or len(filled) < 2 or is_counting(line, least=2):
        return False
    is_half = 2 * signs >= len(filled)
    opens = filled[0] in "+-10"
    fits = line.width in widths and len(filled) > 2
    if _PROSE.search(line.span.text):
        leading = len(filled) - len(filled.lstrip("+-10"))
        return (fits and opens and signs > 1 and "w" not in filled[:2]) or (leading > 1 and leading in widths)
    if fits and (is_half or (opens and len(set(line.cells())) < len(filled))):
        return True
    return is_half and not line.label and (opens or filled[-1] in "+-")


def check_outside(span: Span) -> None:
    """Refuse a row, whole or damaged, in the text around matrices of another form."""
    for text in span.lines():
        if (line := parse_line(text)) and line.width > 1 and not is_dashes(line):
            has_signs = sum(map(line.kinds.count, "+-10")) > 1
            if (has_signs and not is_legend(line)) if is_row(line) else may_be_damaged_row(line):
                raise text.error("this row is outside the brackets of any matrix")
