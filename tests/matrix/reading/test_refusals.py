import gzip
import io
import time
import tracemalloc

import numpy as np
import pytest

from hadqubo import InputError, read_matrices
from hadqubo.common.errors import TooLargeError
from hadqubo.matrix.reading import limits, reader
from tests.matrix.reading.cases import FIRST_ROWS, H4, H12, TEXT_FORMS, same, sign_table, table

REFUSALS = {
    "": "the file is empty",
    " \n\t\n": "the file is empty",
    "a,b,c\n": "no matrix found",
    "++++\n+-+\n++--\n+--+\n": "line 2, column 1: the rows differ in length; this one has 3",
    "++++\n+-x-\n++--\n+--+\n": "line 2, column 3: 'x' is not an entry",
    "1,1,1,1\n1,-1,1,oops\n1,1,-1,-1\n1,-1,-1,1\n": "line 2, column 8: 'oops' is not an entry",
    "1,1,1,1\n1,#REF!,1,-1\n": "line 2, column 3: '#REF!' is not an entry",
    "1 1\n1 0.5\n": "line 2, column 3: the entry is 0.5",
    "1 -1\n1 0\n": "line 2, column 3: the entry is 0",
    "++++\n+-+-\n++--\n": "3 by 4, so it is not square",
    "8\n" + table(H4): "line 1 gives the size as 8",
    "[[1, 1], [1, -1]": "line 1, column 1: this bracket is never closed",
    "[[1, 1], [1, -1]]\n1 -1\n": "line 2, column 1: this row is outside the brackets",
    "[[np.int64(1), np.int64(1)],\n [np.int64(1), np.int64(3)]]": "line 2, column 25: the entry is 3",
    str(np.ones((40, 40), int)): "left out in printing",
    "F A C 9\nF A\n": "line 2, column 1: the line has 2 rows",
    '{"matrix": ["++", "+-"': "not valid JSON",
    '{"matrix": null}': "holds no matrix",
    '{"a": [[1]], "b": [[1]]}': 'needs the key "matrices"',
    '{"format_version": 2, "matrix": ["+"]}': "upgrade hadqubo",
    bytes(range(256)): "binary file",
    gzip.compress(b"++\n+-\n"): "unpack it first",
}


@pytest.mark.parametrize(("content", "message"), REFUSALS.items(), ids=REFUSALS.values())
def test_a_refusal_names_the_file_and_the_cause(saved, content, message):
    path = saved(content)
    with pytest.raises(InputError) as refusal:
        read_matrices(path)
    assert str(refusal.value).startswith(f"{path}: ") and message in str(refusal.value)


def test_a_missing_file_a_folder_and_an_unknown_form(tmp_path):
    for path in (tmp_path / "missing", tmp_path):
        with pytest.raises(InputError, match="cannot read it"):
            read_matrices(path)
    with pytest.raises(InputError, match="s-matrix"):
        read_matrices(tmp_path, form="s")


@pytest.mark.parametrize(
    ("text", "given", "settles", "orders"),
    [
        ("1 0 1\n0 1 1\n1 1 0\n", "auto", "s-matrix", [4]),
        ("1 0 1\n0 1 1\n1 1 0\n", "auto", "zero-one", [3]),
        ("+----\n+----\n++--+\n+-++-\n", "auto", "first-rows", [20]),
        (sign_table(FIRST_ROWS.reshape(1, -1)), "auto", "first-rows", [12]),
        ("++++++++\n" * 4, "first-rows", "four-rows", [32]),
        ("++++++++\n" * 4, "first-rows", "joined-rows", [8] * 4),
        ("0 5 3 6\n", "auto", "hex", [4]),
    ],
)
def test_an_ambiguous_file_names_its_place_and_the_option(read, text, given, settles, orders):
    with pytest.raises(InputError, match=rf"line 2, column \d: .*--form {settles}"):
        read("Title\n" + text, form=given)
    assert [len(matrix) for matrix in read("Title\n" + text, form=settles)] == orders


# Nothing in R's first panel says that another follows, so its first rows are a whole print of a square.
@pytest.mark.parametrize("form", [form for form in TEXT_FORMS if form not in ("r wrapped", "pandas wrapped")])
def test_a_file_cut_short_never_gives_another_matrix(read, form):
    text = TEXT_FORMS[form](H12)
    for length in range(len(text) // 4, len(text) - 4, 13):
        try:
            found = read(text[:length])
        except InputError:
            continue
        assert same(found, H12), text[:length]


def npy_header(*shape):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": "<i8", "fortran_order": False, "shape": shape})
    return file.getvalue()


OVER_LIMIT = {
    "wide": lambda: "+" * (limits.MAX_ORDER + 2),
    "tall": lambda: "1\n" * 900_000,
    "long line": lambda: "1 " * limits.MAX_LINE_LENGTH,
    "many lines": lambda: "\n" * 2 * limits.MAX_ROWS + "+",
    "prose": lambda: "a\n" * 900_000,
    "empty cells": lambda: ("1" + "," * 10_000 + "\n") * 4,
    "nested lists": lambda: "[" * 1_000_000,
    "nested record": lambda: '{"matrix": ' + "[" * 100_000,
    "wide hex": lambda: "ab " * 10_000,
    "huge array": lambda: npy_header(10**6, 10**6),
    "many arrays": lambda: npy_header(10**9, 4, 4),
}


@pytest.mark.parametrize("name", OVER_LIMIT)
def test_files_past_a_limit_are_refused_quickly_in_little_memory(saved, monkeypatch, name):
    monkeypatch.setattr(reader, "MAX_BYTES", 4 << 20)  # the read may reserve this much
    path, start = saved(OVER_LIMIT[name]()), time.process_time()
    tracemalloc.start()
    try:
        with pytest.raises(TooLargeError):
            read_matrices(path, partial=True)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 32 << 20 and time.process_time() - start < 10


def test_a_file_past_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(reader, "MAX_BYTES", 1 << 20)
    with pytest.raises(TooLargeError, match="larger than the limit of 1 MiB"):
        read(bytes(2 << 20))


def test_first_rows_cannot_expand_past_the_largest_order(read):
    with pytest.raises(TooLargeError):
        read(("+" * (limits.MAX_ORDER // 4 + 1) + "\n") * 4, form="first-rows")
