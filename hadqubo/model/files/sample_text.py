"""Samples as plain text: a table with a header, bare values, or a listing."""

from collections.abc import Iterator

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_lines import Line, cells_of, delimiter_of, is_numbered, is_value, trimmed
from hadqubo.model.files.sample_listings import listed_samples, opens_report
from hadqubo.model.files.sample_values import (
    PACKED,
    at,
    columns_of,
    note_unnamed,
    number_in,
    spins_in_order,
    to_spins,
    widths_of,
)


def text_samples(lines: list[Line], model: StoredModel) -> Iterator[Spins]:
    """The first line that names a variable tells the form. Lines before it are titles."""
    data = [line for line in lines if not line.is_comment]
    labels = set(model.labels)
    for start, line in enumerate(lines):
        names = [word for word in line.words if word in labels]
        if len(names) == 1 and not line.is_comment and (len(labels) > 1 or any(map(is_value, line.words))):
            return listed_samples(lines, model, labels)
        if _is_header(line, names, model):
            return _table(line, [row for row in lines[start + 1 :] if not row.is_comment], model)
    if 2 not in widths_of(model) and data and all(is_numbered(line) for line in data):
        return listed_samples(data, model, {line.words[0] for line in data})
    if data and opens_report(data[-1]):
        if len(labels) <= 1:  # only here can a solution be all zeros, which a report leaves out
            return iter([to_spins([0] * len(labels), model)])
        raise InputError(f"{data[-1].place}: this report lists none of the model's variables")
    return _bare_values(data, model)


def _is_header(line: Line, names: list[str], model: StoredModel) -> bool:
    if names:  # numpy.savetxt writes its header as a comment
        return not line.is_comment or len(names) == len(model.labels) > 1
    numbers = [word for word in line.words if word.isdecimal()]
    return {"0", "1", "2"} <= set(numbers) and len(set(numbers)) == len(numbers) >= len(model.labels)


def _table(header: Line, rows: list[Line], model: StoredModel) -> Iterator[Spins]:
    delimiter = delimiter_of(header.text)
    with at(header.place):
        names = trimmed(cells_of(header.text.lstrip("# "), delimiter))
        columns = columns_of(names, model)
        if (
            len(columns) > 1
            and not is_value(names[columns[0]])
            and sum(map(is_value, header.words)) >= len(columns)
        ):
            raise InputError("the header runs on into a sample; is a line break or a quotation mark missing?")
    if rows[1:] and set(rows[0].words) == {"-"} and {"+", "-"}.isdisjoint(rows[1].words):
        rows = rows[1:]  # dashes above numbers are a rule, or say that there are no units
    # A printed data frame numbers its rows, in a column that has no name.
    is_indexed = delimiter is None and header.text.startswith("  ")
    is_indexed &= all(row.text.startswith(f"{number}  ") for number, row in enumerate(rows))
    for row in rows:
        with at(row.place):
            cells = trimmed(cells_of(row.text, delimiter), len(names))[is_indexed:]
            if len(cells) != len(names):
                raise InputError(f"found {len(cells):,} values, but the header has {len(names):,} columns")
            yield to_spins([cells[column] for column in columns], model)


def _bare_values(lines: list[Line], model: StoredModel) -> Iterator[Spins]:
    widths = widths_of(model)
    is_column = all(len(line.words) == 1 and abs(number_in(line.words[0])) < 2 for line in lines)
    if is_column and 1 not in widths and len(lines) in widths and all(map(_is_unpacked, lines)):
        yield spins_in_order([line.words[0] for line in lines], model)
    else:
        yield from _bare_rows(lines, model)
    if lines:
        note_unnamed(model)


def _bare_rows(lines: list[Line], model: StoredModel) -> Iterator[Spins]:
    for line in lines:
        with at(line.place):
            cells = trimmed(cells_of(line.text, delimiter_of(line.text)))
            if len(cells) == 1 and PACKED.fullmatch(cells[0]):
                cells = list(cells[0])
            if words := [cell for cell in cells if not is_value(cell)]:
                raise InputError(f"{words[0]!r:.40} is neither a value nor one of the model's variables")
            yield spins_in_order(cells, model)


def _is_unpacked(line: Line) -> bool:
    """A string such as 0001 is several bits, though it also reads as a number."""
    return len(line.words[0]) == 1 or not PACKED.fullmatch(line.words[0])
