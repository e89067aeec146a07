"""Nested lists as Python, NumPy, JSON, GAP and Mathematica print them, and MATLAB's ``[1 1; 1 -1]``."""

import re
from dataclasses import dataclass, field

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.matrix.reading.cells import not_an_entry
from hadqubo.matrix.reading.limits import MAX_DEPTH, MAX_MATRICES, MAX_ROWS, SizeTally, check_limit
from hadqubo.matrix.reading.rows import Row, stack
from hadqubo.matrix.reading.spans import Span, whole
from hadqubo.matrix.reading.table import Table
from hadqubo.matrix.reading.titles import check_outside

_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_BRACKET = re.compile(r"[][(){}]")
_NO_BRACKETS = str.maketrans("[](){}", "      ")
_COMMENT = re.compile(r"#[^\n]*+|%[^\n]*+|//[^\n]*+")
_CALL = re.compile(  # as NumPy prints a number or a row that is an item of a list
    r"\b(?:np\.\w++|array)\( (\[[^][]*+\] | [^][()]*+) (?:,\s*+dtype=\w++)? \)", re.VERBOSE
)
_START = re.compile(
    r"""[\[{] \s*+ [\[{(]                                      # a list of lists
      | \( \s*+ \( (?= [\s(]{0,99}+ [-+\d] )                   # a tuple of tuples
      | [\[{] \s*+ ["'] [-+01?.\ ]++ ["']                      # a list of rows as strings
      | \[ [\s;]*+ [-+\d?N] [^][;\n]*+ [;\n] (?! \s*+ [A-Za-z]{4} )  # MATLAB, but not a citation
    """,
    re.VERBOSE,
)
_CONTINUATION = re.compile(r"\.\.\.(?![ \t]*+[-+\d,\]])[^\n]{0,200}+\n")
_FILLER = re.compile(r"[\s,;]*+")
_STRING = re.compile(r"""(["'])([^"'\n]*+)\1""")
_MATLAB_ROW = re.compile(r"[^;\n]++")


@dataclass(slots=True)
class _List:
    start: int
    rows: list[Row] = field(default_factory=list)
    has_tables: bool = False


def bracket_tables(text: str) -> list[Table] | None:
    """The matrices in brackets, or None if the text is not of this kind."""
    if not any(opener in text for opener in _CLOSERS):
        return None
    original = text
    if any(mark in text for mark in ("#", "%", "//")):
        check_limit(text.count("\n"), MAX_ROWS, "lines in a file")
        text = _COMMENT.sub(lambda comment: " " * len(comment.group()), text)
    if "np." in text or "array(" in text:
        check_limit(text.count("("), MAX_ROWS, "calls such as np.int64(1) in a file")
        text = _CALL.sub(_argument_alone, text)
    if "." in text and not re.search(r"\[\s*+\[", text):  # in NumPy's nested lists, dots are entries left out
        text = _CONTINUATION.sub(lambda dots: " " * len(dots[0]), text)
    parser = _Parser(text, original)
    end = 0
    outside = []
    while start := _START.search(text, end):
        outside.append((end, start.start()))
        end = parser.parse(start.start())
    if not outside:
        return None
    outside.append((end, len(text)))  # names and calls may surround the lists, but no row
    unbracketed = whole(text.translate(_NO_BRACKETS), original)
    for bounds in outside:
        check_outside(unbracketed.part(*bounds))
    rest = "".join(text[slice(*bounds)] for bounds in outside)
    if rest.count("[") != rest.count("]") or rest.count("{") != rest.count("}"):
        stray = max(text.rfind(mark, *bounds) for bounds in outside for mark in "[]{}")
        raise unbracketed.error(
            "the brackets around the matrices do not match; is the file cut short?", stray
        )
    return parser.tables


def _argument_alone(call: re.Match[str]) -> str:
    """The call with spaces for all but its argument, so that lines and columns stay true."""
    closing = call.string[call.end(1) : call.end()]
    return " " * (call.start(1) - call.start()) + call[1] + re.sub(r"\S", " ", closing)


class _Parser:
    def __init__(self, text: str, original: str) -> None:
        self.text = text
        self.file = whole(text, original)
        self.tables: list[Table] = []
        self.tally = SizeTally()

    def parse(self, start: int) -> int:
        """Collect the tables in the list that opens at `start`, and return where it ends."""
        open_lists: list[_List] = []
        end = start
        for bracket in _BRACKET.finditer(self.text, start):
            between = self.file.part(end, bracket.start())
            mark = bracket.group()
            end = bracket.end()
            if mark in _CLOSERS:
                self._check_filler(between)
                open_lists.append(_List(bracket.start()))
                if len(open_lists) > MAX_DEPTH:
                    raise TooLargeError(
                        f"{self.file.place(end - 1)}: past the limit of {MAX_DEPTH} nested brackets"
                    )
                continue
            closed = open_lists.pop()
            if mark != (expected := _CLOSERS[self.text[closed.start]]):
                raise InputError(f"{self.file.place(bracket.start())}: expected {expected!r}, not {mark!r}")
            self._close(closed, between, open_lists[-1] if open_lists else None)
            if not open_lists:
                return end
        place = self.file.place(open_lists[-1].start)
        raise InputError(f"{place}: this bracket is never closed; the file may have been cut short")

    def _close(self, closed: _List, last: Span, parent: _List | None) -> None:
        if closed.rows or closed.has_tables:
            self._check_filler(last)
            if closed.rows and closed.has_tables:
                raise InputError(f"{self.file.place(closed.start)}: this list mixes rows and matrices")
        elif parts := self._parts(last, is_outermost=parent is None):
            closed.rows = [self._row(part) for part in parts]
        else:
            rows = (parent or closed).rows
            rows.append(self._row(last))
            check_limit(len(rows), MAX_MATRICES, "rows in a list")  # each may be a matrix's first rows
        if closed.rows:
            self.tables.append(stack(closed.rows))
            check_limit(len(self.tables), MAX_MATRICES, "matrices in a file")
        if parent and (closed.rows or closed.has_tables):
            parent.has_tables = True

    def _parts(self, content: Span, is_outermost: bool) -> list[Span]:
        """The rows of a list that holds a whole matrix without inner brackets; none if it is one row."""
        text = self.text
        start = content.start
        end = content.end
        if (first := _STRING.search(text, start, end)) and Row(self.file.part(*first.span(2))).width > 1:
            return self._strings(content)
        if not is_outermost and text.find(";", start, end) < 0:
            return []
        parts = []
        for part in _MATLAB_ROW.finditer(text, start, end):
            if not _FILLER.fullmatch(text, *part.span()):
                parts.append(self.file.part(*part.span()))
                check_limit(len(parts), MAX_ROWS, "rows in a file")
        return parts

    def _strings(self, content: Span) -> list[Span]:
        parts = []
        end = content.start
        for string in _STRING.finditer(self.text, content.start, content.end):
            self._check_filler(self.file.part(end, string.start()))
            parts.append(self.file.part(*string.span(2)))
            check_limit(len(parts), MAX_ROWS, "rows in a file")
            end = string.end()
        self._check_filler(self.file.part(end, content.end))
        return parts

    def _row(self, span: Span) -> Row:
        row = Row(span)
        if "w" in row.kinds:
            raise row.bad_cell()
        if not row.width:
            raise span.error("this list is empty")
        self.tally.add(1, row.width)
        return row

    def _check_filler(self, span: Span) -> None:
        filler = _FILLER.match(self.text, span.start, span.end)
        if filler and (start := filler.end()) < span.end:
            word = re.split(r"[\s,;]", self.text[start : min(span.end, start + 30)])[0]
            cause = not_an_entry(word) if word == "..." else f"{word!r} stands outside the rows"
            raise InputError(f"{self.file.place(start)}: {cause}")
