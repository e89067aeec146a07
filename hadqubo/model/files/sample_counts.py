"""Counts of bit strings, as gate-model tools give them. Nothing in them says which end is the first variable."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_lines import Line, cells_of, delimiter_of, trimmed
from hadqubo.model.files.sample_values import at, number_in, spins_in_order, widths_of

BIT_ORDERS = {"left-to-right": 1, "right-to-left": -1}
"""The way in which the model's variables run along a string. Qiskit writes them right to left."""

_WRAPPERS = ("counts", "measurementCounts", "measurement_counts", "histogram", "probabilities")
_COUNT_COLUMNS = {"count", "counts", "shots", "frequency", "occurrences", "probability"}
_BITS = re.compile(r"(0b)?[01][01 ]{2,}|0x[0-9a-fA-F]+")  # Qiskit puts spaces between registers


def literal_counts(data: Any) -> list[tuple[str, object]] | None:
    """Each string with its count, if `data` is a dict of those, holds one, or is a list of either."""
    counts = list[tuple[str, object]]()
    for each in data if isinstance(data, list) else [data]:
        if isinstance(each, dict):
            each = next((each[key] for key in _WRAPPERS if key in each), each)
        if not isinstance(each, dict) or not each or not all(map(_BITS.fullmatch, each)):
            return None
        counts += each.items()
    return counts or None


def text_counts(lines: list[Line], model: StoredModel) -> list[tuple[str, object]] | None:
    """The same from a table with a column of counts, or from lines that each hold a string and its count."""
    lines = [line for line in lines if not line.is_comment]
    labels = set(model.labels)
    telling = (
        n for n, line in enumerate(lines) if _strings_among(line.words, model) or labels & set(line.words)
    )
    start = next(telling, None)
    if start is None or labels & set(lines[start].words):
        return None
    if start and _COUNT_COLUMNS.intersection(map(str.lower, lines[start - 1].words)):
        return _table_counts(lines[start - 1], lines[start:], model)
    rows = [line.words for line in lines[start:]]
    has_title_only = not any(map(str.isdigit, "".join(line.text for line in lines[:start])))
    # Two strings on a line are no count.
    if has_title_only and all(len(row) == 2 and len(row[0]) != len(row[1]) for row in rows):
        column = _strings_among(rows[0], model)[0]
        if all(_BITS.fullmatch(row[column]) for row in rows):
            return [(row[column], row[1 - column]) for row in rows]
    return None


def _strings_among(words: list[str], model: StoredModel) -> list[int]:
    widths = widths_of(model)
    return [column for column, word in enumerate(words) if len(word) in widths and _BITS.fullmatch(word)]


def _table_counts(header: Line, rows: list[Line], model: StoredModel) -> list[tuple[str, object]] | None:
    delimiter = delimiter_of(header.text)
    names = trimmed(cells_of(header.text.lower(), delimiter))
    count_columns = [column for column, name in enumerate(names) if name in _COUNT_COLUMNS]
    string_columns = _strings_among(cells_of(rows[0].text, delimiter)[: len(names)], model)
    if not count_columns or not string_columns:
        return None
    counts = list[tuple[str, object]]()
    for row in rows:
        with at(row.place):
            cells = trimmed(cells_of(row.text, delimiter), len(names))
            if len(cells) != len(names):
                raise InputError(f"found {len(cells):,} values, but the header has {len(names):,} columns")
            if not _BITS.fullmatch(string := cells[string_columns[0]]):
                raise InputError(f"{string!r:.40} is not a string of bits")
        counts.append((string, cells[count_columns[0]]))
    return counts


def counted_samples(counts: Sequence[tuple[str, object]], step: int, model: StoredModel) -> Iterator[Spins]:
    """The spins of each string that occurred, read in steps of 1 or -1."""
    for string, count in counts:
        with at(f"bit string {string!r:.40}"):
            if not (times := number_in(str(count))) >= 0:
                raise InputError(f"{count!r:.40} is neither a count nor a probability")
            if string.startswith("0x"):
                bits = f"{int(string, 16):b}".zfill(model.num_variables)
            else:
                bits = string.removeprefix("0b").replace(" ", "")
            spins = spins_in_order(bits[::step], model)
            if times:
                yield spins
