import numpy as np
import pytest

from hadqubo.matrix.blocks import baumert_hall_array, goethals_seidel_array, williamson_array
from hadqubo.matrix.check import is_hadamard
from hadqubo.model.symbols import spin_symbols, substitute
from tests.matrix.paper import signs

ARRAYS = [(williamson_array, 4), (baumert_hall_array, 12), (goethals_seidel_array, 4)]
WILLIAMSON_5 = signs("+---- +---- ++--+ +-++-")


@pytest.mark.parametrize(("array", "blocks"), ARRAYS)
def test_williamson_rows_give_a_hadamard_matrix(array, blocks):
    assert array(WILLIAMSON_5).shape == (5 * blocks, 5 * blocks)
    assert is_hadamard(array(WILLIAMSON_5))


def test_only_goethals_seidel_takes_rows_that_are_not_symmetric():
    rows = [np.roll(row, shift) for shift, row in enumerate(WILLIAMSON_5)]
    assert is_hadamard(goethals_seidel_array(rows))
    assert not is_hadamard(williamson_array(rows))


@pytest.mark.parametrize("array", [array for array, _ in ARRAYS])
def test_symbols_are_laid_out_as_numbers_are(array):
    assert np.array_equal(substitute(array(spin_symbols(4, 5)), WILLIAMSON_5.ravel()), array(WILLIAMSON_5))
