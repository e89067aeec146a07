"""Finding the record in a model file, by its content and whatever its name."""

import io
import re
import zipfile
import zlib
from typing import Any

from hadqubo.common.errors import InputError
from hadqubo.common.files import MAX_FILE_BYTES, FilePath, decode_text, naming, parse_json, read_bytes
from hadqubo.model.files.record import COMMENT_TAG, ZIP_MEMBER, StoredModel, damaged
from hadqubo.model.files.states import NONLINEAR_MAGIC

_COMMENT = re.compile(rf"^[ \t]*[c\\] {COMMENT_TAG}(.*)", re.MULTILINE)
_FOREIGN = "it holds no hadqubo model record; use the file that `hadqubo model ORDER --out FILE` wrote"


def read_model(path: FilePath) -> StoredModel:
    """What a file from `write_model` says about its variables. The biases are not read.

    Args:
        path: A model file in any of the formats, whatever its suffix.

    Returns:
        The record that turns a sample of the model into a matrix.

    Raises:
        InputError: If the file cannot be read, or its record is missing or damaged.
    """
    with naming(path):
        record = _find_record(read_bytes(path))
        if not isinstance(record, dict) or not {"layout", "kind"} & record.keys():
            raise InputError(_FOREIGN)
        return StoredModel.from_record(record)


def _find_record(content: bytes) -> Any:
    if content.startswith((b"DIMOD", NONLINEAR_MAGIC)):
        return _parse_record(_zip_member(content))
    try:
        text = decode_text(content)
    except InputError:
        return None
    if chunks := _COMMENT.findall(text):
        return _parse_record("".join(chunk.strip() for chunk in chunks))
    return parse_json(text) if text.lstrip().startswith("{") else None


def _parse_record(text: str | bytes) -> Any:
    try:
        return parse_json(text)
    except InputError:
        raise damaged("part of it is missing or changed") from None


def _zip_member(content: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open(ZIP_MEMBER) as member:
            return member.read(MAX_FILE_BYTES)
    except (KeyError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        maker = "dimod" if content.startswith(b"DIMOD") else "dwave-optimization"
        raise InputError(f"this {maker} file is damaged, or {_FOREIGN}") from None
