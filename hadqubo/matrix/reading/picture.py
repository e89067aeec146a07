"""PNG pictures, with a white square for +1 and a black one for -1."""

import io

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.common.files import check_format_version, parse_json
from hadqubo.matrix.reading.arrays import decoding
from hadqubo.matrix.reading.limits import MAX_ORDER, check_limit
from hadqubo.matrix.reading.table import Numbers, Table, is_order, named_table
from hadqubo.matrix.writing import FORMAT_VERSION


def picture_tables(content: bytes) -> list[Table]:
    """The one table in a PNG picture of black and white cells."""
    from PIL import PngImagePlugin

    with decoding("PNG"), PngImagePlugin.PngImageFile(io.BytesIO(content)) as image:
        check_limit(max(image.size), MAX_ORDER, "pixels on a side")
        if image.n_frames > 1:
            raise InputError("the picture is animated; save each matrix as a picture of its own")
        grey, opacity = (np.asarray(band) for band in image.convert("LA").split())
        note = image.info.get("hadqubo")
    white = grey == 255
    if not (pure := (white | (grey == 0)) & (opacity == 255)).all():
        y, x = np.unravel_index(np.argmin(pure), pure.shape)
        raise InputError(f"the pixel at x={x}, y={y} is neither black nor white, so this is not a matrix")
    largest = _largest_cell(white)
    cell = _noted_cell(note, largest) if note else largest
    values = np.where(white[::cell, ::cell], np.int8(1), np.int8(-1))
    # No Hadamard matrix repeats a row, so its squares are the largest that fit the picture.
    height, width = values.shape
    if not note and (height != width or not is_order(width) or width == 1 < cell):
        raise InputError(
            f"the picture shows {height} by {width} squares of {cell} pixels, so its grid is unclear; "
            "crop any border, or save the matrix as text"
        )
    return [named_table(values, "")]


def _largest_cell(white: Numbers) -> int:
    edges = [np.flatnonzero((side[1:] != side[:-1]).any(axis=1)) + 1 for side in (white, white.T)]
    return int(np.gcd.reduce(np.concatenate([*edges, white.shape])))


def _noted_cell(note: str, largest: int) -> int:
    record = parse_json(note)
    if isinstance(record, dict):
        check_format_version(record.get("format_version"), FORMAT_VERSION)
        cell = record.get("cell")
        if isinstance(cell, int) and cell > 0 and largest % cell == 0:
            return cell
    raise InputError("the picture no longer fits the grid that it was saved with")
