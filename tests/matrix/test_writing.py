import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hadqubo import InputError, read_matrices, write_matrices
from hadqubo.matrix.writing import check_matrix_path
from tests.matrix.reading.cases import H2, H4, H12, same

EXTENSIONS = ["", ".txt", ".csv", ".json", ".npy", ".png"]


@st.composite
def squares_of_one_order(draw):
    count, order = draw(st.integers(1, 3)), draw(st.integers(1, 13))
    return list(draw(arrays(int, (count, order, order), elements=st.sampled_from([1, -1]))))


@pytest.mark.parametrize("extension", EXTENSIONS)
@given(squares_of_one_order())
def test_what_is_written_is_read_back(tmp_path_factory, extension, matrices):
    path = tmp_path_factory.getbasetemp() / f"written{extension}"
    matrices = matrices[:1] if extension == ".png" else matrices
    write_matrices(path, matrices)
    assert same(read_matrices(path), *matrices)


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("columns", [1, 2, 3, 4, 11])
def test_some_columns_are_read_back_as_a_partial_matrix(tmp_path, extension, columns):
    write_matrices(path := tmp_path / f"h{extension}", [H12[:, :columns]])
    assert same(read_matrices(path, partial=True), H12[:, :columns])


@pytest.mark.parametrize("extension", [".txt", ".csv", ".json"])
def test_text_holds_matrices_of_different_orders(tmp_path, extension):
    matrices = [[[1]], H2, H12, [[-1]], H4]
    write_matrices(path := tmp_path / f"h{extension}", matrices)
    assert same(read_matrices(path), *matrices)


def test_other_programs_can_read_the_files(tmp_path):
    for name in ("h.txt", "h.CSV", "h.json", "h.npy"):
        write_matrices(tmp_path / name, [H2])
    assert (tmp_path / "h.txt").read_bytes() == b"++\n+-\n"
    assert (tmp_path / "h.CSV").read_bytes() == b"1,1\n1,-1\n"
    assert json.loads((tmp_path / "h.json").read_text()) == {"format_version": 1, "matrices": [["++", "+-"]]}
    assert np.array_equal(np.load(tmp_path / "h.npy"), H2)


@pytest.mark.parametrize(
    ("name", "matrices", "message"),
    [
        ("h.txt", [], "no matrix"),
        ("h.txt", [[[1, 0], [1, -1]]], "row 1, column 2"),
        ("h.xlsx", [H4], "must end in"),
        ("h.png", [H4, H4], "one matrix"),
        ("h.npy", [H2, H4], "one shape"),
    ],
)
def test_a_refused_write_leaves_the_old_file(tmp_path, name, matrices, message):
    (path := tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=message):
        write_matrices(path, matrices)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_a_path_is_checked_without_writing(tmp_path):
    check_matrix_path(tmp_path / "h.csv")
    for path, count in ((tmp_path / "missing" / "h.csv", 1), (tmp_path / "h.png", 2)):
        with pytest.raises(InputError, match="cannot write"):
            check_matrix_path(path, count)
    assert not list(tmp_path.iterdir())
