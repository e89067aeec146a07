import numpy as np
import pytest

from hadqubo import InputError
from tests.matrix.reading.cases import H4, H12, pandas_csv, same, sign_table, table


def without(where):
    matrix = H12.copy()
    matrix[where] = 0
    return matrix


PARTIAL = {
    "scattered": without(np.random.default_rng(1).random(H12.shape) < 0.3),
    "first columns": without(np.s_[:, :2]),
    "last columns": without(np.s_[:, 5:]),
    "one column known": without(np.s_[:, 1:]),
    "first rows": without(np.s_[:2]),
    "middle row": without(np.s_[3]),
    "last rows": without(np.s_[5:]),
    "one column": H12[:, :1],
    "two columns": H12[:, :2],
    "three rows": H12[:3],
}


@pytest.mark.parametrize("name", PARTIAL)
def test_every_way_to_mark_an_unknown_entry(read, name):
    matrix = PARTIAL[name]
    texts = [sign_table(matrix, separator, mark) for separator in ("", " ") for mark in "?.0"]
    texts += [table(matrix, separator, unknown=mark) for separator in ",;\t" for mark in ("", "?", "0", "NA")]
    texts += [pandas_csv(matrix), table(matrix, minus="0"), str(matrix.tolist())]
    for text in texts:
        assert same(read(text, partial=True), matrix), text


def test_a_dot_among_bits_is_not_a_decimal_point(read):
    assert same(read("11.1\n1.10\n", partial=True), [[1, 1, 0, 1], [1, 0, 1, -1]])


def test_zero_is_minus_one_unless_both_signs_occur(read):
    assert same(read("1 1\n1 0\n", partial=True), [[1, 1], [1, -1]])
    assert same(read("1 1\n1 0\n", partial=True, form="signs"), [[1, 1], [1, 0]])
    assert same(read("1 -1\n1 0\n", partial=True), [[1, -1], [1, 0]])
    assert same(read("++++\n+000\n", partial=True), [[1, 1, 1, 1], [1, 0, 0, 0]])


def test_a_gap_inside_a_square_is_ambiguous(read):
    top, bottom = table(H12[:5]), table(H12[5:])
    with pytest.raises(InputError, match=r"line 7, column 1: .* begins with #"):
        read(f"{top}\n{bottom}", partial=True)
    assert same(read(f"{top}#\n{bottom}", partial=True), H12[:5], H12[5:])


@pytest.mark.parametrize("gap", ["", "\t"])
def test_several_partial_matrices(read, gap):
    assert same(read(f"{table(H12[:3])}{gap}\n{table(H12[:2])}", partial=True), H12[:3], H12[:2])


def test_unknown_entries_must_be_asked_for(read):
    with pytest.raises(InputError, match="line 2, column 2: the entry is empty or unknown"):
        read(sign_table(H4).replace("+-+-", "+?+-"))
