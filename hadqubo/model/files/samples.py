"""Reading the samples that another solver wrote, in whichever form the content shows."""

import io
from collections.abc import Iterator
from tokenize import TokenError
from typing import Any

import dimod
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, decode_text, naming, parse_json, read_bytes
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_text import text_samples
from hadqubo.model.files.sample_values import at, columns_of, spins_by_name, spins_in_order, to_spins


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
    return np.array(rows or [[]], np.int8)


def _samples(content: bytes, model: StoredModel) -> Iterator[Spins]:
    if content.startswith(np.lib.format.MAGIC_PREFIX):
        return _from_json(_npy_values(content), model)
    text = decode_text(content)
    if not text.lstrip().startswith(("{", "[")):
        return text_samples(text, model)
    return _from_json(parse_json(text), model)


def _npy_values(content: bytes) -> Any:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, OverflowError, SyntaxError, TokenError, TypeError) as error:
        raise InputError(f"not an npy file of plain numbers ({error})") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2):
        raise InputError(f"expected numbers with a row per sample, not {array.dtype} of shape {array.shape}")
    return array.tolist() if array.size else []


def _from_json(data: Any, model: StoredModel) -> Iterator[Spins]:
    if isinstance(data, dict) and data.get("type") == "SampleSet":
        yield from _from_sampleset(data, model)
        return
    if isinstance(data, dict) or (data and not isinstance(data[0], dict | list)):
        data = [data]
    for number, sample in enumerate(data, start=1):
        with at(f"sample {number}"):
            if not isinstance(sample, dict | list):
                raise InputError(f"expected values by name or a list of values, not {sample!r:.40}")
            yield spins_by_name(sample, model) if isinstance(sample, dict) else spins_in_order(sample, model)


def _from_sampleset(data: dict[str, Any], model: StoredModel) -> Iterator[Spins]:
    try:
        sampleset = dimod.SampleSet.from_serializable(data)
    except Exception as error:  # dimod checks nothing here, so damage surfaces as any kind of error
        raise InputError(f"the sample set is damaged ({type(error).__name__}: {error})") from None
    if len(sampleset):
        columns = columns_of([str(variable) for variable in sampleset.variables], model)
        for number, values in enumerate(sampleset.record.sample[:, columns], start=1):
            with at(f"sample {number}"):
                yield to_spins(values.tolist(), model)
