"""Files from other projects. They are kept outside the repository, so these tests may be skipped."""

from pathlib import Path

import pytest

from hadqubo import InputError, is_hadamard, read_matrices

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "data" / "matrices"

pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="../shared/data is absent")


@pytest.mark.parametrize(
    ("name", "form", "order", "count", "hadamard"),
    [
        ("zero-one-20-a", "auto", 20, 1, True),
        ("zero-one-20-b", "auto", 20, 1, True),
        ("zero-one-20-c", "auto", 20, 1, True),
        ("signs-92.txt", "auto", 92, 1, True),
        ("signs-428.txt", "auto", 428, 1, True),
        ("header-12.txt", "auto", 12, 1, True),
        ("five-classes-16.txt", "auto", 16, 5, True),
        ("s-matrix-19.txt", "s-matrix", 20, 1, True),
        ("first-rows-80.txt", "first-rows", 80, 479, True),
        ("failed-first-rows-668.npz", "first-rows", 668, 1, False),
    ],
)
def test_each_file_gives_its_known_answer(name, form, order, count, hadamard):
    matrices = read_matrices(FOLDER / name, form=form)
    assert [(len(matrix), is_hadamard(matrix)) for matrix in matrices] == [(order, hadamard)] * count
    if form != "auto":
        with pytest.raises(InputError, match=f"seems to be .* --form {form}"):
            read_matrices(FOLDER / name)
