"""Counts of bit strings, as gate-model tools give them. Nothing in them says which end is the first variable."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_lines import Line
from hadqubo.model.files.sample_values import at, number_in, spins_in_order, widths_of

BIT_ORDERS = {"left-to-right": 1, "right-to-left": -1}
"""The way in which the model's variables run along a string. Qiskit writes them right to left."""

_WRAPPERS = ("counts", "measurementCounts", "measurement_counts", "histogram", "probabilities")
_BITS = re.compile(r"(0b)?[01][01 ]{2,}|0x[0-9a-fA-F]+")  # Qiskit puts spaces between registers


def literal_counts(data: Any) -> list[tuple[str, object]] | None:
    """Each string with its count, if `data` is a dict of those, a list of such dicts, or holds one as its counts."""
    counts = list[tuple[str, object]]()
    for each in data if isinstance(data, list) else [data]:
        if isinstance(each, dict):
            each = next((each[key] for key in _WRAPPERS if key in each), each)
        if not isinstance(each, dict) or not each or not all(map(_BITS.fullmatch, each)):
            return None
        counts += each.items()
    return counts or None


def text_counts(lines: list[Line], model: StoredModel) -> list[tuple[str, object]] | None:
    """The same, if each line below an optional heading holds a string and its count, either way round."""
    rows = [line.words for line in lines if not line.is_comment]
    if rows and not any(map(str.isdigit, "".join(rows[0]))):
        rows = rows[1:]
    # Two strings on a line are no count.
    if rows and all(len(row) == 2 and len(row[0]) != len(row[1]) for row in rows):
        for column in (0, 1):
            if all(_BITS.fullmatch(row[column]) for row in rows) and len(rows[0][column]) in widths_of(model):
                return [(row[column], row[1 - column]) for row in rows]
    return None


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
