import numpy as np
import pytest

from hadqubo.common.errors import InputError
from hadqubo.matrix.orders import check_order


@pytest.mark.parametrize("order", [1, 2, 4, 668, np.int8(12)])
def test_a_possible_order_comes_back_as_an_int(order):
    assert check_order(order) == order
    assert type(check_order(order)) is int


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (0, "at least 1"),
        (-4, "at least 1"),
        (3, "2 and 4"),
        (30, "28 and 32"),
        ("abc", "whole number"),
        (4.0, "whole number"),
        (True, "whole number"),
    ],
)
def test_any_other_is_refused_with_the_way_out(order, message):
    with pytest.raises(InputError, match=message):
        check_order(order)
