"""JSON records: those that `write_matrices` saves and those that ``solve --json`` prints."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.common.files import check_format_version, parse_json
from hadqubo.matrix.reading.cells import kinds_of, not_an_entry, signs_of, split_cells, values_of
from hadqubo.matrix.reading.limits import (
    MAX_DEPTH,
    MAX_ENTRIES,
    MAX_LINE_LENGTH,
    MAX_MATRICES,
    MAX_ROWS,
    SizeTally,
    check_limit,
)
from hadqubo.matrix.reading.table import Numbers, Table, named_table
from hadqubo.matrix.writing import FORMAT_VERSION

_RECORD = re.compile(r'\s*+\[?\s*+\{\s*+"[^"\n]*+"\s*+:')
_NEXT_RECORD = re.compile(r"(?<=\})(?=[ \t]*+\n\s*+\{)")
_KEYS = ("matrices", "matrix", "vectors")


def is_record(text: str) -> bool:
    """Whether the text begins like a JSON record or a list of them."""
    return bool(_RECORD.match(text))


def record_tables(text: str) -> Iterator[Table]:
    """The matrices in a record, a list of records, or records one after another."""
    # The JSON parser builds everything at once, so its work is bounded first.
    check_limit(text.count("[") + text.count("{") + text.count('"') // 2, 2 * MAX_ROWS, "lists and strings")
    check_limit(text.count(","), MAX_ENTRIES, "entries in a file")
    tally = SizeTally()
    for record in _records(text):
        key = _matrix_key(record)
        held = record[key]
        if key == "factors":
            held = [factor.get("matrix") if isinstance(factor, dict) else factor for factor in held]
        for name, rows in _matrices(held, f'"{key}"', depth=1):
            values = _values(rows, name, tally)
            yield named_table(values.T if key == "vectors" else values, name)  # the vectors are columns


def _matrix_key(record: Any) -> str:
    """The first of our keys that holds something, or else the key of the record's only list."""
    fields: dict[str, Any] = record if isinstance(record, dict) else {}
    version = fields.get("format_version", FORMAT_VERSION)
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):  # other tools re-save 1 as 1.0 or "1"
        check_format_version(version, FORMAT_VERSION)
    if fields.keys() & _KEYS:
        if key := next((key for key in _KEYS if fields.get(key)), None):
            return key
        factors = fields.get("factors")  # alone, if their product is too large to record
        if isinstance(factors, list) and any(
            isinstance(each, dict) and each.get("matrix") for each in factors
        ):
            return "factors"
        raise InputError("the record holds no matrix, as when a search found none")
    lists = [key for key, value in fields.items() if isinstance(value, list)]
    if len(lists) != 1:
        raise InputError('a JSON record needs the key "matrices", "matrix" or "vectors", or just one list')
    return lists[0]


def _records(text: str) -> Iterator[Any]:
    pieces = _NEXT_RECORD.split(text, MAX_MATRICES)
    for number, piece in enumerate(pieces, 1):
        try:
            parsed = parse_json(piece)
        except InputError as error:
            raise type(error)(f"record {number}, {error}" if number > 1 else error) from None
        yield from parsed if isinstance(parsed, list) else [parsed]


def _matrices(value: Any, name: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
    check_limit(depth, MAX_DEPTH, "nested brackets")
    if not isinstance(value, list) or not value:
        raise InputError(f"{name} is not a list of rows")
    # In [["+"], ["-"]] the strings could be entries or rows of order 1; the key tells which.
    first = value[0]
    inner = first[0] if isinstance(first, list) and first else None
    is_rows = isinstance(inner, str) and (
        name in ('"matrices"', '"factors"') or (len(inner) > 1 and len(_row(inner, name)[0]) > 1)
    )
    if isinstance(inner, list) or is_rows:
        for number, item in enumerate(value, 1):
            yield from _matrices(item, f"{name}, item {number}", depth + 1)
    else:
        yield name, value


def _row(row: Any, name: str) -> tuple[Sequence[str], str]:
    """The cells of a row, and their kinds."""
    if not isinstance(row, str | list) or not row:
        raise InputError(f"{name} is neither a list of entries nor a string of signs")
    check_limit(len(row), MAX_LINE_LENGTH, "characters in a row")
    if isinstance(row, str):
        return split_cells(row)
    cells = ["[" if isinstance(cell, list | dict) else str(cell) for cell in row]
    return cells, kinds_of(cells)


def _values(rows: list[Any], name: str, tally: SizeTally) -> Numbers:
    parsed: list[Numbers] = []
    for number, row in enumerate(rows, 1):
        cells, kinds = _row(row, f"{name}, row {number}")
        tally.add(1, len(cells))
        if (column := kinds.find("w")) >= 0:
            raise InputError(f"{name}, row {number}, column {column + 1}: {not_an_entry(cells[column])}")
        if not cells or (parsed and len(cells) != len(parsed[0])):
            raise InputError(f"{name}: the rows differ in length; row {number} has {len(cells)}")
        parsed.append(values_of(cells) if kinds.strip("+-10") else signs_of(kinds))
    return np.array(parsed)
