"""The two ways in, and the choice of parser. A file's content decides, never its name."""

import re
from collections.abc import Iterable

import numpy as np

from hadqubo.common.arrays import Matrix
from hadqubo.common.checks import one_of
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, decode_text, naming, read_bytes
from hadqubo.matrix.reading.arrays import npy_tables, npz_tables
from hadqubo.matrix.reading.brackets import bracket_tables
from hadqubo.matrix.reading.cells import ones_as_signs, plain_text
from hadqubo.matrix.reading.families import family_advice, family_matrices
from hadqubo.matrix.reading.forms import FAMILY, FIRST_ROW_FORMS, FORMS
from hadqubo.matrix.reading.grid import grid_tables
from hadqubo.matrix.reading.hexadecimal import hex_tables, looks_like_hex
from hadqubo.matrix.reading.latex import is_latex, latex_as_rows
from hadqubo.matrix.reading.limits import MAX_BYTES, MAX_MATRICES, SizeTally, check_limit
from hadqubo.matrix.reading.market import is_market, market_tables
from hadqubo.matrix.reading.meaning import Demand, check_no_doubt, interpret
from hadqubo.matrix.reading.picture import picture_tables
from hadqubo.matrix.reading.r_source import r_tables
from hadqubo.matrix.reading.records import is_record, record_tables
from hadqubo.matrix.reading.spans import whole
from hadqubo.matrix.reading.table import Numbers, Table
from hadqubo.matrix.reading.wrapped import wrapped_tables

_BINARY_PARSERS = {b"\x93NUMPY": npy_tables, b"PK\x03\x04": npz_tables, b"\x89PNG": picture_tables}
_REFUSED = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, which is never loaded; use numpy.save",
    (b"\x1f\x8b",): "a gzip archive; unpack it first",
    (b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "a compressed archive; unpack it first",
    (b"\xd0\xcf\x11\xe0",): "an Excel or Word file; save the matrix as CSV",
    (b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT", b"\x89HDF"): "a MAT or HDF5 file; save the matrix as CSV",
    (b"%PDF-",): "a PDF; save the matrix as text",
    (b"\xff\xd8\xff", b"GIF8"): "a JPEG or GIF picture; only PNG is read",
}


def read_matrices(path: FilePath, *, form: str = "auto", partial: bool = False) -> list[Matrix]:
    """Read every matrix in a text, JSON, npy, npz or PNG file. Orthogonality is not checked.

    Args:
        path: The file, or ``-`` for standard input. Its content decides how it is read, never its name.
        form: What the content means, where that is ambiguous: ``signs``, ``zero-one``, ``s-matrix``,
            ``first-rows``, ``four-rows``, ``joined-rows``, ``hex``, or ``difference-family:N`` for blocks
            mod N. A file that needs one is refused with a message that names it.
        partial: Allow tables that are not square, and unknown entries, which come back as 0.

    Returns:
        One or more arrays of NumPy's default integer type, in the file's order.

    Raises:
        InputError: The file is unreadable, ambiguous or past a limit, or holds something that is
            not a square matrix of ±1. The message gives the line and column where there are any.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "h2.txt")
    ...     _ = path.write_bytes(b"[[1, 1], [1, -1]]")
    ...     read_matrices(path)[0].tolist()
    [[1, 1], [1, -1]]
    """
    return [
        np.array(values, np.int_, order="C")
        for values in _read(path, form, "partial" if partial else "square")
    ]


def read_tables(path: FilePath, *, form: str = "auto") -> list[Numbers]:
    """Like `read_matrices`, but a wrong shape or a wrong number is kept for `find_fault` to report.

    The tables are ``int8`` where their entries allow, so convert them before multiplying.
    """
    return [np.require(values, requirements="W") for values in _read(path, form, "lenient")]


def _read(path: FilePath, form: str, demand: Demand) -> list[Numbers]:
    family = re.fullmatch(rf"{FAMILY}:([1-9][0-9]{{0,8}})", str(form))
    if not family:
        one_of("form", form, FORMS)
    with naming(path):
        content = read_bytes(path, MAX_BYTES)
        for magic, parse in _BINARY_PARSERS.items():
            if content.startswith(magic) and not form.startswith(FAMILY):
                return _matrices(parse(content), form, demand)
        text = _text(content)
        del content
        if family:
            return family_matrices(plain_text(text), int(family[1]))
        if form == FAMILY:
            raise InputError(family_advice(text) or f"give the modulus too, as in --form {FAMILY}:7")
        if form == "auto" and (advice := family_advice(text, if_fitting=True)):
            raise InputError(f"line 1: this is not a matrix of signs; {advice}")
        try:
            return _matrices(_text_tables(text, form, demand == "partial"), form, demand)
        except InputError as error:
            advice = family_advice(text)
            raise type(error)(f"{error}; {advice}" if advice else error) from None


def _text(content: bytes) -> str:
    for magics, kind in _REFUSED.items():
        if content.startswith(magics):
            raise InputError(f"this is {kind}")
    text = decode_text(content)
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _text_tables(text: str, form: str, partial: bool) -> Iterable[Table]:
    """Decide the form once, by marks that no other form has, and read all of the text by its rules."""
    if is_record(text):
        return record_tables(text)
    text = plain_text(text)
    first_rows = form in FIRST_ROW_FORMS
    if form == "hex":
        return hex_tables(text)
    if is_market(text):
        return market_tables(text)
    if is_latex(text):
        return grid_tables(latex_as_rows(text), partial=partial, first_rows=first_rows)
    if tables := r_tables(text) or bracket_tables(text) or wrapped_tables(whole(text), partial=partial):
        return tables
    if form == "auto" and looks_like_hex(text):
        return hex_tables(text)
    return grid_tables(whole(ones_as_signs(text)), partial=partial, first_rows=first_rows)


def _matrices(found: Iterable[Table], form: str, demand: Demand) -> list[Numbers]:
    tally = SizeTally()
    tables = []
    matrices = []
    for table in found:
        tables.append(table)
        matrices += interpret(table, form, demand, tally)
        check_limit(len(matrices), MAX_MATRICES, "matrices in a file")
    if not matrices:
        raise InputError("no matrix found; expected rows of + and -, of 1 and -1, or of 1 and 0")
    if demand != "partial" and form not in FIRST_ROW_FORMS:
        check_no_doubt(tables)
    return matrices
