import io
import json
import sys

import numpy as np
import pytest

from hadqubo import is_hadamard, read_matrices
from hadqubo.matrix.reading import read_tables
from tests.matrix.reading.cases import (
    ALL_FORMS,
    FIRST_ROWS,
    H2,
    H4,
    H12,
    TEXT_FORMS,
    hex_line,
    same,
    sign_table,
    table,
)

TITLES = [
    "Hadamard matrix of order 12",
    "had.12.1",
    "H12",
    "n = 12",
    "12 x 12",
    "# 1 -1 1",
    "2024-01-05",
    "v1.0",
    "=====",
    "-----",
    "Entries: +1, -1",
    "Paley [1933; type I]",
    "Table 1. Entries +1 and -1 (see [1, 2])",
]


@pytest.mark.parametrize("form", ALL_FORMS)
@pytest.mark.parametrize("partial", [False, True])
def test_every_form_gives_the_same_matrix(read, form, partial):
    for matrix in (H12, -H12, H4, -H4):
        assert same(read(ALL_FORMS[form](matrix), partial=partial), matrix)


@pytest.mark.parametrize("form", ["signs", "csv", "bits", "order first", "pandas", "python", "record"])
def test_order_two(read, form):
    assert same(read(TEXT_FORMS[form](H2)), H2)


@pytest.mark.parametrize("text", ["+", "1\n", "1.0", "[[1]]"])
def test_order_one(read, text):
    assert same(read(text), [[1]])


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_several_matrices_in_a_file(read, form):
    matrices = [H12, -H12.T, H4]
    assert same(read("\n".join(map(TEXT_FORMS[form], matrices))), *matrices)


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_encodings_and_line_ends(read, form):
    text = TEXT_FORMS[form](H12)
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        for end in ("\n", "\r\n", "\r", "  \n"):
            assert same(read(text.replace("\n", end).encode(encoding)), H12), (encoding, end)
    assert same(read(text.rstrip()), H12)


def test_a_title_in_a_legacy_code_page(read):
    assert same(read(("Größe 12 × 12\n" + table(H12)).encode("cp1252")), H12)


@pytest.mark.parametrize("separator", [" ", "   ", "\u00a0", "\t", ",", ", ", ";", "; "])
def test_separators_and_number_spellings(read, separator):
    spellings = ["+ -", "+1 -1", "1 −1", "1 –1", "1.0 -1.0", "1. -1.", "1.0 0.0", '"1" "-1"']
    spellings += ["1.000000e+00 -1.000000e+00", '"1,0" "-1,0"', "\uff11 \uff0d\uff11"]
    if "," not in separator:
        spellings.append("1,0 -1,0")
    for spelling in spellings:
        assert same(read(table(H12, separator, *spelling.split())), H12), spelling


@pytest.mark.parametrize("form", ["signs", "csv", "spaced bits", "python", "matlab", "hex"])
def test_titles_above_and_below(read, form):
    text = TEXT_FORMS[form](H12)
    for title in TITLES:
        assert same(read(f"{title}\n{text}"), H12), title
        assert same(read(f"{text}{title}\n"), H12), title


@pytest.mark.parametrize("number", ["{}.", "({})", "Matrix {}:"])
def test_numbered_matrices(read, number):
    text = "\n".join(f"{number.format(n)}\n{sign_table(H12)}" for n in range(1, 12))
    assert same(read(text), *[H12] * 11)


@pytest.mark.parametrize("divider", ["", " ", "\t", ",,,", "-------", "next"])
def test_what_may_divide_matrices(read, divider):
    assert same(read(f"{table(H4, ',')}{divider}\n{table(-H4, ',')}"), H4, -H4)


def test_a_row_of_minus_signs_is_not_a_rule(read):
    assert same(read(sign_table(-H4)), -H4)


def test_a_blank_line_inside_a_square_is_closed_up(read):
    assert same(read(table(H12[:5]) + "\n" + table(H12[5:])), H12)


def test_the_order_above_a_hexadecimal_list(read):
    assert same(read("12\n" + hex_line(H12)), H12)


@pytest.mark.parametrize("version", [1, 1.0, "1"])
def test_a_record_saved_again_by_another_tool(read, version):
    assert same(read(json.dumps({"format_version": version, "matrices": [H4.tolist()]})), H4)


def test_the_vectors_of_a_record_are_columns(read):
    record = {"matrix": None, "vectors": sign_table(H12.T[:3]).split()}
    assert same(read(json.dumps(record), partial=True), H12[:, :3])


def test_an_s_matrix_gains_its_border(read):
    assert same(read(table(H4[1:, 1:], plus="0", minus="1"), form="s-matrix"), H4)


def test_first_rows_on_four_lines_or_joined(read):
    assert is_hadamard(H12)
    assert same(read(sign_table(FIRST_ROWS), form="first-rows"), H12)
    assert same(read(sign_table(FIRST_ROWS.reshape(1, -1)) * 3, form="first-rows"), H12, H12, H12)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(sign_table(H4).encode())))
    assert same(read_matrices("-"), H4)


def test_matrices_are_safe_to_change_and_multiply(read):
    (matrix,) = read(sign_table(H4))
    assert matrix.dtype == np.int_ and matrix.flags.writeable


def test_tables_keep_their_faults_for_the_check(saved):
    assert same(read_tables(saved("1 1 1\n1 -1 257\n")), [[1, 1, 1], [1, -1, 257]])


def test_nested_lists_may_be_longer_than_any_row(read):
    matrix = np.ones((600, 600), int)
    assert same(read(str(matrix.tolist())), matrix)


def test_order_one_among_others(read):
    assert same(read("+\n\n" + sign_table(H2) + "\n" + sign_table(H4)), [[1]], H2, H4)


def test_a_quoted_label_may_hold_commas(read):
    assert same(read('"Paley, 1933",' + table(H4, ",").replace("\n", "\nother,", 3)), H4)
