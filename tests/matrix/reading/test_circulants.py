"""First rows and difference families. The small ones here are found by brute force."""

from itertools import combinations_with_replacement, islice, product

import numpy as np
import pytest

from hadqubo import InputError, is_hadamard
from tests.matrix.reading.cases import sign_table


def families(count, length, total):
    """Rows whose periodic autocorrelations add up to `total`, at every shift."""
    rows = np.array(list(product([1, -1], repeat=length)))
    sums = np.array([(rows * np.roll(rows, shift, axis=1)).sum(axis=1) for shift in range(1, length)]).T
    kinds = np.unique(sums, axis=0)
    rng = np.random.default_rng(length)
    for chosen in combinations_with_replacement(kinds, count):
        for _ in range(6 * (sum(chosen) == total).all()):
            yield rng.permutation([rng.choice(rows[(sums == kind).all(axis=1)]) for kind in chosen])


def blocks(rows):
    return [np.flatnonzero(row < 0).tolist() for row in rows]


SHAPES = [
    (4, 7, 0, 28),
    (4, 6, -4, 28),
    (4, 5, -4, 24),
    (2, 10, 0, 20),
    (2, 7, -2, 16),
    (1, 11, -1, 12),
]


@pytest.mark.parametrize(("count", "length", "total", "order"), SHAPES)
def test_every_array_with_or_without_a_border(read, count, length, total, order):
    found = list(islice(families(count, length, total), 12))
    assert found
    for rows in found:
        (matrix,) = read(sign_table(rows), form="first-rows")
        assert len(matrix) == order and is_hadamard(matrix)
        (other,) = read(str(blocks(rows)), form=f"difference-family:{length}")
        assert np.array_equal(other, matrix)
    with pytest.raises(InputError, match=rf"--form difference-family:{length}\b"):
        read(str(blocks(found[0])))


@pytest.mark.parametrize(("count", "length", "total"), [(4, 7, 0), (4, 6, -4), (2, 7, -2), (1, 11, -1)])
def test_first_rows_are_named_until_asked_for(read, count, length, total):
    with pytest.raises(InputError, match="--form first-rows"):
        read(sign_table(next(families(count, length, total))))


@pytest.mark.parametrize(
    "text",
    [
        "1 4\n2 3\n0\n0\n",
        "Blocks mod 5\nA: 1, 4\nB: 2, 3\nC: 0\nD: 0\n",
        "(5; 2,2,1,1; 1)\nX_{1} = \\{1, 4\\}, X_{2} = \\{2,\n3\\}, X_3 = \\{0\\}, X_4 = \\{5\\}\n",
        "{{1, -1}, {2, -2}, {0}, {0}}",
    ],
)
def test_ways_to_write_a_family(read, text):
    (matrix,) = read(text, form="difference-family:5")
    assert len(matrix) == 20 and is_hadamard(matrix)
    with pytest.raises(InputError, match="--form difference-family:5"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{1,4}\n{2,3}\n{0}\n", "found 3 blocks"),
        ("{1,4}\n{2,x}\n{0}\n{0}", "line 2, column 1: 'x' is not a residue"),
        ("{1,4}\n{2,8}\n{0}\n{0}", "line 2, column 1: .* mod 5"),
        ("{1,4}\n{2,2}\n{0}\n{0}", "line 2, column 1: .* different"),
        ("{1,4}\n{2,3}\n{0}\n{0}\n{1", "line 5, column 1: the brackets"),
        ("{1,4}\n{2,3}\n{0}\n{0}\n1 2", "line 5, .* outside any block"),
        ("1 4\n2 3\n0\n0\nl 2 3", "line 5, .* outside any block"),
    ],
)
def test_a_damaged_family(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, form="difference-family:5")


def test_a_wrong_family_is_read_and_fails_the_check(read):
    (matrix,) = read("{1,4} {1,4} {0} {0}", form="difference-family:5")
    assert len(matrix) == 20 and not is_hadamard(matrix)
