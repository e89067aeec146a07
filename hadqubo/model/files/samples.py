"""Reading the samples that another solver wrote, in whichever form the content shows."""

import io
import re
from collections.abc import Iterator
from tokenize import TokenError
from typing import Any
from xml.etree import ElementTree

import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, decode_text, naming, read_bytes
from hadqubo.model.files.record import COMMENT_TAG, StoredModel
from hadqubo.model.files.sample_literals import literal_samples, parse_literals
from hadqubo.model.files.sample_text import text_samples
from hadqubo.model.files.sample_values import at, spins_by_name
from hadqubo.model.files.states import NONLINEAR_MAGIC, read_states

_NOT_DATA = re.compile(r'^(```\w*|"?sep=.*|//.*)$', re.MULTILINE)  # a fence, Excel's hint, a comment
_MODEL_MARK = re.compile(rf'^[c\\] {COMMENT_TAG}|"layout":', re.MULTILINE)
_ABBREVIATION = re.compile(r"[\d.],? +\.\.\.,? +[-\w]")
_IS_A_MODEL = "this is a model, not samples; give the model first, and then the file that the solver wrote"
_REMEDY = "save the samples as CSV, or with json.dump(sampleset.to_serializable(), file)"


def read_samples(path: FilePath, model: StoredModel) -> Spins:
    """One row of spins per sample, with a column for each of ``model.labels``.

    Args:
        path: A file in one of the forms that docs/models.md lists, or ``-`` for standard input.
        model: The model that was sampled.
    """
    with naming(path):
        rows = list(_samples(read_bytes(path), model))
        if not rows and model.labels:
            raise InputError("it holds no samples")
    # A model with no spins has one state, which most forms write as nothing at all.
    return np.stack(rows) if rows else np.empty((1, 0), np.int8)


def _samples(content: bytes, model: StoredModel) -> Iterator[Spins]:
    if content.startswith(np.lib.format.MAGIC_PREFIX):
        return literal_samples(_npy_values(content), model)
    if content.startswith(NONLINEAR_MAGIC):
        if not len(states := read_states(content, len(model.labels))):
            raise InputError("it holds no states; save the solver's answer with model.states.into_file(file)")
        return iter(states)
    text = _text(content)
    if _MODEL_MARK.search(text):
        raise InputError(_IS_A_MODEL)
    if _ABBREVIATION.search(text):
        raise InputError(f"this printout has '...' in place of some values; {_REMEDY}")
    if text.lstrip().startswith(("{", "[", "(")):
        return literal_samples(parse_literals(text), model)
    if "<CPLEXSolution" in text:
        return _cplex_samples(text, model)
    return text_samples(text, model)


def _text(content: bytes) -> str:
    if content.startswith(b"DIMOD"):
        raise InputError(_IS_A_MODEL)
    try:
        return _NOT_DATA.sub("", decode_text(content))
    except InputError:
        raise InputError(f"npy is the only binary form that is read; {_REMEDY}") from None


def _cplex_samples(text: str, model: StoredModel) -> Iterator[Spins]:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"not valid XML ({error})") from None
    for number, solution in enumerate(root.iter("CPLEXSolution"), start=1):
        sample = {v.get("name") or v.get("index", ""): v.get("value") for v in solution.iter("variable")}
        with at(f"sample {number}"):
            yield spins_by_name(sample, model)


def _npy_values(content: bytes) -> Any:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, OverflowError, SyntaxError, TokenError, TypeError) as error:
        raise InputError(f"not an npy file of plain numbers ({error})") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2):
        raise InputError(f"expected numbers with a row per sample, not {array.dtype} of shape {array.shape}")
    return array.tolist() if array.size else []
