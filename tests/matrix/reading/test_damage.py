"""One character or line of a good file is damaged. What is read must never be a part of the file alone."""

import random
import re

import pytest

from hadqubo import InputError, is_hadamard
from hadqubo.matrix.reading import read_tables
from tests.matrix.reading.cases import ALL_FORMS, H4, H12, LINE_FORMS, ONE_MATRIX_FORMS

DAMAGES = 30
SLIPS = [*"xlo12-+ ,;.&]\n", ""]


def shuffled(matrix, rng):
    order = len(matrix)
    return matrix[rng.sample(range(order), order)] * rng.choices([1, -1], k=order)


def damaged(text, rng):
    if rng.random() < 0.7:
        at = rng.randrange(len(text))
        return text[:at] + rng.choice(SLIPS) + text[at + rng.randrange(2) :]
    lines = text.splitlines(keepends=True)
    at = rng.randrange(len(lines))
    line = lines[at]
    half = len(line) // 2
    lines[at] = rng.choice(
        [line[:half] + "\n", line[:half] + re.sub("[-+01]", "o", line[half:]), line * 2, ""]
    )
    return "".join(lines)


@pytest.mark.parametrize("form", ALL_FORMS)
def test_a_damaged_file_never_passes_in_part(saved, form):
    rng = random.Random(form)
    for _ in range(DAMAGES):
        matrices = [shuffled(each, rng) for each in ([H4] if form in ONE_MATRIX_FORMS else [H12, H4])]
        texts = list(map(ALL_FORMS[form], matrices))
        which = rng.randrange(len(texts))
        texts[which] = damaged(texts[which], rng)
        try:
            found = read_tables(saved("\n".join(texts)))
        except InputError:
            continue
        if all(map(is_hadamard, found)) and texts[which].strip():
            is_repeat = len(texts[which].splitlines()) == 2 and len(found) == 3  # a matrix on one line, twice
            assert is_repeat or [len(each) for each in found] == [len(each) for each in matrices], texts[
                which
            ]


@pytest.mark.parametrize("form", LINE_FORMS)
def test_a_garbled_extra_row_is_never_a_title(saved, form):
    lines = LINE_FORMS[form](H12).splitlines()
    row = max(lines[-2:], key=lambda line: ("|" in line, "end" not in line, len(line)))
    half = len(row) * 2 // 3
    garbled = row[:half] + re.sub("[-+01]|TRUE|FALSE", "o", row[half:])
    try:
        found = read_tables(saved("\n".join([*lines, garbled])))
    except InputError as error:
        assert "line " in str(error)
    else:
        assert not all(map(is_hadamard, found))
