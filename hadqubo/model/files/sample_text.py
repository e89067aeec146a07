"""Samples as text: a table with a header, a solver's ``name value`` lines, or bare values."""

import csv
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_values import (
    PACKED,
    at,
    columns_of,
    note_unnamed,
    number_in,
    spins_by_name,
    spins_in_order,
    to_spins,
    widths_of,
)

_WORD = re.compile(r"""[^\s,;:="']+""")
_CELL_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")


class _Line(NamedTuple):
    number: int
    text: str
    words: list[str]

    @property
    def place(self) -> str:
        return f"line {self.number}"

    @property
    def is_comment(self) -> bool:
        text = self.text.lstrip()
        return text.startswith("#") and not _CELL_ERROR.match(text)

    @property
    def opens_report(self) -> bool:
        """SCIP and CBC open with this phrase, leave out the zeros, and put a cost after each value."""
        return "objective value" in self.text.lower()


def text_samples(text: str, model: StoredModel) -> Iterator[Spins]:
    """The first line that names a variable tells the form. Lines before it are titles."""
    text = text.partition("# Dual solution values")[0]  # HiGHS goes on to list the variables again
    lines = [_Line(number, line, _WORD.findall(line)) for number, line in enumerate(text.split("\n"), 1)]
    lines = [line for line in lines if line.words]
    data = [line for line in lines if not line.is_comment]
    labels = set(model.labels)
    for start, line in enumerate(lines):
        names = [word for word in line.words if word in labels]
        if len(names) == 1 and not line.is_comment and (len(labels) > 1 or any(map(_is_value, line.words))):
            return _solutions(data, model, labels)
        if _is_header(line, names, model):
            return _table(line, [row for row in lines[start + 1 :] if not row.is_comment], model)
    if 2 not in widths_of(model) and data and all(_is_numbered(line) for line in data):
        return _solutions(data, model, {line.words[0] for line in data})
    if data and data[-1].opens_report:
        if len(labels) <= 1:  # only here can a solution be all zeros, which a report leaves out
            return iter([to_spins([0] * len(labels), model)])
        raise InputError(f"{data[-1].place}: this report lists none of the model's variables")
    return _bare_values(data, model)


def _is_value(word: str) -> bool:
    return not math.isnan(number_in(word))


def _is_header(line: _Line, names: list[str], model: StoredModel) -> bool:
    if names:  # numpy.savetxt writes its header as a comment
        return not line.is_comment or len(names) == len(model.labels) > 1
    numbers = [word for word in line.words if word.isdecimal()]
    return {"0", "1", "2"} <= set(numbers) and len(set(numbers)) == len(numbers) >= len(model.labels)


def _is_numbered(line: _Line) -> bool:
    return len(line.words) == 2 and line.words[0].isdecimal() and _is_value(line.words[1])


def _delimiter(text: str) -> str | None:
    return next((mark for mark in ";\t," if mark in text.strip()), None)


def _cells(text: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return [cell.strip("\"'") for cell in text.split()]
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"not valid CSV ({error})") from None
    return [cell.strip().strip("'") for cell in cells]


def _trimmed(cells: list[str], least: int = 0) -> list[str]:
    """Spreadsheets pad rows with empty cells."""
    while len(cells) > least and not cells[-1]:
        cells.pop()
    return cells


def _table(header: _Line, rows: list[_Line], model: StoredModel) -> Iterator[Spins]:
    delimiter = _delimiter(header.text)
    with at(header.place):
        names = _trimmed(_cells(header.text.lstrip("# "), delimiter))
        columns = columns_of(names, model)
    for row in rows:
        with at(row.place):
            cells = _trimmed(_cells(row.text, delimiter), len(names))
            if len(cells) != len(names):
                raise InputError(f"found {len(cells):,} values, but the header has {len(names):,} columns")
            yield to_spins([cells[column] for column in columns], model)


def _bare_values(lines: list[_Line], model: StoredModel) -> Iterator[Spins]:
    widths = widths_of(model)
    is_column = all(len(line.words) == 1 and abs(number_in(line.words[0])) < 2 for line in lines)
    if is_column and 1 not in widths and len(lines) in widths and all(map(_is_unpacked, lines)):
        yield spins_in_order([line.words[0] for line in lines], model)
    else:
        yield from _bare_rows(lines, model)
    if lines:
        note_unnamed(model)


def _bare_rows(lines: list[_Line], model: StoredModel) -> Iterator[Spins]:
    for line in lines:
        with at(line.place):
            cells = _trimmed(_cells(line.text, _delimiter(line.text)))
            if len(cells) == 1 and PACKED.fullmatch(cells[0]):
                cells = list(cells[0])
            if words := [cell for cell in cells if not _is_value(cell)]:
                raise InputError(f"{words[0]!r:.40} is neither a value nor one of the model's variables")
            yield spins_in_order(cells, model)


def _is_unpacked(line: _Line) -> bool:
    """A string such as 0001 is several bits, though it also reads as a number."""
    return len(line.words[0]) == 1 or not PACKED.fullmatch(line.words[0])


def _solutions(lines: list[_Line], model: StoredModel, names: set[str]) -> Iterator[Spins]:
    for block in _split_solutions(lines, names):
        is_report = block[0].opens_report
        sample: dict[str, str] = {}
        for line in block:
            with at(line.place):
                sample |= _entry(line, names, is_report)
        if names.isdisjoint(sample):
            continue
        if is_report and all(number_in(sample[name]) > 0.5 for name in names & sample.keys()):
            sample = dict.fromkeys(model.labels, "0") | sample
        with at(f"lines {block[0].number} to {block[-1].number}"):
            yield spins_by_name(sample, model)


def _split_solutions(lines: list[_Line], names: set[str]) -> Iterator[list[_Line]]:
    """A new solution starts at a report's heading, or where a name comes again."""
    block = list[_Line]()
    seen = set[str]()
    for line in lines:
        named = names.intersection(line.words[:1] if _is_numbered(line) else line.words)
        if block and (named & seen or line.opens_report):
            yield block
            block = []
            seen = set()
        block.append(line)
        seen |= named
    yield block


def _entry(line: _Line, names: set[str], is_report: bool) -> dict[str, str]:
    """The name and the value on one line. Other names are kept, to notice another model's."""
    delimiter = _delimiter(line.text)
    words = _trimmed(_cells(line.text, delimiter)) if delimiter == ";" else line.words
    if is_report and len(words) > 2 and words[0].isdecimal():
        words = words[1:]
    if len(words) == 2 and words[1] in names and words[0] not in names:
        words = words[::-1]
    if names.isdisjoint(words) or len(words) == 2 or (is_report and len(words) > 2 and words[0] in names):
        return {words[0]: words[1]} if len(words) > 1 else {}
    cells = _cells(line.text, delimiter)
    named = names.intersection(cells)
    values = list(filter(_is_value, cells))
    if len(named) == len(values) == 1:  # the other columns are remarks
        return {named.pop(): values[0]}
    raise InputError(f"expected one variable and its value, not {line.text.strip()!r:.60}")
