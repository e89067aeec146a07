"""Reading the samples that another solver wrote, in whichever form the content shows."""

import io
import re
from collections.abc import Iterable
from tokenize import TokenError
from typing import Any

import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, decode_text, naming, read_bytes
from hadqubo.model.files.record import COMMENT_TAG, StoredModel
from hadqubo.model.files.sample_counts import BIT_ORDERS, counted_samples, literal_counts, text_counts
from hadqubo.model.files.sample_dimod_table import DIMOD_TABLE, dimod_table_samples
from hadqubo.model.files.sample_lines import numbered_lines, respelled, with_whole_records
from hadqubo.model.files.sample_literals import literal_samples, parse_literals
from hadqubo.model.files.sample_reports import REPORTS
from hadqubo.model.files.sample_reprs import CALL, without_captions
from hadqubo.model.files.sample_text import text_samples
from hadqubo.model.files.sample_values import REMEDY
from hadqubo.model.files.states import NONLINEAR_MAGIC, read_states

_NOT_DATA = re.compile(r'^(```\w*|"?sep=[^\d\n]*|//.*)$', re.MULTILINE)  # a fence, Excel's hint, a comment
_DUAL_VALUES = re.compile(r"# Dual solution values.*?(?=Model status|# Primal|\Z)", re.DOTALL)  # HiGHS's
_MODEL_MARK = re.compile(rf'^[c\\] {COMMENT_TAG}|"layout":', re.MULTILINE)
_ABBREVIATION = re.compile(r"[\d.],? +\.\.\.,? +[-+\w]")
_IS_A_MODEL = "this is a model, not samples; give the model first, and then the file that the solver wrote"

_Readings = dict[str | None, Iterable[Spins]]


def read_samples(path: FilePath, model: StoredModel) -> Spins:
    """One row of spins per sample, with a column for each of ``model.labels``.

    Counts of bit strings are read from left to right; `read_samples_by_bit_order` gives both ways.

    Args:
        path: A file in one of the forms that docs/models.md lists, or ``-`` for standard input.
        model: The model that was sampled.
    """
    return next(iter(read_samples_by_bit_order(path, model).values()))


def read_samples_by_bit_order(path: FilePath, model: StoredModel) -> dict[str | None, Spins]:
    """The samples for each of the `BIT_ORDERS` if the file counts bit strings; otherwise just once, under None."""
    with naming(path):
        readings = _readings(read_bytes(path), model)
        return {bit_order: _stacked(list(rows), model) for bit_order, rows in readings.items()}


def _stacked(rows: list[Spins], model: StoredModel) -> Spins:
    if not rows and model.labels:
        raise InputError("it holds no samples")
    # A model with no spins has one state, which most forms write as nothing at all.
    return np.stack(rows) if rows else np.empty((1, 0), np.int8)


def _readings(content: bytes, model: StoredModel) -> _Readings:
    """Decide what the file is, and give all of it to that form's reader."""
    if content.startswith(np.lib.format.MAGIC_PREFIX):
        return {None: literal_samples(_npy_values(content), model)}
    if content.startswith(NONLINEAR_MAGIC):
        if not len(states := read_states(content, len(model.labels))):
            raise InputError("it holds no states; save the solver's answer with model.states.into_file(file)")
        return {None: states}
    text = _text(content)
    if _MODEL_MARK.search(text):
        raise InputError(_IS_A_MODEL)
    start = text.lstrip()
    if not start.startswith("{"):  # JSON may quote a solver's log
        for mark, reader in (REPORTS | {DIMOD_TABLE: dimod_table_samples}).items():
            if mark.search(text):
                return {None: reader(text, model)}
    if _ABBREVIATION.search(text):
        raise InputError(f"this printout has '...' in place of some values; {REMEDY}")
    if (data := _literals(text, model)) is not None:
        counts = literal_counts(data)
        return _both_ways(counts, model) if counts else {None: literal_samples(data, model)}
    lines = numbered_lines(respelled(with_whole_records(text, len(model.labels)), model.labels))
    counts = text_counts(lines, model)
    return _both_ways(counts, model) if counts else {None: text_samples(lines, model)}


def _literals(text: str, model: StoredModel) -> Any:
    """The lists and dicts that the text spells, with or without captions; None if it is plain text."""
    start = text.lstrip()
    refusal = None
    if start.startswith(("{", "[", "(")) or CALL.match(start):
        try:
            return parse_literals(text)
        except InputError as error:
            refusal = error
    if pieces := without_captions(text, model.labels):
        values = [parse_literals(piece) for piece in pieces]
        return values[0] if len(values) == 1 else values
    if refusal:
        raise refusal
    return None


def _both_ways(counts: list[tuple[str, object]], model: StoredModel) -> _Readings:
    return {name: counted_samples(counts, step, model) for name, step in BIT_ORDERS.items()}


def _text(content: bytes) -> str:
    if content.startswith(b"DIMOD"):
        raise InputError(_IS_A_MODEL)
    try:
        text = _NOT_DATA.sub("", decode_text(content))
    except InputError:
        raise InputError(f"npy is the only binary form that is read; {REMEDY}") from None
    return _DUAL_VALUES.sub(lambda duals: "\n" * duals[0].count("\n"), text)


def _npy_values(content: bytes) -> Any:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, OverflowError, SyntaxError, TokenError, TypeError) as error:
        raise InputError(f"not an npy file of plain numbers ({error})") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2):
        raise InputError(f"expected numbers with a row per sample, not {array.dtype} of shape {array.shape}")
    return array.tolist() if array.size else []
