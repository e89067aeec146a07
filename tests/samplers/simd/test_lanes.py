import numba
import numpy as np
import pytest

from hadqubo.samplers.simd.lanes import WIDTH, as_bits, filled, least, load, minimum, padded, store, where


@numba.njit
def apply_everything(left, right, out):
    a = load(left, 1)
    b = load(right, 3)  # neither is aligned
    total = filled(out, 7)
    total += a
    total *= b
    total -= 2
    store(out, 0 * WIDTH, total)
    store(out, 1 * WIDTH, 3 * a - b)
    store(out, 2 * WIDTH, 1 - a * b + b)
    store(out, 3 * WIDTH, minimum(a, b))
    store(out, 4 * WIDTH, minimum(a, -1))
    store(out, 5 * WIDTH, where(a <= b, a + a, b))
    store(out, 6 * WIDTH, where(a == b, a, 9))
    return least(a), as_bits(a <= b), as_bits((a == b) | (b <= 0))


def word(mask):
    return sum(1 << int(lane) for lane in np.flatnonzero(mask))


@pytest.mark.parametrize("dtype", [np.int8, np.int16, np.float32])
def test_operations_agree_with_numpy(dtype):
    """In int8 the products overflow, and must wrap as NumPy's do."""
    rng = np.random.default_rng(0)
    for lowest_lane in range(WIDTH):
        left, right = (rng.integers(-3, 4, (2, WIDTH + 3)) * 30).astype(dtype)
        a = left[1 : WIDTH + 1]
        b = right[3:]
        a[lowest_lane] = -100
        out = np.full((8, WIDTH), 5, dtype)
        scalars = apply_everything(left, right, out)
        expected = [
            (7 + a) * b - 2,
            3 * a - b,
            1 - a * b + b,
            np.minimum(a, b),
            np.minimum(a, -1),
            np.where(a <= b, a + a, b),
            np.where(a == b, a, 9),
            np.full(WIDTH, 5),  # a store writes nothing beyond its lanes
        ]
        np.testing.assert_array_equal(out, expected)
        assert scalars == (-100, word(a <= b), word((a == b) | (b <= 0)))


def test_padding_rounds_up_to_whole_lanes():
    assert [padded(length) for length in (0, 1, WIDTH, WIDTH + 1)] == [0, WIDTH, WIDTH, 2 * WIDTH]
