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


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("damaged-last-row.txt", 2, "line 5"),
        ("damaged-second-matrix.txt", 2, "line 6"),
        ("wrapped-r-16.txt", 0, "order 16"),
        ("latex-hline.tex", 0, "order 4"),
        ("r-dput-4.txt", 0, "order 4"),
        ("latex-one-line.tex", 0, "order 4"),
        ("latex-dollar-cells.tex", 0, "order 4"),
        ("ones-and-dashes.txt", 0, "order 4"),
        ("matlab-continuation.m", 0, "order 4"),
        ("matrix-market-4.mtx", 0, "order 4"),
        ("labels-and-remarks.csv", 0, "order 4"),
        ("labels-and-typo.csv", 2, "line 4, column 13: '-l'"),
        ("design-8-runs-7-factors.csv", 1, "a column of ones makes it Hadamard"),
        ("orthonormal-4.csv", 1, "scaled by 1/sqrt(n)"),
        ("difference-family-7.txt", 2, "--form difference-family:7"),
        ("difference-family-7.txt --form difference-family:7", 0, "order 28"),
    ],
)
def test_files_that_are_easy_to_misread(cli, arguments, code, words):
    outcome = cli(f"verify {FOLDER.parent}/misread/{arguments}")
    assert outcome.code == code and words in outcome.out + outcome.err
