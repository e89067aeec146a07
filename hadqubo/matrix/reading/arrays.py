"""NumPy's ``.npy`` and ``.npz``. Nothing is unpickled, and a header is checked before its data is read."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np
from numpy.lib import format as npy

from hadqubo.common.errors import InputError
from hadqubo.matrix.reading.limits import MAX_BYTES, MAX_MATRICES, SizeTally, check_limit
from hadqubo.matrix.reading.table import Numbers, Table, named_table, narrowed

_MAX_HEADER_BYTES = 10_000


@contextmanager
def decoding(kind: str) -> Iterator[None]:
    """Report a library's failure as a damaged file. Decoders raise too many types of error to list."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the {kind} file is damaged or cut short ({str(error)[:80]})") from None


def npy_tables(content: bytes) -> list[Table]:
    """The tables in an npy file, which may hold several arrays one after another."""
    file = io.BytesIO(content)
    tally = SizeTally()
    tables = []
    with decoding("npy"):
        while file.tell() < len(content):  # repeated saves to an open file follow one another
            array = _read_array(file, tally)
            if array is None:
                raise InputError("the array does not hold a table of numbers")
            tables += _tables(array, "")
            check_limit(len(tables), MAX_MATRICES, "matrices in a file")
    return tables


def npz_tables(content: bytes) -> list[Table]:
    """Every table in the archive, with vectors of signs stacked as one. Scalars and notes are passed over."""
    tally = SizeTally()
    tables = []
    vectors = {}
    with decoding("npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise InputError("this is a spreadsheet (xlsx, ods) or a zip archive; save the matrix as CSV")
        check_limit(len(members), MAX_MATRICES, "matrices in a file")
        check_limit(sum(member.file_size for member in members), MAX_BYTES, "bytes when unpacked")
        for member in members:
            name = f"array {member.filename.removesuffix('.npy')!r}"
            with archive.open(member) as file:
                array = _read_array(file, tally)
            if array is not None and array.ndim > 1:
                tables += _tables(array, name)
            elif array is not None and 2 * np.isin(array, (-1, 0, 1)).sum() > len(array) > 1:
                vectors[name] = array
    if len({len(vector) for vector in vectors.values()}) > 1:
        raise InputError("its one-dimensional arrays differ in length, so they are not rows of one table")
    if vectors:
        names = list(vectors)
        values = np.array(list(vectors.values()))
        tables.append(Table(values, lambda row, column: f"{names[row]}, entry {column + 1}"))
    return tables


def _read_array(file: IO[bytes], tally: SizeTally) -> Numbers | None:
    """The next array, or None if it is a scalar, empty, or a note in words."""
    major, _ = npy.read_magic(file)
    size = file.read(2 if major == 1 else 4)
    check_limit(length := int.from_bytes(size, "little"), _MAX_HEADER_BYTES, "bytes in an npy header")
    read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
    shape, fortran_order, dtype = read_header(io.BytesIO(size + file.read(length)))
    if dtype.hasobject:
        raise InputError("it holds pickled objects, which are never loaded; save an array of numbers")
    if dtype.kind not in "biufc" and len(shape) > 1:
        raise InputError(f"it holds an array of {dtype}; save an array of numbers")
    if dtype.kind not in "biufc" or not shape or min(shape) <= 0:
        return None
    if len(shape) > 1:
        check_limit(math.prod(shape[:-2]), MAX_MATRICES, "matrices in a file")
        tally.add(math.prod(shape[:-1]), shape[-1])
    check_limit(needed := math.prod(shape) * dtype.itemsize, MAX_BYTES, "bytes in an array")
    data = file.read(needed)
    if len(data) < needed:
        raise InputError(f"the file is cut short: shape {shape} needs {needed:,} bytes, not {len(data):,}")
    array = np.frombuffer(data, dtype).reshape(shape, order="F" if fortran_order else "C")
    if dtype.kind == "c" and array.imag.any():
        raise InputError("it holds complex entries; only real Hadamard matrices are read")
    return narrowed(array.real)


def _tables(array: Numbers, name: str) -> list[Table]:
    if array.ndim <= 2:
        return [named_table(np.atleast_2d(array), name)]
    layers = enumerate(array.reshape(-1, *array.shape[-2:]), 1)
    return [named_table(layer, f"{name}, matrix {number}".removeprefix(", ")) for number, layer in layers]
