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
    if Path(path).suffix.lower() not in _EXTENSIONS:
        raise InputError(f"cannot write {path}: a picture's name must end in {listed(_EXTENSIONS, 'or')}")
    check_writable(path)


def rendered(figure: Figure, form: str) -> bytes:
    content = io.BytesIO()
    figure.savefig(
        content, format=form, dpi=130, metadata={"Date": None, "Creator": None} if form == "svg" else None
    )
    return content.getvalue()


def save(figure: Figure, path: FilePath) -> None:
    check_picture_path(path)
    content = rendered(figure, Path(path).suffix.lower()[1:])
    with whole_file(path) as file:
        file.write(content)
