import io
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hadqubo import InputError
from hadqubo.matrix.reading import FORMS, read_tables
from tests.matrix.reading.cases import H4, TEXT_FORMS, same

SQUARES = st.sampled_from([4, 8, 12]).flatmap(
    lambda m: arrays(int, (m, m), elements=st.sampled_from([1, -1]))
)
PIECES = [
    *"+-01?.,; \t\n[](){}\"'#:|e2F",
    "-1",
    "\n\n",
    "1,1,1,",
    "++--",
    "nan",
    "1e999",
    "word",
    '{"matrix":',
]


def binary(save):
    file = io.BytesIO()
    save(file, H4)
    return file.getvalue()


FILES = [write(H4).encode() for write in TEXT_FORMS.values()] + [binary(np.save), binary(np.savez)]


@st.composite
def damaged_files(draw):
    content = draw(st.sampled_from(FILES))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        patch = draw(st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=2))
        content = content[:start] + patch + content[start + draw(st.integers(0, 5)) :]
    return content


@pytest.mark.parametrize("form", TEXT_FORMS)
@settings(max_examples=10)
@given(SQUARES)
def test_any_square_of_signs_survives_every_form(read, form, matrix):
    matrix[0, 0] = 1  # zeros alone are not taken for bits
    assert same(read(TEXT_FORMS[form](matrix)), matrix)


@pytest.mark.parametrize(
    "contents",
    [st.binary(), st.lists(st.sampled_from(PIECES), max_size=40).map("".join), damaged_files()],
    ids=["bytes", "pieces", "damaged"],
)
@settings(max_examples=200)
@given(data=st.data(), form=st.just("auto") | st.sampled_from(FORMS), partial=st.booleans())
def test_anything_gives_a_matrix_or_our_own_error(read, saved, contents, data, form, partial):
    content = data.draw(contents)
    with suppress(InputError):
        assert all(table.ndim == 2 and table.size for table in read_tables(saved(content), form=form))
    try:
        matrices = read(content, form=form, partial=partial)
    except InputError:
        return
    assert matrices
    for matrix in matrices:
        assert matrix.ndim == 2 and matrix.size and abs(matrix).max() <= 1
        assert partial or (matrix.all() and matrix.shape[0] == matrix.shape[1])
