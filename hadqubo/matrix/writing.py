"""Writing matrices, in the form that the file's extension names."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Integers, Matrix
from hadqubo.common.checks import listed
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, check_writable, whole_file
from hadqubo.matrix.check import as_sign_matrices

FORMAT_VERSION = 1

_PICTURE_SIDE = 512  # small matrices are enlarged to about this many pixels


def sign_rows(matrix: Integers) -> list[str]:
    """Each row as ``+`` and ``-``.

    >>> sign_rows(np.array([[1, 1], [1, -1]]))
    ['++', '+-']
    """
    characters = np.where(matrix > 0, np.uint8(ord("+")), np.uint8(ord("-")))
    return [row.tobytes().decode() for row in characters]


def from_sign_rows(rows: Sequence[str]) -> Matrix:
    """The inverse of `sign_rows`, for our own records. Users' files go through `read_matrices`."""
    return np.array([[{"+": 1, "-": -1}[sign] for sign in row] for row in rows], np.int_)


def sign_text(matrices: Iterable[Integers]) -> str:
    """Rows of ``+`` and ``-``, with a blank line between matrices."""
    return "\n".join("\n".join(sign_rows(matrix)) + "\n" for matrix in matrices)


def write_matrices(path: FilePath, matrices: Iterable[ArrayLike]) -> None:
    """Save matrices, whole or not at all, in a form that `read_matrices` reads back.

    Args:
        path: Ends in ``.txt`` (or nothing) for rows of ``+`` and ``-``, or in ``.csv``, ``.json``,
            ``.npy`` or ``.png``. A picture holds one matrix, with +1 white and -1 black.
        matrices: A list of matrices with entries ±1. Orthogonality is not checked.

    Raises:
        InputError: The list is empty, an entry is not ±1, the extension is unknown or cannot hold these
            matrices, or the file cannot be written.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "h2.txt")
    ...     write_matrices(path, [[[1, 1], [1, -1]]])
    ...     path.read_text().split()
    ['++', '+-']
    """
    checked = as_sign_matrices(matrices)
    if not checked:
        raise InputError(f"cannot write {path}: there is no matrix to write")
    write = _writer_for(path, len(checked), len({matrix.shape for matrix in checked}) == 1)
    with whole_file(path) as file:
        write(file, checked)


def write_described(
    path: FilePath, matrices: Sequence[Matrix], describe: Callable[[], Mapping[str, object]]
) -> None:
    """Like `write_matrices`, but a JSON file also gets the fields that `describe` gives. No other form calls it."""
    if _writer_for(path, 1, alike=True) is not _write_json:
        write_matrices(path, matrices)
        return
    with whole_file(path) as file:
        _write_json(file, matrices, describe())


def check_matrix_path(path: FilePath, count: int = 1, *, alike: bool = True) -> None:
    """Raise now if `write_matrices` could not later save this many matrices, `alike` in shape or not."""
    _writer_for(path, count, alike)
    check_writable(path)


def _write_signs(file: BinaryIO, matrices: Sequence[Matrix]) -> None:
    file.write(sign_text(matrices).encode())


def _write_csv(file: BinaryIO, matrices: Sequence[Matrix]) -> None:
    for number, matrix in enumerate(matrices):
        if number:
            file.write(b"\n")
        for row in sign_rows(matrix):
            file.write(row.replace("-", "-1,").replace("+", "1,")[:-1].encode() + b"\n")


def _write_json(
    file: BinaryIO, matrices: Sequence[Matrix], about: Mapping[str, object] | None = None
) -> None:
    rows = [sign_rows(matrix) for matrix in matrices]
    record = {"format_version": FORMAT_VERSION, **(about or {}), "matrices": rows}
    file.write(json.dumps(record, indent=1).encode() + b"\n")


def _write_npy(file: BinaryIO, matrices: Sequence[Matrix]) -> None:
    np.save(file, matrices[0] if len(matrices) == 1 else np.stack(matrices), allow_pickle=False)


def _write_png(file: BinaryIO, matrices: Sequence[Matrix]) -> None:
    from PIL import Image, PngImagePlugin

    cell = max(1, _PICTURE_SIDE // max(matrices[0].shape))
    notes = PngImagePlugin.PngInfo()
    notes.add_text("hadqubo", json.dumps({"format_version": FORMAT_VERSION, "cell": cell}))
    white = (matrices[0] > 0).repeat(cell, axis=0).repeat(cell, axis=1)
    Image.fromarray(white).save(file, "PNG", pnginfo=notes)


_Writer = Callable[[BinaryIO, Sequence[Matrix]], None]
_WRITERS: dict[str, _Writer] = {
    ".txt": _write_signs,
    ".csv": _write_csv,
    ".json": _write_json,
    ".npy": _write_npy,
    ".png": _write_png,
}


def _writer_for(path: FilePath, count: int, alike: bool) -> _Writer:
    extension = Path(path).suffix.lower() or ".txt"
    if extension not in _WRITERS:
        raise InputError(f"cannot write {path}: its name must end in {listed(_WRITERS, 'or')}")
    if extension == ".png" and count > 1:
        raise InputError(f"cannot write {path}: a picture holds one matrix, not {count}; use .txt")
    if extension == ".npy" and not alike:
        raise InputError(
            f"cannot write {path}: an npy file holds matrices of one shape only; use .txt, .csv or .json"
        )
    return _WRITERS[extension]
