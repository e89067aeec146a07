"""Samples as nested lists and dicts: JSON, JSON Lines, or what Python and NumPy print."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import dimod

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.common.files import parse_json
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_records import record_samples, records_in
from hadqubo.model.files.sample_reprs import CALL, parse_repr
from hadqubo.model.files.sample_values import (
    PACKED,
    at,
    columns_of,
    note_unnamed,
    spins_in_order,
    spins_of_entries,
    to_spins,
)

_WRAPPERS = ("sample", "samples", "solution", "solutions")
_SPACE = re.compile(r"\s*")
_PRINTED_TO_JSON = (
    (r"\bnp\.\w+\(([^()]*)\)", r"\1"),  # np.int8(1)
    (r"'", '"'),
    (r"\(", "["),
    (r"\)", "]"),
    (r"\bTrue\b", "true"),
    (r"\bFalse\b", "false"),
    (r"([{,]\s*)(\d+):", r'\1"\2":'),  # integer keys
    (r"(?<=\d)\.(?=[\s,\]])", ""),  # NumPy prints 1.0 as "1."
    (r"(?<=[\de])\s+(?=[-\dtf])", ","),  # and no commas between values
    (r"\][ \t]*\n[ \t]+\[", "],["),  # or between the indented rows of an array
)


def parse_literals(text: str) -> Any:
    """The value that the text spells. Several in a row, as in JSON Lines, become a list."""
    try:
        return parse_json(text)
    except InputError:
        try:
            return parse_repr(text)
        except InputError:
            if CALL.search(text):
                raise
        for pattern, replacement in _PRINTED_TO_JSON:
            text = re.sub(pattern, replacement, text)
        with suppress(ValueError, RecursionError):
            values = list(_json_values(text))
            return values if len(values) > 1 else values[0]
        raise


def _json_values(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder()
    position = 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        value, position = decoder.raw_decode(text, space.end())
        yield value


def literal_samples(data: Any, model: StoredModel) -> Iterator[Spins]:
    """The spins of a dimod sample set, of one sample, or of a list of samples."""
    if isinstance(data, dict) and ("sample_data" in data or data.get("type") == "SampleSet"):
        yield from _from_sampleset(data, model)
        return
    if records := records_in(data):
        yield from record_samples(records, model)
        return
    data = _unwrapped(data)
    if not isinstance(data, list) or (data and not _is_sample(data[0])):
        data = [data]
    for number, sample in enumerate(map(_unwrapped, data), start=1):
        with at(f"sample {number}"):
            if not _is_sample(sample):
                raise InputError(f"expected values by name or a list of values, not {sample!r:.40}")
            if records := records_in(sample):
                yield from record_samples(records, model)
            elif isinstance(sample, dict):
                yield spins_of_entries(list(sample.items()), model)
            else:
                yield spins_in_order(list(sample), model)
    if not all(isinstance(sample, dict) or records_in(sample) for sample in map(_unwrapped, data)):
        note_unnamed(model)


def _is_sample(value: Any) -> bool:
    if isinstance(value, str):
        return len(value) > 2 and PACKED.fullmatch(value) is not None
    return isinstance(value, dict | list)


def _unwrapped(value: Any) -> Any:
    """What an object such as ``{"sample": ..., "energy": 0}`` holds."""
    if isinstance(value, dict):
        return next((value[key] for key in _WRAPPERS if _is_sample(value.get(key))), value)
    return value


def _from_sampleset(data: dict[str, Any], model: StoredModel) -> Iterator[Spins]:
    try:
        sampleset = dimod.SampleSet.from_serializable(data)
        if "sample_packed" not in data and data["version"]["sampleset_schema"] >= "3.1":
            raise KeyError("sample_packed")  # dimod would unpack plain values
    except Exception as error:  # dimod checks nothing here, so damage surfaces as any kind of error
        raise InputError(f"the sample set is damaged ({type(error).__name__}: {error})") from None
    if len(sampleset):
        columns = columns_of([str(variable) for variable in sampleset.variables], model)
        for number, values in enumerate(sampleset.record.sample[:, columns], start=1):
            with at(f"sample {number}"):
                yield to_spins(values.tolist(), model)
