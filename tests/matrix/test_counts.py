import math

import pytest

from hadqubo.common.errors import InputError
from hadqubo.matrix import counts
from hadqubo.matrix.spin_vectors import sh_vectors


@pytest.mark.parametrize(("order", "count"), [(1, 0), (2, 2), (4, 6), (8, 70), (12, 924)])
def test_the_number_of_sh_vectors(order, count):
    assert counts.count_sh_vectors(order) == len(set(sh_vectors(order))) == count


def test_the_number_of_binary_matrices():
    assert counts.count_binary_matrices(4) == 65536
    assert counts.log10_binary_matrices(40) == pytest.approx(math.log10(2**1600))


@pytest.mark.parametrize(("order", "count"), [(4, 2**4), (16, 2**160), (64, 2 ** (55 * 64))], ids=[4, 16, 64])
def test_equation_4_where_it_is_a_power_of_two(order, count):
    assert counts.log10_quasi_hadamard_matrices(order) == pytest.approx(math.log10(count))


@pytest.mark.parametrize("order", [-4, 6, "abc"])
@pytest.mark.parametrize("count", [counts.count_sh_vectors, counts.log10_quasi_hadamard_matrices])
def test_a_bad_order_is_refused(count, order):
    with pytest.raises(InputError, match="order"):
        count(order)
