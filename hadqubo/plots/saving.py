"""Writing a figure, whole or not at all."""

from __future__ import annotations

import io
from pathlib import Path
from typing import TYPE_CHECKING

from hadqubo.common.checks import listed
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, check_writable, whole_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_EXTENSIONS = (".png", ".svg", ".pdf")


def check_picture_path(path: FilePath) -> None:
    """Raise `InputError` now if `save` could not later write to `path`."""
    if Path(path).suffix.lower() not in _EXTENSIONS:
        raise InputError(f"cannot write {path}: a picture's name must end in {listed(_EXTENSIONS, 'or')}")
    check_writable(path)


def rendered(figure: Figure, file_format: str) -> bytes:
    """The content of a ``png``, ``svg`` or ``pdf`` file that shows the figure."""
    content = io.BytesIO()
    metadata = {"Date": None, "Creator": None} if file_format == "svg" else None
    figure.savefig(content, format=file_format, dpi=130, metadata=metadata)
    return content.getvalue()


def save(figure: Figure, path: FilePath) -> None:
    """Write a figure, whole or not at all, in the format that the extension names.

    Raises:
        InputError: The name does not end in ``.png``, ``.svg`` or ``.pdf``, or the file cannot be written.
    """
    check_picture_path(path)
    content = rendered(figure, Path(path).suffix.lower()[1:])
    with whole_file(path) as file:
        file.write(content)
